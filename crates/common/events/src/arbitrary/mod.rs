//! Generated traces and structures: random ones, proptest strategies, and all up to a size.

mod every;
mod network;
mod schedule;
#[cfg(feature = "proptest")]
mod strategy;

use semcheck_diagnostics::{Limit, Limits};
use semcheck_inputs::{Name, Reading};

pub use self::every::every_structure;
use self::network::Network;
use self::schedule::Schedule;
#[cfg(feature = "proptest")]
pub use self::strategy::{shrinking, structures, traces};
use crate::{EventId, Rng, Step, Structure, Trace};

/// Upper bounds on the size of what is generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub devices: usize,
    pub events: usize,
}

impl Default for Shape {
    fn default() -> Shape {
        Shape { devices: 5, events: 16 }
    }
}

/// The share of structures whose events have no times.
const UNTIMED: f64 = 0.2;

/// A sensor that every device has, with the readings that it may give.
pub type SensorChoices = (Name, Vec<Reading>);

/// Each trace has a temper of its own, so that some are quiet throughout and others stormy.
pub fn trace(rng: &mut Rng, shape: &Shape, choices: &[SensorChoices]) -> Trace {
    let most_events = shape.events.max(1);
    let events = rng.between(most_events.div_ceil(2), most_events);
    let most_devices = shape.devices.min(events.div_ceil(2).max(2)).max(1);
    let devices = if rng.chance(0.04) { 1 } else { rng.between(most_devices.min(2), most_devices) };
    let mut network = Network::new(rng, devices, choices);
    let mut schedule = Schedule::new(rng, devices);
    let unrest = *rng.pick(&[0.0, 0.1, 0.2, 0.4]);
    let loss = *rng.pick(&[0.0, 0.0, 0.0, 0.25]);
    let drift = if choices.is_empty() { 0.0 } else { *rng.pick(&[0.0, 0.2, 0.4, 0.8]) };
    let mut steps = Vec::with_capacity(2 * events);
    for _ in 0..events {
        if rng.chance(unrest) {
            network.disturb(rng, &mut steps);
        }
        let (index, time) = schedule.next(rng, |index| network.is_on(index));
        if rng.chance(drift) {
            network.change_reading(rng, index);
        }
        let lost = rng.chance(loss).then(|| (index, rng.below(devices)));
        network.publish(lost, &mut steps);
        steps.push(Step::Fire { device: network.id(index), time });
    }
    Trace::new(schedule.timeout, steps).seeded(rng.clone().next_u64())
}

/// The structure of a trace; in most of them some messages then arrive late, out of order or never.
pub fn structure(rng: &mut Rng, shape: &Shape, choices: &[SensorChoices]) -> Structure {
    let unbounded = Limits::default().with(Limit::Events, u64::MAX).with(Limit::Memory, u64::MAX);
    let punctual = trace(rng, shape, choices).structure(&unbounded).expect("no limit applies");
    let disorder = *rng.pick(&[0.0, 0.15, 0.3, 0.6]);
    let mut structure = Structure::default();
    for (_, event) in punctual.events() {
        let sees = event.sees.iter().filter_map(|&seen| {
            if punctual.device(seen) == event.device {
                (!rng.chance(disorder / 8.0)).then_some(seen)
            } else if rng.chance(disorder) {
                (!rng.chance(0.2)).then(|| earlier(rng, &punctual, seen))
            } else {
                Some(seen)
            }
        });
        structure.push_at(event.device, sees, event.inputs.clone(), event.when());
    }
    if rng.clone().chance(UNTIMED) { structure.untimed() } else { structure }
}

/// One of the last few events of the same device before `latest`, if there is any.
fn earlier(rng: &mut Rng, structure: &Structure, latest: EventId) -> EventId {
    let device = structure.device(latest);
    let before = (0..latest).rev().filter(|&event| structure.device(event) == device);
    before.take(rng.between(1, 3)).last().unwrap_or(latest)
}
