//! The first form of file: an event structure, checked against the properties of Section 3.1.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::Limit;

use super::model::{Event, Id};
use super::scalar::{Bound, Reader};
use crate::refusal::Flaw;
use crate::scenario::Form;
use crate::{EventId, Scenario, Structure, When, draw};

pub fn read(events: &[Event], seed: u64, reader: &mut Reader) -> Result<Scenario, Flaw> {
    reader.limits.check(Limit::Events, events.len())?;
    check_indices(events)?;
    let order = causal_order(events)?;
    check_one_neighbour_per_device(events)?;
    check_one_successor(events)?;
    let mut structure = Structure::default();
    let mut renamed = vec![0; events.len()];
    for &index in &order {
        let Event { device, sees, time, position, sensors, ranges } = &events[index as usize];
        let place = |part: &str| format!("events[{index}].{part}");
        let position = position.as_ref().map(|it| reader.position(it)).transpose();
        let position = position.map_err(|flaw| flaw.within(place("position")))?;
        let inputs = reader.inputs(sensors.as_ref(), ranges.as_ref(), position, place)?;
        let time = time.as_ref().map(|it| reader.number(it, Bound::Finite, place("time")));
        let when = When { time: time.transpose()?, draw: draw(seed, index.into()) };
        let seen = sees.iter().map(|seen| renamed[seen.0 as usize]);
        let id = structure.push_at(device.0, seen, inputs, when);
        check_time(&structure, id, &order).map_err(|flaw| flaw.within(place("time")))?;
        renamed[index as usize] = id;
    }
    Ok(Form::Structure(Arc::new(structure), (!order.is_sorted()).then(|| order.into())).into())
}

/// `order` has the index in the file of each event.
fn check_time(structure: &Structure, id: EventId, order: &[EventId]) -> Result<(), Flaw> {
    let (event, time_of) = (structure.event(id), |id| structure.event(id).time());
    let Some(&seen) = event.sees.iter().find(|&&seen| time_of(seen) > event.time()) else {
        return Ok(());
    };
    let [index, seen_index] = [id, seen].map(|it| order[it as usize]);
    let message = format!(
        "event {index} is at time {}, but sees event {seen_index}, which is at time {}",
        event.time(),
        time_of(seen)
    );
    let flaw = Flaw::new("time-goes-back", "", message);
    Err(match structure.event(seen).when().time {
        Some(_) => flaw,
        None => flaw.help("an event with no `time` is 1 later than the latest that it sees"),
    })
}

/// One entry of a `sees` list.
#[derive(Clone, Copy)]
struct Link {
    event: usize,
    position: usize,
    seen: usize,
}

impl Link {
    fn flaw(self, code: &'static str, message: String) -> Flaw {
        Flaw::new(code, format!("events[{}].sees[{}]", self.event, self.position), message)
    }
}

fn links(events: &[Event]) -> impl Iterator<Item = Link> {
    events.iter().enumerate().flat_map(|(event, Event { sees, .. })| {
        sees.iter().enumerate().map(move |(position, seen)| Link {
            event,
            position,
            seen: seen.0 as usize,
        })
    })
}

fn check_indices(events: &[Event]) -> Result<(), Flaw> {
    let Some(link) = links(events).find(|link| link.seen >= events.len()) else { return Ok(()) };
    let message = format!("event {} sees event {}, which does not exist", link.event, link.seen);
    Err(link
        .flaw("dangling-index", message)
        .help(format!("the events are numbered 0 to {}", events.len() - 1)))
}

/// Property (1). Depth first, so that an event is preceded only by earlier ones and by their pasts.
fn causal_order(events: &[Event]) -> Result<Vec<EventId>, Flaw> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        Begun,
        Done,
    }
    let mut visits = vec![Visit::NotYet; events.len()];
    let mut order = Vec::with_capacity(events.len());
    // Each event on the way down, with how many of its neighbours have been followed.
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..events.len() {
        path.extend((visits[root] == Visit::NotYet).then_some((root, 0)));
        while let Some((event, position)) = path.pop() {
            let Some(&Id(seen)) = events[event].sees.get(position) else {
                visits[event] = Visit::Done;
                order.push(event as EventId);
                continue;
            };
            let seen = seen as usize;
            visits[event] = Visit::Begun;
            path.push((event, position + 1));
            match visits[seen] {
                Visit::NotYet => path.push((seen, 0)),
                Visit::Begun => return Err(cycle(&path, Link { event, position, seen })),
                Visit::Done => {}
            }
        }
    }
    Ok(order)
}

fn cycle(path: &[(usize, usize)], closing: Link) -> Flaw {
    let around = path.iter().map(|&(event, _)| event).skip_while(|&event| event != closing.seen);
    let mut names: Vec<_> = around.chain([closing.seen]).map(|event| event.to_string()).collect();
    if names.len() > 10 {
        names.splice(4..names.len() - 4, ["...".into()]);
    }
    let message =
        format!("the events form a cycle, in which each sees the next: {}", names.join(", "));
    closing.flaw("cycle", message).help("an event cannot be in its own past (property 1)")
}

/// Property (2).
fn check_one_neighbour_per_device(events: &[Event]) -> Result<(), Flaw> {
    let mut last_link_to: FxHashMap<u32, Link> = FxHashMap::default();
    for link in links(events) {
        let Link { event, seen, .. } = link;
        let Id(device) = events[seen].device;
        if let Some(first) = last_link_to.insert(device, link).filter(|first| first.event == event)
        {
            let message = format!(
                "event {event} has two neighbour events on device {device}: {} and {seen}",
                first.seen
            );
            let help = "an event sees at most one event of each device (property 2)";
            return Err(link.flaw("two-neighbours", message).help(help));
        }
    }
    Ok(())
}

/// Property (3).
fn check_one_successor(events: &[Event]) -> Result<(), Flaw> {
    let mut successors = vec![None; events.len()];
    for link in links(events).filter(|link| events[link.seen].device == events[link.event].device) {
        let Link { event, seen, .. } = link;
        if let Some(first) = successors[seen].replace(event) {
            let device = events[event].device;
            let message =
                format!("events {first} and {event} both follow event {seen} on device {device}");
            let help = "an event is seen by at most one event of its own device (property 3)";
            return Err(link.flaw("two-successors", message).help(help));
        }
    }
    Ok(())
}
