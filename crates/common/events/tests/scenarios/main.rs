//! Scenarios, from their text to their event structures.

mod chance;
mod files;
mod generated;
mod messages;
mod motion;
mod queries;
mod refusals;
mod shrinks;
mod stock;
mod time;
mod worlds;

use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Refusal, Scenario, Structure};

/// Text that starts with `{` is JSON, and any other goes through a .ron file.
fn read(text: &str) -> Result<Scenario, Refusal> {
    if text.starts_with('{') {
        return Scenario::open(text, &Options::default());
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scenario.ron"), text).unwrap();
    Scenario::open("scenario.ron", &Options { folder: folder.path().into(), ..Options::default() })
}

fn structure(scenario: &Scenario) -> &Structure {
    scenario.structure(&Limits::default()).unwrap()
}

/// Each event as its device and the events that it sees: `0[] 1[0]`.
fn outline(structure: &Structure) -> String {
    let events = structure
        .events()
        .map(|(_, event)| format!("{}{:?}", event.device, event.sees).replace(' ', ""));
    events.collect::<Vec<_>>().join(" ")
}

/// What each event reads from one sensor, or `-`.
fn readings(scenario: &Scenario, sensor: &str) -> String {
    let readings = structure(scenario).events().map(|(_, event)| event.inputs.sensors.get(sensor));
    readings
        .map(|reading| reading.map_or("-".into(), ToString::to_string))
        .collect::<Vec<_>>()
        .join(" ")
}
