//! Where MIT Proto departs from the documents.

use std::f64::consts::{E, PI};

/// The functions that MIT Proto also takes as numbers, without brackets.
pub const CONSTANTS: [(&str, f64); 2] = [("pi", PI), ("e", E)];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// The first round of `rep` and `letfed` only initialises.
    #[default]
    Documents,
    /// That round initialises and then updates, with `(dt)` at 0. More programs are well formed.
    Mit,
}

impl Dialect {
    /// Whether `(number)` is `number`, so that `(pi)` means the same in both dialects.
    pub(crate) fn can_call(self, number: f64) -> bool {
        self == Dialect::Mit && CONSTANTS.iter().any(|(_, constant)| *constant == number)
    }
}
