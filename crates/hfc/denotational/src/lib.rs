//! A solver for the denotational semantics (Section 3.3 of the 2019 paper), which scales to long
//! runs. The crate `literal` has the equations as they are written, and is what this is tested against.
//!
//! `equations` and `application` work out each equation at one event, and `fixpoint` ties the knot
//! of a loop. The other modules represent evolutions and domains, and remember what has been worked
//! out; they decide what a run costs, never what it gives.
//!
//! Internal to semcheck: no stable API.

mod application;
mod builtins;
mod counterparts;
mod derivation;
mod domain;
mod equations;
mod evolution;
mod fixpoint;
mod journal;
mod model;
mod scope;
mod table;

use semcheck_events::{EventId, Structure};
use semcheck_values::{Emit, Observation, Setup, Stop};

pub use crate::derivation::Derivation;
pub use crate::journal::Rule;
use crate::model::Model;

/// The value of the program at each event, up to the first at which it has none.
pub fn run(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    Model::new(setup, structure).run(structure.len(), emit)
}

/// The subexpressions that have a value at `event`, in the order in which they get it.
pub fn observe(setup: &Setup, structure: &Structure, event: usize) -> Vec<Observation> {
    let mut model = Model::new(setup, structure);
    let steps = model.steps_at(event).unwrap_or_default();
    steps.into_iter().filter_map(journal::Step::observation).collect()
}

/// The equations used at `event`, whether or not it has a value. Fails if an earlier event has none.
pub fn derive(setup: &Setup, structure: &Structure, event: usize) -> Result<Derivation, Stop> {
    let mut model = Model::new(setup, structure);
    let steps = model.steps_at(event)?;
    Ok(model.into_derivation(steps, event as EventId))
}
