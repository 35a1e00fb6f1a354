//! Event structures (Section 3.1).

use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs, Senses};
use semcheck_number::Num;

use crate::Draw;
use crate::trace::ChangeInputs;

/// A position in a [`Structure`].
pub type EventId = u32;

/// A finite DAG that meets properties (1) to (3), with each event after those that it sees.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Structure {
    entries: Vec<Entry>,
    /// The neighbours of all events, end to end: there may be millions.
    seen: Vec<EventId>,
}

#[derive(Clone, Debug, PartialEq)]
struct Entry {
    device: DeviceId,
    seen_end: usize,
    inputs: Arc<Inputs>,
    time: Num,
    /// Whether the time was given, and not counted.
    has_time: bool,
    draw: Draw,
}

/// The clock and the chance of an event.
#[derive(Clone, Debug, Default)]
pub struct When {
    /// Without one, an event is 1 later than the latest that it sees, or else at 0.
    pub time: Option<Num>,
    pub draw: Draw,
}

/// One firing of one device.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    pub device: DeviceId,
    /// Its neighbour events, in order of their devices. Its own device's previous event is among
    /// them, unless it has just booted.
    pub sees: &'a [EventId],
    pub inputs: &'a Arc<Inputs>,
    entry: &'a Entry,
    structure: &'a Structure,
}

impl<'a> Event<'a> {
    pub fn time(&self) -> &'a Num {
        &self.entry.time
    }

    pub fn when(&self) -> When {
        When { time: self.entry.has_time.then(|| self.now()), draw: self.entry.draw }
    }

    /// The event of `sender` that it sees.
    fn seen_on(&self, sender: DeviceId) -> Option<EventId> {
        let found = self.sees.binary_search_by_key(&sender, |&seen| self.structure.device(seen));
        found.ok().map(|index| self.sees[index])
    }
}

impl Senses for Event<'_> {
    fn inputs(&self) -> &Inputs {
        self.inputs
    }

    fn now(&self) -> Num {
        self.time().clone()
    }

    fn time_heard(&self, sender: DeviceId) -> Option<Num> {
        self.seen_on(sender).map(|seen| self.structure.event(seen).now())
    }

    fn draw(&self) -> Num {
        self.entry.draw.into()
    }

    fn has_time(&self) -> bool {
        self.entry.has_time
    }
}

impl Structure {
    /// Appends an event that sees earlier ones. The caller answers for properties (2) and (3).
    pub fn push(
        &mut self,
        device: DeviceId,
        sees: impl IntoIterator<Item = EventId>,
        inputs: Arc<Inputs>,
    ) -> EventId {
        let when = When { time: None, draw: crate::draw(0, self.len() as u64) };
        self.push_at(device, sees, inputs, when)
    }

    /// As [`Structure::push`]. The caller also answers for the time not being before any that it sees.
    pub fn push_at(
        &mut self,
        device: DeviceId,
        sees: impl IntoIterator<Item = EventId>,
        inputs: Arc<Inputs>,
        When { time, draw }: When,
    ) -> EventId {
        let start = self.seen.len();
        self.seen.extend(sees);
        self.seen[start..].sort_unstable_by_key(|&seen| self.entries[seen as usize].device);
        let has_time = time.is_some();
        let time = time.unwrap_or_else(|| {
            let latest = self.seen[start..].iter().map(|&seen| self.event(seen).time()).max();
            latest.map_or(Num::ZERO, |latest| latest + &Num::ONE)
        });
        let seen_end = self.seen.len();
        self.entries.push(Entry { device, seen_end, inputs, time, has_time, draw });
        (self.entries.len() - 1) as EventId
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub fn event(&self, id: EventId) -> Event<'_> {
        let index = id as usize;
        let start = index.checked_sub(1).map_or(0, |before| self.entries[before].seen_end);
        let entry @ Entry { device, seen_end, inputs, .. } = &self.entries[index];
        Event {
            device: *device,
            sees: &self.seen[start..*seen_end],
            inputs,
            entry,
            structure: self,
        }
    }

    #[inline]
    pub fn device(&self, id: EventId) -> DeviceId {
        self.entries[id as usize].device
    }

    pub fn events(&self) -> impl DoubleEndedIterator<Item = (EventId, Event<'_>)> {
        (0..self.len() as EventId).map(|id| (id, self.event(id)))
    }

    /// For each event, the last one that sees it, or else itself. What it sent can be forgotten then.
    pub fn last_seen_at(&self) -> Vec<EventId> {
        let mut last: Vec<EventId> = (0..self.len() as EventId).collect();
        for (id, event) in self.events() {
            event.sees.iter().for_each(|&seen| last[seen as usize] = id);
        }
        last
    }

    /// ε⁻: the event of its own device that `id` sees.
    pub fn previous(&self, id: EventId) -> Option<EventId> {
        self.event(id).seen_on(self.device(id))
    }

    /// The devices that fire, in order of id.
    pub fn devices(&self) -> Vec<DeviceId> {
        distinct(self.entries.iter().map(|entry| entry.device))
    }

    /// The event and all that lead to it, in their order here, so that the event comes last.
    pub fn past(&self, id: EventId) -> Structure {
        let reached = self.leads_to(id);
        self.keeping(|id| reached[id as usize])
    }

    /// For each event, whether it is `id` or in its causal past.
    pub fn leads_to(&self, id: EventId) -> Vec<bool> {
        let mut reached = vec![false; self.len()];
        reached[id as usize] = true;
        for later in (0..=id).rev() {
            if reached[later as usize] {
                self.event(later).sees.iter().for_each(|&seen| reached[seen as usize] = true);
            }
        }
        reached
    }

    /// Only the events that `keep` accepts, and the links among them.
    pub fn keeping(&self, keep: impl Fn(EventId) -> bool) -> Structure {
        let mut kept = Structure::default();
        let mut renamed: Vec<Option<EventId>> = Vec::with_capacity(self.len());
        for (id, event) in self.events() {
            let sees = event.sees.iter().filter_map(|&seen| renamed[seen as usize]);
            let new = keep(id)
                .then(|| kept.push_at(event.device, sees, event.inputs.clone(), event.when()));
            renamed.push(new);
        }
        kept
    }

    /// The same events, with no times given.
    pub(crate) fn untimed(&self) -> Structure {
        self.retimed(|_| None)
    }

    /// The same events, each given its time, which then stays when others are taken away.
    pub fn timed(&self) -> Structure {
        self.retimed(|event| Some(event.now()))
    }

    fn retimed(&self, time: impl Fn(&Event) -> Option<Num>) -> Structure {
        let mut retimed = Structure::default();
        for (_, event) in self.events() {
            let when = When { time: time(&event), ..event.when() };
            retimed.push_at(event.device, event.sees.iter().copied(), event.inputs.clone(), when);
        }
        retimed
    }

    pub(crate) fn map_inputs(&self, change: ChangeInputs) -> Structure {
        let mut changed = self.clone();
        for entry in &mut changed.entries {
            entry.inputs = change(entry.device, &entry.inputs);
        }
        changed
    }
}

/// Sorted, and each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
