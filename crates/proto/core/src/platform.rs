//! The rules of Figure 4: `N ↣ N′`.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use semcheck_diagnostics::{Cause, Diagnostic, Limits};
use semcheck_inputs::DeviceId;

use crate::store::show_message;
use crate::term::show_number;
use crate::{Failure, Message, Program, Rule, State, Store, Transition, Watch};

/// A rule returns `None` or `false` where it is not enabled.
#[derive(Debug)]
pub struct Network<'a> {
    program: &'a Program,
    limits: Limits,
    devices: BTreeMap<DeviceId, Device<'a>>,
}

/// `a :: s`, with the links and the pending messages that start at `a`.
#[derive(Debug)]
struct Device<'a> {
    state: State<'a>,
    links: Vec<DeviceId>,
    pending: BTreeMap<DeviceId, Rc<Message>>,
    /// How many links lead to it.
    heard: usize,
}

impl<'a> Network<'a> {
    pub fn new(program: &'a Program, limits: &Limits) -> Network<'a> {
        Network { program, limits: *limits, devices: BTreeMap::new() }
    }

    /// Adds a device with an empty store, unless it is there. The paper has no rule for this.
    pub fn join(&mut self, a: DeviceId) {
        self.devices.entry(a).or_insert_with(|| {
            let state = State::new(self.program, Store::default(), &self.limits);
            Device { state, links: Vec::new(), pending: BTreeMap::new(), heard: 0 }
        });
    }

    pub fn devices(&self) -> impl Iterator<Item = DeviceId> {
        self.devices.keys().copied()
    }

    pub fn state(&self, a: DeviceId) -> Option<&State<'a>> {
        self.devices.get(&a).map(|device| &device.state)
    }

    /// The devices that hear `a`.
    pub fn links(&self, a: DeviceId) -> &[DeviceId] {
        self.devices.get(&a).map_or(&[], |device| &device.links)
    }

    /// [PC-DEVICE]
    pub fn device(&mut self, a: DeviceId, watch: Watch) -> Result<bool, Failure> {
        let Some(device) = self.devices.get_mut(&a).filter(|device| !device.state.is_final())
        else {
            return Ok(false);
        };
        device.state.step(&mut |step| {
            let mut under = [Rule::Device; 3];
            under[1..=step.under.len()].copy_from_slice(step.under);
            watch(Transition { under: &under[..=step.under.len()], ..step });
        })?;
        Ok(true)
    }

    /// [PC-RELOAD] Returns the result of the round. What was still pending from `a` is lost.
    pub fn reload(&mut self, a: DeviceId, watch: Watch) -> Result<Option<f64>, Failure> {
        let Some(device) = self.devices.get_mut(&a).filter(|device| device.state.is_final()) else {
            return Ok(None);
        };
        let result = device.state.restart()?;
        let message = Rc::new(std::mem::take(&mut device.state.store.outgoing));
        device.pending = device.links.iter().map(|&b| (b, message.clone())).collect();
        tell(watch, Rule::Reload, &|| {
            format!(
                "a{a} gives {}, and sends [{}] to {}",
                show_number(result),
                show_message(&message),
                names(&device.links)
            )
        });
        Ok(Some(result))
    }

    /// [PC-RECEIVE] The message replaces all that `b` had from `a`.
    pub fn receive(&mut self, a: DeviceId, b: DeviceId, watch: Watch) -> bool {
        let message = self.devices.get_mut(&a).and_then(|sender| sender.pending.remove(&b));
        let Some((message, receiver)) = message.zip(self.devices.get_mut(&b)) else { return false };
        tell(watch, Rule::Receive, &|| {
            format!("a{b} receives [{}] from a{a}", show_message(&message))
        });
        receiver.state.store.incoming.insert(a, message);
        true
    }

    /// [PC-MOVE] Links to devices that are not in the network are left out.
    pub fn relink(
        &mut self,
        a: DeviceId,
        mut links: Vec<DeviceId>,
        distances: BTreeMap<DeviceId, f64>,
        watch: Watch,
    ) {
        links.retain(|b| *b != a && self.devices.contains_key(b));
        let Some(device) = self.devices.get_mut(&a) else { return };
        if device.links != links || device.state.store.distances != distances {
            tell(watch, Rule::Move, &|| format!("a{a} is heard by {}", names(&links)));
            device.state.store.distances = distances;
            let old = std::mem::replace(&mut device.links, links.clone());
            for (b, change) in old.iter().map(|b| (b, -1)).chain(links.iter().map(|b| (b, 1))) {
                self.devices
                    .entry(*b)
                    .and_modify(|it| it.heard = it.heard.saturating_add_signed(change));
            }
        }
    }

    /// [PC-DROP] What others have received from the device stays in their stores.
    pub fn remove(&mut self, a: DeviceId, watch: Watch) -> Result<(), Failure> {
        if !self.devices.get(&a).is_some_and(|device| device.links.is_empty() && device.heard == 0)
        {
            let diagnostic =
                Diagnostic::because(Cause::Unsupported, format!("device {a} still has links"));
            return Err(Failure { rule: Rule::Drop, diagnostic });
        }
        tell(watch, Rule::Drop, &|| format!("a{a} leaves"));
        self.devices.remove(&a);
        Ok(())
    }

    /// [PC-SIGNAL]
    pub fn signal(&mut self, a: DeviceId, sensors: BTreeSet<i64>, watch: Watch) {
        if let Some(device) =
            self.devices.get_mut(&a).filter(|device| device.state.store.sensors != sensors)
        {
            tell(watch, Rule::Signal, &|| format!("the active sensors of a{a} are {sensors:?}"));
            device.state.store.sensors = sensors;
        }
    }
}

fn tell(watch: Watch, rule: Rule, outcome: &dyn Fn() -> String) {
    watch(Transition { rule, under: &[], outcome });
}

fn names(devices: &[DeviceId]) -> String {
    let names: Vec<_> = devices.iter().map(|device| format!("a{device}")).collect();
    if names.is_empty() { "no one".into() } else { names.join(", ") }
}
