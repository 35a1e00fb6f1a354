//! The parts of a run that separate machines take.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Shard `I/N` has the cases whose index leaves the remainder `I - 1` on division by `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub number: u64,
    pub of: u64,
}

impl Shard {
    /// How many of the first `indices` are its own.
    pub fn share_of(self, indices: u64) -> u64 {
        indices.saturating_sub(self.number - 1).div_ceil(self.of)
    }

    /// The index of its case in this position.
    pub fn index(self, position: u64) -> u64 {
        position.saturating_mul(self.of).saturating_add(self.number - 1)
    }
}

impl Default for Shard {
    fn default() -> Shard {
        Shard { number: 1, of: 1 }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let shard = numbers.map(|(number, of)| Shard { number, of });
        let valid = shard.filter(|shard| (1..=shard.of).contains(&shard.number));
        valid.ok_or_else(|| "expected I/N with I from 1 to N, such as 1/4".into())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Shard, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}
