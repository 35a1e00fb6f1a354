//! Which messages a firing reads: those that a structure names, or those in a store of our own.

use std::collections::BTreeMap;
use std::rc::Rc;

use semcheck_events::{Environment, Event, EventId, Step, Structure, Trace};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Emit, Setup, Stop};

use crate::Mutant::{self, *};
use crate::export::{Export, Message};
use crate::round::Machine;

/// Runs on an event structure, which already says what has expired.
pub fn run(
    setup: &Setup<'_>,
    mutant: Option<Mutant>,
    structure: &Structure,
    emit: Emit<'_>,
) -> Result<(), Stop> {
    let mut machine = Machine::new(setup, mutant);
    let mut exports = Vec::with_capacity(structure.len());
    let mut latest = BTreeMap::new();
    for (id, event) in structure.events() {
        let last_own = latest.insert(event.device, id);
        let inbox: Vec<_> = (delivered(mutant, structure, event, last_own).into_iter())
            .map(|(from, seen)| Message { from, export: &exports[seen as usize] })
            .collect();
        let (value, export) = (machine.fire(event.device, event.inputs, &inbox))
            .map_err(|fault| Stop { event: id as usize, fault })?;
        emit(event.device, &value);
        exports.push(export);
    }
    Ok(())
}

/// The events whose exports `event` reads, by the device that each is filed under.
fn delivered(
    mutant: Option<Mutant>,
    structure: &Structure,
    event: Event<'_>,
    last_own: Option<EventId>,
) -> BTreeMap<DeviceId, EventId> {
    let mut inbox: BTreeMap<_, _> =
        event.sees.iter().map(|&seen| (structure.device(seen), seen)).collect();
    match mutant {
        Some(OwnExportNotKept) => inbox.retain(|&from, _| from != event.device),
        Some(FiledUnderReceiver) => {
            inbox = event.sees.iter().max().map(|&last| (event.device, last)).into_iter().collect();
        }
        Some(DeafUntilFirstFiring) if last_own.is_none() => inbox.clear(),
        Some(RebootKeepsState) => inbox.extend(last_own.map(|own| (event.device, own))),
        _ => {}
    }
    inbox
}

/// Runs on a trace.
pub fn run_trace(
    setup: &Setup<'_>,
    mutant: Option<Mutant>,
    trace: &Trace,
    emit: Emit<'_>,
) -> Result<(), Stop> {
    let mut machine = Machine::new(setup, mutant);
    let mut store = Store { mutant, inboxes: BTreeMap::new() };
    let (mut environment, mut event) = (Default::default(), 0);
    for step in trace.steps() {
        match step {
            Step::Env(next) => {
                store.change(&next);
                environment = next;
            }
            Step::Fire { device, time } => {
                let Some(node) = environment.node(device) else { continue };
                let now = if mutant == Some(ClockStandsStill) { Num::ZERO } else { time };
                let oldest = trace.timeout.as_ref().map(|timeout| &now - timeout);
                let inbox = store.read(device, oldest.as_ref(), &environment);
                let (value, export) = (machine.fire(device, &node.inputs, &inbox))
                    .map_err(|fault| Stop { event, fault })?;
                emit(device, &value);
                store.send(device, &Stamped { time: now, export: Rc::new(export) }, &environment);
                event += 1;
            }
        }
    }
    Ok(())
}

#[derive(Clone)]
struct Stamped {
    time: Num,
    export: Rc<Export>,
}

/// For each device that has fired or been sent something, the latest message of each sender.
struct Store {
    mutant: Option<Mutant>,
    inboxes: BTreeMap<DeviceId, BTreeMap<DeviceId, Stamped>>,
}

impl Store {
    fn change(&mut self, environment: &Environment) {
        let is_on = |device: DeviceId| environment.node(device).is_some();
        if self.mutant != Some(RebootKeepsState) {
            self.inboxes.retain(|&device, _| is_on(device));
        }
        if self.mutant == Some(LeavingWithdrawsMessages) {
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
            inbox.retain(|&from, message| match self.mutant {
                Some(OwnExportNeverExpires) if from == device => true,
                Some(DepartedNeverExpire) if environment.node(from).is_none() => true,
                Some(ExpiresEarly) => message.time > *oldest,
                _ => message.time >= *oldest,
            });
        }
        inbox.iter().map(|(&from, message)| Message { from, export: &message.export }).collect()
    }

    fn send(&mut self, sender: DeviceId, message: &Stamped, environment: &Environment) {
        let links = |from, to| environment.node(from).is_some_and(|at| at.heard_by.contains(&to));
        for receiver in environment.nodes.iter().map(|node| node.device) {
            let receives = match self.mutant {
                Some(OwnExportNotKept) if receiver == sender => false,
                Some(DeafUntilFirstFiring) if !self.inboxes.contains_key(&receiver) => false,
                Some(LinksGoBothWays) if links(receiver, sender) => true,
                _ => receiver == sender || links(sender, receiver),
            };
            if receives {
                let label = if self.mutant == Some(FiledUnderReceiver) { receiver } else { sender };
                self.inboxes.entry(receiver).or_default().insert(label, message.clone());
            }
        }
    }
}
