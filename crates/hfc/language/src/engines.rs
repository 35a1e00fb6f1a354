//! Running one engine.

use semcheck_diagnostics::Diagnostic;
use semcheck_events::{Scenario, Structure};
use semcheck_harness::{Engine, Halt, Options, shell_word};
use semcheck_syntax::Program;
use semcheck_types::{Type, Typing};
use semcheck_values::{Emit, Fault, FaultKind, Linked, Observation, Repairs, Setup, Stop};

use crate::Ending;
use crate::sensors::example;

pub const DEVICE: Engine = Engine("device");
pub const NETWORK: Engine = Engine("network");
pub const DENOTATIONAL: Engine = Engine("denotational");
pub const LITERAL: Engine = Engine("literal");
pub const FAST: Engine = Engine("fast");

pub fn repairs(Options { as_published, .. }: &Options) -> Repairs {
    let [closures, builtin_alignment, whole_arguments] = [1, 3, 6].map(|it| !as_published.has(it));
    Repairs { closures, builtin_alignment, whole_arguments }
}

pub fn setup_of<'a>(options: &Options, program: &'a Linked) -> Setup<'a> {
    Setup {
        program,
        limits: options.limits,
        repairs: repairs(options),
        numbers: options.numbers.unwrap_or_default(),
    }
}

/// The engines that follow the rules with these repairs. The first is the default of `run`.
pub fn engines(repairs: Repairs) -> Vec<Engine> {
    engines_that_scale(repairs).into_iter().chain([LITERAL]).collect()
}

/// Those of them that take a case of any size.
pub fn engines_that_scale(repairs: Repairs) -> Vec<Engine> {
    let fast = (repairs == Repairs::ALL).then_some(FAST);
    fast.into_iter().chain([DEVICE, DENOTATIONAL, NETWORK]).collect()
}

pub fn run(engine: Engine, setup: &Setup<'_>, scenario: &Scenario, emit: Emit<'_>) -> Ending {
    let on_structure =
        |run: fn(&Setup<'_>, &Structure, Emit<'_>) -> Result<(), Stop>, emit| match scenario
            .structure(&setup.limits)
        {
            Ok(structure) => run(setup, structure, emit).into(),
            Err(over) => Ending::Stopped(Stop {
                event: 0,
                fault: FaultKind::from(over).at(setup.program.main),
            }),
        };
    match (engine, scenario.trace()) {
        (DEVICE, _) => on_structure(semcheck_device::run, emit),
        (DENOTATIONAL, _) => on_structure(semcheck_denotational::run, emit),
        (LITERAL, _) => on_structure(semcheck_literal::run, emit),
        (FAST, Some(trace)) => semcheck_fast::run_trace(setup, trace, emit).into(),
        (FAST, None) if let Some(rounds) = scenario.lockstep() => {
            semcheck_fast::run_lockstep(setup, rounds, emit).into()
        }
        (FAST, None) => on_structure(semcheck_fast::run, emit),
        (NETWORK, Some(trace)) => semcheck_device::run_trace(setup, trace, emit).into(),
        (NETWORK, None) => Ending::Unsupported(
            "the network semantics runs on traces, and this scenario is an event structure",
        ),
        _ => Ending::Unsupported("this engine does not run the higher-order calculus"),
    }
}

/// The values of the subexpressions at one event, from the engines that can tell them.
pub(super) fn observe(
    engine: Engine,
    setup: &Setup<'_>,
    structure: &Structure,
    event: usize,
) -> Option<Vec<Observation>> {
    match engine {
        DEVICE => Some(semcheck_device::observe(setup, structure, event)),
        DENOTATIONAL => Some(semcheck_denotational::observe(setup, structure, event)),
        _ => None,
    }
}

/// Puts an ending into words.
pub fn halt(ending: &Ending, program: &Program, typing: &Typing) -> Option<Halt> {
    match ending {
        Ending::Finished => None,
        Ending::Unsupported(why) => Some(Halt::unsupported(*why)),
        Ending::Stopped(stop) => {
            Some(Halt::new(stop.event, describe(&stop.fault, program, typing)))
        }
    }
}

pub(crate) fn describe(fault: &Fault, program: &Program, typing: &Typing) -> Diagnostic {
    let diagnostic = fault.diagnostic(program);
    let FaultKind::MissingReading(sensor) = *fault.kind else { return diagnostic };
    diagnostic.help(how_to_supply(&program[sensor], typing.sensors.get(sensor.0 as usize)))
}

/// How to give a sensor the reading that it lacks.
pub fn how_to_supply(name: &str, ty: Option<&Type>) -> String {
    let setting = match ty {
        None | Some(Type::Num | Type::Var(..)) => "uid() + 1".into(),
        Some(Type::Bool) => "uid() = 0".into(),
        Some(ty) => example(ty),
    };
    let flag = shell_word(&format!("{name}={setting}")).into_owned();
    format!(
        "give it as a value or in terms of `uid()`, as in `--sensor {flag}`, or under `sensors` in a scenario file"
    )
}
