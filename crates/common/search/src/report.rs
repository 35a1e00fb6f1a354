//! The report that every searching command prints as JSON.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use crate::Verdict;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Those that ran.
    pub cases: u64,
    pub events: u64,
    /// How many times a property failed. Those that failed alike share one counterexample.
    pub disagreements: u64,
    pub inconclusive: u64,
    /// Cases that were asked for and not run, since so many before them were inconclusive.
    #[serde(default)]
    pub skipped: u64,
    /// The cases that the engine `literal` confirmed. Only the commands that run it have the key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub literal: Option<u64>,
    pub interrupted: bool,
    pub counterexamples: Vec<Finding>,
}

/// A shrunk counterexample.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finding {
    pub property: String,
    /// Source text.
    pub program: String,
    /// The `events` of a scenario file.
    pub events: Json,
    /// In syntax nodes.
    pub size: usize,
    /// What goes wrong, in words.
    pub message: String,
    /// How it fails, where a search tells several ways apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    /// The index of the first case that failed in this way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<u64>,
    /// The whole of a corpus file that replays it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The keys that one command alone has.
    #[serde(flatten)]
    pub details: Map<String, Json>,
}

impl Report {
    pub fn count(&mut self, verdict: &Verdict) {
        self.cases += 1;
        match verdict {
            Verdict::Holds { events, literal } => {
                self.events += *events as u64;
                self.add_literal(literal.then_some(1));
            }
            Verdict::Inconclusive(_) => self.inconclusive += 1,
            Verdict::Fails(failure) => {
                self.events += failure.event as u64 + 1;
                self.disagreements += 1;
            }
        }
    }

    /// The counts may come from files, and so be anything.
    pub fn merge(&mut self, other: Report) {
        self.cases = self.cases.saturating_add(other.cases);
        self.events = self.events.saturating_add(other.events);
        self.disagreements = self.disagreements.saturating_add(other.disagreements);
        self.inconclusive = self.inconclusive.saturating_add(other.inconclusive);
        self.skipped = self.skipped.saturating_add(other.skipped);
        self.add_literal(other.literal);
        self.interrupted |= other.interrupted;
        self.counterexamples.extend(other.counterexamples);
    }

    fn add_literal(&mut self, more: Option<u64>) {
        self.literal = self.literal.into_iter().chain(more).reduce(u64::saturating_add);
    }

    /// Cases were tried and not one of them showed anything.
    pub fn is_all_inconclusive(&self) -> bool {
        self.cases > 0 && self.inconclusive >= self.cases
    }

    /// Whether the command should exit with 0.
    pub fn passes(&self) -> bool {
        self.disagreements == 0 && !self.is_all_inconclusive() && !self.interrupted
    }
}
