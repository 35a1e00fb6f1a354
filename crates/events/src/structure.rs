//! Event structures (Section 3.1).

use std::sync::Arc;

use semcheck_values::{DeviceId, Inputs};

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
}

/// One firing of one device.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    pub device: DeviceId,
    /// Its neighbour events, in order of their devices. Its own device's previous event is among
    /// them, unless it has just booted.
    pub sees: &'a [EventId],
    pub inputs: &'a Arc<Inputs>,
}

impl Structure {
    /// Appends an event that sees earlier ones. The caller answers for properties (2) and (3).
    pub fn push(
        &mut self,
        device: DeviceId,
        sees: impl IntoIterator<Item = EventId>,
        inputs: Arc<Inputs>,
    ) -> EventId {
        let start = self.seen.len();
        self.seen.extend(sees);
        self.seen[start..].sort_unstable_by_key(|&seen| self.entries[seen as usize].device);
        self.entries.push(Entry { device, seen_end: self.seen.len(), inputs });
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
        let Entry { device, seen_end, inputs } = &self.entries[index];
        Event { device: *device, sees: &self.seen[start..*seen_end], inputs }
    }

    #[inline]
    pub fn device(&self, id: EventId) -> DeviceId {
        self.entries[id as usize].device
    }

    pub fn events(&self) -> impl DoubleEndedIterator<Item = (EventId, Event<'_>)> {
        (0..self.len() as EventId).map(|id| (id, self.event(id)))
    }

    /// ε⁻: the event of its own device that `id` sees.
    pub fn previous(&self, id: EventId) -> Option<EventId> {
        let Event { device, sees, .. } = self.event(id);
        sees.binary_search_by_key(&device, |&seen| self.device(seen)).ok().map(|index| sees[index])
    }
}
