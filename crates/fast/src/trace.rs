//! Runs on a trace, one step at a time, in memory that does not grow with its length.

use std::sync::Arc;

use semcheck_events::{Environment, Node, Step, Trace};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Emit, Fault, Setup, Stop, Value};

use crate::compile::compile;
use crate::exports::{ExportId, Exports};
use crate::machine::Machine;

/// Emits the value of each firing, up to the first that has none. It always applies both repairs.
pub fn run_trace(setup: &Setup, trace: &Trace, emit: Emit) -> Result<(), Stop> {
    let code = compile(setup.program);
    let mut network = Network {
        machine: Machine::new(setup, &code),
        timeout: trace.timeout.as_ref(),
        environment: Arc::default(),
        devices: Vec::new(),
        stamps: Vec::new(),
    };
    let mut event = 0;
    for step in trace.steps() {
        match step {
            Step::Env(environment) => network.change(environment),
            Step::Fire { device, time } => {
                // In a trace, only a device that is on fires.
                let Some(position) = network.environment.position(device) else { continue };
                let value = network.fire(position, time).map_err(|fault| Stop { event, fault })?;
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
    /// When each export was sent. Kept only where there is a timeout.
    stamps: Vec<Num>,
}

#[derive(Default)]
struct Device {
    /// The last export heard from each device, in order of id.
    inbox: Vec<(DeviceId, ExportId)>,
    /// Its last export, as long as that is held by itself and by all who hear it, and by no one
    /// else. The next one then takes its place, and no inbox has to be touched.
    sent: Option<ExportId>,
}

impl Network<'_> {
    fn change(&mut self, next: Arc<Environment>) {
        let mut devices: Vec<Device> = next.nodes.iter().map(|_| Device::default()).collect();
        for (node, device) in self.environment.nodes.iter().zip(self.devices.drain(..)) {
            match next.position(node.device) {
                Some(position) => {
                    let sent =
                        device.sent.filter(|_| next.nodes[position].heard_by == node.heard_by);
                    devices[position] = Device { sent, ..device };
                }
                None => {
                    device
                        .inbox
                        .iter()
                        .for_each(|&(_, export)| self.machine.store.exports.release(export));
                }
            }
        }
        (self.environment, self.devices) = (next, devices);
    }

    #[inline]
    fn fire(&mut self, position: usize, time: Num) -> Result<Value, Fault> {
        if let Some(timeout) = self.timeout {
            self.forget_expired(position, &(&time - timeout));
        }
        let Node { device, inputs, .. } = &self.environment.nodes[position];
        let value = self.machine.fire(*device, inputs, &self.devices[position].inbox)?;
        let export = self.send(position) as usize;
        if self.timeout.is_some() {
            self.stamps.resize(self.stamps.len().max(export + 1), Num::ZERO);
            self.stamps[export] = time;
        }
        Ok(value)
    }

    #[inline]
    fn send(&mut self, position: usize) -> ExportId {
        let Some(export) = self.devices[position].sent else { return self.deliver(position) };
        self.machine.store.exports.replace(export, &mut self.machine.export);
        export
    }

    fn deliver(&mut self, position: usize) -> ExportId {
        let Node { device, heard_by, .. } = &self.environment.nodes[position];
        let others = heard_by.iter().filter(|&hearer| hearer != device);
        let others = others.filter_map(|&hearer| self.environment.position(hearer));
        let exports = &mut self.machine.store.exports;
        let export = exports.insert(&mut self.machine.export, others.clone().count() as u32 + 1);
        for hearer in others.chain([position]) {
            self.devices[hearer].receive(*device, export, exports);
        }
        self.devices[position].sent = Some(export);
        export
    }

    /// The sender of an export that has expired here must deliver its next one anew.
    fn forget_expired(&mut self, position: usize, oldest: &Num) {
        let mut inbox = std::mem::take(&mut self.devices[position].inbox);
        for (sender, export) in
            inbox.extract_if(.., |(_, export)| self.stamps[*export as usize] < *oldest)
        {
            self.machine.store.exports.release(export);
            if let Some(sender) = self.environment.position(sender) {
                self.devices[sender].sent.take_if(|sent| *sent == export);
            }
        }
        self.devices[position].inbox = inbox;
    }
}

impl Device {
    fn receive(&mut self, sender: DeviceId, export: ExportId, exports: &mut Exports) {
        match self.inbox.binary_search_by_key(&sender, |&(known, _)| known) {
            Ok(index) => exports.release(std::mem::replace(&mut self.inbox[index].1, export)),
            Err(index) => self.inbox.insert(index, (sender, export)),
        }
    }
}
