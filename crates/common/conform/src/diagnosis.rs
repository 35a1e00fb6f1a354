//! What is made of a mistake: which planted faults it resembles, and whether it is new.

use std::sync::Arc;

use semcheck_harness::conformance::{PlantedFault, Trial, spells_number};
use semcheck_number::Num;
use semcheck_search::Finding;
use serde_json::json;

use crate::process::quoted;
use crate::request::events;
use crate::{Breach, Reply};

#[derive(Clone, Debug)]
pub enum Mistake {
    /// The values that it gave, and the first event at which they are wrong or one is missing.
    Wrong {
        values: Vec<String>,
        event: usize,
    },
    Broken(Breach),
}

impl Mistake {
    pub(crate) fn in_reply(reply: Reply, trial: &dyn Trial) -> Option<Mistake> {
        match reply {
            Reply::Values(values) => {
                let events = trial.structure().len();
                let is_right = |event| {
                    event < events
                        && values.get(event).is_some_and(|it: &String| trial.is_right(event, it))
                };
                let event = (0..events.max(values.len())).find(|&event| !is_right(event))?;
                Some(Mistake::Wrong { values, event })
            }
            Reply::Broken(breach) => Some(Mistake::Broken(breach)),
            Reply::Unsupported(_) | Reply::Interrupted => None,
        }
    }

    pub(crate) fn property(&self) -> &'static str {
        if matches!(self, Mistake::Broken(_)) { "protocol" } else { "conformance" }
    }
}

/// A mistake, the case that shows it, and what may be behind it.
#[derive(Clone)]
pub struct Diagnosis {
    pub trial: Arc<dyn Trial>,
    pub mistake: Mistake,
    /// The planted faults that give the same wrong values, and fit the other answers best.
    pub suspects: Vec<PlantedFault>,
    /// Whether the suspects also pass the cases that the implementation passed.
    fits: bool,
}

impl Diagnosis {
    pub(crate) fn new(trial: Arc<dyn Trial>, mistake: Mistake) -> Diagnosis {
        Diagnosis { trial, mistake, suspects: Vec::new(), fits: false }
    }

    /// Whether the stand-in, with this fault on, gives the very same wrong values.
    pub(crate) fn is_copied_by(&self, fault: &PlantedFault) -> bool {
        matches!(&self.mistake, Mistake::Wrong { values, .. } if !fault.is_in_typing && self.trial.gives_under(fault, values))
    }

    /// Keeps those of `copies` that best fit the cases `passed`, and the mistake before it was shrunk.
    pub(crate) fn choose_suspects(
        &mut self,
        copies: &[PlantedFault],
        original: &Diagnosis,
        passed: &[Arc<dyn Trial>],
    ) {
        let doubts = |fault| {
            (
                passed.iter().filter(|trial| !trial.passes_under(fault)).count(),
                !original.is_copied_by(fault),
            )
        };
        let ranked: Vec<_> = copies.iter().map(|fault| (doubts(fault), *fault)).collect();
        let least = ranked.iter().map(|(doubts, _)| *doubts).min();
        let best = ranked.into_iter().filter(|(doubts, _)| Some(*doubts) == least);
        (self.suspects, self.fits) =
            (best.map(|(_, fault)| fault).collect(), matches!(least, Some((0, _))));
    }

    pub(crate) fn is_like(&self, other: &Diagnosis) -> bool {
        self.mistake.property() == other.mistake.property()
    }

    /// Whether `later` most likely has the same cause.
    pub(crate) fn covers(&self, later: &Diagnosis) -> bool {
        let same_suspect = later.suspects.iter().any(|fault| self.suspects.contains(fault));
        self.is_like(later)
            && (same_suspect
                || self.trial.text() == later.trial.text()
                || !later.fits && self.may_explain(&*later.trial))
    }

    /// Whether `trial` uses all that this mistake turns on.
    pub(crate) fn may_explain(&self, trial: &dyn Trial) -> bool {
        let (own, used) = (self.trial.features(), trial.features());
        let rank = own.iter().map(|it| it.prominence).max().filter(|&rank| rank > 0);
        own.iter().filter(|it| Some(it.prominence) == rank).all(|feature| used.contains(feature))
    }

    /// For each event, what the implementation gave, fit to be shown, and whether that is right.
    pub fn answers(&self) -> Vec<(String, bool)> {
        let Mistake::Wrong { values, .. } = &self.mistake else { return Vec::new() };
        let judged = |event| match values.get(event) {
            Some::<&String>(text) => (quoted(text.as_bytes()), self.trial.is_right(event, text)),
            None => ("nothing".into(), false),
        };
        (0..self.trial.structure().len()).map(judged).collect()
    }

    pub fn headline(&self) -> String {
        let expected = self.trial.expected();
        match &self.mistake {
            Mistake::Broken(breach) => format!("The implementation {}", breach.what),
            Mistake::Wrong { values, .. } if values.len() != expected.len() => format!(
                "The number of values is {}, and that of events is {}",
                values.len(),
                expected.len()
            ),
            Mistake::Wrong { values, event } => format!(
                "At event {event} the implementation gives {}, and the {} {}",
                quoted(values[*event].as_bytes()),
                self.trial.oracle(),
                expected[*event]
            ),
        }
    }

    /// One sentence for each suspect, and one if rounding may be the cause.
    pub fn resemblances(&self) -> impl Iterator<Item = String> {
        let opening = if self.fits { "It" } else { "On this case, but not on all, it" };
        let suspects =
            self.suspects.iter().map(move |PlantedFault { name, rule, description, .. }| {
                format!("{opening} behaves as if {description} ({rule}, --known {name}).")
            });
        let advice = |tolerance| {
            format!(
                "It is as near as floats would be: `--tolerance {tolerance:e}` allows for that."
            )
        };
        suspects.chain([1e-9, 1e-5].into_iter().find(|&it| self.is_within(it)).map(advice))
    }

    /// Whether the first wrong value differs only in numbers, and in those by no more than `tolerance`.
    fn is_within(&self, tolerance: f64) -> bool {
        let (Mistake::Wrong { values, event }, expected) = (&self.mistake, self.trial.expected())
        else {
            return false;
        };
        let Some(texts) = values.get(*event).zip(expected.get(*event)) else { return false };
        let [given, right] = <[_; 2]>::from(texts)
            .map(|text| Vec::from_iter(text.split(['(', ',', ')']).map(str::trim)));
        let is_near = |(given, right): (&&str, &&str)| {
            given.eq_ignore_ascii_case(right)
                || Num::parse(right).is_some_and(|it| spells_number(given, &it, tolerance))
        };
        given.len() == right.len() && given.iter().zip(&right).all(is_near)
    }

    pub fn finding(&self) -> Finding {
        let sentences: Vec<_> =
            [self.headline() + "."].into_iter().chain(self.resemblances()).collect();
        let details = [
            ("expected", json!(self.trial.expected())),
            ("rules", json!(self.trial.rules())),
            ("behaves_as_if", self.suspects.iter().map(|it| it.name).collect()),
            match &self.mistake {
                Mistake::Wrong { values, .. } => ("actual", json!(values)),
                Mistake::Broken(breach) => ("stderr", json!(breach.log)),
            },
        ];
        Finding {
            property: self.mistake.property().into(),
            program: self.trial.text().into(),
            events: events(&*self.trial),
            size: self.trial.pretty().size,
            message: sentences.join(" "),
            details: details.into_iter().map(|(key, value)| (key.into(), value)).collect(),
            ..Finding::default()
        }
    }
}
