//! One program over one event structure, with all that has been worked out about it.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::Meter;
use semcheck_events::{EventId, Structure};
use semcheck_values::{Emit, Fault, Linked, Numbers, Setup, Stop, Value};

use crate::counterparts::Counterparts;
use crate::domain::Domain;
use crate::evolution::Denotation;
use crate::journal::{Journal, Step};
use crate::scope::Scopes;
use crate::table::ReadableEvents;

/// An evolution is partial: a fault says why it has no value at an event.
pub type Partial<T = Value> = Result<T, Fault>;

pub struct Model<'a> {
    pub program: &'a Linked,
    pub numbers: Numbers,
    pub structure: &'a Structure,
    /// Whether a closure keeps whole evolutions, as published, and not values (erratum 1).
    pub closures_keep_evolutions: bool,
    pub meter: Meter,
    pub scopes: Scopes,
    pub counterparts: Counterparts,
    pub readable: ReadableEvents<'a>,
    /// What is being worked out because it was read before its turn.
    pub demanded: FxHashSet<(Denotation, EventId)>,
    pub journal: Option<Journal>,
    main: Denotation,
}

impl<'a> Model<'a> {
    pub fn new(setup: &Setup<'a>, structure: &'a Structure) -> Model<'a> {
        let closures_keep_evolutions = !setup.repairs.closures;
        // Otherwise an evolution may be read at any event, however old.
        let forgets = !closures_keep_evolutions;
        let mut scopes = Scopes::default();
        let scope = scopes.add(Domain::All, Vec::new());
        Model {
            program: setup.program,
            numbers: setup.numbers,
            structure,
            closures_keep_evolutions,
            meter: Meter::new(&setup.limits),
            scopes,
            counterparts: Counterparts::of(setup.program),
            readable: ReadableEvents::new(structure, forgets),
            demanded: FxHashSet::default(),
            journal: None,
            main: Denotation { expr: setup.program.main, scope },
        }
    }

    /// Takes the first `events` in order, so that what each reads of its past is already known.
    pub fn run(&mut self, events: usize, emit: Emit) -> Result<(), Stop> {
        for (id, event) in self.structure.events().take(events) {
            let value = self.main_at(id).map_err(|fault| Stop { event: id as usize, fault })?;
            emit(event.device, &value);
        }
        Ok(())
    }

    /// Every use of a rule at `event`. It is an error only if an earlier event has no value.
    pub fn steps_at(&mut self, event: usize) -> Result<Vec<Step>, Stop> {
        self.run(event, &mut |_, _| {})?;
        self.journal = Some(Journal::default());
        if event < self.structure.len() {
            // The outcome is the journal's last step.
            let _ = self.main_at(event as EventId);
        }
        Ok(self.journal.take().map(|journal| journal.steps).unwrap_or_default())
    }

    fn main_at(&mut self, event: EventId) -> Partial {
        self.meter.reset();
        self.readable.advance_to(event);
        self.denote(self.main, event)
    }
}
