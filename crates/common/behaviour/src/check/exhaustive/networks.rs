//! Every network of up to a few devices, with two-way unit links and every choice of readings.

use std::sync::Arc;

use semcheck_events::{Environment, Node, SensorChoices};
use semcheck_inputs::{DeviceId, Inputs};

/// A state has a word for each device and one more, and a set of devices is a byte.
pub(super) const MOST_DEVICES: usize = 7;

#[derive(Clone)]
pub(super) struct Network {
    /// A bit for each pair of devices.
    links: u32,
    /// For each device, its readings as the digits of one number.
    readings: Vec<u64>,
}

/// One change of a link or of a reading.
pub(super) struct Change {
    pub to: Network,
    /// The ends of the link that it adds, if it adds one.
    pub new_link: Option<[usize; 2]>,
}

pub(super) struct Catalogue<'a> {
    choices: &'a [SensorChoices],
    /// The ways in which one device's readings can be chosen.
    combinations: u64,
    /// How many networks there are of 1, 2, ... devices.
    counts: Vec<u64>,
    /// For each of those sizes, the renamings that the program cannot notice.
    renamings: Vec<Vec<Vec<usize>>>,
}

fn bit(a: usize, b: usize) -> u32 {
    let (low, high) = (a.min(b), a.max(b));
    1 << (high * (high - 1) / 2 + low)
}

fn pairs(devices: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..devices).flat_map(|high| (0..high).map(move |low| [low, high]))
}

fn permutations(length: usize) -> Vec<Vec<usize>> {
    (0..length).fold(vec![Vec::new()], |shorter, new| {
        let longer = |old: &Vec<usize>| {
            Vec::from_iter((0..=new).map(|at| [&old[..at], &[new], &old[at..]].concat()))
        };
        shorter.iter().flat_map(longer).collect()
    })
}

impl<'a> Catalogue<'a> {
    /// Nothing if there are too many to count.
    pub fn new(choices: &'a [SensorChoices], devices: usize, is_symmetric: bool) -> Option<Self> {
        let combinations =
            choices.iter().try_fold(1u64, |ways, (_, set)| ways.checked_mul(set.len() as u64))?;
        let count = |size: usize| {
            combinations.checked_pow(size as u32)?.checked_mul(1 << pairs(size).count())
        };
        let counts: Vec<u64> = (1..=devices).map(count).collect::<Option<_>>()?;
        counts.iter().try_fold(0u64, |total, &count| total.checked_add(count))?;
        let renamings =
            (1..=devices).map(|size| if is_symmetric { permutations(size) } else { Vec::new() });
        Some(Catalogue { choices, combinations, counts, renamings: renamings.collect() })
    }

    pub fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// In order of size. Nothing for one that is a renaming of another.
    pub fn nth(&self, mut index: u64) -> Option<Network> {
        let mut devices = 1;
        while index >= self.counts[devices - 1] {
            index -= self.counts[devices - 1];
            devices += 1;
        }
        let mut digit = |_| {
            let digit = index % self.combinations;
            index /= self.combinations;
            digit
        };
        let readings = (0..devices).map(&mut digit).collect();
        let network = Network { readings, links: index as u32 };
        self.renamings[devices - 1].iter().all(|it| !network.exceeds_renamed(it)).then_some(network)
    }

    pub fn environment(&self, Network { links, readings }: &Network) -> Arc<Environment> {
        let node = |(device, &(mut digits)): (usize, &u64)| {
            let sensors = self.choices.iter().map(|(name, set)| {
                let reading = set[(digits % set.len() as u64) as usize].clone();
                digits /= set.len() as u64;
                (name.clone(), reading)
            });
            let linked = (0..readings.len())
                .filter(|&other| other != device && links & bit(device, other) != 0);
            Node {
                device: device as DeviceId,
                heard_by: linked.map(|other| other as DeviceId).collect(),
                inputs: Arc::new(Inputs { sensors: sensors.collect(), ..Inputs::default() }),
            }
        };
        Arc::new(Environment { nodes: readings.iter().enumerate().map(node).collect() })
    }

    pub fn changes(&self, network: &Network) -> Vec<Change> {
        let toggled = pairs(network.readings.len()).map(|[a, b]| Change {
            to: Network { links: network.links ^ bit(a, b), ..network.clone() },
            new_link: (network.links & bit(a, b) == 0).then_some([a, b]),
        });
        let mut changes: Vec<Change> = toggled.collect();
        for (device, &digits) in network.readings.iter().enumerate() {
            let mut weight = 1;
            for base in self.choices.iter().map(|(_, set)| set.len() as u64) {
                let old = digits / weight % base;
                for new in (0..base).filter(|&new| new != old) {
                    let mut to = network.clone();
                    to.readings[device] = digits - old * weight + new * weight;
                    changes.push(Change { to, new_link: None });
                }
                weight *= base;
            }
        }
        changes
    }
}

impl Network {
    /// Of all its renamings, only the least is explored. Device d of the renamed one was `old[d]`.
    fn exceeds_renamed(&self, old: &[usize]) -> bool {
        let readings = self.readings.iter().cmp(old.iter().map(|&device| &self.readings[device]));
        let links = || {
            let linked = pairs(old.len()).filter(|&[a, b]| self.links & bit(old[a], old[b]) != 0);
            self.links.cmp(&linked.map(|[a, b]| bit(a, b)).sum())
        };
        readings.then_with(links).is_gt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn networks(choices: &[SensorChoices], devices: usize, is_symmetric: bool) -> usize {
        let catalogue = Catalogue::new(choices, devices, is_symmetric).unwrap();
        (0..catalogue.count()).filter_map(|index| catalogue.nth(index)).count()
    }

    #[test]
    fn there_are_as_many_as_there_are_graphs() {
        assert_eq!(networks(&[], 4, false), 1 + 2 + 8 + 64);
        assert_eq!(networks(&[], 5, true), 1 + 2 + 4 + 11 + 34);
    }

    /// A graph with a Boolean at each device is a graph with loops.
    #[test]
    fn readings_are_renamed_with_their_devices() {
        let source = [("sns-source".into(), vec![false.into(), true.into()])];
        assert_eq!(networks(&source, 4, true), 2 + 6 + 20 + 90);
    }
}
