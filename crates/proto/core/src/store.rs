//! Σ: a device's memory for side effects (Section 3.2).

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use semcheck_inputs::{Datum, DeviceId, Inputs, Reading};

use crate::term::{Slot, show_number};

/// `{ī ↦ n̄}`
pub type Message = BTreeMap<Slot, f64>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Store {
    /// `sns(n)`
    pub sensors: BTreeSet<i64>,
    /// `x := n`, by the slot of the `rep` that made `x`.
    pub variables: BTreeMap<Slot, f64>,
    /// `a : 0 ↦ n`. It is kept apart, so that a message from `a` does not replace it.
    pub distances: BTreeMap<DeviceId, f64>,
    /// `a : i ↦ n`
    pub incoming: BTreeMap<DeviceId, Rc<Message>>,
    /// `i ↦ n`
    pub outgoing: Message,
}

impl Store {
    /// `{ā : i ↦ n̄}`
    pub(crate) fn received(&self, slot: Slot) -> impl Iterator<Item = (DeviceId, f64)> {
        self.incoming
            .iter()
            .filter_map(move |(device, message)| Some((*device, *message.get(&slot)?)))
    }

    /// 1 where none is known, as in every scenario.
    pub(crate) fn distance_to(&self, device: DeviceId) -> f64 {
        self.distances.get(&device).copied().unwrap_or(1.0)
    }
}

/// Sensor `n` is active if the reading `sense-n` is true, or a number other than 0.
pub(crate) fn active_sensors(inputs: &Inputs) -> BTreeSet<i64> {
    let is_active = |reading: &Reading| match reading {
        Reading::Data(Datum::Bool(truth)) => *truth,
        Reading::Data(Datum::Num(number)) => number.to_f64() != 0.0,
        other => !matches!(other.to_string().as_str(), "#f" | "false"),
    };
    let active = inputs.sensors.iter().filter(|(_, reading)| is_active(reading));
    active.filter_map(|(name, _)| name.strip_prefix("sense-")?.parse().ok()).collect()
}

pub(crate) fn distances(inputs: &Inputs) -> BTreeMap<DeviceId, f64> {
    inputs.ranges.iter().map(|(device, range)| (*device, range.to_f64())).collect()
}

pub(crate) fn show_message(message: &Message) -> String {
    let entries = message.iter().map(|(slot, number)| format!("{slot} ↦ {}", show_number(*number)));
    entries.collect::<Vec<_>>().join(", ")
}

/// A variable is shown by its slot, as `x0`.
impl fmt::Display for Store {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |slot: &Slot, number: &f64| format!("{slot} ↦ {}", show_number(*number));
        let sensors = self.sensors.iter().map(|sensor| format!("sns({sensor})"));
        let variables = self
            .variables
            .iter()
            .map(|(slot, number)| format!("x{slot} := {}", show_number(*number)));
        let distances = self
            .distances
            .iter()
            .map(|(device, distance)| format!("a{device}: {}", entry(&0, distance)));
        let incoming = self.incoming.iter().flat_map(|(device, message)| {
            message.iter().map(move |(slot, number)| format!("a{device}: {}", entry(slot, number)))
        });
        let outgoing = self.outgoing.iter().map(|(slot, number)| entry(slot, number));
        let parts: Vec<_> =
            sensors.chain(variables).chain(distances).chain(incoming).chain(outgoing).collect();
        write!(out, "⟨{}⟩", if parts.is_empty() { "0".into() } else { parts.join(" | ") })
    }
}
