//! The event structure of a trace, in one pass over its steps.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use crate::{Environment, EventId, Step, Structure, Trace, When, draw};

impl Trace {
    /// The structure that N-COHERENCE defines.
    pub fn structure(&self, limits: &Limits) -> Result<Structure, Exceeded> {
        limits.check(Limit::Events, self.len())?;
        let mut structure = Structure::default();
        let mut sent = Sent::default();
        let mut clock = Clock::default();
        for step in self.steps() {
            match step {
                Step::Env(environment) => sent.forget_devices_outside(environment),
                Step::Fire { device, time } => {
                    limits.check_memory()?;
                    let Some(here) = sent.environment.position(device) else { continue };
                    let oldest = clock.oldest_event_alive(time.clone(), self.timeout.as_ref());
                    let inputs = sent.environment.nodes[here].inputs.clone();
                    let when =
                        When { time: Some(time), draw: draw(self.seed, structure.len() as u64) };
                    let event =
                        structure.push_at(device, sent.latest_to(here, oldest), inputs, when);
                    sent.record(here, event);
                }
            }
        }
        Ok(structure)
    }
}

/// For each device that is on, the latest event of each device that was sent to it since it booted.
#[derive(Default)]
struct Sent {
    environment: Arc<Environment>,
    /// In the order of the environment's nodes, and each sorted by sender.
    latest: Vec<Vec<(DeviceId, EventId)>>,
}

impl Sent {
    fn forget_devices_outside(&mut self, environment: Arc<Environment>) {
        let kept =
            environment.nodes.iter().map(|node| match self.environment.position(node.device) {
                Some(before) => mem::take(&mut self.latest[before]),
                None => Vec::new(),
            });
        self.latest = kept.collect();
        self.environment = environment;
    }

    fn latest_to(&mut self, receiver: usize, oldest: EventId) -> impl Iterator<Item = EventId> {
        self.latest[receiver].retain(|&(_, event)| event >= oldest);
        self.latest[receiver].iter().map(|&(_, event)| event)
    }

    fn record(&mut self, sender: usize, event: EventId) {
        let node = &self.environment.nodes[sender];
        let hearers = node.heard_by.iter().filter_map(|&hearer| self.environment.position(hearer));
        for receiver in hearers.chain([sender]) {
            let latest = &mut self.latest[receiver];
            match latest.binary_search_by_key(&node.device, |&(device, _)| device) {
                Ok(index) => latest[index].1 = event,
                Err(index) => latest.insert(index, (node.device, event)),
            }
        }
    }
}

/// Time never goes back, so the events that have timed out are those before some index.
#[derive(Default)]
struct Clock {
    oldest_alive: EventId,
    /// Of the events from that one on.
    times: VecDeque<Num>,
}

impl Clock {
    /// To be called once for each event, in order.
    fn oldest_event_alive(&mut self, now: Num, timeout: Option<&Num>) -> EventId {
        if let Some(timeout) = timeout {
            let earliest = &now - timeout;
            while self.times.pop_front_if(|time| *time < earliest).is_some() {
                self.oldest_alive += 1;
            }
            self.times.push_back(now);
        }
        self.oldest_alive
    }
}
