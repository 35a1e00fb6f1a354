//! Smaller cases: in their networks, readings, pasts, corruptions and schedules.

use std::collections::BTreeSet;
use std::sync::Arc;

use semcheck_diagnostics::deep;
use semcheck_events::{Environment, Node, Step, Trace};
use semcheck_inputs::{Datum, DeviceId, Name, Reading};
use semcheck_number::Num;

use super::{Case, Corruption, Way};
use crate::search::Search;
use crate::setting::links;

/// Where an edit of the environments is made.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Throughout,
    AtTheEnd,
}

impl Case {
    /// Of two counterexamples, the lesser is shown.
    pub fn size(&self) -> [usize; 5] {
        let total = |part: fn(&Way) -> usize| self.ways.iter().map(part).sum();
        [
            self.ending.nodes.len(),
            total(|way| way.past.trace.len()),
            total(|way| way.corruptions.len()),
            links(&self.ending).count(),
            total(|way| way.timetable.opening.len() + way.timetable.cycle.concat().len()),
        ]
    }

    /// One device, from cold.
    pub fn is_least(&self) -> bool {
        matches!(self.size(), [1, 0, 0, ..])
    }

    /// The boldest cuts come first. The final environment keeps its two-way links and positive ranges.
    pub fn shrinks(&self, search: &Search) -> Vec<Case> {
        let alone = self.ways.iter().filter(|_| self.ways.len() > 1);
        let mut smaller: Vec<_> = alone
            .map(|way| Case { ending: self.ending.clone(), ways: vec![way.clone()] })
            .collect();
        let devices = self.devices();
        let only = |node: &Node| self.renamed(&|device| (device == node.device).then_some(device));
        smaller.extend(self.ending.nodes.first().filter(|_| devices.len() > 2).map(only));
        let without = |&gone: &DeviceId| self.renamed(&|device| (device != gone).then_some(device));
        smaller.extend(devices.iter().rev().map(without).filter(|it| !it.ending.nodes.is_empty()));
        for (index, way) in self.ways.iter().enumerate() {
            smaller.extend(way.shrinks(&self.ending).into_iter().map(|way| {
                let mut case = self.clone();
                case.ways[index] = way;
                case
            }));
        }
        // Ranges that come from positions must stay true to them.
        smaller.extend(self.with_plainer_links(!search.reads.position));
        smaller.extend(self.with_plainer_readings(search));
        if devices.last().is_some_and(|&last| last as usize >= devices.len()) {
            smaller
                .push(self.renamed(&|it| devices.binary_search(&it).ok().map(|it| it as DeviceId)));
        }
        smaller
    }

    fn devices(&self) -> Vec<DeviceId> {
        let mut devices = BTreeSet::new();
        let pasts = self.ways.iter().flat_map(|way| way.past.environments());
        for environment in pasts.chain([self.ending.clone()]) {
            devices.extend(environment.nodes.iter().map(|node| node.device));
        }
        devices.into_iter().collect()
    }

    /// Gives each device its new id, in the same order, or drops it.
    fn renamed(&self, new: &dyn Fn(DeviceId) -> Option<DeviceId>) -> Case {
        let mut case = self.edited(Extent::Throughout, &|node| {
            node.heard_by = node.heard_by.iter().filter_map(|&hearer| new(hearer)).collect();
            let ranges = &mut Arc::make_mut(&mut node.inputs).ranges;
            *ranges = ranges.drain(..).filter_map(|(to, range)| Some((new(to)?, range))).collect();
        });
        let rename = |environment: &Environment| {
            let node = |node: &Node| Some(Node { device: new(node.device)?, ..node.clone() });
            Arc::new(Environment { nodes: environment.nodes.iter().filter_map(node).collect() })
        };
        case.ending = rename(&case.ending);
        for way in &mut case.ways {
            way.change_past(|step| match step {
                Step::Env(environment) => Some(Step::Env(rename(&environment))),
                Step::Fire { device, time } => Some(Step::Fire { device: new(device)?, time }),
            });
            way.timetable = way.timetable.renamed(new);
            let moved = |it: Corruption| {
                Some(Corruption { holder: new(it.holder)?, sender: new(it.sender)?, ..it })
            };
            way.corruptions = way.corruptions.drain(..).filter_map(moved).collect();
        }
        case
    }

