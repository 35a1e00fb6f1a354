//! The network at one time: who is on, where, and who hears whom.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use semcheck_events::{EventId, Point, Step, Trace};
use semcheck_harness::Problem;
use semcheck_harness::explain::Execution;

use semcheck_number::Num;

use semcheck_inputs::DeviceId;

use crate::sample::firings;

/// More links than this hide the devices.
const MOST_LINKS: usize = 700;

#[derive(Default)]
pub struct Snapshot {
    /// The devices that are on, each with its latest event.
    pub latest: BTreeMap<DeviceId, Option<usize>>,
    /// From sender to receiver. Nothing if there are too many to draw.
    pub links: Option<BTreeSet<(DeviceId, DeviceId)>>,
    /// The time that was asked for, or else that of the last event.
    pub time: Option<Num>,
    /// Where the program had each device at its latest round.
    moved: BTreeMap<DeviceId, Point>,
}

impl Snapshot {
    /// After every firing up to `time`, that one included.
    pub fn at(execution: &Execution, time: Option<&Num>) -> Result<Snapshot, Problem> {
        let is_due = |now: &Num| time.is_none_or(|time| now <= time);
        let mut snapshot = match execution.scenario.trace() {
            Some(trace) => Snapshot::of_trace(trace, is_due).on_platform(execution, is_due),
            None => Snapshot::of_structure(execution, is_due)?,
        };
        snapshot.time = time.cloned().or(snapshot.time);
        Ok(snapshot)
    }

    fn of_trace(trace: &Trace, is_due: impl Fn(&Num) -> bool) -> Snapshot {
        let (mut snapshot, mut event) = (Snapshot::default(), 0);
        // An environment has no time of its own, so it takes effect with the firing after it.
        let (mut current, mut coming) = (None, Vec::new());
        for step in trace.steps() {
            match step {
                Step::Env(environment) => coming.push(environment),
                Step::Fire { time, .. } if !is_due(&time) => break,
                Step::Fire { device, time } => {
                    for environment in coming.drain(..) {
                        snapshot.latest.retain(|&known, _| environment.position(known).is_some());
                        current = Some(environment);
                    }
                    snapshot.latest.insert(device, Some(event));
                    (snapshot.time, event) = (Some(time), event + 1);
                }
            }
        }
        let nodes = current.as_ref().or(coming.last()).map_or(&[][..], |it| &it.nodes);
        nodes.iter().for_each(|node| _ = snapshot.latest.entry(node.device).or_default());
        let links = nodes.iter().flat_map(|it| it.heard_by.iter().map(|&to| (it.device, to)));
        Snapshot { links: few(links), ..snapshot }
    }

    /// Some programs can move devices, and add rounds of its own.
    fn on_platform(mut self, execution: &Execution, is_due: impl Fn(&Num) -> bool) -> Snapshot {
        let Execution { program, scenario, options } = *execution;
        let (mut heard_by, mut events) = (BTreeMap::new(), 0..);
        let is_tracked = program.track(scenario, options, &mut |device, now, position, links| {
            let event = events.next();
            if let Some(Some(latest)) = self.latest.get_mut(&device).filter(|_| is_due(now)) {
                *latest = event.unwrap_or(*latest);
                self.moved.extend(position.map(|position| (device, position)));
                heard_by.insert(device, links.to_vec());
            }
        });
        if !is_tracked {
            return self;
        }
        let links = heard_by.iter().flat_map(|(&from, all)| all.iter().map(move |&to| (from, to)));
        Snapshot { links: few(links.filter(|(_, to)| self.latest.contains_key(to))), ..self }
    }

    fn of_structure(
        execution: &Execution,
        is_due: impl Fn(&Num) -> bool,
    ) -> Result<Snapshot, Problem> {
        let (structure, mut snapshot) = (execution.structure()?, Snapshot::default());
        for (event, (device, time)) in firings(execution)?.enumerate() {
            let latest = snapshot.latest.entry(device).or_default();
            if is_due(&time) {
                *latest = Some(event);
                snapshot.time = snapshot.time.max(Some(time));
            }
        }
        let events = snapshot.latest.values().flatten().map(|&it| structure.event(it as EventId));
        let links = events.flat_map(|event| {
            event.sees.iter().map(move |&seen| (structure.device(seen), event.device))
        });
        Ok(Snapshot { links: few(links), ..snapshot })
    }

    /// In order of device, if the scenario gives them.
    pub fn positions(&self, execution: &Execution) -> Option<Vec<Point>> {
        let time = self.time.clone().unwrap_or(Num::ZERO).max(Num::ZERO);
        let moved = |device| {
            self.moved.get(&device).copied().filter(|at| at.iter().all(|it| it.is_finite()))
        };
        self.latest
            .keys()
            .map(|&it| moved(it).or_else(|| execution.scenario.position(it, &time)))
            .collect()
    }

    /// Evenly around a circle, about 1 apart, clockwise from the left.
    pub fn positions_on_a_circle(&self) -> Vec<Point> {
        let count = self.latest.len() as f64;
        let radius = (count / TAU).max(0.8);
        let at = |angle: f64| [-radius * angle.cos(), -radius * angle.sin()];
        (0..self.latest.len()).map(|index| at(TAU * index as f64 / count)).collect()
    }
}

fn few(
    links: impl Iterator<Item = (DeviceId, DeviceId)>,
) -> Option<BTreeSet<(DeviceId, DeviceId)>> {
    let links: BTreeSet<_> = links.filter(|(from, to)| from != to).take(MOST_LINKS + 1).collect();
    (links.len() <= MOST_LINKS).then_some(links)
}
