//! Every structure up to a size.

use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs};

use super::{SensorChoices, Shape};
use crate::{EventId, Structure};

/// Every DAG with properties (1) to (3) over the devices `0..shape.devices`, with every choice of
/// readings and no ranges, the smallest first. Most other orders of the same events are left out.
pub fn every_structure(
    shape: &Shape,
    choices: &[SensorChoices],
) -> impl Iterator<Item = Structure> + use<> {
    let offered = choices.iter().filter(|(_, choices)| !choices.is_empty());
    let choices = offered.map(|(name, choices)| {
        choices.iter().map(|choice| (name.clone(), choice.clone())).collect()
    });
    let inputs: Arc<[_]> = (product(choices).into_iter())
        .map(|readings| {
            Arc::new(Inputs { sensors: readings.into_iter().collect(), ..Inputs::default() })
        })
        .collect();
    let devices = shape.devices as DeviceId;
    (1..=shape.events).flat_map(move |size| {
        let inputs = inputs.clone();
        let mut pending = vec![Structure::default()];
        std::iter::from_fn(move || {
            loop {
                let structure = pending.pop()?;
                if structure.len() == size {
                    return Some(structure);
                }
                pending.extend(extensions(&structure, devices, &inputs).into_iter().rev());
            }
        })
    })
}

/// The structure with one more event, in every way.
fn extensions(structure: &Structure, devices: DeviceId, inputs: &[Arc<Inputs>]) -> Vec<Structure> {
    let mut extended = Vec::new();
    for device in 0..devices {
        for sees in product((0..devices).map(|other| visible(structure, device, other))) {
            let sees: Vec<_> = sees.into_iter().flatten().collect();
            // Two adjacent events that are not linked could be swapped, so one order is enough.
            let last = structure.events().next_back();
            if last.is_some_and(|(id, last)| device < last.device && !sees.contains(&id)) {
                continue;
            }
            for inputs in inputs {
                let mut longer = structure.clone();
                longer.push(device, sees.iter().copied(), inputs.clone());
                extended.push(longer);
            }
        }
    }
    extended
}

/// What a new event of `device` may see of `other`.
fn visible(structure: &Structure, device: DeviceId, other: DeviceId) -> Vec<Option<EventId>> {
    let is_followed =
        |id| structure.events().any(|(later, _)| structure.previous(later) == Some(id));
    let events = structure
        .events()
        .filter(|&(id, event)| event.device == other && (other != device || !is_followed(id)));
    std::iter::once(None).chain(events.map(|(id, _)| Some(id))).collect()
}

/// Every way to take one item from each list.
fn product<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![Vec::new()], |ways, list| {
        let longer = |way: &Vec<T>, item: &T| [way.as_slice(), std::slice::from_ref(item)].concat();
        ways.iter().flat_map(|way| list.iter().map(move |item| longer(way, item))).collect()
    })
}
