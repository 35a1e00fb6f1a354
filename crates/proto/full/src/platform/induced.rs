//! The event structure of a run on the platform, which may depend on what the program does.

use std::sync::Arc;

use semcheck_events::{EventId, Scenario, Structure};
use semcheck_inputs::{DeviceId, Inputs, Reading};

use super::network::Site;
use super::schedule::play_watching;
use crate::primitive::COORD;
use crate::store::{Displacement, Universal};
use crate::structure::metric_reading;
use crate::{Setup, Value};

/// An event for each round, up to one that is stuck. What the platform measured becomes readings.
pub fn induced_structure(setup: &Setup, scenario: &Scenario) -> Structure {
    let mut structure = Structure::default();
    // Whoever runs the program on the structure finds the same fault.
    let _ending = play_watching(setup, scenario, None, &mut |device, site| {
        let stamps = site.imports.values().map(|message| &message.sent).chain(&site.remembered);
        let sees = stamps.map(|stamp| stamp.event as EventId);
        structure.push(device, sees, Arc::new(inputs(setup, device, site)));
    });
    structure
}

fn inputs(setup: &Setup, device: DeviceId, site: &Site) -> Inputs {
    let store = site.store(device);
    let named = |it: Universal| {
        [
            ("dt", it.dt),
            ("speed", it.speed),
            ("bearing", it.bearing),
            ("hood-radius", it.hood_radius),
        ]
    };
    let universal = named(store.io.universal).into_iter().zip(named(Universal::default()));
    let universal =
        universal.filter(|(measured, default)| measured != default).map(|((name, value), _)| {
            (name.into(), Reading::parse(&Value::Scalar(value).to_string(), &setup.limits))
        });
    let position = store.io.position.filter(|_| setup.program.reads_position).map(|position| {
        (COORD.name.into(), Reading::Text(Value::vector(position).to_string().into()))
    });
    let metric = store.imports.iter().map(|import| {
        let Displacement { lag, delay, vector: [x, y, z], .. } = import.metric;
        let text = Value::vector([lag, delay, x, y, z]).to_string();
        (metric_reading(import.device).into(), Reading::Text(text.into()))
    });
    Inputs {
        sensors: universal
            .chain(position)
            .chain(store.io.readings.iter().cloned())
            .chain(metric)
            .collect(),
        ranges: site.metric.iter().map(|(&other, link)| (other, link.range.clone())).collect(),
        position: None,
    }
}
