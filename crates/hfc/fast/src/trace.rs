//! Runs on a trace, one step at a time, in memory that does not grow with its length.

use std::sync::Arc;

use semcheck_events::{Environment, Node, Step, Trace, draw};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Emit, Fault, Inputs, Senses, Setup, Stop, Value};

use crate::compile::compile;
use crate::exports::{ExportId, Exports};
use crate::inbox::Inbox;
use crate::machine::Machine;
use crate::scope::Peer;

/// Emits the value of each firing, up to the first that has none. It always applies both repairs.
pub fn run_trace(setup: &Setup, trace: &Trace, emit: Emit) -> Result<(), Stop> {
    let code = compile(setup);
    let mut network = Network {
        machine: Machine::new(setup, &code),
        timeout: trace.timeout.as_ref(),
        environment: Arc::default(),
        devices: Vec::new(),
        keeps_stamps: trace.timeout.is_some() || setup.program.reads().time,
        stamps: Vec::new(),
        seed: trace.seed,
    };
    if let Some((environment, rounds)) = trace.rounds() {
        return network.in_rounds(environment, rounds, emit);
    }
    let mut event = 0;
    for step in trace.steps() {
        match step {
            Step::Env(environment) => network.change(environment),
            Step::Fire { device, time } => {
                // In a trace, only a device that is on fires.
                let Some(position) = network.environment.position(device) else { continue };
                let value =
                    network.fire(position, time, event).map_err(|fault| Stop { event, fault })?;
                emit(device, &value);
                event += 1;
            }
        }
    }
    Ok(())
}

struct Network<'a> {
    machine: Machine<'a>,
    timeout: Option<&'a Num>,
    environment: Arc<Environment>,
    /// One for each node of the environment.
    devices: Vec<Device>,
    keeps_stamps: bool,
    /// When each export was sent.
    stamps: Vec<Stamp>,
    seed: u64,
}

#[derive(Clone)]
struct Stamp {
    time: Num,
    /// Rounding keeps the order, so most comparisons need only this.
    nearest_float: f64,
}

impl Stamp {
    fn at(time: Num) -> Stamp {
        Stamp { nearest_float: time.to_f64(), time }
    }

    #[inline]
    fn is_before(&self, other: &Stamp) -> bool {
        self.nearest_float <= other.nearest_float && self.time < other.time
    }
}

struct Firing<'a> {
    inputs: &'a Inputs,
    inbox: &'a Inbox,
    stamps: &'a [Stamp],
    time: &'a Num,
    seed: u64,
    event: usize,
}

impl Senses for Firing<'_> {
    fn inputs(&self) -> &Inputs {
        self.inputs
    }

    fn now(&self) -> Num {
        self.time.clone()
    }

    fn time_heard(&self, sender: DeviceId) -> Option<Num> {
        Some(self.stamps[self.inbox.from(sender)? as usize].time.clone())
    }

    fn draw(&self) -> Num {
        draw(self.seed, self.event as u64).into()
    }
}

struct Device {
    inbox: Inbox,
    /// Its last export, as long as that is held by itself and by all who hear it, and by no one
    /// else. The next one then takes its place, and no inbox has to be touched.
    sent: Option<ExportId>,
}

impl Network<'_> {
    /// The steps of a stock network, without the cost of asking for each.
    fn in_rounds(
        &mut self,
        environment: &Arc<Environment>,
        rounds: u64,
        emit: Emit,
    ) -> Result<(), Stop> {
        self.change(environment.clone());
        let mut event = 0;
        for round in 0..rounds as i64 {
            for (position, node) in environment.nodes.iter().enumerate() {
                let value = self.fire(position, round.into(), event);
                emit(node.device, &value.map_err(|fault| Stop { event, fault })?);
                event += 1;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn change(&mut self, next: Arc<Environment>) {
        let mut old = self.environment.nodes.iter().zip(self.devices.drain(..)).peekable();
        let exports = &mut self.machine.store.exports;
        let mut leave =
            |(_, gone): (_, Device)| gone.inbox.exports().for_each(|it| exports.release(it));
        let mut devices = Vec::with_capacity(next.nodes.len());
        for node in &next.nodes {
            while let Some(gone) = old.next_if(|(before, _)| before.device < node.device) {
                leave(gone);
            }
            devices.push(match old.next_if(|(before, _)| before.device == node.device) {
                Some((before, Device { mut inbox, sent })) => {
                    inbox.forget_ranges();
                    Device { inbox, sent: sent.filter(|_| before.heard_by == node.heard_by) }
                }
                None => Device { inbox: Inbox::of(node.device), sent: None },
            });
        }
        old.for_each(leave);
        (self.environment, self.devices) = (next, devices);
    }

    #[inline(always)]
    fn fire(&mut self, position: usize, time: Num, event: usize) -> Result<Value, Fault> {
        if let Some(timeout) = self.timeout {
            self.forget_expired(position, &Stamp::at(&time - timeout));
        }
        let inputs = &self.environment.nodes[position].inputs;
        self.machine.measure(inputs, &mut self.devices[position].inbox);
        let (inbox, stamps) = (&self.devices[position].inbox, &self.stamps);
        let firing = Firing { inputs, inbox, stamps, time: &time, seed: self.seed, event };
        let value = self.machine.fire(&firing, inbox)?;
        let export = self.send(position) as usize;
        if self.keeps_stamps {
            let stamp = Stamp::at(time);
            if export >= self.stamps.len() {
                self.stamps.resize(export + 1, stamp.clone());
            }
            self.stamps[export] = stamp;
        }
        Ok(value)
    }

    #[inline]
    fn send(&mut self, position: usize) -> ExportId {
        let Some(export) = self.devices[position].sent else { return self.deliver(position) };
        self.machine.store.exports.replace(export, &mut self.machine.export);
        export
    }

    #[inline(never)]
    fn deliver(&mut self, position: usize) -> ExportId {
        let Node { device, heard_by, .. } = &self.environment.nodes[position];
        let others = heard_by.iter().filter(|&hearer| hearer != device);
        let others = others.filter_map(|&hearer| self.environment.position(hearer));
        let exports = &mut self.machine.store.exports;
        let export = exports.insert(&mut self.machine.export, others.clone().count() as u32 + 1);
        for hearer in others.chain([position]) {
            if let Some(old) = self.devices[hearer].inbox.receive(*device, export) {
                exports.release(old);
            }
        }
        self.devices[position].sent = Some(export);
        export
    }

    /// The sender of an export that has expired here must deliver its next one anew.
    #[inline(never)]
    fn forget_expired(&mut self, position: usize, oldest: &Stamp) {
        let is_expired = |peer: &Peer| {
            peer.export != Exports::NONE && self.stamps[peer.export as usize].is_before(oldest)
        };
        let mut unchecked = self.devices[position].inbox.peers.len();
        while let Some(index) =
            self.devices[position].inbox.peers[..unchecked].iter().rposition(is_expired)
        {
            let inbox = &mut self.devices[position].inbox;
            let export = inbox.peers[index].export;
            self.machine.store.exports.release(export);
            if let Some(sender) = self.environment.position(inbox.remove(index)) {
                self.devices[sender].sent.take_if(|sent| *sent == export);
            }
            unchecked = index;
        }
    }
}
