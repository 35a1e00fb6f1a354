//! What a search has to report.

use std::collections::BTreeMap;

use semcheck_events::{Scenario, Structure};
use semcheck_harness::{Problem, Report, Run};

#[derive(Default)]
pub struct Outcome {
    pub report: Report,
    /// A search stops at its first counterexample.
    pub witness: Option<Witness>,
    /// Why cases were inconclusive, and how many for each reason.
    pub doubts: BTreeMap<String, u64>,
    /// By the diameter of the final network: how fast each of two kinds of run settled. They are cold
    /// starts and histories for one program, and the two programs for two.
    pub paces: BTreeMap<usize, [Pace; 2]>,
}

/// The rounds that runs took to reach their final values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    pub runs: u64,
    pub total: u64,
    pub most: u64,
}

impl Pace {
    pub fn of(rounds: usize) -> Pace {
        Pace { runs: 1, total: rounds as u64, most: rounds as u64 }
    }

    pub fn and(self, other: Pace) -> Pace {
        Pace {
            runs: self.runs + other.runs,
            total: self.total + other.total,
            most: self.most.max(other.most),
        }
    }

    pub fn mean(self) -> Option<f64> {
        (self.runs > 0).then(|| self.total as f64 / self.runs as f64)
    }
}

/// A shrunk counterexample.
pub struct Witness {
    pub property: &'static str,
    pub message: String,
    /// One, or the two histories that end differently.
    pub exhibits: Vec<Exhibit>,
    /// Where in its program a run stopped, if one did.
    pub stop: Option<Problem>,
}

/// A scenario, and what each program does on it.
pub struct Exhibit {
    pub scenario: Scenario,
    pub structure: Structure,
    pub runs: Vec<Run>,
    /// The first event from which the environment is fixed, if that matters.
    pub fixed_from: Option<usize>,
}

impl Outcome {
    pub(crate) fn note_pace(&mut self, diameter: usize, kind: usize, rounds: usize) {
        let pace = &mut self.paces.entry(diameter).or_default()[kind];
        *pace = pace.and(Pace::of(rounds));
    }
}
