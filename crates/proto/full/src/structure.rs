//! The device rules on an event structure: an event's store is made from the events that it sees.

use semcheck_events::{Event, EventId, Structure};
use semcheck_inputs::{DeviceId, Senses};

use crate::device::meta_store;
use crate::reading::{bad_reading, interpret};
use crate::store::{Displacement, Import, Io, Store, Universal, position_in};
use crate::{Fault, Round, Setup, Stop, Tree};

/// Receives the device and the outcome of each event, in order.
pub type Emit<'a> = &'a mut dyn FnMut(DeviceId, &Round);

/// Runs every event, and stops at the first that has no value.
pub fn run(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    run_until(setup, structure, None, emit).map(drop)
}

/// The round of `event` with its derivation; nothing if there is no such event.
pub fn explain(setup: &Setup, structure: &Structure, event: usize) -> Result<Option<Round>, Stop> {
    run_until(setup, structure, Some(event), &mut |_, _| ())
}

fn run_until(
    setup: &Setup,
    structure: &Structure,
    explained: Option<usize>,
    emit: Emit,
) -> Result<Option<Round>, Stop> {
    let last_reader = last_readers(structure);
    let nothing = Tree::default();
    let mut rounds: Vec<Option<Box<Round>>> = Vec::new();
    for (id, event) in structure.events() {
        let index = id as usize;
        let round = store(setup, structure, &event, &rounds, &nothing)
            .and_then(|store| meta_store(setup, &store, index, explained == Some(index)))
            .map_err(|fault| Stop { event: index, fault })?;
        emit(event.device, &round);
        if explained == Some(index) {
            return Ok(Some(round));
        }
        rounds.push((last_reader[index] != id).then(|| Box::new(round)));
        for &seen in event.sees.iter().filter(|&&seen| last_reader[seen as usize] == id) {
            rounds[seen as usize] = None;
        }
    }
    Ok(None)
}

/// For each event, the last that sees it, or itself. After that one its trees can go.
fn last_readers(structure: &Structure) -> Vec<EventId> {
    let mut last: Vec<EventId> = (0..structure.len() as EventId).collect();
    for (id, event) in structure.events() {
        event.sees.iter().for_each(|&seen| last[seen as usize] = id);
    }
    last
}

fn store<'a>(
    setup: &Setup,
    structure: &Structure,
    event: &'a Event,
    rounds: &'a [Option<Box<Round>>],
    nothing: &'a Tree,
) -> Result<Store<'a>, Fault> {
    let mut store = Store {
        device: event.device,
        memory: nothing,
        is_first_round: true,
        io: io_of(event.device, event),
        imports: Vec::new(),
    };
    for &seen in event.sees {
        let (device, Some(round)) = (structure.device(seen), &rounds[seen as usize]) else {
            continue;
        };
        if device == event.device {
            (store.memory, store.is_first_round) = (&round.memory, false);
        } else {
            let metric = metric(setup, event.device, event, device)?;
            store.imports.push(Import { device, export: &round.export, metric });
        }
    }
    Ok(store)
}

pub(crate) fn io_of(device: DeviceId, senses: &dyn Senses) -> Io<'_> {
    let (inputs, usual) = (senses.inputs(), Universal::default());
    let universal = Universal { dt: lag(senses, device).unwrap_or(usual.dt), ..usual };
    Io { readings: &inputs.sensors, universal, position: position_in(inputs) }
}

/// The time since the event of `sender` that is seen, if there is one and the scenario gives times.
fn lag(senses: &dyn Senses, sender: DeviceId) -> Option<f64> {
    let is_known = senses.has_time() && senses.time_heard(sender).is_some();
    is_known.then(|| senses.lag(sender).to_f64())
}

/// The name of the reading `(tup lag delay x y z)` that places `device`.
pub(crate) fn metric_reading(device: DeviceId) -> String {
    format!("metric-{device}")
}

pub(crate) fn metric(
    setup: &Setup,
    own: DeviceId,
    senses: &dyn Senses,
    other: DeviceId,
) -> Result<Displacement, Fault> {
    let inputs = senses.inputs();
    let range = inputs.range_to(other).to_f64();
    let name = metric_reading(other);
    let Some(reading) = inputs.sensors.get(&name) else {
        let lag = lag(senses, other).unwrap_or(0.0);
        return Ok(Displacement { lag, ..Displacement::along_axis(own, other, range) });
    };
    match interpret(&name, reading, &setup.limits)?.as_vector().as_deref() {
        Ok(&[lag, delay, x, y, z]) => Ok(Displacement { lag, delay, range, vector: [x, y, z] }),
        _ => Err(bad_reading(&name, reading)),
    }
}
