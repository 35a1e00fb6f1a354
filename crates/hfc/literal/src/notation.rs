//! What the equations are written in: λε ∈ E, ε⁻, ε^δ, E⁻(ε) and Φ|E, and the count of their work.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use semcheck_diagnostics::{Exceeded, Limit, Meter};
use semcheck_events::{EventId, Structure};
use semcheck_syntax::{ExprId, VarId};
use semcheck_values::primitive::as_local;
use semcheck_values::{DeviceId, Env, FaultKind, Setup, Value};

use crate::Stages;
use crate::evolution::{Domain, Entry, Evolution, Stuck, Undefined};

/// In units of [`Limit::Work`], of which a plain entry is one. They follow time and memory.
const WORK_OF_AN_EVOLUTION: u64 = 6;
const WORK_OF_A_FIELD: u64 = 24;

fn work_of(entry: &Entry) -> u64 {
    let field = if matches!(entry, Ok(Value::Field(_))) { WORK_OF_A_FIELD } else { 0 };
    field + entry.as_ref().map_or(0, |value| u64::from(value.size()) / 2)
}

/// One program on one event structure.
pub struct Model<'a> {
    pub setup: &'a Setup<'a>,
    pub events: &'a Structure,
    /// Its steps are the work of the whole run.
    pub meter: RefCell<Meter>,
    refusal: OnceCell<Exceeded>,
    /// As published: the evolutions that closures keep. A [`Value`] can hold only an index here.
    kept: RefCell<Vec<Vec<Evolution>>>,
    /// A loop is cut short after this many stages, which only a list of them may ask for.
    pub most_stages: usize,
    /// The loops at the watched event, each before those inside it.
    pub loops: RefCell<Vec<Stages>>,
    /// Is told each rule that gives some event a value.
    on_rule: &'a dyn Fn(&'static str),
}

/// What E⟦e⟧ is relative to.
#[derive(Clone)]
pub struct Scope {
    /// E
    pub domain: Domain,
    /// X
    pub assumed: Env<Evolution>,
    /// Each def d stands for its D_k, with this k.
    pub unfolding: u64,
    pub calls_in_progress: u64,
    /// The event whose loops are to be listed.
    pub watched: Option<EventId>,
}

impl Scope {
    /// X(x)
    pub fn evolution_of(&self, x: VarId) -> &Evolution {
        self.assumed.get(&x).expect("a resolved program has no unbound variable")
    }

    /// X ∪ x ↦ Φ
    pub fn assuming(&self, more: impl IntoIterator<Item = (VarId, Evolution)>) -> Scope {
        let mut scope = self.clone();
        scope.assumed.extend(more);
        scope
    }

    /// Where a call runs: over `domain`, with no assumptions yet.
    pub fn calling(&self, domain: Domain, watched: Option<EventId>) -> Scope {
        let calls_in_progress = self.calls_in_progress + 1;
        Scope { domain, assumed: Env::default(), calls_in_progress, watched, ..*self }
    }
}

