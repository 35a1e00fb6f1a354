//! Evolutions and domains, as functions of events.
//!
//! An evolution is worked out at an event when it is first read there, and remembered. Since the
//! program is read in causal order, an equation that reads an earlier event finds its value ready,
//! and a recursion on the causal order is never more than one event deep.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_events::{EventId, Structure};
use semcheck_inputs::DeviceId;
use semcheck_xc_syntax::ExprId;
use semcheck_xc_values::{Computed, Fault, Local, NValue, Operations, Setup};

use crate::Step;

pub(crate) type Denoted<T = NValue> = Result<T, Fault>;

/// A function from the events of a domain to nvalues.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Evolution(usize);

/// A set of events, as the evolution that is `True` just on them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain(Evolution);

type Formula<'a> = Rc<dyn Fn(&Model<'a>, EventId) -> Denoted + 'a>;

struct Definition<'a> {
    /// Nothing for an evolution that an equation only uses on the way.
    rule: Option<&'static str>,
    expr: ExprId,
    formula: Formula<'a>,
}

pub(crate) struct Model<'a> {
    pub setup: Setup<'a>,
    pub structure: &'a Structure,
    definitions: RefCell<Vec<Definition<'a>>>,
    known: RefCell<FxHashMap<EventId, FxHashMap<Evolution, NValue>>>,
    operations: Rc<RefCell<Operations>>,
    steps: RefCell<Option<Vec<Step>>>,
    depth: Cell<usize>,
    /// How many of the definitions have been counted as steps.
    paid_for: Cell<usize>,
}

