//! The small-step network semantics (Section 4.2).
//!
//! Internal to semcheck: no stable API.

use std::sync::Arc;

use semcheck_device::{TreeEnv, ValueTree, fire};
use semcheck_events::{Environment, Step, Trace};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Emit, Fault, Setup, Stop};

/// N = ⟨τ, Σ; Ψ⟩
#[derive(Clone, Debug, Default)]
pub struct Configuration {
    environment: Arc<Environment>,
    /// Ψ, in the order of the environment's nodes.
    status: Vec<Inbox>,
}

/// Ψ(δ): the latest message from each sender, in order of sender.
#[derive(Clone, Debug, Default)]
pub struct Inbox(Vec<(DeviceId, Arc<Message>)>);

#[derive(Debug)]
pub struct Message {
    pub tree: ValueTree,
    pub stamp: Num,
}

/// A step that has been taken.
#[derive(Debug)]
pub enum Transition {
    Env,
    Fire { device: DeviceId, sent: Arc<Message> },
}

impl Transition {
    pub fn rule(&self) -> &'static str {
        match self {
            Transition::Env => "N-ENV",
            Transition::Fire { .. } => "N-FIR",
        }
    }
}

pub fn run(setup: &Setup<'_>, trace: &Trace, emit: Emit<'_>) -> Result<(), Stop> {
    let (mut network, mut event) = (Configuration::default(), 0);
    for step in trace.steps() {
        let transition = network
            .step(setup, trace.timeout.as_ref(), step)
            .map_err(|fault| Stop { event, fault })?;
        if let Transition::Fire { device, sent } = transition {
            emit(device, &sent.tree.root);
            event += 1;
        }
    }
    Ok(())
}

impl Configuration {
    /// `step` must be the next of a well-formed trace.
    pub fn step(
        &mut self,
        setup: &Setup<'_>,
        timeout: Option<&Num>,
        step: Step,
    ) -> Result<Transition, Fault> {
        match step {
            Step::Env(environment) => Ok(self.n_env(environment)),
            Step::Fire { device, time } => self.n_fir(setup, device, time, timeout),
        }
    }

    /// [N-FIR] A device forgets what is too old, evaluates the program, and sends its tree.
    fn n_fir(
        &mut self,
        setup: &Setup<'_>,
        device: DeviceId,
        now: Num,
        timeout: Option<&Num>,
    ) -> Result<Transition, Fault> {
        let position = |device| {
            self.environment.position(device).expect("a trace names only devices that are on")
        };
        let node = &self.environment.nodes[position(device)];
        let inbox = &mut self.status[position(device)];
        if let Some(timeout) = timeout {
            inbox.forget_before(&(&now - timeout));
        }
        let tree = fire(setup, device, &inbox.trees(), &node.inputs, &mut ())?;
        let sent = Arc::new(Message { tree, stamp: now });
        for &receiver in node.heard_by.iter().chain([&device]) {
            self.status[position(receiver)].receive(device, sent.clone());
        }
        Ok(Transition::Fire { device, sent })
    }

    /// [N-ENV] A device that stays keeps its trees, one that leaves loses them, and one that joins has none.
    fn n_env(&mut self, environment: Arc<Environment>) -> Transition {
        let mut kept = |device| {
            self.environment.position(device).map(|old| std::mem::take(&mut self.status[old]))
        };
        let status =
            environment.nodes.iter().map(|node| kept(node.device).unwrap_or_default()).collect();
        *self = Configuration { environment, status };
        Transition::Env
    }

    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// Ψ, in order of device.
    pub fn status(&self) -> impl Iterator<Item = (DeviceId, &Inbox)> {
        self.environment.nodes.iter().map(|node| node.device).zip(&self.status)
    }
}

impl Inbox {
    pub fn messages(&self) -> impl Iterator<Item = (DeviceId, &Message)> {
        self.0.iter().map(|(sender, message)| (*sender, &**message))
    }

    fn trees(&self) -> TreeEnv<'_> {
        TreeEnv::new(self.messages().map(|(sender, message)| (sender, &message.tree)))
    }

    /// The filter F of Example 4.1.
    fn forget_before(&mut self, oldest: &Num) {
        self.0.retain(|(_, message)| message.stamp >= *oldest);
    }

    fn receive(&mut self, sender: DeviceId, message: Arc<Message>) {
        match self.0.binary_search_by_key(&sender, |(known, _)| *known) {
            Ok(position) => self.0[position].1 = message,
            Err(position) => self.0.insert(position, (sender, message)),
        }
    }
}
