//! The event structure of a trace (Section 6.2), found without running a program.
//!
//! This is the condition as the paper states it, which takes cubic time. `quick` finds the same
//! structure in one pass, and is tested against it.

mod quick;

use std::sync::Arc;

use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use crate::{Environment, EventId, Node, Step, Structure, Trace, When, draw};

/// A trace, laid out so that any two of its events can be compared.
pub struct Coherence {
    timeout: Option<Num>,
    seed: u64,
    environments: Vec<Arc<Environment>>,
    firings: Vec<Firing>,
}

struct Firing {
    device: DeviceId,
    time: Num,
    /// Which of the environments was in force.
    environment: usize,
}

impl Coherence {
    pub const RULE: &'static str = "N-COHERENCE";

    pub fn of(trace: &Trace) -> Coherence {
        let (mut environments, mut firings) = (Vec::new(), Vec::new());
        for step in trace.steps() {
            match step {
                Step::Env(environment) => environments.push(environment),
                Step::Fire { device, time } => {
                    firings.push(Firing { device, time, environment: environments.len() - 1 })
                }
            }
        }
        Coherence { timeout: trace.timeout.clone(), seed: trace.seed, environments, firings }
    }

    /// [N-COHERENCE] neigh(ε, ε′), or else the first premise that fails.
    pub fn neigh(&self, event: usize, earlier: usize) -> Result<(), &'static str> {
        let (now, then) = (&self.firings[event], &self.firings[earlier]);
        let reaches = |firing: &Firing| {
            firing.device == now.device || self.node(firing).heard_by.contains(&now.device)
        };
        let overtakes = |later: &Firing| later.device == then.device && reaches(later);
        let is_on = |environment: &Arc<Environment>| environment.node(now.device).is_some();
        let is_recent = |timeout: &Num| then.time >= &now.time - timeout;

        premise(earlier < event, "not before")?;
        premise(reaches(then), "not sent")?;
        premise(!self.firings[earlier + 1..event].iter().any(overtakes), "overtaken")?;
        premise(
            self.environments[then.environment..=now.environment].iter().all(is_on),
            "rebooted",
        )?;
        premise(self.timeout.as_ref().is_none_or(is_recent), "timed out")
    }

    /// What [`Trace::structure`] must give.
    pub fn structure(&self) -> Structure {
        let mut structure = Structure::default();
        for (event, firing) in self.firings.iter().enumerate() {
            let sees = (0..self.firings.len()).filter(|&other| self.neigh(event, other).is_ok());
            let inputs = self.node(firing).inputs.clone();
            let when =
                When { time: Some(firing.time.clone()), draw: draw(self.seed, event as u64) };
            structure.push_at(firing.device, sees.map(|seen| seen as EventId), inputs, when);
        }
        structure
    }

    fn node(&self, firing: &Firing) -> &Node {
        let node = self.environments[firing.environment].node(firing.device);
        node.expect("in a trace, only a device that is on fires")
    }
}

fn premise(holds: bool, failure: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(failure) }
}