impl<'a> Model<'a> {
    pub fn new(setup: Setup<'a>, structure: &'a Structure) -> Model<'a> {
        Model::with(setup, structure, Rc::new(Operations::new(&setup).into()))
    }

    /// For evolutions that are soon done with. Their work counts against this model's limits.
    pub fn scratch(&self) -> Model<'a> {
        Model::with(self.setup, self.structure, self.operations.clone())
    }

    fn with(
        setup: Setup<'a>,
        structure: &'a Structure,
        operations: Rc<RefCell<Operations>>,
    ) -> Model<'a> {
        let (definitions, known, steps, depth, paid_for) = Default::default();
        Model { setup, structure, definitions, known, operations, steps, depth, paid_for }
    }

    fn define(&self, rule: Option<&'static str>, expr: ExprId, formula: Formula<'a>) -> Evolution {
        let mut definitions = self.definitions.borrow_mut();
        definitions.push(Definition { rule, expr, formula });
        Evolution(definitions.len() - 1)
    }

    /// λε. …, as the right side of an equation about `expr`.
    pub fn equation(
        &self,
        rule: &'static str,
        expr: ExprId,
        formula: impl Fn(&Model<'a>, EventId) -> Denoted + 'a,
    ) -> Evolution {
        self.define(Some(rule), expr, Rc::new(formula))
    }

    /// λε. …
    pub fn evolution(
        &self,
        expr: ExprId,
        formula: impl Fn(&Model<'a>, EventId) -> Denoted + 'a,
    ) -> Evolution {
        self.define(None, expr, Rc::new(formula))
    }

    /// The evolution Φ = `equation(Φ)`, where the right side reads Φ only at earlier events.
    pub fn recursive<T>(
        &self,
        expr: ExprId,
        equation: impl FnOnce(Evolution) -> (Evolution, T),
    ) -> (Evolution, T) {
        let solution = Rc::new(OnceCell::new());
        let tied = solution.clone();
        let unknown = self.evolution(expr, move |model, event| {
            model.at(*tied.get().expect("it is read only once its equation is made"), event)
        });
        let (right_side, more) = equation(unknown);
        (*solution.get_or_init(|| right_side), more)
    }

    /// {ε | …}
    pub fn domain(
        &self,
        expr: ExprId,
        holds: impl Fn(&Model<'a>, EventId) -> Denoted<bool> + 'a,
    ) -> Domain {
        Domain(
            self.evolution(expr, move |model, event| Ok(Local::Bool(holds(model, event)?).into())),
        )
    }

    /// Φ(ε)
    pub fn at(&self, evolution: Evolution, event: EventId) -> Denoted {
        if let Some(value) = self.known.borrow().get(&event).and_then(|it| it.get(&evolution)) {
            return Ok(value.clone());
        }
        let (rule, expr, formula) = {
            let Definition { rule, expr, formula } = &self.definitions.borrow()[evolution.0];
            (*rule, *expr, formula.clone())
        };
        let depth = self.depth.replace(self.depth.get() + usize::from(rule.is_some()));
        let outcome = deep(|| formula(self, event));
        self.depth.set(depth);
        if let (Some(rule), Some(steps)) = (rule, &mut *self.steps.borrow_mut()) {
            steps.push(Step { rule, expr, depth, value: outcome.clone().ok() });
        }
        let value = outcome?;
        self.known.borrow_mut().entry(event).or_default().insert(evolution, value.clone());
        Ok(value)
    }

    /// Φ(ε)(δ_ε)
    pub fn own(&self, evolution: Evolution, event: EventId) -> Denoted<Local> {
        Ok(self.at(evolution, event)?.at(self.device(event)).clone())
    }

    /// ε ∈ E
    pub fn contains(&self, domain: Domain, event: EventId) -> Denoted<bool> {
        Ok(*self.at(domain.0, event)?.default_value() == Local::Bool(true))
    }

    /// The neighbours of ε inside E, each with its device, in order of device.
    pub fn neighbours(&self, domain: Domain, event: EventId) -> Denoted<Vec<(DeviceId, EventId)>> {
        let mut inside = Vec::new();
        for &seen in self.structure.event(event).sees {
            inside.extend(self.contains(domain, seen)?.then(|| (self.device(seen), seen)));
        }
        Ok(inside)
    }

    pub fn device(&self, event: EventId) -> DeviceId {
        self.structure.device(event)
    }

    /// A primitive operation, whose fault is that of `expr`. It counts as a step, and so does each
    /// evolution that has been defined since the last, which bounds the memory of one event.
    pub fn compute<T>(
        &self,
        expr: ExprId,
        operation: impl FnOnce(&mut Operations) -> Computed<T>,
    ) -> Denoted<T> {
        let operations = &mut *self.operations.borrow_mut();
        let defined = self.definitions.borrow().len();
        let steps = 1 + defined - self.paid_for.replace(defined);
        let spent = operations.meter.spend(steps as u64).map_err(Into::into);
        spent.and_then(|()| operation(operations)).map_err(|kind| kind.at(expr))
    }

    /// Reads an event that has not been read yet, with the limits to itself.
    pub fn start(&self, evolution: Evolution, event: EventId) -> Denoted {
        self.operations.borrow_mut().meter.reset();
        self.at(evolution, event)
    }

    /// No later event sees this one.
    pub fn forget(&self, event: EventId) {
        self.known.borrow_mut().remove(&event);
    }

    pub fn recording<T>(&self, work: impl FnOnce() -> T) -> (Vec<Step>, T) {
        self.steps.replace(Some(Vec::new()));
        let outcome = work();
        (self.steps.take().unwrap_or_default(), outcome)
    }
}

/// Evolutions that are indexed by a name or a key, each made when it is first needed.
pub(crate) struct Family<K>(RefCell<BTreeMap<K, Evolution>>);

impl<K: Ord> Family<K> {
    pub fn new() -> Family<K> {
        Family(RefCell::default())
    }

    pub fn member(
        &self,
        index: K,
        make: impl FnOnce() -> Denoted<Evolution>,
    ) -> Denoted<Evolution> {
        if let Some(&known) = self.0.borrow().get(&index) {
            return Ok(known);
        }
        let made = make()?;
        self.0.borrow_mut().insert(index, made);
        Ok(made)
    }
}
