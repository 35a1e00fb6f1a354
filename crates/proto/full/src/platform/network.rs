//! N ↠ N′: the rules of Figure 13, and two of ours for what it leaves out.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::Proof;
use semcheck_inputs::{DeviceId, Sensors};
use semcheck_number::Num;

use crate::device::{brief, meta_store};
use crate::store::{Actuators, Displacement, Import, Io, Store, Universal, Vector};
use crate::{Fault, Round, Rule, RuleSet, Setup, Tree};

/// N: the devices, each with its outgoing links and the messages that are pending for it.
#[derive(Default)]
pub struct Network {
    devices: FxHashMap<DeviceId, Site>,
    rounds: usize,
    pub fired: RuleSet,
    pub(super) watch: Option<Watch>,
}

/// a :: ⟨Σ⟩e
#[derive(Default)]
pub(super) struct Site {
    /// The round that has reached a value and waits for RELOAD. With none, the expression is e_p.
    finished: Option<Round>,
    memory: Tree,
    /// When the memory was written.
    pub remembered: Option<Stamp>,
    pub signals: Signals,
    actuators: Actuators,
    pub imports: BTreeMap<DeviceId, Arc<Message>>,
    pub metric: BTreeMap<DeviceId, Link>,
    pub links: Vec<DeviceId>,
    incoming_links: usize,
    pending: BTreeMap<DeviceId, Arc<Message>>,
    /// Where the last message went.
    addressees: Vec<DeviceId>,
}

pub(super) struct Message {
    export: Tree,
    pub sent: Stamp,
}

#[derive(Clone)]
pub(super) struct Stamp {
    /// The round, counted over the whole network.
    pub event: usize,
    pub time: Num,
}

/// V, without the lag, which follows from the age of a message.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub delay: f64,
    pub range: Num,
    pub vector: Vector,
}

/// What the platform tells a device about the world.
#[derive(Clone, Debug)]
pub struct Signals {
    pub now: Num,
    pub position: Option<Vector>,
    pub readings: Sensors,
    pub universal: Universal,
}

/// The steps of one device that lead up to one of its rounds.
pub(super) struct Watch {
    pub device: DeviceId,
    pub event: usize,
    pub steps: Vec<Proof>,
}

/// A rule whose premises do not hold in this configuration.
#[derive(Clone, Debug)]
pub enum Disabled {
    /// The rule, and the way in which it fails.
    Rule(Rule, &'static str),
    /// The device is stuck.
    Device(Fault),
}

type Step<T = ()> = Result<T, Disabled>;

impl Network {
    /// [P-DEVICE] A device evaluates the program to its end, since rounds are atomic.
    pub fn device(&mut self, setup: &Setup, a: DeviceId) -> Step<&Round> {
        let event = self.rounds;
        let prove = self.watch.as_ref().is_some_and(|watch| watch.event == event);
        let site = self.between_rounds(Rule::Device, a)?;
        let mut round =
            meta_store(setup, &site.store(a), event, prove).map_err(Disabled::Device)?;
        self.fired.merge(round.fired);
        let judgement = || format!("{a} :: ⟨Σ⟩e_p ↠ {a} :: ⟨Σ′⟩{}", brief(&round.value));
        if let Some(step) = self.note(Rule::Device, a, judgement) {
            step.premises.extend(round.proof.take());
        }
        Ok(self.between_rounds(Rule::Device, a)?.finished.insert(round))
    }

    /// [P-RELOAD] The program is restored, and the export replaces what is still undelivered.
    pub fn reload(&mut self, a: DeviceId) -> Step {
        let disabled = || Disabled::Rule(Rule::Reload, "not finished");
        let site = self.devices.get_mut(&a).ok_or_else(disabled)?;
        let Round { memory, export, actuators, .. } = site.finished.take().ok_or_else(disabled)?;
        let sent = Stamp { event: self.rounds, time: site.signals.now.clone() };
        (site.memory, site.remembered, site.actuators) = (memory, Some(sent.clone()), actuators);
        let neighbours = site.links.clone();
        for earlier in std::mem::replace(&mut site.addressees, neighbours.clone()) {
            self.devices.entry(earlier).and_modify(|to| drop(to.pending.remove(&a)));
        }
        let message = Arc::new(Message { export, sent });
        for &neighbour in &neighbours {
            self.devices
                .entry(neighbour)
                .and_modify(|to| drop(to.pending.insert(a, message.clone())));
        }
        self.note(Rule::Reload, a, || format!("{a} ≫ [{}] {neighbours:?}", brief(&message.export)));
        self.rounds += 1;
        Ok(())
    }

    /// [P-RECEIVE] Between rounds, a pending message replaces the import from its sender.
    pub fn receive(&mut self, a: DeviceId, sender: DeviceId) -> Step {
        let site = self.between_rounds(Rule::Receive, a)?;
        let message =
            site.pending.remove(&sender).ok_or(Disabled::Rule(Rule::Receive, "no message"))?;
        site.imports.insert(sender, message.clone());
        self.note(Rule::Receive, a, || {
            format!("{a} :: imp({sender} ↦ {})", brief(&message.export))
        });
        Ok(())
    }

