//! What the generator is asked for.

use crate::Features;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Roughly how many syntax nodes a program has.
    pub size: usize,
    pub system: Accepts,
    /// What programs must not use.
    pub without: Features,
    /// Whether most programs should use the additions that they may, since a user asked for those.
    pub favours_additions: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            size: 30,
            system: Accepts::Both,
            without: Features::NONE,
            favours_additions: false,
        }
    }
}

/// The type systems whose rules a program is built by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accepts {
    /// `hm` and `safe`.
    Both,
    Safe,
    Hm,
    Mono,
}
