//! Making a failing case as small as it can be.

mod edits;
mod program;

use std::sync::Arc;

use semcheck_diagnostics::Limits;
use semcheck_events::{Priority, Scenario};
use semcheck_syntax::Surface;
use semcheck_values::{Inputs, Reading, Value};

use crate::Case;
use crate::case::names;
pub use program::shrink_program;

/// A smaller case of which `fails` holds, as it must of `case`. `fails` is only asked about
/// programs that resolve and whose sensors have readings, and has to check their types itself.
pub fn shrink(mut case: Case, mut fails: impl FnMut(&Case) -> bool) -> Case {
    let spare = with_spare_readings(&case.scenario);
    replace_scenario(&mut case, [spare], &mut fails);
    // The program goes first, since a rich scenario keeps more of its simplifications failing.
    loop {
        let before = case.program.clone();
        let (scenario, readings) = (&case.scenario, case.scenario.readings());
        let has_readings = |program: &Surface| {
            let has = |sensor| readings.iter().any(|(name, ..)| name == sensor);
            edits::SPARE_SENSORS.iter().all(|sensor| has(sensor) || !names(program, sensor))
        };
        case.program = shrink_program(case.program, |program| {
            has_readings(program)
                && fails(&Case { program: program.clone(), scenario: scenario.clone() })
        });
        if !shrink_scenario(&mut case, &mut fails) && case.program == before {
            break;
        }
    }
    let needed = without_unread_sensors(&case);
    replace_scenario(&mut case, [needed], &mut fails);
    case
}

/// Says whether it found a smaller one.
fn shrink_scenario(case: &mut Case, fails: &mut impl FnMut(&Case) -> bool) -> bool {
    // A structure is easier to read than a trace, and can be cut in more ways.
    let structure =
        case.scenario.trace().and_then(|trace| trace.structure(&Limits::default()).ok());
    let mut shrunk = replace_scenario(case, structure.map(Scenario::from), fails);
    while replace_scenario(case, case.scenario.shrinks(), fails) {
        shrunk = true;
    }
    shrunk
}

/// With the first of `others` on which the program still fails, if any.
fn replace_scenario(
    case: &mut Case,
    others: impl IntoIterator<Item = Scenario>,
    fails: &mut impl FnMut(&Case) -> bool,
) -> bool {
    let mut cases =
        others.into_iter().map(|scenario| Case { program: case.program.clone(), scenario });
    cases.find(fails).map(|failing| *case = failing).is_some()
}

/// Readings that differ between devices, so that a sensor can stand in for a longer term that does.
fn with_spare_readings(scenario: &Scenario) -> Scenario {
    let first = scenario.devices().first().copied();
    let readings = |device| {
        let values = [Value::Bool(Some(device) == first), (i64::from(device) + 1).into()];
        edits::SPARE_SENSORS.map(Into::into).into_iter().zip(values.map(Reading::Data)).collect()
    };
    scenario.with_sensors(readings, Priority::Under)
}

fn without_unread_sensors(Case { program, scenario }: &Case) -> Scenario {
    scenario.map_inputs(&mut |_, inputs| {
        let is_read = |name: &str| names(program, if name == "pick" { "pick-hood" } else { name });
        let sensors = inputs.sensors.iter().filter(|(name, _)| is_read(name)).cloned().collect();
        Arc::new(Inputs { sensors, ranges: inputs.ranges.clone() })
    })
}
