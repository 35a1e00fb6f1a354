//! Environments of the kind that algorithms are meant for: links go both ways, and distinct
//! devices are a positive distance apart.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use semcheck_events::{Environment, Node, Palette, Rng};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Inputs, Reading};

use crate::landmarks::Landmarks;

#[derive(Clone)]
pub(crate) struct Setting<'a> {
    palette: &'a Palette,
    landmarks: &'a Landmarks,
    /// In their order along a line or a ring, which need not be that of their ids.
    members: Vec<Member>,
    /// The length of each link, by its two ids, the lower first.
    links: BTreeMap<[DeviceId; 2], Num>,
}

#[derive(Clone)]
struct Member {
    id: DeviceId,
    on: bool,
    /// In the order of the palette.
    readings: Vec<Reading>,
}

impl<'a> Setting<'a> {
    pub fn new(
        rng: &mut Rng,
        most_devices: usize,
        palette: &'a Palette,
        landmarks: &'a Landmarks,
    ) -> Setting<'a> {
        let devices = rng.between(1, most_devices).max(rng.between(1, most_devices));
        let member = |id| Member { id, on: true, readings: Vec::new() };
        let members = ids(rng, devices, landmarks).into_iter().map(member).collect();
        let mut setting = Setting { palette, landmarks, members, links: BTreeMap::new() };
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

    /// Lines are common, since news takes longest to cross them.
    fn draw_links(&mut self, rng: &mut Rng) {
        let (shape, uniform, last) = (rng.below(10), rng.chance(0.4), self.members.len() - 1);
        self.links.clear();
        for far in 1..=last {
            let parent = rng.below(far);
            for near in 0..far {
                let linked = match shape {
                    0..3 => near + 1 == far,
                    3 => near + 1 == far || (near, far) == (0, last),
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
        let landmark = self.landmarks.distance(rng).filter(|_| rng.chance(0.3));
        landmark.unwrap_or_else(|| Num::ratio(*rng.pick(&[1, 2, 2, 3, 4, 6, 10]), 2))
    }

    /// Often one device stands out, as a source does, and often it is at the end of the line.
    fn draw_readings(&mut self, rng: &mut Rng) {
        self.members.iter_mut().for_each(|member| member.readings.clear());
        let devices = self.members.len();
        for (_, choices) in self.palette {
            let anywhere = rng.below(devices);
            let odd_one = *rng.pick(&[0, devices - 1, anywhere]);
            let (usual, scattered) = (rng.pick(choices), rng.chance(0.4));
            let unusual = (0..4)
                .map(|_| rng.pick(choices))
                .find(|reading| *reading != usual)
                .unwrap_or(usual);
            for (index, member) in self.members.iter_mut().enumerate() {
                let planned = if index == odd_one { unusual } else { usual };
                member.readings.push(if scattered { rng.pick(choices) } else { planned }.clone());
            }
        }
    }

    fn change_reading(&mut self, rng: &mut Rng) {
        let (member, sensor) = (rng.below(self.members.len()), rng.below(self.palette.len()));
        if let Some((_, choices)) = self.palette.get(sensor) {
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
    fn switch_one(&mut self, rng: &mut Rng) {
        let index = rng.below(self.members.len());
        self.members[index].on ^= true;
        self.members[index].on |= self.members.iter().all(|member| !member.on);
    }

    pub fn environment(&self) -> Arc<Environment> {
        let mut on: Vec<&Member> = self.members.iter().filter(|member| member.on).collect();
        on.sort_by_key(|member| member.id);
        let node = |member: &&Member| {
            let length =
                |other: DeviceId| self.links.get(&[member.id.min(other), member.id.max(other)]);
            let around = on.iter().filter_map(|other| Some((other.id, length(other.id)?.clone())));
            let names = self.palette.iter().map(|(name, _)| name.clone());
            let inputs = Inputs {
                sensors: names.zip(member.readings.iter().cloned()).collect(),
                ranges: around.clone().filter(|(_, length)| *length != Num::ONE).collect(),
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

/// Usually from 0 up; now and then with gaps, or near the program's constants.
fn ids(rng: &mut Rng, devices: usize, landmarks: &Landmarks) -> Vec<DeviceId> {
    let (odd, gaps) = (rng.chance(0.25), rng.chance(0.15));
    let mut ids: BTreeSet<_> =
        (0..devices.min(3)).filter(|_| odd).filter_map(|_| landmarks.id(rng)).collect();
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

/// The most hops between two devices that are connected.
pub(crate) fn diameter(environment: &Environment) -> usize {
    let furthest = |start: &Node| {
        let mut reached = BTreeSet::from([start.device]);
        let next = |front: &Vec<DeviceId>| {
            let hearers = front
                .iter()
                .filter_map(|&device| environment.node(device))
                .flat_map(|node| &node.heard_by);
            let new: Vec<_> = hearers.copied().filter(|&hearer| reached.insert(hearer)).collect();
            (!new.is_empty()).then_some(new)
        };
        std::iter::successors(Some(vec![start.device]), next).count() - 1
    };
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
