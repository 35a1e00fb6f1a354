//! The three type systems, and the premises in which they differ.

use std::fmt;
use std::str::FromStr;

use crate::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum System {
    /// Section 5.3, as published.
    #[default]
    Hm,
    /// Our repair of errata 2 and 5.
    Safe,
    /// The unrefined rules of Section 2.4.
    Mono,
}

impl System {
    pub const ALL: [System; 3] = [System::Hm, System::Safe, System::Mono];

    pub fn name(self) -> &'static str {
        match self {
            System::Hm => "hm",
            System::Safe => "safe",
            System::Mono => "mono",
        }
    }

    pub(crate) fn premises(self) -> Premises {
        let (refined, lambda_captures, arm_captures, hides) = match self {
            System::Hm => (true, Kind::Local, Kind::Local, false),
            System::Safe => (true, Kind::LocalReturn, Kind::Any, true),
            System::Mono => (false, Kind::Any, Kind::Any, false),
        };
        let field_lambda_captures = if refined { Kind::Local } else { Kind::Any };
        Premises { refined, lambda_captures, field_lambda_captures, arm_captures, hides }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Premises {
    /// Whether there are return types. Without them `s` reads as `l`, and `r` as `t`.
    pub refined: bool,
    /// What the free variables of a written lambda must be.
    pub lambda_captures: Kind,
    /// The same if its result is a field. It can then only be passed down, so aligned devices hold the same one.
    pub field_lambda_captures: Kind,
    /// What the free variables of the arms of an `if` must be.
    pub arm_captures: Kind,
    /// Whether each tag has one scheme, with hidden variables.
    pub hides: bool,
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for System {
    type Err = String;

    fn from_str(name: &str) -> Result<System, String> {
        let known = System::ALL.into_iter().find(|system| system.name() == name);
        known.ok_or_else(|| format!("`{name}` is no type system: expected `hm`, `safe` or `mono`"))
    }
}
