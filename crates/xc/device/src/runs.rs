//! The device semantics on an event structure, and under the network rules.

use rustc_hash::FxHashMap;
use semcheck_events::{EventId, Structure, Trace};
use semcheck_inputs::{DeviceId, Senses};
use semcheck_network::Fire;
use semcheck_xc_values::{Emit, Fault, NValue, Setup, Stop};

use crate::{Observer, Tree, fire};

pub fn run(setup: &Setup<'_>, structure: &Structure, emit: Emit<'_>) -> Result<(), Stop> {
    let mut firings = Firings::new(*setup, structure);
    for (id, event) in structure.events() {
        emit(event.device, &firings.fire(id, &mut ())?);
    }
    Ok(())
}

pub fn run_trace(setup: &Setup<'_>, trace: &Trace, emit: Emit<'_>) -> Result<(), Stop> {
    semcheck_network::run(&Device(*setup), trace, |device, tree| emit(device, &tree.root))
        .map_err(|(event, fault)| Stop { event, fault })
}

/// What N-FIR calls.
pub struct Device<'a>(pub Setup<'a>);

impl Fire for Device<'_> {
    type Message = Tree;
    type Fault = Fault;

    fn fire<'a>(
        &self,
        device: DeviceId,
        heard: impl Iterator<Item = (DeviceId, &'a Tree)>,
        senses: &dyn Senses,
    ) -> Result<Tree, Fault> {
        fire(&self.0, device, heard, senses, &mut ())
    }
}

/// The events of a structure, which are to be fired in order. An event's Θ holds the trees of the
/// events that it sees.
pub struct Firings<'a> {
    setup: Setup<'a>,
    structure: &'a Structure,
    last_seen_at: Vec<EventId>,
    /// Those of the last event, and of the events that a later one sees.
    trees: FxHashMap<EventId, Tree>,
}

impl<'a> Firings<'a> {
    pub fn new(setup: Setup<'a>, structure: &'a Structure) -> Firings<'a> {
        Firings {
            setup,
            structure,
            last_seen_at: structure.last_seen_at(),
            trees: Default::default(),
        }
    }

    /// With every event before `event` fired.
    pub fn before(setup: Setup<'a>, structure: &'a Structure, event: usize) -> Result<Self, Stop> {
        let mut firings = Firings::new(setup, structure);
        (0..event as EventId).try_for_each(|id| firings.fire(id, &mut ()).map(drop))?;
        Ok(firings)
    }

    pub fn fire(&mut self, id: EventId, observer: &mut impl Observer) -> Result<NValue, Stop> {
        if let Some(last) = id.checked_sub(1) {
            let around = self.structure.event(last).sees.iter().chain([&last]);
            let unseen = around.filter(|&&seen| self.last_seen_at[seen as usize] == last);
            unseen.for_each(|seen| drop(self.trees.remove(seen)));
        }
        let event = self.structure.event(id);
        let heard = event.sees.iter().map(|seen| (self.structure.device(*seen), &self.trees[seen]));
        let tree = fire(&self.setup, event.device, heard, &event, observer)
            .map_err(|fault| Stop { event: id as usize, fault })?;
        Ok(self.trees.entry(id).or_insert(tree).root.clone())
    }

    /// What the event that was fired last sent.
    pub fn into_tree(mut self, id: EventId) -> Option<Tree> {
        self.trees.remove(&id)
    }
}
