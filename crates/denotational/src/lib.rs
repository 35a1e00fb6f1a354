//! The denotational semantics (Section 3.3 of the 2019 paper).
//!
//! An expression denotes a field evolution: a function from the events of a domain to values.
//! `equations` and `application` say which, one function for each equation. `fixpoint` reaches the
//! limit of a loop in two ways. The other modules represent evolutions and domains, and remember
//! what has been worked out; they decide what a run costs, never what it gives.
//!
//! Internal to semcheck: no stable API.

mod application;
mod builtins;
mod derivation;
mod domain;
mod equations;
mod evolution;
mod fixpoint;
mod journal;
mod model;
mod scope;
mod table;
mod twins;

use semcheck_events::{EventId, Structure};
use semcheck_values::{Emit, Observation, Setup, Stop};

pub use crate::derivation::Derivation;
use crate::fixpoint::Method;
pub use crate::fixpoint::Stages;
pub use crate::journal::Rule;
use crate::model::Model;

/// The value of the program at each event, up to the first at which it has none.
pub fn run(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    Model::new(setup, structure, Method::Solver).run(structure.len(), emit)
}

/// As [`run`], but every loop is the limit of the paper's stages. The cost is exponential in the
/// nesting of loops: this is what the solver is tested against.
pub fn run_by_stages(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    Model::new(setup, structure, Method::Stages).run(structure.len(), emit)
}

/// The subexpressions that have a value at `event`, in the order in which they get it.
pub fn observe(setup: &Setup, structure: &Structure, event: usize) -> Vec<Observation> {
    let mut model = Model::new(setup, structure, Method::Solver);
    let steps = model.steps_at(event).unwrap_or_default();
    steps.into_iter().filter_map(journal::Step::observation).collect()
}

/// The equations used at `event`, whether or not it has a value. Fails if an earlier event has none.
pub fn derive(setup: &Setup, structure: &Structure, event: usize) -> Result<Derivation, Stop> {
    let mut model = Model::new(setup, structure, Method::Solver);
    let steps = model.steps_at(event)?;
    Ok(model.into_derivation(steps, event as EventId))
}

/// The stages of the first `most` loops that run at `event`, outer loops before inner ones. The
/// variables of the loops around a loop are at their limits.
pub fn stages(
    setup: &Setup,
    structure: &Structure,
    event: usize,
    most: usize,
) -> Result<Vec<Stages>, Stop> {
    let mut model = Model::new(setup, structure, Method::Solver).remembering_all();
    let mut loops = model.steps_at(event)?;
    loops.retain(|step| step.rule.is_loop());
    loops.sort_by_key(|step| step.started);
    let stages = loops.iter().take(most).map(|step| model.stages(step.of).map(|(all, _)| all));
    stages.collect::<Result<_, _>>().map_err(|fault| Stop { event, fault })
}
