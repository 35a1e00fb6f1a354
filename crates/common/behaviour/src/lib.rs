//! Questions about users' own programs: does one do what is claimed, does it recover from its past,
//! do two behave alike, and how good are they over time?
//!
//! Internal to semcheck: no stable API.

mod case;
mod check;
mod constants;
mod course;
mod equiv;
mod eventually;
mod fate;
pub mod measure;
mod network;
mod outcome;
mod scene;
mod search;
mod setting;
mod stabilises;
mod variant;

use semcheck_harness::claims::{ReadingSet, Scope, Start, Tolerance};
use semcheck_harness::{Options, SensorSetting};

pub use check::{MOST_STATES_OF_A_NETWORK, check};
pub use equiv::equiv;
pub use eventually::equiv_eventually;
pub use outcome::{Exhibit, Explored, Outcome, Pace, Witness};
pub use stabilises::stabilises;
pub use variant::{Side, Touches, touches};

/// The properties that these searches can refute, beside those of Theorem 6.1.
pub mod property {
    pub use semcheck_harness::claims::{ALWAYS, EVENTUALLY, SETTLES};

    /// Theorem 6.4: the same value at every event.
    pub const EQUIVALENCE: &str = "equivalence";
    /// The same values once the environment has been fixed for long enough.
    pub const EVENTUAL_EQUIVALENCE: &str = "eventual-equivalence";
    /// The values settle, and depend on the final environment alone.
    pub const STABILISATION: &str = "stabilisation";
}

/// How far to look.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// Nothing for the number that suits the search.
    pub cases: Option<u64>,
    pub devices: usize,
    /// The length of a history.
    pub rounds: usize,
    /// The rounds in a fixed environment after which a run whose state has not repeated is given up.
    pub patience: usize,
    pub from: Start,
    pub tolerance: Option<Tolerance>,
    /// Readings that are fixed, instead of generated.
    pub sensors: Vec<SensorSetting>,
    pub readings: Vec<ReadingSet>,
    /// One case to try in place of any other, as JSON.
    pub replay: Option<String>,
    /// Explore states, in place of sampling runs.
    pub exhaustive: bool,
    /// In all networks together.
    pub max_states: Option<u64>,
    pub options: Options,
}

impl Default for Bounds {
    fn default() -> Bounds {
        Bounds::of(Scope::default(), Options::default())
    }
}

impl Bounds {
    /// What these leave out comes from a case that is replayed, or else has its default.
    pub fn of(mut scope: Scope, mut options: Options) -> Bounds {
        if let Some(settings) = scope.replay.as_deref().map(case::Settings::in_case) {
            settings.fill(&mut scope, &mut options);
        }
        let Scope { from, exhaustive, devices, patience, tolerance, readings, replay } = scope;
        Bounds {
            cases: None,
            devices: devices.unwrap_or(if exhaustive { 3 } else { 6 }),
            rounds: 10,
            patience: patience.unwrap_or(256),
            from: from.unwrap_or(if exhaustive { Start::Cold } else { Start::History }),
            tolerance,
            sensors: Vec::new(),
            readings,
            replay,
            exhaustive,
            max_states: None,
            options,
        }
    }
}
