//! [`proptest`] strategies, with the feature `proptest`. What they draw shrinks, and stays well typed.

use std::sync::Arc;

use proptest::strategy::Strategy;

use semcheck_events::arbitrary::{self, shrinking};
use semcheck_events::{Rng, Shape};
use semcheck_generate::simpler_programs;
use semcheck_harness::Program as _;
use semcheck_harness::conformance::Conformance;
use semcheck_hfc_language::HfcLanguage;
use semcheck_hfc_language::conform::{Fragment, Trial};

use crate::suite::case_of;
use crate::{Error, Program, Scenario, Suite};

/// A program that `safe` accepts and that is in the suite's fragment, with an event structure on
/// which it runs to the end. Its results hold no function or field.
pub fn cases(suite: &Suite) -> Result<impl Strategy<Value = (Program, Scenario)> + use<>, Error> {
    let suite = HfcLanguage.suite(&suite.0.fragment, suite.0.seed).map_err(Error)?;
    let first = suite
        .generated(0)
        .ok_or_else(|| Error(semcheck_harness::Problem::usage("the fragment has no case")))?;
    let draw =
        move |rng: &mut Rng| case_of(&**suite.generated(rng.next_u64()).as_ref().unwrap_or(&first));
    Ok(shrinking(draw, smaller_cases))
}

/// The programs of [`cases`], from the whole calculus.
pub fn programs() -> impl Strategy<Value = Program> {
    cases(&Suite::default()).expect("the whole calculus has cases").prop_map(|(program, _)| program)
}

/// Event structures with reboots and with lost and late messages, and readings that fit `program`.
pub fn event_structures(program: &Program) -> impl Strategy<Value = Scenario> + use<> {
    let program = program.0.clone();
    let draw = move |rng: &mut Rng| {
        let choices = program.sensor_choices(rng);
        arbitrary::structure(rng, &Shape::default(), &choices).into()
    };
    shrinking(draw, semcheck_events::Scenario::shrinks).prop_map(Scenario)
}

/// They use no feature that the case does not, and so stay in its fragment.
fn smaller_cases(
    (program, scenario): &(Program, Scenario),
) -> impl Iterator<Item = (Program, Scenario)> + use<> {
    let own =
        Trial::new(program.to_string(), scenario.0.clone()).expect("the reference has run it");
    let programs =
        simpler_programs(&own.case.program).map(|it| (it.to_string(), scenario.0.clone()));
    let scenarios = scenario.0.shrinks().into_iter().map(|it| (own.text.clone(), it));
    let (candidates, whole) =
        (Vec::from_iter(programs.chain(scenarios)), Arc::<Fragment>::default());
    candidates.into_iter().filter_map(move |(text, scenario)| {
        let trial = Trial::new(text, scenario).filter(|it| whole.admits(it))?;
        (trial.features.union(own.features) == own.features)
            .then(|| case_of(&*trial.within(&whole)))
    })
}
