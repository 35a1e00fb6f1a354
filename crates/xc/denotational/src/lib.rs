//! The denotational semantics of the exchange calculus.
//!
//! An expression denotes, on a domain of events, an *evolution*: a function from those events to
//! nvalues. [`equations`] has one function for each equation, and no value-trees or messages.
//!
//! Internal to semcheck: no stable API.

mod equations;
mod model;

use semcheck_events::{EventId, Structure};
use semcheck_xc_values::{Emit, NValue, Setup, Stop};

use crate::model::{Evolution, Model};

/// A value that an equation gave at the event asked about.
#[derive(Clone, Debug)]
pub struct Step {
    pub rule: &'static str,
    pub expr: semcheck_xc_syntax::ExprId,
    /// How many steps it is inside. It comes after those that are inside it.
    pub depth: usize,
    /// Nothing if it is undefined there.
    pub value: Option<NValue>,
}

pub fn run(setup: &Setup<'_>, structure: &Structure, emit: Emit<'_>) -> Result<(), Stop> {
    denote(&Model::new(*setup, structure), structure.len(), emit).map(drop)
}

/// The equations that are used at `event`, and its fault if it has one. Fails if an earlier event does.
pub fn steps(
    setup: &Setup<'_>,
    structure: &Structure,
    event: usize,
) -> Result<(Vec<Step>, Option<Stop>), Stop> {
    let model = Model::new(*setup, structure);
    let main = denote(&model, event, &mut |_, _| {})?;
    let (steps, outcome) = model.recording(|| model.start(main, event as EventId));
    Ok((steps, outcome.err().map(|fault| Stop { event, fault })))
}

/// E⟦main⟧ on the whole structure, read at the first `events` events.
fn denote(model: &Model<'_>, events: usize, emit: Emit<'_>) -> Result<Evolution, Stop> {
    let (structure, main) = (model.structure, equations::program(model));
    let last_seen_at = structure.last_seen_at();
    for (id, event) in structure.events().take(events) {
        let value = model.start(main, id).map_err(|fault| Stop { event: id as usize, fault })?;
        emit(event.device, &value);
        let is_done_with = |seen: &&EventId| last_seen_at[**seen as usize] == id;
        event.sees.iter().chain([&id]).filter(is_done_with).for_each(|&seen| model.forget(seen));
    }
    Ok(main)
}
