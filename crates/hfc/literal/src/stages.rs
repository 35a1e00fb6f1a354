//! Lists the stages of the loops at one event, to be shown.

use semcheck_events::{EventId, Structure};
use semcheck_syntax::ExprId;
use semcheck_values::{Setup, Stop};

use crate::notation::{Model, Scope};
use crate::{Evolution, Undefined};

/// An early stage may recurse deeper than the limit does, or for ever. It is followed this far.
const DEEPEST_IN_AN_EARLY_STAGE: u64 = 1000;

/// R_0, R_1, ... of one `rep` or `share`, over its domain.
#[derive(Clone, Debug)]
pub struct Stages {
    pub expr: ExprId,
    pub stages: Vec<Evolution>,
}

impl Stages {
    pub const RULE: &'static str = "D-STAGE";

    /// Whether the last stage repeats the one before it. As published, it may never.
    pub fn is_settled(&self) -> bool {
        matches!(self.stages.as_slice(), [.., before, last] if last.is_identical(before))
    }

    fn is_unfolded(&self) -> bool {
        let mut entries = self.stages.iter().flat_map(Evolution::entries);
        entries.all(|(_, entry)| *entry != Err(Undefined::NotYetUnfolded))
    }
}

/// The loops that run at `event`, each before those inside it. An inner loop is shown as it is in
/// the limit of the outer one. What `map-hood` and `fold-hood` run is left out.
pub fn stages(setup: &Setup, structure: &Structure, event: EventId) -> Result<Vec<Stages>, Stop> {
    let mut model = Model::new(setup, structure, &|_| {});
    // With the repair, each stage settles one more event at least.
    model.most_stages = structure.len() + 2;
    let (mut k, _) = model.limit_of_unfoldings(Some(event)).map_err(|over| model.refusal(over))?;
    let mut loops = model.loops.take();
    while k < DEEPEST_IN_AN_EARLY_STAGE && !loops.iter().all(Stages::is_unfolded) {
        k *= 2;
        match model.unfolded(k, Some(event)) {
            Ok(_) => loops = model.loops.take(),
            Err(_) => break,
        }
    }
    Ok(loops)
}

impl Model<'_> {
    pub fn loops_listed(&self) -> usize {
        self.loops.borrow().len()
    }

    pub fn list_no_loops_after(&self, count: usize) {
        self.loops.borrow_mut().truncate(count);
    }

    pub fn list_loop(&self, position: usize, stages: Stages, scope: &Scope) {
        if scope.watched.is_some() {
            self.loops.borrow_mut().insert(position, stages);
        }
    }
}
