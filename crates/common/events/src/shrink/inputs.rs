//! The same events with fewer ranges, and with readings that change less.

use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs, Name, Reading};
use semcheck_number::Num;

use super::MOST_OF_A_KIND;
use crate::Scenario;
use crate::structure::distinct;

/// With no ranges; without those from one device to another; without those of one event or node.
pub fn fewer_ranges(whole: &Scenario) -> Vec<Scenario> {
    let given = || {
        whole.inputs().enumerate().flat_map(|(index, (_, from, inputs))| {
            inputs.ranges.iter().map(move |(to, _)| (index, from, *to))
        })
    };
    let without = |drop: &dyn Fn(usize, DeviceId, DeviceId) -> bool| {
        edited(whole, |index, from, inputs| inputs.ranges.retain(|(to, _)| !drop(index, from, *to)))
    };
    let mut fewer = Vec::from_iter(given().next().map(|_| without(&|_, _, _| true)));
    for pair in distinct(given().map(|(_, from, to)| (from, to))).into_iter().take(MOST_OF_A_KIND) {
        fewer.push(without(&|_, from, to| (from, to) == pair));
    }
    for holder in distinct(given().map(|(index, ..)| index)).into_iter().take(MOST_OF_A_KIND) {
        fewer.push(without(&|index, _, _| index == holder));
    }
    fewer
}

/// With every position at the origin.
pub fn at_the_origin(whole: &Scenario) -> Option<Scenario> {
    let origin = [Num::ZERO; 2];
    whole.inputs().find(|(.., inputs)| inputs.position.as_ref().is_some_and(|it| *it != origin))?;
    Some(edited(whole, |_, _, inputs| inputs.position = Some(origin.clone())))
}

/// With one reading of a sensor everywhere; or with its first reading in one more place.
pub fn steadier_readings(whole: &Scenario) -> Vec<Scenario> {
    let readings = whole.readings();
    let of = |sensor: &Name| {
        let sensor = sensor.clone();
        readings.iter().filter(move |(name, ..)| *name == sensor).map(|(_, reading, _)| reading)
    };
    let varying =
        readings.iter().take(MOST_OF_A_KIND).filter(|(name, ..)| of(name).nth(1).is_some());
    let mut steadier: Vec<_> = varying
        .map(|(name, reading, _)| edited(whole, |_, _, inputs| replace(inputs, name, reading)))
        .collect();
    let departures = whole.inputs().enumerate().flat_map(|(index, (.., inputs))| {
        inputs.sensors.iter().filter_map(move |(name, reading)| {
            of(name).next().filter(|first| *first != reading).map(|first| (index, name, first))
        })
    });
    steadier.extend(departures.take(MOST_OF_A_KIND).map(|(holder, name, first)| {
        edited(whole, |index, _, inputs| {
            if index == holder {
                replace(inputs, name, first);
            }
        })
    }));
    steadier
}

fn replace(inputs: &mut Inputs, sensor: &Name, new: &Reading) {
    let readings = inputs
        .sensors
        .iter()
        .map(|(name, old)| (name.clone(), if name == sensor { new } else { old }.clone()));
    inputs.sensors = readings.collect();
}

/// `edit` is given each of [`Scenario::inputs`], with its position among them and its device.
fn edited(whole: &Scenario, edit: impl Fn(usize, DeviceId, &mut Inputs)) -> Scenario {
    let mut count = 0;
    whole.map_inputs(&mut |device, inputs| {
        let mut inputs = Inputs::clone(inputs);
        edit(count, device, &mut inputs);
        count += 1;
        Arc::new(inputs)
    })
}
