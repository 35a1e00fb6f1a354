//! What is known of an evolution, event by event.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use semcheck_events::{EventId, Structure};

/// A table this small is not worth sweeping.
const SMALL: usize = 24;

/// A partial map from events. It holds only the events that were put in, so a small cluster costs
/// little, and it drops those that are behind the [`ReadableEvents`].
pub struct Table<T> {
    entries: FxHashMap<EventId, T>,
    after_last_sweep: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { entries: FxHashMap::default(), after_last_sweep: 0 }
    }
}

impl<T> Table<T> {
    pub fn get(&self, event: EventId) -> Option<&T> {
        self.entries.get(&event)
    }

    pub fn insert(&mut self, event: EventId, entry: T, readable: &ReadableEvents) {
        // Sweeping only after the table has doubled keeps the cost of an entry constant.
        if readable.forgets && self.entries.len() >= 2 * self.after_last_sweep + SMALL {
            self.entries.retain(|&event, _| readable.is_still_seen(event));
            self.after_last_sweep = self.entries.len();
        }
        self.entries.insert(event, entry);
    }
}

/// Which events can still be read, while the events are taken in order.
pub struct ReadableEvents<'a> {
    structure: &'a Structure,
    forgets: bool,
    now: EventId,
    /// For each event, the last that sees it, or itself.
    last_seen_by: OnceCell<Vec<EventId>>,
}

impl<'a> ReadableEvents<'a> {
    pub fn new(structure: &'a Structure, forgets: bool) -> ReadableEvents<'a> {
        ReadableEvents { structure, forgets, now: 0, last_seen_by: OnceCell::new() }
    }

    pub fn forgets(&self) -> bool {
        self.forgets
    }

    pub fn advance_to(&mut self, event: EventId) {
        self.now = event;
    }

    fn is_still_seen(&self, event: EventId) -> bool {
        let last_seen_by = self.last_seen_by.get_or_init(|| self.structure.last_seen_at());
        last_seen_by[event as usize] >= self.now
    }
}
