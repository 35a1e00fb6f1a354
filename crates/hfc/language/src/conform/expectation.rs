//! What an implementation should answer: the calculus's values, or those of a variant.

use semcheck_diagnostics::Limit;
use semcheck_harness::conformance::UnknownRest;
use semcheck_standin::{Variant, predict};
use semcheck_values::{FaultKind, Setup, Value};

use super::{Trial, spells};
use crate::variant::doubt;

/// How a string starts that stands for a value which the implementation failed to give.
const ERROR: &str = "\"error";

/// A variant may run a field's code once for each neighbour, and so needs more steps.
const MORE_STEPS: u64 = 100;

pub(super) struct Expectation {
    /// After these the implementation should fail, unless the rest is unknown.
    values: Vec<Value>,
    pub unknown_rest: Option<UnknownRest>,
}

impl Expectation {
    pub fn of(trial: &Trial, variant: Variant) -> Expectation {
        if variant.is_empty() {
            return Expectation { values: trial.expected.clone(), unknown_rest: None };
        }
        let steps = trial.limits.get(Limit::Steps).saturating_mul(MORE_STEPS);
        let setup = Setup { limits: trial.limits.with(Limit::Steps, steps), ..trial.setup() };
        let mut values = Vec::new();
        let emit = &mut |_, value: &Value| values.push(value.clone());
        let prediction = predict(&setup, variant, trial.structure(), emit);
        let doubted = prediction.doubt.map(doubt).map(|it| (it.event, it.reason()));
        // A library may do anything with what the calculus has no rule for.
        let stuck = prediction.ending.err().and_then(|stop| match *stop.fault.kind {
            FaultKind::Departs(_) => None,
            FaultKind::Limit(_) => Some((stop.event, "the variant runs over a limit")),
            _ => Some((stop.event, "the variant meets an ill-typed or undefined operation")),
        });
        let unspelt = values.iter().position(|value| !super::fragment::is_data(value));
        let unspelt = unspelt.map(|event| (event, "the variant gives a function"));
        let others = [stuck, unspelt].into_iter().flatten().map(|(event, why)| (event, why.into()));
        let first = doubted.into_iter().chain(others).min_by_key(|(event, _)| *event);
        values.truncate(first.as_ref().map_or(usize::MAX, |(event, _)| *event));
        Expectation { values, unknown_rest: first.map(|(event, why)| UnknownRest { event, why }) }
    }

    pub fn is_met(&self, event: usize, answer: &str, tolerance: f64) -> bool {
        match self.values.get(event) {
            Some(value) => spells(answer, value, tolerance),
            None => self.unknown_rest.is_some() || answer.trim_start().starts_with(ERROR),
        }
    }

    /// Whether it is known at every event, and is just what `answers` say.
    pub fn is_spelt_by(&self, answers: &[String], trial: &Trial, tolerance: f64) -> bool {
        self.unknown_rest.is_none()
            && answers.len() == trial.expected.len()
            && answers.iter().enumerate().all(|(event, it)| self.is_met(event, it, tolerance))
    }

    /// A text for each event.
    pub fn shown(&self, trial: &Trial) -> Vec<String> {
        let mut texts = trial.show(&self.values);
        let rest =
            if self.unknown_rest.is_some() { "unknown".into() } else { format!("{ERROR}\"") };
        texts.resize(trial.expected.len(), rest);
        texts
    }
}