    fn edited(&self, extent: Extent, edit: &dyn Fn(&mut Node)) -> Case {
        let edited = |mut environment: Arc<Environment>| {
            Arc::make_mut(&mut environment).nodes.iter_mut().for_each(edit);
            environment
        };
        let mut case = Case { ending: edited(self.ending.clone()), ways: self.ways.clone() };
        for way in case.ways.iter_mut().filter(|_| extent == Extent::Throughout) {
            way.change_past(|step| {
                Some(if let Step::Env(it) = step { Step::Env(edited(it)) } else { step })
            });
        }
        case
    }

    fn with_plainer_links(&self, may_change_ranges: bool) -> Vec<Case> {
        let mut plainer = Vec::new();
        if may_change_ranges && links(&self.ending).any(|(.., range)| range != Num::ONE) {
            let forget = |node: &mut Node| Arc::make_mut(&mut node.inputs).ranges.clear();
            plainer.push(self.edited(Extent::Throughout, &forget));
        }
        for (a, b, range) in links(&self.ending) {
            let is_link = |from, to| (from, to) == (a, b) || (from, to) == (b, a);
            let with_range = |node: &mut Node, range: &Num| {
                let ranges = &mut Arc::make_mut(&mut node.inputs).ranges;
                ranges
                    .iter_mut()
                    .filter(|it| is_link(node.device, it.0))
                    .for_each(|it| it.1 = range.clone());
                ranges.retain(|(_, range)| *range != Num::ONE);
            };
            let unlink = |node: &mut Node| {
                with_range(node, &Num::ONE);
                node.heard_by.retain(|&hearer| !is_link(node.device, hearer));
            };
            plainer
                .extend([Extent::Throughout, Extent::AtTheEnd].map(|it| self.edited(it, &unlink)));
            if may_change_ranges && range != Num::ONE {
                let shorter = plainer_numbers(&range).into_iter().filter(|it| *it > Num::ZERO);
                let edited = |range| self.edited(Extent::Throughout, &|it| with_range(it, &range));
                plainer.extend(shorter.map(edited));
            }
        }
        plainer
    }

    /// With one reading made plainer wherever it is, or at one device in the end.
    fn with_plainer_readings(&self, search: &Search) -> Vec<Case> {
        let replaced = |name: &Name, old: &Reading, new: &Reading, only: Option<DeviceId>| {
            let extent = only.map_or(Extent::Throughout, |_| Extent::AtTheEnd);
            self.edited(extent, &|node| {
                if only.is_none_or(|it| it == node.device)
                    && node.inputs.sensors.get(name) == Some(old)
                {
                    let sensors = &mut Arc::make_mut(&mut node.inputs).sensors;
                    *sensors =
                        sensors.iter().cloned().chain([(name.clone(), new.clone())]).collect();
                }
            })
        };
        let mut held: Vec<(Name, Reading, Option<DeviceId>)> = Vec::new();
        let pasts = self.ways.iter().flat_map(|way| way.past.environments());
        for environment in pasts.chain([self.ending.clone()]) {
            for (name, reading) in environment.nodes.iter().flat_map(|it| it.inputs.sensors.iter())
            {
                let entry = (name.clone(), reading.clone(), None);
                held.extend((!held.contains(&entry)).then_some(entry));
            }
        }
        for Node { device, inputs, .. } in &self.ending.nodes {
            held.extend(inputs.sensors.iter().cloned().map(|(name, it)| (name, it, Some(*device))));
        }
        let mut cases = Vec::new();
        for (name, old, only) in &held {
            let readings = match (search.given_readings(name), old) {
                (Some(given), _) => given.iter().take_while(|it| *it != old).cloned().collect(),
                (None, Reading::Data(datum)) => {
                    plainer(datum).into_iter().map(Reading::Data).collect()
                }
                (None, Reading::Text(_)) => Vec::new(),
            };
            cases.extend(readings.iter().map(|new| replaced(name, old, new, *only)));
        }
        cases
    }
}

