//! Structures and traces in the JSON of scenario files.

use semcheck_inputs::{Inputs, RANDOM, Reads, Senses, Sensors};
use semcheck_number::Num;
use serde_json::{Value as Json, json};

use crate::{Environment, Node, Step, Structure, Trace};

impl Structure {
    /// The `events` list. Every reading, range, time and coordinate is a string.
    pub fn to_json(&self, reads: Reads) -> Json {
        let events = self.events().map(|(_, event)| {
            let mut entry = json!({"device": event.device, "sees": event.sees});
            if reads.time && event.has_time() {
                entry["time"] = event.time().to_string().into();
            }
            if let Some(position) = position(event.inputs, reads) {
                entry["position"] = position;
            }
            if !event.inputs.sensors.is_empty() {
                entry["sensors"] = sensors(&event.inputs.sensors);
            }
            if reads.random {
                entry["sensors"][RANDOM] = event.random().to_string().into();
            }
            if !event.inputs.ranges.is_empty() {
                entry["ranges"] = ranges(event.inputs);
            }
            entry
        });
        events.collect()
    }
}

impl Trace {
    /// A scenario file that lists every step.
    pub fn to_json(&self, reads: Reads) -> Json {
        let steps = self.steps().map(|step| match step {
            Step::Env(environment) => json!({"Env": whole_environment(&environment, reads)}),
            Step::Fire { device, time } => {
                json!({"Fire": {"device": device, "time": number(&time)}})
            }
        });
        let mut file = json!({"timeout": self.timeout.as_ref().map(number)});
        if reads.random {
            file["seed"] = self.seed.to_string().into();
        }
        file["steps"] = steps.collect();
        file
    }
}

fn whole_environment(environment: &Environment, reads: Reads) -> Json {
    let by_device = |part: &dyn Fn(&Node) -> Option<Json>| -> serde_json::Map<String, Json> {
        let entry = |node: &Node| Some((node.device.to_string(), part(node)?));
        environment.nodes.iter().filter_map(entry).collect()
    };
    let mut whole = json!({"links": by_device(&|node| Some(json!(node.heard_by)))});
    let sensors =
        by_device(&|node| (!node.inputs.sensors.is_empty()).then(|| sensors(&node.inputs.sensors)));
    let ranges = by_device(&|node| (!node.inputs.ranges.is_empty()).then(|| ranges(&node.inputs)));
    let positions = by_device(&|node| position(&node.inputs, reads));
    for (key, part) in [("sensors", sensors), ("ranges", ranges), ("positions", positions)] {
        if !part.is_empty() {
            whole[key] = part.into();
        }
    }
    whole
}

fn sensors(sensors: &Sensors) -> Json {
    sensors.iter().map(|(name, reading)| (name.as_str(), reading.to_string())).collect()
}

fn ranges(inputs: &Inputs) -> Json {
    inputs.ranges.iter().map(|(device, range)| (device.to_string(), range.to_string())).collect()
}

fn position(inputs: &Inputs, reads: Reads) -> Option<Json> {
    let position = inputs.position.as_ref().filter(|_| reads.position)?;
    Some(position.iter().map(Num::to_string).collect())
}

fn number(number: &Num) -> Json {
    number.to_i64().map_or_else(|| number.to_string().into(), Json::from)
}
