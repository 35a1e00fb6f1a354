//! Questions about users' own programs: do two behave alike, and does one recover from its past?
//!
//! Internal to semcheck: no stable API.

mod bench;
mod equiv;
mod eventually;
mod history;
mod landmarks;
mod outcome;
mod setting;
mod settle;
mod stabilises;

use semcheck_harness::{Options, SensorSetting};

pub use equiv::equiv;
pub use eventually::equiv_eventually;
pub use outcome::{Exhibit, Outcome, Pace, Witness};
pub use stabilises::stabilises;

/// The properties that these searches can refute, beside those of Theorem 6.1.
pub mod property {
    /// Theorem 6.4: the same value at every event.
    pub const EQUIVALENCE: &str = "equivalence";
    /// The same values once the environment has been fixed for long enough.
    pub const EVENTUAL_EQUIVALENCE: &str = "eventual-equivalence";
    /// The values settle, and depend on the final environment alone.
    pub const STABILISATION: &str = "stabilisation";
}

/// How far to look.
#[derive(Clone, Debug)]
pub struct Search {
    pub cases: u64,
    pub devices: usize,
    /// The length of a history.
    pub rounds: usize,
    /// The rounds in a fixed environment after which a run that still changes is given up.
    pub patience: usize,
    /// Readings that are fixed, instead of generated.
    pub sensors: Vec<SensorSetting>,
    pub options: Options,
}

impl Default for Search {
    fn default() -> Search {
        Search {
            cases: 1000,
            devices: 6,
            rounds: 10,
            patience: 256,
            sensors: Vec::new(),
            options: Options::default(),
        }
    }
}
