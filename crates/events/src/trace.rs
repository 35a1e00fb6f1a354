//! Traces: the sequences of transitions of Section 4.2.

use std::sync::Arc;

use semcheck_number::Num;
use semcheck_values::{DeviceId, Inputs};

/// A topology τ and sensors Σ over one set of devices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Environment {
    /// The devices that are on, sorted by id.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub device: DeviceId,
    /// τ(δ): the devices that hear this one, sorted.
    pub heard_by: Vec<DeviceId>,
    /// Σ(δ)
    pub inputs: Arc<Inputs>,
}

impl Environment {
    /// Where `device` is among the nodes, if it is on.
    #[inline]
    pub fn position(&self, device: DeviceId) -> Option<usize> {
        match self.nodes.get(device as usize) {
            Some(node) if node.device == device => Some(device as usize),
            _ => self.nodes.binary_search_by_key(&device, |node| node.device).ok(),
        }
    }

    #[inline]
    pub fn node(&self, device: DeviceId) -> Option<&Node> {
        self.position(device).map(|position| &self.nodes[position])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Replaces the whole environment.
    Env(Arc<Environment>),
    Fire {
        device: DeviceId,
        time: Num,
    },
}

/// In a trace, only a device that is on fires, no link leads to one that is off, and time never
/// goes back. Its events are its `Fire` steps, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// A tree stamped before `now - timeout` is dropped.
    pub timeout: Option<Num>,
    steps: Vec<Step>,
}

impl Trace {
    /// The caller answers for the steps being well formed.
    pub fn new(timeout: Option<Num>, steps: Vec<Step>) -> Trace {
        Trace { timeout, steps }
    }

    /// A long trace is produced as it is read, and never held whole.
    pub fn steps(&self) -> Box<dyn Iterator<Item = Step> + '_> {
        Box::new(self.steps.iter().cloned())
    }
}
