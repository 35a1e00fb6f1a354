//! What `conform` has to report.

use std::collections::BTreeMap;

use semcheck_harness::conformance::{Feature, Trial};
use semcheck_search::{Report, Verdict};
use serde_json::{Value as Json, json};

use crate::Diagnosis;

/// An implementation may give each case a reason of its own.
const MOST_REASONS: usize = 20;

#[derive(Default)]
pub struct Outcome {
    pub report: Report,
    /// One for each counterexample of the report.
    pub diagnoses: Vec<Diagnosis>,
    pub(crate) features: Vec<(Feature, FeatureCounts)>,
    /// The first reason given for a case being unsupported.
    pub first_refusal: Option<String>,
    pub unsupported: u64,
    /// Why cases were inconclusive, and how many for each reason.
    pub reasons: BTreeMap<String, u64>,
    /// How many of the cases that passed under a variant have other values in the calculus.
    pub departing: u64,
    /// The implementation broke the protocol too often, or from the start.
    pub gave_up: bool,
}

/// How the cases that use one feature fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FeatureCounts {
    pub passed: u64,
    /// Counts findings, after shrinking, so that a feature is not blamed for its company.
    pub failed: u64,
    pub unsupported: u64,
}

impl Outcome {
    pub(crate) fn count_undecided(&mut self, why: String) {
        self.report.count(&Verdict::undecided(&why));
        let is_listed = self.reasons.len() < MOST_REASONS || self.reasons.contains_key(&why);
        *self.reasons.entry(if is_listed { why } else { "others".into() }).or_default() += 1;
    }

    pub(crate) fn count(&mut self, trial: &dyn Trial, column: fn(&mut FeatureCounts) -> &mut u64) {
        let used = trial.features();
        let counts = self.features.iter_mut().filter(|(feature, _)| used.contains(feature));
        counts.for_each(|(_, counts)| *column(counts) += 1);
    }

    /// Those that some case used.
    pub fn features(&self) -> impl Iterator<Item = &(Feature, FeatureCounts)> {
        self.features.iter().filter(|(_, counts)| *counts != FeatureCounts::default())
    }

    pub fn to_json(&self) -> Json {
        let feature = |(feature, FeatureCounts { passed, failed, unsupported }): &(Feature, _)| json!({"name": feature.name, "passed": passed, "failed": failed, "unsupported": unsupported});
        let mut report = json!(self.report);
        report["features"] = self.features().map(feature).collect();
        report["reasons"] = json!(self.reasons);
        report["departing"] = json!(self.departing);
        report["finished"] = json!(!self.gave_up && !self.report.interrupted);
        report
    }
}
