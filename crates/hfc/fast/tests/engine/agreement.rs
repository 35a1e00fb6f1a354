use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::{Options, Rng, Scenario, Schedule, Shape, arbitrary};
use semcheck_values::{FaultKind, Numbers, Reading, Setup};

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
    let sensor_choices = [
        ("sns-num".into(), readings(&["0", "1", "3", "5/2"])),
        ("sns-bool".into(), readings(&["True", "False"])),
        ("pick".into(), readings(&["0", "1", "2"])),
    ];
    let (mut finished, mut faulted) = (0, 0);
    for case in 0..CASES {
        let rng = &mut Rng::for_case(1, case);
        let text = untyped::program(rng);
        let program = program(&text);
        let numbers = Numbers::ALL[usize::from(case % 3 == 0)];
        let setup = Setup { limits, numbers, ..Setup::new(&program) };
        let (fast, reference) = if case % 2 == 0 {
            let structure = arbitrary::structure(rng, &Shape::default(), &sensor_choices);
            (
                outputs(|emit| semcheck_fast::run(&setup, &structure, emit)),
                outputs(|emit| semcheck_device::run(&setup, &structure, emit)),
            )
        } else {
            let trace = arbitrary::trace(rng, &Shape { devices: 4, events: 24 }, &sensor_choices);
            (
                outputs(|emit| semcheck_fast::run_trace(&setup, &trace, emit)),
                outputs(|emit| semcheck_device::run_trace(&setup, &trace, emit)),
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
    let operands = "-infinity -9223372036854775807 -2.5 0 (1/2*2) 1 (1/3) 9223372036854775807 1e308 infinity nan True False";
    let infix =
        "+ - * / < <= > >= = != and or min max".split(' ').map(|name| format!("{name}(a, b)"));
    let hoods = ["min-hood", "max-hood+", "sum-hood"]
        .map(|name| format!("{name}(nbr{{mux(uid() < 1, a, b)}})"));
    let options = Options { rounds: Some(1), ..Options::default() };
    let scenario = Scenario::open("line:2", &options).unwrap();
    let structure = scenario.structure(&Limits::default()).unwrap();
    let sums = ["min-hood", "min-hood+", "max-hood", "sum-hood+"]
        .map(|name| format!("{name}(nbr{{mux(uid() < 1, a, 1)}} +[f,f] nbr{{b}})"));
    for form in infix.chain(hoods).chain(sums) {
        for (a, b) in operands.split(' ').flat_map(|a| operands.split(' ').map(move |b| (a, b))) {
            let text = format!("((a, b) => {form})({a}, {b})");
            let program = program(&text);
            for numbers in Numbers::ALL {
                let setup = Setup { numbers, ..Setup::new(&program) };
                let reference = outputs(|emit| semcheck_device::run(&setup, structure, emit));
                let fast = outputs(|emit| semcheck_fast::run(&setup, structure, emit));
                // A float equals its fraction, but prints otherwise.
                assert_eq!(format!("{fast:?}"), format!("{reference:?}"), "{text}");
            }
        }
    }
}

#[test]
fn lock_step_gives_what_its_structure_gives() {
    let sensing = "pair(pair(now(), dt()), pair(random(), sum-hood(nbr-lag() +[f,f] nbr{uid()})))";
    let generated = (0..100).map(|case| untyped::program(&mut Rng::for_case(2, case)));
    let limits = Limits::default().with(Limit::CallDepth, 200);
    let options = Options { schedule: Schedule::Lockstep, seed: 7, ..Options::default() };
    for text in generated.chain([sensing.into()]) {
        for network in ["line:1", "ring:4", "grid:3x2"] {
            let (program, scenario) = (program(&text), Scenario::open(network, &options).unwrap());
            let setup = Setup { limits, ..Setup::new(&program) };
            let (rounds, structure) =
                (scenario.lockstep().unwrap(), scenario.structure(&limits).unwrap());
            assert_eq!(
                outputs(|emit| semcheck_fast::run_lockstep(&setup, rounds, emit)),
                outputs(|emit| semcheck_fast::run(&setup, structure, emit)),
                "{text}"
            );
        }
    }
}
