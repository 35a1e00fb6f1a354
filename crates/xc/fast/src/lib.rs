//! The exchange calculus, compiled, and with no value-trees.
//!
//! Only four built-ins can tell who is aligned: `exchange` (with `oldnbr`), `nfold`, `updateDef` and
//! `spawn`. So a message lists just the calls of those, each under the number of its *path*: the
//! calls, by place and name, that led to it.
//!
//! Internal to semcheck: no stable API.

mod code;
mod machine;

use semcheck_events::{Structure, Trace};
use semcheck_network::Fire;
use semcheck_xc_values::{Emit, Setup, Stop};

use crate::machine::{Engine, Message};

pub fn run_trace(setup: &Setup<'_>, trace: &Trace, emit: Emit<'_>) -> Result<(), Stop> {
    semcheck_network::run(&Engine::new(*setup), trace, |device, sent| emit(device, &sent.value))
        .map_err(|(event, fault)| Stop { event, fault })
}

pub fn run(setup: &Setup<'_>, structure: &Structure, emit: Emit<'_>) -> Result<(), Stop> {
    let (engine, last_seen_at) = (Engine::new(*setup), structure.last_seen_at());
    let mut sent: Vec<Option<Box<Message>>> = Vec::with_capacity(structure.len());
    for (id, event) in structure.events() {
        let message_of = |&seen| Some((structure.device(seen), sent[seen as usize].as_deref()?));
        let message = engine.fire(event.device, event.sees.iter().filter_map(message_of), &event);
        let message = message.map_err(|fault| Stop { event: id as usize, fault })?;
        emit(event.device, &message.value);
        sent.push(Some(message.into()));
        for &seen in event.sees.iter().chain([&id]) {
            sent[seen as usize].take_if(|_| last_seen_at[seen as usize] == id);
        }
    }
    Ok(())
}
