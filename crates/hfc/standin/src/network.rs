//! Which messages a firing reads: those that a structure names, or those in a store of our own.

use std::collections::BTreeMap;
use std::rc::Rc;

use semcheck_events::{Environment, Event, EventId, Step, Structure, Trace, draw};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Emit, Senses, Setup, Stop};

use crate::Mutant::{self, *};
use crate::Variant;
use crate::export::{Export, Message};
use crate::round::{Clock, Machine};

/// How a run ended, and how far its values can be trusted to be the library's.
#[derive(Clone, Debug)]
pub struct Prediction {
    pub ending: Result<(), Stop>,
    pub doubt: Option<Doubt>,
}

/// The first event whose value may turn on a departure that is [left out](Mutant::is_left_out).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub event: usize,
    pub cause: Mutant,
}

/// Runs on an event structure, which already says what has expired.
pub fn run(
    setup: &Setup<'_>,
    variant: impl Into<Variant>,
    structure: &Structure,
    emit: Emit<'_>,
) -> Result<(), Stop> {
    predict(setup, variant.into(), structure, emit).ending
}

/// [`run`], which also says where it first had to guess.
pub fn predict(
    setup: &Setup<'_>,
    variant: Variant,
    structure: &Structure,
    emit: Emit<'_>,
) -> Prediction {
    let mut machine = Machine::new(setup, variant);
    let mut exports = Vec::with_capacity(structure.len());
    let (mut latest, mut doubt) = (BTreeMap::new(), None);
    let ending = structure.events().try_for_each(|(id, event)| {
        let last_own = latest.insert(event.device, id);
        let inbox: Vec<_> = (delivered(variant, structure, event, last_own).into_iter())
            .map(|(from, seen)| Message { from, export: &exports[seen as usize] })
            .collect();
        let clock = Clock { now: event.now(), has_time: event.has_time(), draw: event.draw() };
        let fired = machine.fire(event.device, event.inputs, &clock, &inbox);
        doubt = doubt.or(machine.doubt().map(|cause| Doubt { event: id as usize, cause }));
        let (value, export) = fired.map_err(|fault| Stop { event: id as usize, fault })?;
        emit(event.device, &value);
        exports.push(export);
        Ok(())
    });
    Prediction { ending, doubt }
}

/// The events whose exports `event` reads, by the device that each is filed under.
fn delivered(
    variant: Variant,
    structure: &Structure,
    event: Event<'_>,
    last_own: Option<EventId>,
) -> BTreeMap<DeviceId, EventId> {
    let mut inbox: BTreeMap<_, _> =
        event.sees.iter().map(|&seen| (structure.device(seen), seen)).collect();
    if variant.has(RebootKeepsState) {
        inbox.extend(last_own.map(|own| (event.device, own)));
    }
    if variant.has(OwnExportNotKept) {
        inbox.remove(&event.device);
    }
    if variant.has(DeafUntilFirstFiring) && last_own.is_none() {
        inbox.clear();
    }
    if variant.has(FiledUnderReceiver) {
        inbox = inbox.values().max().map(|&last| (event.device, last)).into_iter().collect();
    }
    inbox
}

/// Runs on a trace.
pub fn run_trace(
    setup: &Setup<'_>,
    variant: impl Into<Variant>,
    trace: &Trace,
    emit: Emit<'_>,
) -> Result<(), Stop> {
    predict_trace(setup, variant.into(), trace, emit).ending
}

/// [`run_trace`], which also says where it first had to guess.
pub fn predict_trace(
    setup: &Setup<'_>,
    variant: Variant,
    trace: &Trace,
    emit: Emit<'_>,
) -> Prediction {
    let mut machine = Machine::new(setup, variant);
    let mut store = Store { variant, inboxes: BTreeMap::new() };
    let (mut environment, mut event, mut doubt) = (Default::default(), 0, None);
    for step in trace.steps() {
        match step {
            Step::Env(next) => {
                store.change(&next);
                environment = next;
            }
            Step::Fire { device, time } => {
                let Some(node) = environment.node(device) else { continue };
                let now = if variant.has(ClockStandsStill) { Num::ZERO } else { time };
                let oldest = trace.timeout.as_ref().map(|timeout| &now - timeout);
                let inbox = store.read(device, oldest.as_ref(), &environment);
                let clock = Clock {
                    now: now.clone(),
                    has_time: true,
                    draw: draw(trace.seed, event as u64).into(),
                };
                let fired = machine.fire(device, &node.inputs, &clock, &inbox);
                doubt = doubt.or(machine.doubt().map(|cause| Doubt { event, cause }));
                let (value, export) = match fired {
                    Ok(fired) => fired,
                    Err(fault) => return Prediction { ending: Err(Stop { event, fault }), doubt },
                };
                emit(device, &value);
                store.send(device, &Stamped { time: now, export: Rc::new(export) }, &environment);
                event += 1;
            }
        }
    }
    Prediction { ending: Ok(()), doubt }
}

#[derive(Clone)]
struct Stamped {
    time: Num,
    export: Rc<Export>,
}

/// For each device that has fired or been sent something, the latest message of each sender.
struct Store {
    variant: Variant,
    inboxes: BTreeMap<DeviceId, BTreeMap<DeviceId, Stamped>>,
}

impl Store {
    fn change(&mut self, environment: &Environment) {
        let is_on = |device: DeviceId| environment.node(device).is_some();
        if !self.variant.has(RebootKeepsState) {
            self.inboxes.retain(|&device, _| is_on(device));
        }
        if self.variant.has(LeavingWithdrawsMessages) {
            self.inboxes.values_mut().for_each(|inbox| inbox.retain(|&from, _| is_on(from)));
        }
    }

    /// Drops what was stamped before `oldest`, and gives the rest.
    fn read(
        &mut self,
        device: DeviceId,
        oldest: Option<&Num>,
        environment: &Environment,
    ) -> Vec<Message<'_>> {
        let inbox = self.inboxes.entry(device).or_default();
        if let Some(oldest) = oldest {
            inbox.retain(|&from, message| match () {
                () if self.variant.has(OwnExportNeverExpires) && from == device => true,
                () if self.variant.has(DepartedNeverExpire) && environment.node(from).is_none() => {
                    true
                }
                () if self.variant.has(ExpiresEarly) => message.time > *oldest,
                _ => message.time >= *oldest,
            });
        }
        inbox.iter().map(|(&from, message)| Message { from, export: &message.export }).collect()
    }

    fn send(&mut self, sender: DeviceId, message: &Stamped, environment: &Environment) {
        let links = |from, to| environment.node(from).is_some_and(|at| at.heard_by.contains(&to));
        for receiver in environment.nodes.iter().map(|node| node.device) {
            let receives = match () {
                () if self.variant.has(OwnExportNotKept) && receiver == sender => false,
                () if self.variant.has(DeafUntilFirstFiring)
                    && !self.inboxes.contains_key(&receiver) =>
                {
                    false
                }
                () if self.variant.has(LinksGoBothWays) && links(receiver, sender) => true,
                _ => receiver == sender || links(sender, receiver),
            };
            if receives {
                let label = if self.variant.has(FiledUnderReceiver) { receiver } else { sender };
                self.inboxes.entry(receiver).or_default().insert(label, message.clone());
            }
        }
    }
}
