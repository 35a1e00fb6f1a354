//! What a search has to report.

use std::collections::BTreeMap;

use semcheck_events::{Scenario, SensorChoices, Structure};
use semcheck_harness::{Problem, Run};
use semcheck_inputs::{DeviceId, Reads};
use semcheck_search::{Report, Verdict};
use serde_json::{Value as Json, json};

use crate::search::{Judged, Standing};

#[derive(Default)]
pub struct Outcome {
    pub report: Report,
    /// These two are among the report's cases.
    pub discarded: u64,
    pub held_to_bound: u64,
    /// These are among the inconclusive ones.
    pub over_a_limit: u64,
    /// A search stops at its first counterexample.
    pub witness: Option<Witness>,
    /// Why cases were inconclusive, and how many for each reason.
    pub doubts: BTreeMap<String, u64>,
    /// Awkward things, and how many of the cases that held had each.
    pub tried: BTreeMap<&'static str, u64>,
    /// The names of two kinds of run: cold starts and histories of one program, or two programs.
    pub kinds: [&'static str; 2],
    /// By the diameter of the final network: how fast each kind of run settled.
    pub paces: BTreeMap<usize, [Pace; 2]>,
    /// If states were explored. Each network is then a case.
    pub explored: Option<Explored>,
}

#[derive(Default)]
pub struct Explored {
    /// Whether every state of every network was judged.
    pub complete: bool,
    pub networks: u64,
    pub states: u64,
    /// Whether it was stopped by the bound on states.
    pub is_too_large: bool,
    /// Whether networks that differ only by a renaming were taken as one.
    pub is_symmetric: bool,
    pub readings: Vec<SensorChoices>,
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
    /// One, or the two runs that end differently.
    pub exhibits: Vec<Exhibit>,
    /// Where in its program a run stopped, if one did.
    pub stop: Option<Problem>,
    /// Where a claim fails, and the text and the value of its parts there.
    pub device: Option<DeviceId>,
    pub parts: Vec<(String, String)>,
    /// What `--replay` takes.
    pub case: Option<Json>,
    /// What the programs and the properties read, and so what a scenario must be saved with.
    pub reads: Reads,
}

/// A scenario, and what each program does on it.
pub struct Exhibit {
    pub scenario: Scenario,
    pub structure: Structure,
    pub runs: Vec<Run>,
    /// The first event from which the environment is fixed, if that matters.
    pub fixed_from: Option<usize>,
    /// The events from this one on end in the state in which they began.
    pub cycle_from: Option<usize>,
    pub failing: Option<usize>,
    /// The final network, its schedule and its corruptions, in words.
    pub notes: Vec<String>,
    /// If so, the scenario alone does not give these values.
    pub is_corrupted: bool,
}

impl Exhibit {
    pub(crate) fn of(structure: Structure, runs: Vec<Run>) -> Exhibit {
        let (fixed_from, cycle_from, failing, notes, is_corrupted) = Default::default();
        let scenario = structure.clone().into();
        Exhibit { scenario, structure, runs, fixed_from, cycle_from, failing, notes, is_corrupted }
    }
}

impl Outcome {
    pub(crate) fn count(&mut self, Judged { verdict, standing, events, paces }: &Judged) {
        let before = self.report.events;
        self.report.count(verdict);
        self.report.events = before + *events as u64;
        self.over_a_limit += u64::from(verdict.is_over_a_limit());
        match (verdict, standing) {
            (Verdict::Inconclusive(why), _) => {
                *self.doubts.entry(why.message.clone()).or_default() += 1
            }
            (Verdict::Holds { .. }, Standing::Discarded) => self.discarded += 1,
            (Verdict::Holds { .. }, Standing::HeldToBound) => self.held_to_bound += 1,
            _ => {}
        }
        for &(diameter, kind, rounds) in paces {
            let pace = &mut self.paces.entry(diameter).or_default()[kind];
            *pace = pace.and(Pace::of(rounds));
        }
    }

    /// The cases that were decided or held to the bound.
    pub fn held(&self) -> u64 {
        let Report { cases, inconclusive, disagreements, .. } = self.report;
        cases - inconclusive - disagreements - self.discarded
    }

    /// The cases in which the claims are known to hold for ever.
    pub fn decided(&self) -> u64 {
        self.held() - self.held_to_bound
    }

    /// Whether the command should exit with 0.
    pub fn passes(&self) -> bool {
        self.report.passes()
            && self.held() > 0
            && self.explored.as_ref().is_none_or(|it| it.complete)
    }

    /// Whether the assumptions left so few cases that the user should hear of it.
    pub fn is_mostly_discarded(&self) -> bool {
        self.discarded > 0 && self.discarded * 10 >= self.report.cases * 9
    }

    pub fn to_json(&self) -> Json {
        let mut report = json!(self.report);
        report["decided"] = self.decided().into();
        report["held_to_bound"] = self.held_to_bound.into();
        report["discarded"] = self.discarded.into();
        report["settling"] = self.settling().collect();
        if let Some(Explored { complete, networks, states, readings, .. }) = &self.explored {
            report["complete"] = json!(complete);
            report["networks"] = json!(networks);
            report["states"] = json!(states);
            let texts = |(name, set): &SensorChoices| {
                (name.to_string(), Json::from_iter(set.iter().map(|it| it.to_string())))
            };
            report["readings"] = readings.iter().map(texts).collect();
        }
        report
    }

    fn settling(&self) -> impl Iterator<Item = Json> {
        self.paces.iter().flat_map(|(diameter, paces)| {
            let paces = self.kinds.iter().zip(paces).filter(|(_, pace)| pace.runs > 0);
            paces.map(move |(kind, pace)| {
                let Pace { runs, most, .. } = pace;
                json!({"diameter": diameter, "of": kind, "runs": runs, "mean": pace.mean(), "most": most})
            })
        })
    }
}
