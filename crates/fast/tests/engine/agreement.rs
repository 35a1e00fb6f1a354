use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::{Options, Rng, Scenario, Shape, arbitrary};
use semcheck_values::{FaultKind, Reading, Setup};

use crate::{Outputs, outputs, program, untyped};

const CASES: u64 = 800;

fn is_over_a_limit((_, ending): &Outputs) -> bool {
    matches!(ending, Err(stop) if matches!(*stop.fault.kind, FaultKind::Limit(_)))
}

/// Typed programs are the fuzzer's job. These also reach every fault, and closures that hold fields.
#[test]
fn untyped_programs_give_the_reference_s_values_and_faults() {
    let limits = Limits::default().with(Limit::CallDepth, 200);
    let readings =
        |texts: &[&str]| texts.iter().map(|text| Reading::parse(text, &limits)).collect();
    let palette = [
        ("sns-num".into(), readings(&["0", "1", "3", "5/2"])),
        ("sns-bool".into(), readings(&["True", "False"])),
        ("pick".into(), readings(&["0", "1", "2"])),
    ];
    let (mut finished, mut faulted) = (0, 0);
    for case in 0..CASES {
        let rng = &mut Rng::for_case(1, case);
        let text = untyped::program(rng);
        let program = program(&text);
        let setup = Setup { limits, ..Setup::new(&program) };
        let (fast, reference) = if case % 2 == 0 {
            let structure = arbitrary::structure(rng, &Shape::default(), &palette);
            (
                outputs(|emit| semcheck_fast::run(&setup, &structure, emit)),
                outputs(|emit| semcheck_device::run(&setup, &structure, emit)),
            )
        } else {
            let trace = arbitrary::trace(rng, &Shape { devices: 4, events: 24 }, &palette);
            (
                outputs(|emit| semcheck_fast::run_trace(&setup, &trace, emit)),
                outputs(|emit| semcheck_network::run(&setup, &trace, emit)),
            )
        };
        if !is_over_a_limit(&reference) {
            assert_eq!(fast, reference, "case {case}: {text}");
            *(if reference.1.is_ok() { &mut finished } else { &mut faulted }) += 1;
        }
    }
    assert!(finished > CASES / 3 && faulted > CASES / 10, "{finished} finished, {faulted} faulted");
}

/// The engine has shortcuts for values that fit in a word. The reference has none.
#[test]
fn shortcuts_give_what_the_primitives_give() {
    let operands = "-infinity -9223372036854775807 -2.5 0 (1/2*2) 1 (1/3) 9223372036854775807 infinity nan True False";
    let infix =
        "+ - * < <= > >= = != and or min max".split(' ').map(|name| format!("{name}(a, b)"));
    let hoods = ["min-hood", "max-hood+", "sum-hood"]
        .map(|name| format!("{name}(nbr{{mux(uid() < 1, a, b)}})"));
    let options = Options { rounds: Some(1), ..Options::default() };
    let scenario = Scenario::open("line:2", &options).unwrap();
    let structure = scenario.structure(&Limits::default()).unwrap();
    for form in infix.chain(hoods) {
        for (a, b) in operands.split(' ').flat_map(|a| operands.split(' ').map(move |b| (a, b))) {
            let text = format!("((a, b) => {form})({a}, {b})");
            let program = program(&text);
            let setup = Setup::new(&program);
            let reference = outputs(|emit| semcheck_device::run(&setup, structure, emit));
            assert_eq!(
                outputs(|emit| semcheck_fast::run(&setup, structure, emit)),
                reference,
                "{text}"
            );
        }
    }
}