/// A rule, at the expression that it is used for.
#[derive(Clone, Copy)]
pub struct Rule(pub &'static str, pub ExprId);

impl Rule {
    pub fn fails(self, way: &'static str, kind: impl Into<FaultKind>) -> Undefined {
        Undefined::Stuck(Rc::new(Stuck { rule: self.0, way, fault: kind.into().at(self.1) }))
    }

    pub fn needs_local(self, way: &'static str, value: Value) -> Entry {
        as_local(&value).map_err(|kind| self.fails(way, kind))?;
        Ok(value)
    }
}

impl<'a> Model<'a> {
    pub fn new(setup: &'a Setup, events: &'a Structure, on_rule: &'a dyn Fn(&'static str)) -> Self {
        let meter = Meter::new(&setup.limits.with(Limit::Steps, setup.limits.get(Limit::Work)));
        let (refusal, kept, loops) = Default::default();
        Model {
            setup,
            events,
            meter: meter.into(),
            refusal,
            kept,
            most_stages: usize::MAX,
            loops,
            on_rule,
        }
    }

    /// λε ∈ E. entry(ε)
    pub fn each_event(
        &self,
        rule: Rule,
        scope: &Scope,
        entry: impl Fn(EventId) -> Entry,
    ) -> Evolution {
        let mut entries = Vec::new();
        let mut work = WORK_OF_AN_EVOLUTION;
        for (event, belongs) in scope.domain.entries() {
            if self.spend(work).is_err() {
                break;
            }
            let value = belongs.clone().and_then(|()| entry(event));
            work = 1 + self.events.event(event).sees.len() as u64 / 4 + work_of(&value);
            entries.push((event, value));
        }
        let _ = self.spend(work);
        self.concluded(rule, entries.into_iter().collect())
    }

    /// The evolution that has no value at any event.
    pub fn nowhere(
        &self,
        rule: Rule,
        way: &'static str,
        kind: FaultKind,
        scope: &Scope,
    ) -> Evolution {
        let stuck = rule.fails(way, kind);
        self.each_event(rule, scope, |_| Err(stuck.clone()))
    }

    pub fn concluded(&self, rule: Rule, evolution: Evolution) -> Evolution {
        if evolution.values().next().is_some() {
            (self.on_rule)(rule.0);
        }
        evolution
    }

    /// ε⁻, if it is in E.
    pub fn previous(&self, event: EventId, scope: &Scope) -> Option<EventId> {
        self.events.previous(event).filter(|&previous| scope.domain.get(previous).is_some())
    }

    /// Each δ of E⁻(ε), in order, with its ε^δ.
    pub fn neighbours(&self, event: EventId, scope: &Scope) -> Entry<Vec<(DeviceId, EventId)>> {
        let own = self.events.device(event);
        let mut neighbours = vec![(own, event)];
        for &seen in self.events.event(event).sees {
            let device = self.events.device(seen);
            if device != own && scope.domain.get(seen).transpose()?.is_some() {
                neighbours.push((device, seen));
            }
        }
        neighbours.sort_unstable();
        Ok(neighbours)
    }

    /// E⁻(ε)
    pub fn aligned(&self, event: EventId, scope: &Scope) -> Entry<Vec<DeviceId>> {
        Ok(self.neighbours(event, scope)?.into_iter().map(|(device, _)| device).collect())
    }

    /// λδ ∈ E⁻(ε). entry(ε^δ)
    pub fn each_neighbour(
        &self,
        event: EventId,
        scope: &Scope,
        entry: impl Fn(EventId) -> Entry,
    ) -> Entry {
        let neighbours = self.neighbours(event, scope)?.into_iter();
        let field = neighbours.map(|(device, seen)| Ok((device, entry(seen)?)));
        field.collect::<Entry<_>>().map(Value::Field)
    }

    /// Φ|E at ε, from Φ(ε).
    pub fn restrict(&self, value: Value, event: EventId, scope: &Scope) -> Entry {
        match value {
            Value::Field(field) => Ok(Value::Field(field.restricted(&self.aligned(event, scope)?))),
            local => Ok(local),
        }
    }

    /// Identical evolutions get one index, so that stages which hold them can be found equal.
    pub fn keep(&self, evolutions: Vec<Evolution>) -> u32 {
        let mut kept = self.kept.borrow_mut();
        let entries: usize = evolutions.iter().map(|it| it.entries().len()).sum();
        let _ = self.spend((kept.len() * (1 + entries / 8)) as u64);
        let is_it = |known: &Vec<Evolution>| {
            known.len() == evolutions.len()
                && known.iter().zip(&evolutions).all(|(a, b)| a.is_identical(b))
        };
        kept.iter().position(is_it).unwrap_or_else(|| {
            kept.push(evolutions);
            kept.len() - 1
        }) as u32
    }

    pub fn kept(&self, index: u32) -> Vec<Evolution> {
        self.kept.borrow()[index as usize].clone()
    }

    /// Once this has failed it always does: evolutions are left without entries, and the run is refused.
    pub fn spend(&self, work: u64) -> Result<(), Exceeded> {
        if let Err(over) = self.meter.borrow_mut().spend(work) {
            let limit = if over.limit == Limit::Steps { Limit::Work } else { over.limit };
            self.refusal.get_or_init(|| Exceeded { limit, ..over });
        }
        self.refusal.get().map_or(Ok(()), |over| Err(*over))
    }
}
