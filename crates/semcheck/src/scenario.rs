//! The events that a program runs on.

use std::collections::BTreeMap;

use semcheck_diagnostics::Limits;
use semcheck_inputs::{Reads, Senses};

use crate::{Error, Number, Value};

/// The events that a program runs on. It prints as the JSON that [`Scenario::open`] and `--on` take.
#[derive(Clone)]
pub struct Scenario(pub(crate) semcheck_events::Scenario);

/// One firing of one device.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The id of the device.
    pub device: u32,
    /// The events whose messages it has, by index, in order of their devices. Its own device's
    /// previous event is among them, unless the device has just booted.
    pub sees: Vec<usize>,
    /// The readings, by the name of the sensor.
    pub sensors: BTreeMap<String, Value>,
    /// The distances to other devices, by id. Any other is 1 away.
    pub ranges: BTreeMap<u32, Number>,
    /// What `now()` gives. `dt()` and `nbr-lag()` follow from the times of the events that it sees.
    pub time: Number,
    /// What `position()` gives, if the scenario has positions.
    pub position: Option<[Number; 2]>,
    /// What `random()` gives.
    pub random: Value,
}

impl Scenario {
    /// A stock network, such as `line:5` or `grid:4x4`, on which every device fires `rounds` times.
    pub fn stock(network: &str, rounds: u64) -> Result<Scenario, Error> {
        Scenario::opened(network, Some(rounds))
    }

    /// The path of a scenario file, or a scenario as JSON text.
    pub fn open(path_or_json: &str) -> Result<Scenario, Error> {
        Scenario::opened(path_or_json, None)
    }

    fn opened(place: &str, rounds: Option<u64>) -> Result<Scenario, Error> {
        let options = semcheck_events::Options { rounds, ..Default::default() };
        semcheck_events::Scenario::open(place, &options)
            .map(Scenario)
            .map_err(|refusal| Error(refusal.into()))
    }

    /// In the scenario's order. Each comes after those that it sees, unless a file lists them otherwise.
    pub fn events(&self) -> Result<Vec<Event>, Error> {
        let structure = self.0.structure(&Limits::default()).map_err(|over| Error(over.into()))?;
        let events = structure.events().map(|(_, event)| Event {
            device: event.device,
            sees: event.sees.iter().map(|&seen| self.0.input_index(seen as usize)).collect(),
            sensors: event
                .inputs
                .sensors
                .iter()
                .map(|(name, it)| (name.to_string(), Value::of_reading(it)))
                .collect(),
            ranges: event
                .inputs
                .ranges
                .iter()
                .map(|(device, it)| (*device, Number(it.clone())))
                .collect(),
            time: Number(event.now()),
            position: event.inputs.position.clone().map(|point| point.map(Number)),
            random: Value::of_reading(&event.random()),
        });
        Ok(self.in_input_order(events))
    }

    /// From the order of evaluation.
    pub(crate) fn in_input_order<T>(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut numbered = Vec::from_iter(items.into_iter().enumerate());
        numbered.sort_by_key(|(event, _)| self.0.input_index(*event));
        numbered.into_iter().map(|(_, item)| item).collect()
    }
}

impl std::fmt::Display for Scenario {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}", self.0.to_json(Reads::ALL))
    }
}

/// The same as it prints, so that a failing property test shows something that can be replayed.
impl std::fmt::Debug for Scenario {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Scenario({self})")
    }
}
