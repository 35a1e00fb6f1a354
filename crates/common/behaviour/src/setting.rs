//! Environments of the kind that algorithms are meant for: links go both ways, and distinct
//! devices are a positive distance apart.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use semcheck_events::{Environment, Node, Rng, SensorChoices};
use semcheck_inputs::{DeviceId, Inputs, Reading};
use semcheck_number::Num;

use crate::constants::Constants;

#[derive(Clone)]
pub(crate) struct Setting<'a> {
    pub choices: &'a [SensorChoices],
    constants: &'a Constants,
    /// In their order along a line or a ring, which need not be that of their ids.
    members: Vec<Member>,
    /// The length of each link, by its two ids, the lower first.
    links: BTreeMap<[DeviceId; 2], Num>,
}

#[derive(Clone)]
struct Member {
    id: DeviceId,
    on: bool,
    /// In the order of the choices.
    readings: Vec<Reading>,
    /// If the devices have positions, no two share one, and the lengths of links follow from them.
    position: Option<[i64; 2]>,
}

impl<'a> Setting<'a> {
    pub fn new(
        rng: &mut Rng,
        most_devices: usize,
        choices: &'a [SensorChoices],
        constants: &'a Constants,
        has_positions: bool,
    ) -> Setting<'a> {
        let devices = rng.between(1, most_devices).max(rng.between(1, most_devices));
        let devices = if rng.chance(0.04) { 1 } else { devices };
        let side = devices.isqrt() as i64 + 2;
        let mut spots: Vec<_> =
            (0..side * side).map(|spot| [spot % side - 1, spot / side - 1]).collect();
        rng.shuffle(&mut spots);
        let member = |(id, spot)| Member {
            id,
            on: true,
            readings: Vec::new(),
            position: has_positions.then_some(spot),
        };
        let members = ids(rng, devices, constants).into_iter().zip(spots).map(member).collect();
        let mut setting = Setting { choices, constants, members, links: BTreeMap::new() };
        setting.draw_links(rng);
        setting.draw_readings(rng);
        if rng.chance(0.25) {
            setting.switch_one(rng);
        }
        setting
    }

    /// The same devices at some other time: with a few things changed, or nearly everything.
    pub fn varied(&self, rng: &mut Rng) -> Setting<'a> {
        let mut other = self.clone();
        other.members.iter_mut().for_each(|member| member.on |= rng.chance(0.8));
        for _ in 0..rng.between(1, 3) {
            match rng.below(8) {
                0 => other.draw_links(rng),
                1 | 2 => other.draw_readings(rng),
                3 => other.switch_one(rng),
                4 | 5 => other.toggle_link(rng),
                _ => other.change_reading(rng),
            }
        }
        other
    }

    /// With every device on, and otherwise one difference at most: a reading, or else a link.
    pub fn nudged(&self, rng: &mut Rng) -> Setting<'a> {
        let mut other = self.clone();
        other.members.iter_mut().for_each(|member| member.on = true);
        if rng.chance(0.8) {
            // A new reading is often the old one again.
            for _ in 0..8 {
                other.change_reading(rng);
                if other
                    .members
                    .iter()
                    .zip(&self.members)
                    .any(|(new, old)| new.readings != old.readings)
                {
                    break;
                }
            }
        } else {
            other.toggle_link(rng);
        }
        other
    }

    /// Lines are common, since news takes longest to cross them.
    fn draw_links(&mut self, rng: &mut Rng) {
        let (shape, uniform, last) = (rng.below(12), rng.chance(0.4), self.members.len() - 1);
        let gap = rng.between(1, last);
        self.links.clear();
        for far in 1..=last {
            let parent = rng.below(far);
            for near in 0..far {
                let linked = match shape {
                    0..3 => near + 1 == far,
                    10 => near + 1 == far && far != gap,
                    3 | 11 => near + 1 == far || (near, far) == (0, last),
                    4 => near == 0,
                    5 => near == parent,
                    6 => true,
                    7 | 8 => near == parent || rng.chance(0.3),
                    _ => rng.chance(0.4),
                };
                if linked {
                    let length = if uniform { Num::ONE } else { self.length(rng) };
                    self.links.insert(self.link(near, far), length);
                }
            }
        }
    }

    fn link(&self, a: usize, b: usize) -> [DeviceId; 2] {
        let (a, b) = (self.members[a].id, self.members[b].id);
        [a.min(b), a.max(b)]
    }

    fn length(&self, rng: &mut Rng) -> Num {
        let constant = self.constants.distance(rng).filter(|_| rng.chance(0.3));
        constant.unwrap_or_else(|| Num::ratio(*rng.pick(&[1, 2, 2, 3, 4, 6, 10]), 2))
    }

    /// Often one device stands out, as a source does, and often it is at the end of the line. Now and
    /// then two do, or none.
    fn draw_readings(&mut self, rng: &mut Rng) {
        self.members.iter_mut().for_each(|member| member.readings.clear());
        let devices = self.members.len();
        for (_, choices) in self.choices {
            let anywhere = rng.below(devices);
            let first = *rng.pick(&[0, devices - 1, anywhere]);
            let odd_ones = &[first, rng.below(devices)][..*rng.pick(&[0, 1, 1, 1, 1, 2])];
            let (usual, scattered) = (rng.pick(choices), rng.chance(0.4));
            let unusual = (0..4)
                .map(|_| rng.pick(choices))
                .find(|reading| *reading != usual)
                .unwrap_or(usual);
            for (index, member) in self.members.iter_mut().enumerate() {
                let planned = if odd_ones.contains(&index) { unusual } else { usual };
                member.readings.push(if scattered { rng.pick(choices) } else { planned }.clone());
            }
        }
    }

    fn change_reading(&mut self, rng: &mut Rng) {
        let (member, sensor) = (rng.below(self.members.len()), rng.below(self.choices.len()));
        if let Some((_, choices)) = self.choices.get(sensor) {
            self.members[member].readings[sensor] = rng.pick(choices).clone();
        }
    }

    fn toggle_link(&mut self, rng: &mut Rng) {
        let link = self.link(rng.below(self.members.len()), rng.below(self.members.len()));
        if link[0] != link[1] && self.links.remove(&link).is_none() {
            self.links.insert(link, self.length(rng));
        }
    }

    /// Never the last that is on.
    pub fn switch_one(&mut self, rng: &mut Rng) {
        let index = rng.below(self.members.len());
        self.members[index].on ^= true;
        self.members[index].on |= self.members.iter().all(|member| !member.on);
    }

    pub fn environment(&self) -> Arc<Environment> {
        let mut on: Vec<&Member> = self.members.iter().filter(|member| member.on).collect();
        on.sort_by_key(|member| member.id);
        let node = |member: &&Member| {
            let length = |other: &Member| {
                let drawn = self.links.get(&[member.id.min(other.id), member.id.max(other.id)])?;
                Some(member.position.zip(other.position).map_or(drawn.clone(), distance))
            };
            let around = on.iter().filter_map(|other| Some((other.id, length(other)?)));
            let names = self.choices.iter().map(|(name, _)| name.clone());
            let inputs = Inputs {
                sensors: names.zip(member.readings.iter().cloned()).collect(),
                ranges: around.clone().filter(|(_, length)| *length != Num::ONE).collect(),
                position: member.position.map(|point| point.map(Num::from)),
            };
            Node {
                device: member.id,
                heard_by: around.map(|(id, _)| id).collect(),
                inputs: Arc::new(inputs),
            }
        };
        Arc::new(Environment { nodes: on.iter().map(node).collect() })
    }
}

