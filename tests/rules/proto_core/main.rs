//! Core Proto.

mod device;
mod paper;
mod platform;

use std::ops::ControlFlow;

use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Scenario};
use semcheck_proto_core::{Observer, Program, Transition, run_structure, run_trace};
use semcheck_tests::{failed, fired, said};
use semcheck_values::DeviceId;

fn compile(text: &str) -> Program {
    Program::compile(&semcheck_sexpr::read(text, &Limits::default()).unwrap())
        .unwrap_or_else(|error| panic!("{error}"))
}

fn note(transition: Transition<'_>) {
    fired(transition.under.iter().chain([&transition.rule]).map(|rule| rule.name()));
}

#[derive(Default)]
struct Results(Vec<f64>);

impl Observer for Results {
    fn transition(&mut self, transition: Transition<'_>) {
        note(transition);
    }

    fn result(&mut self, _: DeviceId, number: f64) -> ControlFlow<()> {
        self.0.push(number);
        ControlFlow::Continue(())
    }
}

/// A stock network, or JSON.
fn scenario(place: &str, rounds: u64) -> Scenario {
    let rounds = (!place.starts_with('{')).then_some(rounds);
    Scenario::open(place, &Options { rounds, ..Options::default() }).unwrap()
}

/// The results of all rounds, or the code of the error. The platform, where there is a trace for
/// it, must give the same as the event structure.
fn run_within(text: &str, scenario: &Scenario, limits: &Limits) -> Result<Vec<f64>, &'static str> {
    let (program, mut on_structure, mut on_trace) =
        (compile(text), Results::default(), Results::default());
    run_structure(&program, scenario.structure(limits).unwrap(), limits, &mut on_structure)
        .map_err(|halted| {
            failed(halted.failure.rule.name(), &said(&halted.failure.diagnostic));
            halted.failure.diagnostic.code
        })?;
    if let Some(trace) = scenario.trace() {
        run_trace(&program, trace, limits, &mut on_trace).unwrap();
        assert_eq!(on_trace.0, on_structure.0);
    }
    Ok(on_structure.0)
}

fn results(text: &str, place: &str, rounds: u64) -> Vec<f64> {
    run_within(text, &scenario(place, rounds), &Limits::default()).unwrap()
}

/// The code of the error that stops two neighbours within two rounds.
fn stops(text: &str) -> &'static str {
    run_within(text, &scenario("line:2", 2), &Limits::default()).unwrap_err()
}
