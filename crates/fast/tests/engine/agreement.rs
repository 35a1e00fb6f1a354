use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::{Rng, Shape, arbitrary};
use semcheck_values::{FaultKind, Reading, Setup};

use crate::{Outputs, outputs, program, untyped};

const CASES: u64 = 1000;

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
