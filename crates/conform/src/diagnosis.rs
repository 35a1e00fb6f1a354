//! What is made of a failure: which planted faults it resembles, and whether it is new.

use semcheck_generate::Feature;
use semcheck_harness::Counterexample;
use semcheck_standin::Mutant;
use semcheck_syntax::{Builtin, Pure, Reach};

use crate::answer::first_difference;
use crate::process::quoted;
use crate::{Breach, Fragment, Trial, spells};

#[derive(Clone, Debug)]
pub enum Failure {
    /// The values that it gave, and the first event at which they are wrong.
    Wrong {
        values: Vec<String>,
        event: usize,
    },
    Broken(Breach),
}

impl Failure {
    pub(crate) fn is_like(&self, other: &Failure) -> bool {
        matches!(self, Failure::Broken(_)) == matches!(other, Failure::Broken(_))
    }

    /// The planted faults that give the very same wrong values.
    pub(crate) fn copies(&self, trial: &Trial, tolerance: f64) -> Vec<Mutant> {
        let in_evaluation = Mutant::ALL.iter().copied().filter(|mutant| !mutant.is_in_typing());
        in_evaluation.filter(|&mutant| self.is_copied_by(mutant, trial, tolerance)).collect()
    }

    /// Whether the stand-in, with this fault on, gives the very same wrong values.
    pub(crate) fn is_copied_by(&self, mutant: Mutant, trial: &Trial, tolerance: f64) -> bool {
        let Failure::Wrong { values, .. } = self else { return false };
        let copies = |ours: Vec<_>| first_difference(&ours, values, tolerance).is_none();
        trial.values_under(Some(mutant)).is_ok_and(copies)
    }
}

/// A failure, on the smallest case that was found to show it.
#[derive(Clone, Debug)]
pub struct Finding {
    pub trial: Trial,
    pub failure: Failure,
    /// The planted faults that give the same wrong values, and fit the other answers best.
    pub suspects: Vec<Mutant>,
    /// Whether the suspects also pass the cases that the implementation passed.
    fits: bool,
}

impl Finding {
    /// `original` is the failure before it was shrunk.
    pub(crate) fn new(
        (trial, failure): (Trial, Failure),
        copies: &[Mutant],
        original: &(Trial, Failure),
        passed: &[Trial],
        fragment: &Fragment,
    ) -> Finding {
        let doubts = |mutant: Mutant| {
            let contradictions = passed.iter().filter(|trial| !fragment.passes(mutant, trial));
            (
                contradictions.count(),
                !original.1.is_copied_by(mutant, &original.0, fragment.tolerance),
            )
        };
        let ranked: Vec<_> = copies.iter().map(|&mutant| (doubts(mutant), mutant)).collect();
        let least = ranked.iter().map(|(doubts, _)| *doubts).min();
        let best = ranked.into_iter().filter(|(doubts, _)| Some(*doubts) == least);
        let suspects = best.map(|(_, mutant)| mutant).collect();
        Finding { trial, failure, suspects, fits: matches!(least, Some((0, _))) }
    }

    /// Whether `later` most likely has the same cause.
    pub(crate) fn covers(&self, later: &Finding) -> bool {
        let same_suspect = later.suspects.iter().any(|mutant| self.suspects.contains(mutant));
        self.failure.is_like(&later.failure)
            && (same_suspect
                || self.trial.text == later.trial.text
                || !later.fits && self.may_explain(&later.trial))
    }

    /// Whether `trial` uses all that this finding turns on.
    pub(crate) fn may_explain(&self, trial: &Trial) -> bool {
        let rank = self.trial.features.iter().map(prominence).max().filter(|&rank| rank > 0);
        let mut essence = self.trial.features.iter().filter(|&it| Some(prominence(it)) == rank);
        essence.all(|feature| trial.features.contains(feature))
    }

    /// For each event, what the implementation gave, fit to be shown, and whether that is right.
    pub fn answers(&self, tolerance: f64) -> Vec<(String, bool)> {
        let Failure::Wrong { values, .. } = &self.failure else { return Vec::new() };
        let judged = |(event, expected)| match values.get(event) {
            Some::<&String>(text) => (quoted(text.as_bytes()), spells(text, expected, tolerance)),
            None => ("nothing".into(), false),
        };
        self.trial.expected.iter().enumerate().map(judged).collect()
    }

    pub fn headline(&self) -> String {
        let expected = self.trial.show(&self.trial.expected);
        match &self.failure {
            Failure::Broken(breach) => format!("The implementation {}", breach.what),
            Failure::Wrong { values, .. } if values.len() != expected.len() => format!(
                "The number of values is {}, and that of events is {}",
                values.len(),
                expected.len()
            ),
            Failure::Wrong { values, event } => format!(
                "At event {event} the implementation gives {}, and the calculus {}",
                quoted(values[*event].as_bytes()),
                expected[*event]
            ),
        }
    }

    /// One sentence for each suspect.
    pub fn resemblances(&self) -> impl Iterator<Item = String> {
        let opening = if self.fits { "It" } else { "On this case, but not on all, it" };
        self.suspects.iter().map(|mutant| mutant.about()).map(move |about| {
            format!(
                "{opening} behaves as if {} ({}, --known {}).",
                about.description, about.rule, about.name
            )
        })
    }

    pub fn counterexample(&self) -> Counterexample {
        let property =
            if matches!(self.failure, Failure::Broken(_)) { "protocol" } else { "conformance" };
        let sentences: Vec<_> =
            [self.headline() + "."].into_iter().chain(self.resemblances()).collect();
        Counterexample {
            property: property.into(),
            program: self.trial.text.clone(),
            events: self.trial.events(),
            size: self.trial.case.program.size(),
            message: sentences.join(" "),
        }
    }
}

/// A witness turns on its most prominent features. The rest mostly carry values in and out.
fn prominence(feature: Feature) -> u8 {
    match feature {
        Feature::Rep | Feature::Share | Feature::If | Feature::Recursion | Feature::HigherOrder => {
            3
        }
        Feature::Builtin(Builtin::MapHood | Builtin::FoldHood | Builtin::PickHood) => 3,
        Feature::Lifting | Feature::Builtin(Builtin::Hood(_, Reach::OthersOnly)) => 3,
        Feature::Builtin(Builtin::Hood(..)) => 2,
        Feature::Builtin(Builtin::Pure(Pure::Pair)) => 0,
        Feature::Builtin(Builtin::Pure(_)) => 1,
        _ => 0,
    }
}
