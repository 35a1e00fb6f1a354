//! The fast engine against values worked out from the rules, and against the reference engines.

mod agreement;
mod limits;
mod untyped;
mod values;

use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Scenario};
use semcheck_syntax::Program;
use semcheck_values::{Emit, Linked, Reading, Setup, Stop, Value};

/// The values, and how the run ended.
type Outputs = (Vec<Value>, Result<(), Stop>);

fn outputs(run: impl FnOnce(Emit) -> Result<(), Stop>) -> Outputs {
    let mut values = Vec::new();
    let ending = run(&mut |_, value| values.push(value.clone()));
    (values, ending)
}

/// Resolved, but not typed.
fn program(text: &str) -> Linked {
    let program = Program::from_text(text, &Limits::default());
    Linked::new(program.unwrap_or_else(|error| panic!("{text}: {error}")))
}

/// The values separated by spaces, and then the code of any fault. Both ways of running must agree.
fn run_within(limits: Limits, text: &str, network: &str, rounds: u64) -> String {
    let options = Options { rounds: Some(rounds), ..Options::default() };
    let scenario = Scenario::open(network, &options).unwrap();
    let mut program = program(text);
    for (_, reading, _) in scenario.readings() {
        if let Reading::Text(code) = reading {
            program.admit(&code, &limits).unwrap();
        }
    }
    let setup = Setup { limits, ..Setup::new(&program) };
    let structure = scenario.structure(&limits).unwrap();
    let on_structure = outputs(|emit| semcheck_fast::run(&setup, structure, emit));
    if let Some(trace) = scenario.trace() {
        assert_eq!(outputs(|emit| semcheck_fast::run_trace(&setup, trace, emit)), on_structure);
    }
    let (values, ending) = on_structure;
    let fault = ending.err().map(|stop| stop.fault.diagnostic(&program).code.to_string());
    let values = values.iter().map(|value| value.show(&program).to_string());
    values.chain(fault).collect::<Vec<_>>().join(" ")
}

fn run(text: &str, network: &str, rounds: u64) -> String {
    run_within(Limits::default(), text, network, rounds)
}
