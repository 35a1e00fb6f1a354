//! The part of a structure that is small enough to read.

use std::collections::BTreeSet;

use semcheck_events::{EventId, Structure};
use semcheck_inputs::DeviceId;

const MOST_DEVICES: usize = 9;
const FEWEST_DEVICES: usize = 4;
const MOST_LINKS: usize = 120;
const MOST_EVENTS: usize = 54;
/// What has to be cut in any case is cut to fit a page.
const MOST_EVENTS_IF_CUT: usize = 24;
const MOST_EVENTS_OF_A_DEVICE: usize = 12;

pub struct Window {
    /// Both in order.
    pub devices: Vec<DeviceId>,
    pub events: Vec<EventId>,
}

impl Window {
    /// On the `chosen` devices, or else those nearest to `focus`. It gives up devices and then
    /// events until its arrows can be told apart.
    pub fn of(structure: &Structure, chosen: &[DeviceId], focus: Option<EventId>) -> Window {
        let centre = focus.map(|event| structure.device(event));
        let mut devices: Vec<DeviceId> = match chosen {
            [] => nearest(structure, centre.unwrap_or_else(|| structure.device(0))),
            _ => centre.into_iter().chain(chosen.iter().copied()).take(MOST_EVENTS).collect(),
        };
        let mut most_events = MOST_EVENTS;
        loop {
            let most = most_events.min(MOST_EVENTS_OF_A_DEVICE * devices.len());
            let window = Window::on(structure, &devices, most, focus);
            let is_cut = window.events.len() < structure.len();
            let is_dense = window.links(structure).len() > MOST_LINKS;
            if is_dense && chosen.is_empty() && devices.len() > FEWEST_DEVICES {
                devices.pop();
            } else if is_dense || (is_cut && window.events.len() > MOST_EVENTS_IF_CUT) {
                most_events = most - most.div_ceil(10);
            } else {
                return window;
            }
        }
    }

    /// The first events of `devices`; if `focus` is not among them, those that lead up to it.
    fn on(
        structure: &Structure,
        devices: &[DeviceId],
        most: usize,
        focus: Option<EventId>,
    ) -> Window {
        let is_shown = |event: &EventId| devices.contains(&structure.device(*event));
        let mut events: Vec<_> =
            (0..structure.len() as EventId).filter(is_shown).take(most).collect();
        if let Some(focus) = focus.filter(|focus| !events.contains(focus)) {
            events = (0..=focus).rev().filter(is_shown).take(most).collect();
            events.reverse();
        }
        let devices: BTreeSet<_> = events.iter().map(|&event| structure.device(event)).collect();
        Window { devices: devices.into_iter().collect(), events }
    }

    /// From each of its events to each that sees it, by position.
    pub fn links(&self, structure: &Structure) -> Vec<(usize, usize)> {
        let into = |(to, &event): (usize, &EventId)| {
            let sees = structure.event(event).sees.iter();
            sees.filter_map(move |&seen| Some((self.position(seen)?, to)))
        };
        self.events.iter().enumerate().flat_map(into).collect()
    }

    pub fn position(&self, event: EventId) -> Option<usize> {
        self.events.binary_search(&event).ok()
    }

    /// For each of its events, whether a chain of events leads from there to `focus`.
    pub fn causal_past(&self, structure: &Structure, focus: EventId) -> Vec<bool> {
        let reached = structure.leads_to(focus);
        self.events.iter().map(|&event| reached[event as usize]).collect()
    }

    pub fn note(&self, structure: &Structure) -> Option<String> {
        let (events, devices) = (self.events.len(), self.devices.len());
        (events < structure.len()).then(|| {
            format!(
                "This is a window on {events} of the {} events and {devices} of the {} devices. \
                 Arrows from outside it are left out.",
                structure.len(),
                structure.devices().len()
            )
        })
    }
}

/// Devices in order of hops from `centre`, and then of id.
fn nearest(structure: &Structure, centre: DeviceId) -> Vec<DeviceId> {
    let mut found = vec![centre];
    while found.len() < MOST_DEVICES {
        let mut next = BTreeSet::new();
        for (_, event) in structure.events().filter(|(_, event)| found.contains(&event.device)) {
            next.extend(event.sees.iter().map(|&seen| structure.device(seen)));
        }
        next.retain(|device| !found.contains(device));
        if next.is_empty() {
            next.extend(structure.devices().into_iter().filter(|device| !found.contains(device)));
        }
        if next.is_empty() {
            break;
        }
        let room = MOST_DEVICES - found.len();
        found.extend(next.into_iter().take(room));
    }
    found
}
