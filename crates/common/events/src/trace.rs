//! Traces: the sequences of transitions of Section 4.2.

use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs};
use semcheck_number::Num;

use crate::World;

/// Gives new inputs for a device, from those that it had.
pub(crate) type ChangeInputs<'a> = &'a mut dyn FnMut(DeviceId, &Arc<Inputs>) -> Arc<Inputs>;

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

    pub(crate) fn map_inputs(&self, change: ChangeInputs) -> Arc<Environment> {
        let nodes = self.nodes.iter().map(|node| Node {
            device: node.device,
            heard_by: node.heard_by.clone(),
            inputs: change(node.device, &node.inputs),
        });
        Arc::new(Environment { nodes: nodes.collect() })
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
    /// Gives each event its draw.
    pub seed: u64,
    pub(crate) script: Script,
}

/// Where the steps of a trace come from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Script {
    Listed(Vec<Step>),
    /// In each round every device fires, in order of id, and then time advances by 1.
    Rounds(Arc<Environment>, u64),
    World(Arc<World>),
}

impl Trace {
    /// The caller answers for the steps being well formed.
    pub fn new(timeout: Option<Num>, steps: Vec<Step>) -> Trace {
        Trace { timeout, seed: 0, script: Script::Listed(steps) }
    }

    #[must_use]
    pub fn seeded(self, seed: u64) -> Trace {
        Trace { seed, ..self }
    }

    /// A long trace is produced as it is read, and never held whole.
    pub fn steps(&self) -> Box<dyn Iterator<Item = Step> + '_> {
        match &self.script {
            Script::Listed(steps) => Box::new(steps.iter().cloned()),
            Script::Rounds(environment, rounds) => {
                let firings = (0..*rounds as i64).flat_map(|round| {
                    let fire =
                        move |node: &Node| Step::Fire { device: node.device, time: round.into() };
                    environment.nodes.iter().map(fire)
                });
                Box::new(std::iter::once(Step::Env(environment.clone())).chain(firings))
            }
            Script::World(world) => Box::new(world.steps()),
        }
    }

    /// The number of its events.
    pub fn len(&self) -> usize {
        match &self.script {
            Script::Listed(steps) => {
                steps.iter().filter(|step| matches!(step, Step::Fire { .. })).count()
            }
            Script::Rounds(environment, rounds) => environment.nodes.len() * *rounds as usize,
            Script::World(world) => world.firings() as usize,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The environments that are written out, each with its index among the steps. A world has none.
    pub(crate) fn environments(&self) -> Vec<(usize, &Environment)> {
        match &self.script {
            Script::Listed(steps) => (steps.iter().enumerate())
                .filter_map(|(index, step)| match step {
                    Step::Env(environment) => Some((index, &**environment)),
                    Step::Fire { .. } => None,
                })
                .collect(),
            Script::Rounds(environment, _) => vec![(0, environment)],
            Script::World(_) => Vec::new(),
        }
    }

    /// Changes the inputs in each of [`Trace::environments`].
    pub(crate) fn map_inputs(&self, change: ChangeInputs) -> Trace {
        let script = match &self.script {
            Script::Listed(steps) => Script::Listed(
                (steps.iter())
                    .map(|step| match step {
                        Step::Env(environment) => Step::Env(environment.map_inputs(change)),
                        Step::Fire { .. } => step.clone(),
                    })
                    .collect(),
            ),
            Script::Rounds(environment, rounds) => {
                Script::Rounds(environment.map_inputs(change), *rounds)
            }
            Script::World(_) => self.script.clone(),
        };
        self.with_script(script)
    }

    pub(crate) fn with_script(&self, script: Script) -> Trace {
        Trace { timeout: self.timeout.clone(), seed: self.seed, script }
    }
}
