//! What an implementation answers, and whether that is right.

use std::collections::BTreeMap;

use semcheck_harness::conformance::Trial;
use serde_json::value::RawValue;

pub trait Implementation: Send {
    fn answer(&mut self, trial: &dyn Trial) -> Reply;

    /// Whether it prints more than it is asked for, so that its last answer may be to another request.
    fn is_out_of_step(&mut self) -> Option<Breach> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Values(Vec<String>),
    Unsupported(String),
    Broken(Breach),
    Interrupted,
}

/// A way in which an implementation did not keep to the protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// Completes "The implementation ...".
    pub what: String,
    /// The last of what it wrote to standard error.
    pub log: String,
    /// Whether finding this out takes long, as it does with a hang.
    pub is_slow: bool,
}

impl Reply {
    /// Nothing if the line is no answer. Plain numbers and Booleans are taken as their text.
    pub(crate) fn parse(line: &[u8]) -> Option<Reply> {
        let answer: BTreeMap<String, &RawValue> = serde_json::from_slice(line).ok()?;
        let given = |key: &str| answer.get(key).copied().filter(|it| it.get() != "null");
        // A number stays as it was written: as a float, it could be rounded to the right answer.
        let text =
            |it: &RawValue| serde_json::from_str(it.get()).unwrap_or_else(|_| it.get().to_owned());
        match (given("values"), given("unsupported")) {
            (Some(values), None) => {
                let values: Vec<&RawValue> = serde_json::from_str(values.get()).ok()?;
                Some(Reply::Values(values.into_iter().map(text).collect()))
            }
            (None, Some(why)) => Some(Reply::Unsupported(text(why))),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_kept_as_they_were_written() {
        let line =
            br#"{"values": [1.00000000000000000001, 18446744073709551617 , 1e999, true, "\"a\""]}"#;
        let written = ["1.00000000000000000001", "18446744073709551617", "1e999", "true", "\"a\""];
        assert_eq!(Reply::parse(line), Some(Reply::Values(written.map(String::from).into())));
    }
}
