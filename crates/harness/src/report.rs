//! The report that every searching command prints as JSON.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    pub cases: u64,
    pub events: u64,
    pub disagreements: u64,
    pub inconclusive: u64,
    pub counterexamples: Vec<Counterexample>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counterexample {
    pub property: String,
    /// Source text.
    pub program: String,
    /// The `events` of a scenario file.
    pub events: serde_json::Value,
    /// In syntax nodes.
    pub size: usize,
    /// What goes wrong, in words.
    pub message: String,
}

impl Report {
    pub fn merge(&mut self, other: Report) {
        self.cases += other.cases;
        self.events += other.events;
        self.disagreements += other.disagreements;
        self.inconclusive += other.inconclusive;
        self.counterexamples.extend(other.counterexamples);
    }

    /// Cases were tried and not one of them showed anything.
    pub fn is_all_inconclusive(&self) -> bool {
        self.cases > 0 && self.inconclusive == self.cases
    }

    /// Whether the command should exit with 0.
    pub fn passes(&self) -> bool {
        self.disagreements == 0 && !self.is_all_inconclusive()
    }
}

/// `text` as one word of a command that we print for the user to paste.
pub fn shell_word(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+:,./".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }
    format!("'{}'", text.replace('\'', r"'\''")).into()
}
