//! Theorems 6.1 and 6.2, which one run of every engine tests together.

use semcheck_device::{Firings, Observer};
use semcheck_diagnostics::{Diagnostic, Source};
use semcheck_events::Scenario;
use semcheck_generate::Case;
use semcheck_harness::fuzz::Tally;
use semcheck_harness::property::Selection;
use semcheck_search::{Failure, Verdict};
use semcheck_syntax::{Program, Surface, parse};
use semcheck_types::{System, Typing, infer};
use semcheck_values::{Emit, Linked, Reading, Repairs, Setup};

use super::Tester;
use super::coverage::Coverage;
use super::properties::THEOREMS;
use crate::{
    Comparison, DEVICE, Difference, Ending, compare, compare_with, engines, run_in_comparison,
    setup_of,
};

/// A program that is ready to run on one scenario.
pub(super) struct Ready {
    pub program: Linked,
    pub typing: Typing,
}

pub(super) struct Outcome {
    pub ready: Ready,
    pub comparison: Comparison,
    pub failure: Option<Failure>,
}

impl Tester {
    /// Resolves the program and admits the code among its readings, whose types are taken on trust.
    pub(super) fn link(
        &self,
        program: &Surface,
        scenario: &Scenario,
    ) -> Result<Linked, Diagnostic> {
        self.admit(Program::resolve(program, &self.options.limits)?, scenario)
    }

    fn admit(&self, program: Program, scenario: &Scenario) -> Result<Linked, Diagnostic> {
        let (mut linked, limits) = (Linked::new(program), &self.options.limits);
        if !linked.sensors().is_empty() {
            let structure = scenario.structure(limits).map_err(|over| over.diagnostic())?;
            for (name, reading) in
                structure.events().flat_map(|(_, event)| event.inputs.sensors.iter())
            {
                match reading {
                    Reading::Text(code) if linked.sensors().contains(name) => {
                        linked.admit(code, limits)?;
                    }
                    _ => {}
                }
            }
        }
        Ok(linked)
    }

    pub(super) fn ready(
        &self,
        program: &Surface,
        scenario: &Scenario,
    ) -> Result<Ready, Diagnostic> {
        let program = Program::resolve(program, &self.options.limits)?;
        let typing = infer(&program, self.system, &self.options.limits)?;
        Ok(Ready { program: self.admit(program, scenario)?, typing })
    }

    /// Fails if the program is refused. `observer` watches the device semantics.
    pub(super) fn theorems(
        &self,
        case: &Case,
        observer: &mut impl Observer,
    ) -> Result<Outcome, Diagnostic> {
        let ready = self.ready(&case.program, &case.scenario)?;
        let setup = setup_of(&self.options, &ready.program);
        let structure = case.scenario.structure(&setup.limits).map_err(|over| over.diagnostic())?;
        let mut observed = |emit: Emit<'_>| -> Ending {
            let mut firings = Firings::new(&setup, structure);
            let fire = |(_, event): (_, semcheck_events::Event<'_>)| {
                firings.fire_next(observer).map(|tree| emit(event.device, &tree.root))
            };
            structure.events().try_for_each(fire).into()
        };
        let comparison =
            compare_with(&setup, &ready.typing.main, &engines(setup.repairs), |engine, emit| {
                if engine == DEVICE {
                    observed(emit)
                } else {
                    run_in_comparison(engine, &setup, &case.scenario, emit)
                }
            });
        let failure = comparison.failure().map(|(property, event)| {
            let kind = match comparison.difference.as_ref().filter(|it| it.event == event) {
                Some(difference) => disagreement(difference, &setup, &ready.typing, &case.scenario),
                None => "the run is stuck, or its value is of the wrong type".into(),
            };
            Failure::new(property, &kind, &kind)
        });
        Ok(Outcome { ready, comparison, failure })
    }

    /// Counts the case, and gives its failure if that is of a selected property.
    pub(super) fn try_theorems(
        &self,
        case: &Case,
        index: u64,
        selection: &Selection,
        tally: &mut Tally,
    ) -> Option<Failure> {
        let mut coverage = Coverage::default();
        let outcome = self.theorems(case, &mut coverage);
        let why_not = match &outcome {
            Err(refusal) if refusal.is_limit() => Some("over a limit"),
            Err(_) => Some("the type system refuses the program"),
            Ok(Outcome { failure: Some(failure), .. }) => {
                (!selection.has(failure.property)).then_some("another property fails first")
            }
            Ok(Outcome { comparison, .. }) => {
                comparison.over_limit.as_ref().map(|_| "over a limit")
            }
        };
        let selected =
            THEOREMS.iter().map(|theorem| theorem.name).filter(|name| selection.has(name));
        if let Some(why) = why_not {
            tally.inconclusive(why);
            selected.for_each(|name| tally.undecided(name));
            return None;
        }
        let outcome = outcome.ok()?;
        tally.case(outcome.comparison.events());
        tally.literal += u64::from(outcome.comparison.literal && outcome.failure.is_none());
        selected.for_each(|name| tally.checked(name));
        coverage.report(self, &outcome, &case.scenario, index, tally);
        outcome.failure
    }

    /// What goes wrong, in the words of `semcheck adequacy`.
    pub(super) fn explain(&self, case: &Case) -> Option<String> {
        // Read from text, a program has the spans that a message needs.
        let source = Source::new("the program", &format!("{:#}", case.program));
        let case = Case {
            program: parse(&source.text, &self.options.limits).ok()?,
            scenario: case.scenario.clone(),
        };
        let Outcome { ready, comparison, .. } = self.theorems(&case, &mut ()).ok()?;
        let setup = setup_of(&self.options, &ready.program);
        let Verdict::Fails(failure) =
            comparison.verdict(&setup, &ready.typing, &case.scenario, &source).ok()?
        else {
            return None;
        };
        let places = failure.diagnostic.places.iter().filter(|(_, label)| !label.is_empty());
        let places = places.map(|(span, label)| {
            let excerpt: Vec<&str> = source.slice(*span).split_whitespace().collect();
            format!("\n`{}`: {label}", excerpt.join(" "))
        });
        Some(failure.diagnostic.message.clone() + &places.collect::<String>())
    }

    pub(super) fn with_system(&self, system: System) -> Tester {
        Tester { system, ..*self }
    }
}

/// The undone repair that would end it, or else which engine differs and how.
fn disagreement(
    difference: &Difference,
    setup: &Setup<'_>,
    typing: &Typing,
    scenario: &Scenario,
) -> String {
    let how = match &difference.outcome {
        Some(Ok(_)) => "gives another value than `device`",

        _ => "stops where `device` does not",
    };
    let repaired = [
        (1, Repairs { closures: true, ..setup.repairs }),
        (3, Repairs { builtin_alignment: true, ..setup.repairs }),
        (6, Repairs { whole_arguments: true, ..setup.repairs }),
    ];
    let ends_it = |&(_, repairs): &(u8, Repairs)| {
        repairs != setup.repairs
            && compare(&Setup { repairs, ..*setup }, &typing.main, scenario).difference.is_none()
    };
    match repaired.into_iter().find(ends_it) {
        Some((erratum, _)) => format!("the engines differ without the repair of erratum {erratum}"),
        None => format!("`{}` {how}", difference.engine),
    }
}