impl Way {
    fn change_past(&mut self, change: impl FnMut(Step) -> Option<Step>) {
        let Trace { timeout, .. } = &self.past.trace;
        let steps = self.past.trace.steps().filter_map(change).collect();
        self.past.trace = Trace::new(timeout.clone(), steps);
    }

    fn shrinks(&self, ending: &Arc<Environment>) -> Vec<Way> {
        let timetables = self.timetable.shrinks(ending).into_iter();
        let corruptions = fewer(&self.corruptions).into_iter();
        let pasts = self.past.shrinks().into_iter();
        let mut smaller: Vec<Way> = (timetables.map(|timetable| Way { timetable, ..self.clone() }))
            .chain((0..self.linger).map(|linger| Way { linger, ..self.clone() }))
            .chain(corruptions.map(|corruptions| Way { corruptions, ..self.clone() }))
            .collect();
        // A corruption needs messages to be made in, and one round gives them all.
        if !self.corruptions.is_empty() && self.past.trace.len() > ending.nodes.len() {
            smaller.push(Way { past: super::Past::none().then(ending, 1), ..self.clone() });
        }
        smaller.extend(pasts.map(|past| Way { past, ..self.clone() }));
        for (index, corruption) in self.corruptions.iter().enumerate().take(MOST_TRIED) {
            smaller.extend(plainer(&corruption.datum).into_iter().map(|datum| {
                let mut way = self.clone();
                way.corruptions[index].datum = datum;
                way
            }));
        }
        smaller
    }
}

/// The most candidates of one kind, which keeps the list short for a large case.
const MOST_TRIED: usize = 64;

/// Without all, a half, a quarter and so on.
fn fewer<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let first = Some(items.len()).filter(|&all| all > 0);
    let sizes = std::iter::successors(first, |&size| (size > 1).then(|| size.div_ceil(2)));
    let cuts = sizes.flat_map(|size| (0..items.len()).step_by(size).map(move |at| (at, at + size)));
    let without =
        |(start, end): (_, usize)| [&items[..start], &items[end.min(items.len())..]].concat();
    cuts.take(2 * MOST_TRIED).map(without).collect()
}

/// Of the same type. No chain of these is endless.
fn plainer(datum: &Datum) -> Vec<Datum> {
    let each_part = |parts: &[Datum]| {
        let mut variants = Vec::new();
        for (index, part) in parts.iter().enumerate().take(MOST_TRIED) {
            let with = |new| [&parts[..index], &[new], &parts[index + 1..]].concat();
            variants.extend(deep(|| plainer(part)).into_iter().map(with));
        }
        variants.into_iter().take(MOST_TRIED)
    };
    match datum {
        Datum::Num(number) => plainer_numbers(number).into_iter().map(Datum::Num).collect(),
        Datum::Bool(true) => vec![Datum::Bool(false)],
        Datum::Bool(false) | Datum::Str(_) => Vec::new(),
        Datum::Pair(parts) => each_part(&**parts)
            .map(|it| Datum::Pair([it[0].clone(), it[1].clone()].into()))
            .collect(),
        Datum::List(items) => fewer(items)
            .into_iter()
            .chain(each_part(items))
            .map(|it| Datum::List(it.into()))
            .collect(),
    }
}

fn plainer_numbers(number: &Num) -> Vec<Num> {
    let rank = |number: &Num| (!number.is_whole(), number.abs(), *number < Num::ZERO);
    let half = (number / &Num::from(2)).floor();
    let mut plainer = vec![Num::ZERO, Num::ONE, Num::from(-1), Num::from(2), half, number.floor()];
    plainer.extend(
        [number - &Num::ONE, number + &Num::ONE].into_iter().filter(|it| it.abs() < 20.into()),
    );
    plainer.retain(|it| it.is_whole() && rank(it) < rank(number));
    plainer.sort_by_key(rank);
    plainer.dedup();
    plainer
}
