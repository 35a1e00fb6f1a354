//! Making a failing case as small as it can be.

mod edits;
mod program;

use std::sync::Arc;

use semcheck_events::{Priority, Scenario};
use semcheck_search::Shrinker;
use semcheck_syntax::Surface;
use semcheck_values::{Datum, Inputs, Reading};

use crate::Case;
use crate::case::names;
pub use program::{shrink_program, simpler_programs};

/// A smaller case of which `fails` holds, as it must of `case`. `fails` is only asked about
/// programs that resolve and whose sensors have readings, and has to check their types itself.
pub fn shrink(mut case: Case, shrinker: &Shrinker, mut fails: impl FnMut(&Case) -> bool) -> Case {
    let spare = with_spare_readings(&case.scenario);
    replace_scenario(&mut case, spare, &mut fails);
    // The program goes first, since a rich scenario keeps more of its simplifications failing.
    loop {
        let before = case.program.clone();
        let (scenario, readings) = (&case.scenario, case.scenario.readings());
        let has_readings = |program: &Surface| {
            let has = |sensor| readings.iter().any(|(name, ..)| name == sensor);
            edits::SPARE_SENSORS.iter().all(|sensor| has(sensor) || !names(program, sensor))
        };
        case.program = shrink_program(case.program, shrinker, |program| {
            has_readings(program)
                && fails(&Case { program: program.clone(), scenario: scenario.clone() })
        });
        let mut was_cut = false;
        case.scenario = shrinker.shrink(case.scenario, Scenario::simpler, |scenario| {
            let fails = fails(&Case { program: case.program.clone(), scenario: scenario.clone() });
            was_cut |= fails;
            fails
        });
        if !was_cut && case.program == before {
            break;
        }
    }
    let needed = without_unread_sensors(&case);
    replace_scenario(&mut case, needed, &mut fails);
    case
}

/// Takes `scenario` if the program still fails on it.
fn replace_scenario(case: &mut Case, scenario: Scenario, fails: &mut impl FnMut(&Case) -> bool) {
    let other = Case { program: case.program.clone(), scenario };
    if fails(&other) {
        *case = other;
    }
}

/// Readings that differ between devices, so that a sensor can stand in for a longer term that does.
fn with_spare_readings(scenario: &Scenario) -> Scenario {
    let first = scenario.devices().first().copied();
    let readings = |device| {
        let values = [Datum::Bool(Some(device) == first), (i64::from(device) + 1).into()];
        edits::SPARE_SENSORS.map(Into::into).into_iter().zip(values.map(Reading::Data)).collect()
    };
    scenario.with_sensors(readings, Priority::Under)
}

fn without_unread_sensors(Case { program, scenario }: &Case) -> Scenario {
    scenario.map_inputs(&mut |_, inputs| {
        let is_read = |name: &str| names(program, if name == "pick" { "pick-hood" } else { name });
        let sensors = inputs.sensors.iter().filter(|(name, _)| is_read(name)).cloned().collect();
        Arc::new(Inputs { sensors, ..Inputs::clone(inputs) })
    })
}
