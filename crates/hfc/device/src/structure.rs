//! The device semantics on any event structure: Θ is the trees of an event's neighbours.

use std::sync::Arc;

use semcheck_events::{EventId, Structure};
use semcheck_values::{Emit, Observation, Setup, Stop};

use crate::{Derivation, Observer, Recorder, TreeEnv, ValueTree, fire};

pub fn run(setup: &Setup<'_>, structure: &Structure, emit: Emit<'_>) -> Result<(), Stop> {
    let mut firings = Firings::new(setup, structure);
    structure.events().try_for_each(|(_, event)| {
        firings.fire_next(&mut ()).map(|tree| emit(event.device, &tree.root))
    })
}

/// The derivation at `event`, whether or not it has a value. Fails if an earlier event has none.
pub fn derive(setup: &Setup<'_>, structure: &Structure, event: usize) -> Result<Derivation, Stop> {
    let mut firings = Firings::new(setup, structure);
    (0..event).try_for_each(|_| firings.fire_next(&mut ()).map(drop))?;
    let mut recorder = Recorder::default();
    // A fault at this event is part of its derivation.
    let _ = firings.fire_next(&mut recorder);
    Ok(recorder.take().expect("every firing leaves the main expression"))
}

pub fn observe(setup: &Setup<'_>, structure: &Structure, event: usize) -> Vec<Observation> {
    let mut observations = Vec::new();
    derive(setup, structure, event)
        .iter()
        .for_each(|derivation| derivation.observe(&mut observations));
    observations
}

/// Fires the events of a structure in order, keeping each tree for as long as some event will see it.
pub struct Firings<'a> {
    setup: &'a Setup<'a>,
    structure: &'a Structure,
    trees: Vec<Option<Arc<ValueTree>>>,
    /// For each event, the last one that sees it.
    last_reader: Vec<Option<EventId>>,
}

impl<'a> Firings<'a> {
    pub fn new(setup: &'a Setup<'a>, structure: &'a Structure) -> Firings<'a> {
        let mut last_reader = vec![None; structure.len()];
        for (id, event) in structure.events() {
            event.sees.iter().for_each(|&seen| last_reader[seen as usize] = Some(id));
        }
        Firings { setup, structure, trees: Vec::with_capacity(structure.len()), last_reader }
    }

    /// There must be an event left to fire.
    pub fn fire_next(&mut self, observer: &mut impl Observer) -> Result<Arc<ValueTree>, Stop> {
        let id = self.trees.len() as EventId;
        let event = self.structure.event(id);
        let tree_of = |&seen: &EventId| {
            Some((self.structure.device(seen), self.trees[seen as usize].as_deref()?))
        };
        let heard = TreeEnv::new(event.sees.iter().filter_map(tree_of));
        let tree = fire(self.setup, event.device, &heard, &event, observer);
        drop(heard);
        let tree = Arc::new(tree.map_err(|fault| Stop { event: id as usize, fault })?);
        for &seen in event.sees.iter().filter(|&&seen| self.last_reader[seen as usize] == Some(id))
        {
            self.trees[seen as usize] = None;
        }
        self.trees.push(self.last_reader[id as usize].map(|_| tree.clone()));
        Ok(tree)
    }
}
