//! Runs on an event structure.

use semcheck_events::Structure;
use semcheck_values::{Emit, Setup, Stop};

use crate::compile::compile;
use crate::exports::Exports;
use crate::machine::Machine;

/// Emits the value of each event, up to the first that has none. It always applies both repairs.
pub fn run(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    let code = compile(setup.program);
    let mut machine = Machine::new(setup, &code);
    let readers = count_readers(structure);
    let mut exported = vec![Exports::NONE; structure.len()];
    for (id, event) in structure.events() {
        let id = id as usize;
        let heard =
            event.sees.iter().map(|&seen| (structure.device(seen), exported[seen as usize]));
        let value = machine.fire(event.device, event.inputs, heard);
        emit(event.device, &value.map_err(|fault| Stop { event: id, fault })?);
        event.sees.iter().for_each(|&seen| machine.exports.release(exported[seen as usize]));
        if readers[id] > 0 {
            exported[id] = machine.exports.insert(&mut machine.export, readers[id]);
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
