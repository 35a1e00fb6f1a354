//! The changing environment of a random trace.

use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs, Sensors};
use semcheck_number::Num;

use super::SensorChoices;
use crate::{Environment, Node, Rng, Step};

/// Devices that move are heard this far, in halves, along a track on which they start within twice that.
const REACH: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Ranges {
    Absent,
    Symmetric,
    /// Each device has its own idea of a distance, or none.
    Asymmetric,
    /// Ranges and links both follow from positions.
    Measured,
}

struct Member {
    id: DeviceId,
    on: bool,
    spot: usize,
    inputs: Arc<Inputs>,
}

/// Devices are known here by their indices, which are in order of id.
pub struct Network<'a> {
    choices: &'a [SensorChoices],
    members: Vec<Member>,
    /// Whether `to` hears `from`, at `from * members.len() + to`.
    links: Vec<bool>,
    ranges: Ranges,
    /// Whether the last environment published is out of date.
    changed: bool,
}

impl<'a> Network<'a> {
    pub fn new(rng: &mut Rng, devices: usize, choices: &'a [SensorChoices]) -> Network<'a> {
        use Ranges::*;
        let widest_gap = *rng.pick(&[0, 0, 0, 0, 0, 1, 2, 9]);
        let mut next_id = 0;
        let member = |_| {
            let id = next_id + rng.between(0, widest_gap) as DeviceId;
            next_id = id + 1;
            let (sensors, spot) = (readings(rng, choices), rng.below(2 * REACH));
            let inputs = Inputs { sensors, ranges: Vec::new(), position: position(id, spot) };
            Member { id, on: true, spot, inputs: Arc::new(inputs) }
        };
        let mut network = Network {
            choices,
            members: (0..devices).map(member).collect(),
            links: topology(rng, devices),
            ranges: *rng.pick(&[Absent, Symmetric, Symmetric, Asymmetric, Measured]),
            changed: true,
        };
        for from in 0..devices {
            (0..from).for_each(|to| network.measure(rng, from, to));
        }
        network
    }

    pub fn id(&self, index: usize) -> DeviceId {
        self.members[index].id
    }

    pub fn is_on(&self, index: usize) -> bool {
        self.members[index].on
    }

    /// Makes one change, which leaves some device on.
    pub fn disturb(&mut self, rng: &mut Rng, steps: &mut Vec<Step>) {
        let devices = self.members.len();
        let index = rng.below(devices);
        let other = (index + 1 + rng.below(devices - 1)) % devices;
        match rng.below(8) {
            _ if !self.is_on(index) => self.members[index].on = true,
            0 | 1 => {
                self.members[index].on = false;
                self.changed = true;
                self.publish(None, steps);
                self.members[index].on = true;
            }
            2 if other != index && self.is_on(other) => self.members[index].on = false,
            3 | 4 => {
                let Member { id, spot, inputs, .. } = &mut self.members[index];
                *spot = rng.below(3 * REACH);
                Arc::make_mut(inputs).position = position(*id, *spot);
                (0..devices).filter(|&to| to != index).for_each(|to| self.measure(rng, index, to));
            }
            5 => self.links[index * devices + other] ^= true,
            _ => {
                let linked = !self.links[index * devices + other];
                self.link(index, other, linked);
            }
        }
        self.changed = true;
    }

    pub fn change_reading(&mut self, rng: &mut Rng, index: usize) {
        let (name, choices) = rng.pick(self.choices);
        if !choices.is_empty() {
            let sensors = &mut Arc::make_mut(&mut self.members[index].inputs).sensors;
            *sensors = sensors
                .iter()
                .cloned()
                .chain([(name.clone(), rng.pick(choices).clone())])
                .collect();
            self.changed = true;
        }
    }

    /// Adds the environment to the steps if it is news. The link `lost` is left out of this one only.
    pub fn publish(&mut self, lost: Option<(usize, usize)>, steps: &mut Vec<Step>) {
        let devices = self.members.len();
        let lost = lost.filter(|&(from, to)| from != to && self.links[from * devices + to]);
        if !self.changed && lost.is_none() {
            return;
        }
        self.changed = lost.is_some();
        let on = || self.members.iter().enumerate().filter(|(_, member)| member.on);
        let nodes = on().map(|(from, member)| {
            let hears =
                |to| to != from && self.links[from * devices + to] && lost != Some((from, to));
            let heard_by = on().filter(|&(to, _)| hears(to)).map(|(_, hearer)| hearer.id).collect();
            Node { device: member.id, heard_by, inputs: member.inputs.clone() }
        });
        steps.push(Step::Env(Arc::new(Environment { nodes: nodes.collect() })));
    }

    fn link(&mut self, a: usize, b: usize, linked: bool) {
        let devices = self.members.len();
        (self.links[a * devices + b], self.links[b * devices + a]) = (linked, linked);
    }

    /// Settles the distance between two devices.
    fn measure(&mut self, rng: &mut Rng, a: usize, b: usize) {
        let mut halves = || *rng.pick(&[0, 1, 1, 2, 3, 3, 4, 4, 5, 6, 10, 20]);
        let (there, back) = match self.ranges {
            Ranges::Absent => return,
            Ranges::Symmetric => [halves(); 2].into(),
            Ranges::Asymmetric => (halves(), halves()),
            Ranges::Measured => {
                let apart = self.members[a].spot.abs_diff(self.members[b].spot);
                self.link(a, b, apart <= REACH);
                (apart, apart)
            }
        };
        self.set_range(a, b, there);
        self.set_range(b, a, back);
    }

    /// A range of 1 is left out, as it may be in a file.
    fn set_range(&mut self, from: usize, to: usize, halves: usize) {
        let to = self.id(to);
        let ranges = &mut Arc::make_mut(&mut self.members[from].inputs).ranges;
        ranges.retain(|(device, _)| *device != to);
        if halves != 2 {
            let index = ranges.partition_point(|(device, _)| *device < to);
            ranges.insert(index, (to, Num::ratio(halves as i64, 2)));
        }
    }
}

/// Beside the track, in one of three lanes. Ranges need not agree with it.
fn position(id: DeviceId, spot: usize) -> Option<[Num; 2]> {
    Some([Num::ratio(spot as i64, 2), Num::from(i64::from(id % 3) - 1)])
}

fn readings(rng: &mut Rng, choices: &[SensorChoices]) -> Sensors {
    let offered = choices.iter().filter(|(_, choices)| !choices.is_empty());
    offered.map(|(name, choices)| (name.clone(), rng.pick(choices).clone())).collect()
}

/// Everyone linked, a line, a star, or links at random: both ways, or each way by itself.
fn topology(rng: &mut Rng, devices: usize) -> Vec<bool> {
    let (kind, hub) = (rng.below(10), rng.below(devices));
    let mut links = vec![false; devices * devices];
    for from in 0..devices {
        for to in 0..from {
            let there = match kind {
                0..4 => true,
                4 | 5 => from == to + 1,
                6 => from == hub || to == hub,
                _ => rng.chance(0.7),
            };
            links[from * devices + to] = there;
            links[to * devices + from] = if kind >= 8 { rng.chance(0.7) } else { there };
        }
    }
    links
}
