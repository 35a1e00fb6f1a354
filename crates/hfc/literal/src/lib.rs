//! The denotational semantics as it is written (Section 3.3): a field evolution is a value, and each
//! limit is found by iterating to it. It is slow, and refuses a run that passes [`Limit::Work`].
//!
//! It has no evaluation or alignment code in common with any other engine.
//!
//! Internal to semcheck: no stable API.
//!
//! [`Limit::Work`]: semcheck_diagnostics::Limit::Work

mod builtins;
mod equations;
mod evolution;
mod notation;
mod stages;

use semcheck_diagnostics::Exceeded;
use semcheck_events::Structure;
use semcheck_values::{Emit, FaultKind, Setup, Stop};

pub use evolution::{Evolution, Stuck, Undefined};
use notation::Model;
pub use stages::{Stages, stages};

/// A run that is refused stops at event 0, since no value is known before the limit is.
pub fn run(setup: &Setup, structure: &Structure, emit: Emit) -> Result<(), Stop> {
    let main = denote(setup, structure, &|_| {})?;
    for (event, entry) in main.entries() {
        match entry {
            Ok(value) => emit(structure.device(event), value),
            Err(Undefined::Stuck(stuck)) => {
                return Err(Stop { event: event as usize, fault: stuck.fault.clone() });
            }
            Err(Undefined::NotYetUnfolded) => unreachable!("the unfoldings go on until it is"),
        }
    }
    Ok(())
}

/// E⟦main⟧ over all events, which is final as far as its first undefined entry.
/// `on_rule` is told the rules that are used.
pub fn denote(
    setup: &Setup,
    structure: &Structure,
    on_rule: &dyn Fn(&'static str),
) -> Result<Evolution, Stop> {
    let model = Model::new(setup, structure, on_rule);
    model.limit_of_unfoldings(None).map(|(_, main)| main).map_err(|over| model.refusal(over))
}

impl Model<'_> {
    fn refusal(&self, over: Exceeded) -> Stop {
        Stop { event: 0, fault: FaultKind::from(over).at(self.setup.program.main) }
    }
}
