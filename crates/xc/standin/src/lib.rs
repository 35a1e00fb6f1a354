//! The exchange calculus as a library would implement it, with faults that can be switched on.
//!
//! It is no evidence for the semantics. It measures the generator and the shrinker, and tells
//! `conform` what an implementation with a known departure would give.
//!
//! Internal to semcheck: no stable API.

mod catalogue;
mod held;
mod round;

use semcheck_events::Structure;
use semcheck_xc_values::{Emit, Setup, Stop};

pub use crate::catalogue::{About, CONFIRMED, Departure, LIBRARIES};
use crate::round::{Export, Round};

pub fn run(
    setup: &Setup<'_>,
    departures: &[Departure],
    structure: &Structure,
    emit: Emit<'_>,
) -> Result<(), Stop> {
    let (mut exports, last_seen_at) = (Vec::<Export>::new(), structure.last_seen_at());
    for (id, event) in structure.events() {
        let heard =
            event.sees.iter().map(|&seen| (structure.device(seen), &exports[seen as usize]));
        let (value, export) = Round::play(setup, departures, &event, heard.collect())
            .map_err(|fault| Stop { event: id as usize, fault })?;
        emit(event.device, &value);
        exports.push(export);
        let done = event.sees.iter().filter(|&&seen| last_seen_at[seen as usize] == id);
        done.for_each(|&seen| exports[seen as usize].clear());
    }
    Ok(())
}
