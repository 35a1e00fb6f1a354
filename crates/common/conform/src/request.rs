//! A case as JSON.

use semcheck_harness::conformance::Trial;
use serde_json::{Value as Json, json};

/// Every event has the four keys of the first release, and lists what it sees by index, not by device.
pub(crate) fn events(trial: &dyn Trial) -> Json {
    let mut events = trial.structure().to_json(trial.reads());
    for event in events.as_array_mut().into_iter().flatten() {
        if let Some(sees) = event["sees"].as_array_mut() {
            sees.sort_by_key(Json::as_u64);
        }
        for key in ["sensors", "ranges"] {
            if event[key].is_null() {
                event[key] = json!({});
            }
        }
    }
    events
}

pub fn request(trial: &dyn Trial) -> Json {
    [("program", trial.text().into()), ("ast", trial.ast()), ("events", events(trial))]
        .into_iter()
        .collect()
}

/// A line of `semcheck export`: the request, and what to make of it.
pub fn exported(trial: &dyn Trial) -> Json {
    let mut line = request(trial);
    line["values"] = json!(trial.expected());
    line["name"] = json!(trial.name());
    line["rules"] = json!(trial.rules());
    line["features"] = trial.features().iter().map(|feature| feature.name).collect();
    line
}