    /// [P-MOVE] A device gets new outgoing links, and new entries in its metric.
    pub fn relink(
        &mut self,
        a: DeviceId,
        links: &[DeviceId],
        metric: Vec<(DeviceId, Link)>,
    ) -> Step {
        if !links.iter().all(|to| self.devices.contains_key(to)) {
            return Err(Disabled::Rule(Rule::Move, "absent neighbour"));
        }
        let site = self.between_rounds(Rule::Move, a)?;
        site.metric.extend(metric.iter().cloned());
        for to in std::mem::replace(&mut site.links, links.to_vec()) {
            self.devices.entry(to).and_modify(|to| to.incoming_links -= 1);
        }
        for &to in links {
            self.devices.entry(to).and_modify(|to| to.incoming_links += 1);
        }
        self.note(Rule::Move, a, || {
            let ranges =
                metric.iter().map(|(other, link)| format!(", {other} is at {}", link.range));
            format!("{a} ⟼ {links:?}{}", ranges.collect::<String>())
        });
        Ok(())
    }

    /// [P-DROP] A device with no links to it or from it leaves, with all that it holds.
    pub fn leave(&mut self, a: DeviceId) -> Step {
        let is_cut_off = |site: &&Site| site.links.is_empty() && site.incoming_links == 0;
        self.devices.get(&a).filter(is_cut_off).ok_or(Disabled::Rule(Rule::Drop, "linked"))?;
        self.devices.remove(&a);
        self.note(Rule::Drop, a, || format!("N | {a} :: s ↠ N"));
        Ok(())
    }

    /// [P-SIGNAL] Between rounds, the platform sets the sensors and takes over the actuators.
    pub fn signal(&mut self, a: DeviceId, signals: Signals) -> Step<Actuators> {
        let site = self.between_rounds(Rule::Signal, a)?;
        let actuators = std::mem::take(&mut site.actuators);
        site.signals = signals.clone();
        self.note(Rule::Signal, a, || {
            let sensed =
                signals.readings.iter().map(|(name, value)| format!(", {name} := {value}"));
            let acted =
                actuators.iter().map(|(name, value)| format!("; takes {name} := {}", brief(value)));
            let rest = brief(&sensed.collect::<String>());
            format!("{a} :: io(dt := {}{rest}){}", signals.universal.dt, acted.collect::<String>())
        });
        Ok(actuators)
    }

    /// [P-JOIN] A device that is not in the network enters it, with an empty store and no links.
    pub fn join(&mut self, a: DeviceId) -> Step {
        if self.devices.contains_key(&a) {
            return Err(Disabled::Rule(Rule::Join, "present"));
        }
        self.devices.insert(a, Site::default());
        self.note(Rule::Join, a, || format!("N ↠ N | {a} :: ⟨□ : •⟩e_p"));
        Ok(())
    }

    /// [P-EXPIRE] Between rounds, a device forgets an import, or its memory if `about` is itself.
    pub fn expire(&mut self, a: DeviceId, about: DeviceId) -> Step {
        let site = self.between_rounds(Rule::Expire, a)?;
        if about == a {
            (site.memory, site.remembered) = Default::default();
        }
        site.imports.remove(&about);
        site.metric.remove(&about);
        self.note(Rule::Expire, a, || format!("{a} forgets the tree of {about}"));
        Ok(())
    }

    fn between_rounds(&mut self, rule: Rule, a: DeviceId) -> Step<&mut Site> {
        self.devices
            .get_mut(&a)
            .filter(|site| site.finished.is_none())
            .ok_or(Disabled::Rule(rule, "mid-round"))
    }

    pub(super) fn site(&self, a: DeviceId) -> Option<&Site> {
        self.devices.get(&a)
    }

    /// Whether the message that `sender` made in round `event` still waits for `a`.
    pub(super) fn is_pending(&self, a: DeviceId, sender: DeviceId, event: usize) -> bool {
        let message = self.site(a).and_then(|site| site.pending.get(&sender));
        message.is_some_and(|message| message.sent.event == event)
    }

    /// How many rounds have been reloaded.
    pub(super) fn rounds(&self) -> usize {
        self.rounds
    }

    fn note(
        &mut self,
        rule: Rule,
        a: DeviceId,
        judgement: impl FnOnce() -> String,
    ) -> Option<&mut Proof> {
        self.fired.insert(rule);
        let watch =
            self.watch.as_mut().filter(|watch| watch.device == a && watch.event >= self.rounds)?;
        if rule == Rule::Reload && watch.event > self.rounds {
            watch.steps.clear();
            return None;
        }
        watch.steps.push(Proof { rule: rule.name(), judgement: judgement(), premises: Vec::new() });
        watch.steps.last_mut()
    }
}

impl Site {
    pub fn finished(&self) -> Option<&Round> {
        self.finished.as_ref()
    }

    pub fn store(&self, device: DeviceId) -> Store<'_> {
        let Signals { now, position, readings, universal } = &self.signals;
        let imports = self.imports.iter().map(|(&sender, message)| {
            let lag = (now - &message.sent.time).to_f64();
            let metric = match self.metric.get(&sender) {
                Some(Link { delay, range, vector }) => {
                    Displacement { lag, delay: *delay, range: range.to_f64(), vector: *vector }
                }
                None => Displacement { lag, ..Displacement::along_axis(device, sender, 1.0) },
            };
            Import { device: sender, export: &message.export, metric }
        });
        let io = Io { readings, universal: *universal, position: *position };
        let is_first_round = self.remembered.is_none();
        Store { device, memory: &self.memory, is_first_round, io, imports: imports.collect() }
    }
}

impl Default for Signals {
    fn default() -> Signals {
        let (position, readings, universal) = Default::default();
        Signals { now: Num::ZERO, position, readings, universal }
    }
}
