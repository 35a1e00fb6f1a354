//! The network at one moment, as a property sees it. A device is known here by its position among
//! the nodes of the environment.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use semcheck_events::Environment;
use semcheck_inputs::{DeviceId, Inputs, Senses};
use semcheck_number::{Num, Numbers};

/// A function of a device's whole connected component. Properties have them, and programs do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observer {
    Sum,
    Min,
    Max,
    Any,
    All,
    Distance,
    Hops,
}

impl Observer {
    pub const ALL: [(&str, Observer); 7] = [
        ("net-sum", Observer::Sum),
        ("net-min", Observer::Min),
        ("net-max", Observer::Max),
        ("net-any", Observer::Any),
        ("net-all", Observer::All),
        ("net-distance", Observer::Distance),
        ("net-hops", Observer::Hops),
    ];

    pub fn named(name: &str) -> Option<Observer> {
        Observer::ALL.iter().find(|(known, _)| *known == name).map(|(_, observer)| *observer)
    }
}

/// What is remembered of a device's latest event.
#[derive(Clone, Debug)]
pub struct Latest {
    pub time: Num,
    pub dt: Num,
    pub draw: Num,
}

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub environment: Arc<Environment>,
    pub now: Num,
    /// Needed only if a formula reads time or chance.
    pub latest: Vec<Option<Latest>>,
    hears: Vec<Vec<usize>>,
    /// The links taken both ways.
    linked: Vec<Vec<usize>>,
}

impl Snapshot {
    /// At time 0, before any event.
    pub fn of(environment: Arc<Environment>) -> Snapshot {
        let mut hears = vec![Vec::new(); environment.nodes.len()];
        let mut linked = hears.clone();
        for (sender, node) in environment.nodes.iter().enumerate() {
            let hearers = node.heard_by.iter().filter_map(|&hearer| environment.position(hearer));
            for hearer in hearers.filter(|&hearer| hearer != sender) {
                hears[hearer].push(sender);
                linked[sender].push(hearer);
            }
        }
        for (both_ways, heard) in linked.iter_mut().zip(&hears).filter(|(a, b)| **a != **b) {
            both_ways.extend(heard);
            both_ways.sort_unstable();
            both_ways.dedup();
        }
        Snapshot { now: Num::ZERO, latest: vec![None; hears.len()], environment, hears, linked }
    }

    pub fn positions(&self) -> Vec<usize> {
        (0..self.hears.len()).collect()
    }

    pub fn device(&self, at: usize) -> DeviceId {
        self.environment.nodes[at].device
    }

    /// Those that the device hears, in order of id and without itself.
    pub fn neighbours(&self, at: usize) -> &[usize] {
        &self.hears[at]
    }

    /// `now` is the snapshot's time. `dt` and `random` are those of the device's latest event.
    pub fn senses(&self, at: usize) -> impl Senses {
        Sensed { snapshot: self, at }
    }

    /// In order of id.
    pub fn component(&self, at: usize) -> Vec<usize> {
        let (mut members, mut known) = (vec![at], FxHashSet::from_iter([at]));
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            members.extend(self.linked[member].iter().filter(|&&other| known.insert(other)));
            next += 1;
        }
        members.sort_unstable();
        members
    }

    /// The fewest links to one of the `sources`, from each device that has a way there.
    pub fn hops(&self, sources: &[usize]) -> FxHashMap<usize, Num> {
        self.shortest_ways(sources, |so_far, _, _| so_far + &Num::ONE)
    }

    /// The same by ranges. A step has the range that the device which takes it knows, if it hears the
    /// other. The sum starts at the source, and is rounded as a gradient's would be.
    pub fn distances(&self, sources: &[usize], numbers: Numbers) -> FxHashMap<usize, Num> {
        self.shortest_ways(sources, |so_far, from, to| {
            let is_heard = self.hears[from].binary_search(&to).is_ok();
            let (hearer, sender) = if is_heard { (from, to) } else { (to, from) };
            let range = self.environment.nodes[hearer].inputs.range_to(self.device(sender));
            numbers.round(so_far + &numbers.round(range))
        })
    }

    /// Dijkstra's algorithm. `longer` gives the way from one device through another that is nearer.
    fn shortest_ways(
        &self,
        sources: &[usize],
        longer: impl Fn(&Num, usize, usize) -> Num,
    ) -> FxHashMap<usize, Num> {
        let mut best: FxHashMap<_, _> = sources.iter().map(|&at| (at, Num::ZERO)).collect();
        let mut due: BinaryHeap<_> = sources.iter().map(|&at| Reverse((Num::ZERO, at))).collect();
        let mut done = FxHashSet::default();
        while let Some(Reverse((way, near))) = due.pop() {
            if !done.insert(near) {
                continue;
            }
            for &far in self.linked[near].iter().filter(|far| !done.contains(*far)) {
                let way = longer(&way, far, near);
                if best.get(&far).is_none_or(|known| way < *known) {
                    best.insert(far, way.clone());
                    due.push(Reverse((way, far)));
                }
            }
        }
        best
    }
}

struct Sensed<'a> {
    snapshot: &'a Snapshot,
    at: usize,
}

impl Senses for Sensed<'_> {
    fn inputs(&self) -> &Inputs {
        &self.snapshot.environment.nodes[self.at].inputs
    }

    fn now(&self) -> Num {
        self.snapshot.now.clone()
    }

    fn time_heard(&self, sender: DeviceId) -> Option<Num> {
        let sender = self.snapshot.environment.position(sender)?;
        let Latest { time, dt, .. } = self.snapshot.latest[sender].as_ref()?;
        Some(if sender == self.at { &self.snapshot.now - dt } else { time.clone() })
    }

    fn draw(&self) -> Num {
        self.snapshot.latest[self.at].as_ref().map_or(Num::ZERO, |latest| latest.draw.clone())
    }
}
