//! Runs on an event structure.

use semcheck_events::Structure;
use semcheck_values::{Emit, Setup, Stop};

use crate::compile::compile;
use crate::exports::Exports;
use crate::inbox::Inbox;
use crate::machine::Machine;

/// Emits the value of each event, up to the first that has none. It always applies both repairs.
pub fn run(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    let code = compile(setup);
    let mut machine = Machine::new(setup, &code);
    let readers = count_readers(structure);
    let mut exported = vec![Exports::NONE; structure.len()];
    let mut inbox = Inbox::default();
    for (id, event) in structure.events() {
        let id = id as usize;
        inbox.fill(
            event.device,
            event.sees.iter().map(|&seen| (structure.device(seen), exported[seen as usize])),
        );
        machine.measure(event.inputs, &mut inbox);
        let value = machine.fire(&event, &inbox);
        emit(event.device, &value.map_err(|fault| Stop { event: id, fault })?);
        inbox.exports().for_each(|export| machine.store.exports.release(export));
        if readers[id] > 0 {
            exported[id] = machine.store.exports.insert(&mut machine.export, readers[id]);
        }
    }
    Ok(())
}

fn count_readers(structure: &Structure) -> Vec<u32> {
    let mut readers = vec![0; structure.len()];
    for (_, event) in structure.events() {
        event.sees.iter().for_each(|&seen| readers[seen as usize] += 1);
    }
    readers
}
