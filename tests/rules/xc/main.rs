//! The exchange calculus, rule by rule.

mod encoding;
mod generated;
mod limits;
mod semantics;
mod syntax;
mod types;

use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Scenario};
use semcheck_tests::{Claim, failed, fired};
use semcheck_xc_device::{Firings, Recorder};
use semcheck_xc_syntax::Program;
use semcheck_xc_values::{FaultKind, Linked, NValue, Setup};

/// It need have no type.
fn program(text: &str) -> Linked {
    Linked::new(
        Program::from_text(text, &Limits::default()).unwrap_or_else(|error| panic!("{error}")),
    )
}

/// Devices 0, 1, 0 and 1 fire in turn.
fn two_devices() -> Scenario {
    Scenario::open("line:2", &Options { rounds: Some(2), ..Options::default() }).unwrap()
}

fn listed(values: &[NValue], program: &Program) -> String {
    Vec::from_iter(values.iter().map(|value| value.show(program).to_string())).join("; ")
}

/// The values on [`two_devices`], as far as the device semantics gets.
fn by_device(_: Claim, text: &str) -> String {
    let (program, scenario) = (program(text), two_devices());
    let structure = scenario.structure(&Limits::default()).unwrap();
    let (mut firings, mut recorder) =
        (Firings::new(Setup::new(&program), structure), Recorder::default());
    let mut values = Vec::new();
    for (id, _) in structure.events() {
        let (outcome, derivation) = (firings.fire(id, &mut recorder), recorder.take().unwrap());
        for step in derivation.steps().filter(|step| step.value.is_some()) {
            fired(
                program.sugar(step.expr).map(|sugar| sugar.rule()).into_iter().chain([step.rule]),
            );
        }
        match outcome {
            Ok(value) => values.push(value),
            Err(stop) => {
                let stuck = derivation.steps().filter(|step| step.value.is_none()).last().unwrap();
                failed(stuck.rule, way_of(*stop.fault.kind));
                break;
            }
        }
    }
    listed(&values, &program)
}

fn way_of(fault: FaultKind) -> &'static str {
    match fault {
        FaultKind::WRONG_ARITY => "the arity is wrong",
        FaultKind::IllTyped { expected: "a function", .. } => "the callee is not a function",
        FaultKind::IllTyped { .. } => "an operand has the wrong type",
        FaultKind::Undefined(_) => "it is undefined somewhere",
        FaultKind::MissingReading(_) | FaultKind::MissingPosition => "there is no reading",
        FaultKind::Limit(_) => "it is over a limit",
    }
}

/// The same by the denotation.
fn by_denotation(_: Claim, text: &str) -> String {
    let (program, scenario) = (program(text), two_devices());
    let (setup, structure) =
        (Setup::new(&program), scenario.structure(&Limits::default()).unwrap());
    let mut values = Vec::new();
    semcheck_xc_denotational::run(&setup, structure, &mut |_, value| values.push(value.clone()))
        .unwrap();
    for event in 0..structure.len() {
        fired(
            semcheck_xc_denotational::steps(&setup, structure, event)
                .unwrap()
                .0
                .iter()
                .map(|step| step.rule),
        );
    }
    listed(&values, &program)
}