fn distance((a, b): ([i64; 2], [i64; 2])) -> Num {
    Num::rounded((((a[0] - b[0]).pow(2) + (a[1] - b[1]).pow(2)) as f64).sqrt())
}

/// Usually from 0 up; now and then with gaps, or near the program's constants.
fn ids(rng: &mut Rng, devices: usize, constants: &Constants) -> Vec<DeviceId> {
    let (odd, gaps) = (rng.chance(0.25), rng.chance(0.15));
    let mut ids: BTreeSet<_> =
        (0..devices.min(3)).filter(|_| odd).filter_map(|_| constants.id(rng)).collect();
    let mut small = (0..).filter(|_| !gaps || rng.chance(0.6));
    while ids.len() < devices {
        ids.extend(small.next());
    }
    let mut ids = Vec::from_iter(ids);
    if rng.chance(0.5) {
        rng.shuffle(&mut ids);
    }
    ids
}

/// Each two-way link once, with its range.
pub(crate) fn links(environment: &Environment) -> impl Iterator<Item = (DeviceId, DeviceId, Num)> {
    environment.nodes.iter().flat_map(|node| {
        let higher = node.heard_by.iter().filter(|&&other| other > node.device);
        higher.map(|&other| (node.device, other, node.inputs.range_to(other)))
    })
}

/// The devices that are 0, 1, 2, ... hops from `start`.
pub(crate) fn reached_from(environment: &Environment, start: DeviceId) -> Vec<Vec<DeviceId>> {
    let mut reached = BTreeSet::from([start]);
    let next = |front: &Vec<DeviceId>| {
        let nodes = front.iter().filter_map(|&device| environment.node(device));
        let hearers = nodes.flat_map(|node| &node.heard_by).copied();
        let new: Vec<_> = hearers.filter(|&hearer| reached.insert(hearer)).collect();
        (!new.is_empty()).then_some(new)
    };
    std::iter::successors(Some(vec![start]), next).collect()
}

/// The most hops between two devices that are connected.
pub(crate) fn diameter(environment: &Environment) -> usize {
    let furthest = |start: &Node| reached_from(environment, start.device).len() - 1;
    environment.nodes.iter().map(furthest).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_events::{Options, Scenario, Step};

    use super::*;

    #[rstest]
    #[case("line:1", 0)]
    #[case("line:5", 4)]
    #[case("complete:4", 1)]
    #[case("grid:4x3", 3)]
    fn diameters(#[case] network: &str, #[case] hops: usize) {
        let scenario = Scenario::open(network, &Options::default()).unwrap();
        let Some(Step::Env(environment)) = scenario.trace().unwrap().steps().next() else {
            panic!()
        };
        assert_eq!(diameter(&environment), hops);
    }
}
