//! The small-step network semantics, over any kind of message.
//!
//! The rules are those of Section 4.2 of *A Higher-Order Calculus of Computational Fields*.
//!
//! Internal to semcheck: no stable API.

use std::sync::Arc;

use semcheck_events::{Environment, Step, Trace, draw};
use semcheck_inputs::{DeviceId, Inputs, Senses};
use semcheck_number::Num;

/// A device semantics: what a device sends, given what it has heard and what it senses.
pub trait Fire {
    type Message;
    type Fault;

    /// `heard` is in order of sender, and has the device's own last message unless it has just booted.
    fn fire<'a>(
        &self,
        device: DeviceId,
        heard: impl Iterator<Item = (DeviceId, &'a Self::Message)>,
        senses: &dyn Senses,
    ) -> Result<Self::Message, Self::Fault>
    where
        Self::Message: 'a;
}

/// N = ⟨τ, Σ; Ψ⟩
#[derive(Clone, Debug)]
pub struct Configuration<M> {
    environment: Arc<Environment>,
    /// Ψ, in the order of the environment's nodes.
    status: Vec<Inbox<M>>,
    /// The seed and the number of the next event give that event its draw.
    seed: u64,
    events: u64,
}

/// Ψ(δ): the latest message from each sender, in order of sender.
#[derive(Clone, Debug)]
pub struct Inbox<M>(Vec<(DeviceId, Arc<Stamped<M>>)>);

#[derive(Debug)]
pub struct Stamped<M> {
    pub message: M,
    pub stamp: Num,
}

/// A step that has been taken.
#[derive(Debug)]
pub enum Transition<M> {
    Env,
    Fire { device: DeviceId, sent: Arc<Stamped<M>> },
}

impl<M> Transition<M> {
    pub fn rule(&self) -> &'static str {
        match self {
            Transition::Env => "N-ENV",
            Transition::Fire { .. } => "N-FIR",
        }
    }
}

/// Tells `emit` what each event sends. Fails with the first event that has nothing to send.
pub fn run<F: Fire>(
    semantics: &F,
    trace: &Trace,
    mut emit: impl FnMut(DeviceId, &F::Message),
) -> Result<(), (usize, F::Fault)> {
    let (mut network, mut event) = (Configuration::seeded(trace.seed), 0);
    for step in trace.steps() {
        let transition = network
            .step(semantics, trace.timeout.as_ref(), step)
            .map_err(|fault| (event, fault))?;
        if let Transition::Fire { device, sent } = transition {
            emit(device, &sent.message);
            event += 1;
        }
    }
    Ok(())
}

impl<M> Default for Configuration<M> {
    fn default() -> Self {
        Configuration::seeded(0)
    }
}

impl<M> Configuration<M> {
    /// With no devices yet.
    pub fn seeded(seed: u64) -> Self {
        Configuration { environment: Arc::default(), status: Vec::new(), seed, events: 0 }
    }

    /// `step` must be the next of a well-formed trace.
    pub fn step<F: Fire<Message = M>>(
        &mut self,
        semantics: &F,
        timeout: Option<&Num>,
        step: Step,
    ) -> Result<Transition<M>, F::Fault> {
        match step {
            Step::Env(environment) => Ok(self.n_env(environment)),
            Step::Fire { device, time } => self.n_fir(semantics, device, time, timeout),
        }
    }

    /// [N-FIR] A device forgets what is too old, evaluates the program, and sends its tree.
    fn n_fir<F: Fire<Message = M>>(
        &mut self,
        semantics: &F,
        device: DeviceId,
        now: Num,
        timeout: Option<&Num>,
    ) -> Result<Transition<M>, F::Fault> {
        let position = |device| {
            self.environment.position(device).expect("a trace names only devices that are on")
        };
        let node = &self.environment.nodes[position(device)];
        let inbox = &mut self.status[position(device)];
        if let Some(timeout) = timeout {
            inbox.forget_before(&(&now - timeout));
        }
        let heard = inbox.messages().map(|(sender, sent)| (sender, &sent.message));
        let (inputs, seed, event) = (&*node.inputs, self.seed, self.events);
        let message =
            semantics.fire(device, heard, &Firing { inputs, inbox, now: &now, seed, event })?;
        self.events += 1;
        let sent = Arc::new(Stamped { message, stamp: now });
        for &receiver in node.heard_by.iter().chain([&device]) {
            self.status[position(receiver)].receive(device, sent.clone());
        }
        Ok(Transition::Fire { device, sent })
    }

    /// [N-ENV] A device that stays keeps its trees, one that leaves loses them, and one that joins has none.
    fn n_env(&mut self, environment: Arc<Environment>) -> Transition<M> {
        let mut kept = |device| {
            self.environment.position(device).map(|old| std::mem::take(&mut self.status[old].0))
        };
        let status = environment
            .nodes
            .iter()
            .map(|node| Inbox(kept(node.device).unwrap_or_default()))
            .collect();
        (self.environment, self.status) = (environment, status);
        Transition::Env
    }

    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// Ψ, in order of device.
    pub fn status(&self) -> impl Iterator<Item = (DeviceId, &Inbox<M>)> {
        self.environment.nodes.iter().map(|node| node.device).zip(&self.status)
    }
}

impl<M> Inbox<M> {
    pub fn messages(&self) -> impl Iterator<Item = (DeviceId, &Stamped<M>)> {
        self.0.iter().map(|(sender, message)| (*sender, &**message))
    }

    /// The filter F of Example 4.1.
    fn forget_before(&mut self, oldest: &Num) {
        self.0.retain(|(_, message)| message.stamp >= *oldest);
    }

    fn receive(&mut self, sender: DeviceId, message: Arc<Stamped<M>>) {
        match self.0.binary_search_by_key(&sender, |(known, _)| *known) {
            Ok(position) => self.0[position].1 = message,
            Err(position) => self.0.insert(position, (sender, message)),
        }
    }
}

/// What a device senses as it fires. It knows the time of each message from its stamp.
struct Firing<'a, M> {
    inputs: &'a Inputs,
    inbox: &'a Inbox<M>,
    now: &'a Num,
    seed: u64,
    event: u64,
}

impl<M> Senses for Firing<'_, M> {
    fn inputs(&self) -> &Inputs {
        self.inputs
    }

    fn now(&self) -> Num {
        self.now.clone()
    }

    fn time_heard(&self, sender: DeviceId) -> Option<Num> {
        let position = self.inbox.0.binary_search_by_key(&sender, |(known, _)| *known).ok()?;
        Some(self.inbox.0[position].1.stamp.clone())
    }

    fn draw(&self) -> Num {
        draw(self.seed, self.event).into()
    }
}
