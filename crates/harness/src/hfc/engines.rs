//! Running one engine.

use semcheck_events::{Scenario, Structure};
use semcheck_syntax::Program;
use semcheck_types::{Type, Typing};
use semcheck_values::{Emit, FaultKind, Observation, Repairs, Setup, Stop};

use super::Ending;
use super::palette::example;
use crate::{Cause, Engine, Halt, shell_word};

/// The engines that follow the rules with these repairs. The first is the default of `run`.
pub fn engines(repairs: Repairs) -> Vec<Engine> {
    let fast = (repairs == Repairs::ALL).then_some(Engine::Fast);
    fast.into_iter().chain([Engine::Device, Engine::Denotational, Engine::Network]).collect()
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
        (Engine::Device, _) => on_structure(semcheck_device::run, emit),
        (Engine::Denotational, _) => on_structure(semcheck_denotational::run, emit),
        (Engine::Fast, Some(trace)) => semcheck_fast::run_trace(setup, trace, emit).into(),
        (Engine::Fast, None) => on_structure(semcheck_fast::run, emit),
        (Engine::Network, Some(trace)) => semcheck_network::run(setup, trace, emit).into(),
        (Engine::Network, None) => Ending::Unsupported(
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
        Engine::Device => Some(semcheck_device::observe(setup, structure, event)),
        Engine::Denotational => Some(semcheck_denotational::observe(setup, structure, event)),
        _ => None,
    }
}

/// Puts an ending into words.
pub fn halt(ending: &Ending, program: &Program, typing: &Typing) -> Option<Halt> {
    let Stop { event, fault } = match ending {
        Ending::Finished => return None,
        Ending::Unsupported(why) => return Some(Halt::unsupported(*why)),
        Ending::Stopped(stop) => stop,
    };
    let diagnostic = fault.diagnostic(program);
    let (cause, diagnostic) = match *fault.kind {
        FaultKind::Limit(_) => (Cause::OverLimit, diagnostic),
        FaultKind::MissingReading(sensor) => {
            let (name, ty) = (&program[sensor], typing.sensors.get(sensor.0 as usize));
            (Cause::MissingReading, diagnostic.help(how_to_supply(name, ty)))
        }
        _ => (Cause::Stuck, diagnostic),
    };
    Some(Halt { event: *event, cause, diagnostic })
}

/// How to give a sensor the reading that it lacks.
pub(crate) fn how_to_supply(name: &str, ty: Option<&Type>) -> String {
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
