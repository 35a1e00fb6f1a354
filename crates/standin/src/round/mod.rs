//! One firing of one device.
//!
//! Wherever a fault is planted, the arms that name a mutant come first and the last arm is right.

mod builtins;
mod calls;
mod keys;
mod primitives;
mod state;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Meter, deep};
use semcheck_syntax::{DefId, Expr, ExprId, LambdaId, VarId};
use semcheck_values::{DeviceId, Fault, FaultKind, Inputs, Linked, Setup, Value};

use crate::Mutant::{self, *};
use crate::export::{Export, Message, Path, Paths, Step};

type Evaluated<T = Value> = Result<T, Fault>;

/// What lasts from one firing to the next.
pub(crate) struct Machine<'a> {
    setup: &'a Setup<'a>,
    mutant: Option<Mutant>,
    paths: Paths,
}

impl<'a> Machine<'a> {
    pub fn new(setup: &'a Setup<'a>, mutant: Option<Mutant>) -> Machine<'a> {
        Machine { setup, mutant, paths: Paths::default() }
    }

    /// `inbox` is sorted by sender.
    pub fn fire(
        &mut self,
        device: DeviceId,
        inputs: &Arc<Inputs>,
        inbox: &[Message<'_>],
    ) -> Evaluated<(Value, Export)> {
        let previous = inbox.iter().find(|message| message.from == device).map(|own| own.export);
        let kept = match (self.mutant, previous) {
            (Some(StateSurvivesAbsence), Some(previous)) => previous.kept.clone(),
            _ => FxHashMap::default(),
        };
        let mut round = Round {
            program: self.setup.program,
            mutant: self.mutant,
            paths: &mut self.paths,
            meter: Meter::new(&self.setup.limits),
            device,
            inputs,
            inbox,
            previous,
            export: Export { sent: FxHashMap::default(), kept, inputs: inputs.clone() },
            variables: Vec::new(),
            notes: Notes::default(),
        };
        let domain = round.devices(inbox);
        let top = Scope {
            path: Path::ROOT,
            body: Path::ROOT,
            aligned: inbox,
            domain: &domain,
            is_detached: false,
        };
        let value = round.eval(round.program.main, top)?;
        Ok((value, round.export))
    }
}

struct Round<'a> {
    program: &'a Linked,
    mutant: Option<Mutant>,
    paths: &'a mut Paths,
    meter: Meter,
    device: DeviceId,
    inputs: &'a Inputs,
    inbox: &'a [Message<'a>],
    previous: Option<&'a Export>,
    export: Export,
    /// The bindings of all the calls in progress, the innermost last.
    variables: Vec<(VarId, Value)>,
    notes: Notes,
}

/// Bookkeeping that only faults read.
#[derive(Default)]
struct Notes {
    /// How many numbered slots each scope has given out.
    slots: FxHashMap<Path, usize>,
    /// The position of the outermost call in progress of each def.
    active: FxHashMap<DefId, Path>,
    latest_bindings: FxHashMap<VarId, Value>,
    /// The slots in which a variable has been sent as it is.
    variables_sent: Vec<(VarId, Path)>,
}

/// Where an expression is evaluated.
#[derive(Clone, Copy)]
struct Scope<'s> {
    path: Path,
    /// The path of the function body that this is part of.
    body: Path,
    /// The messages of the devices that got here too.
    aligned: &'s [Message<'s>],
    /// The devices that fields are restricted to, sorted.
    domain: &'s [DeviceId],
    /// Inside the function of a `map-hood` or `fold-hood`.
    is_detached: bool,
}

impl Round<'_> {
    fn has(&self, mutant: Mutant) -> bool {
        self.mutant == Some(mutant)
    }

    fn eval(&mut self, expr: ExprId, scope: Scope<'_>) -> Evaluated {
        let at = |kind: FaultKind| kind.at(expr);
        self.meter.spend(1).map_err(|over| at(over.into()))?;
        let program = self.program;
        deep(|| match &program[expr] {
            Expr::Literal(literal) => Ok(literal.into()),
            Expr::Builtin(builtin) => Ok(Value::Builtin(*builtin)),
            Expr::Def(def) => Ok(Value::Def(*def)),
            Expr::Lambda(lambda) => self.close(*lambda).map_err(at),
            Expr::Var(var) => self.read(*var, scope).map_err(at),
            Expr::Call(call) => self.call(expr, call, scope),
            Expr::Nbr(body) => self.nbr(expr, *body, scope),
            Expr::Rep(parts) => self.rep(expr, *parts, scope),
            Expr::Share(parts) => self.share(expr, *parts, scope),
        })
    }

    fn close(&self, lambda: LambdaId) -> Result<Value, FaultKind> {
        let captured = match self.mutant {
            Some(ClosuresCaptureNothing) => Ok(Box::default()),
            _ => self.program[lambda].free.iter().map(|&var| self.lookup(var).cloned()).collect(),
        };
        Ok(Value::closure(self.program, lambda, captured?).within(&self.meter.limits)?)
    }

    fn lookup(&self, var: VarId) -> Result<&Value, FaultKind> {
        let binding = self.variables.iter().rev().find(|(bound, _)| *bound == var);
        let unbound = FaultKind::IllTyped { expected: "a bound variable", found: "an unbound one" };
        binding.map(|(_, value)| value).ok_or(unbound)
    }

    fn read(&mut self, var: VarId, scope: Scope<'_>) -> Result<Value, FaultKind> {
        match (self.mutant, self.lookup(var)?.clone()) {
            (Some(FieldRebuiltByNbr), Value::Field(field)) => {
                let own = field.get(self.device).ok_or(FaultKind::Misaligned(self.device))?;
                let slot = self.slot(scope, Step::Nbr);
                Ok(self.exchange(slot, own.clone()))
            }
            (_, value) => Ok(self.restrict(value, scope)),
        }
    }

    fn restrict(&self, value: Value, scope: Scope<'_>) -> Value {
        match &value {
            Value::Field(field) if !self.has(FieldsNeverRestricted) => {
                Value::Field(field.restricted(scope.domain))
            }
            _ => value,
        }
    }

    /// Evaluates `body` with `bindings` added.
    fn eval_with(
        &mut self,
        bindings: impl IntoIterator<Item = (VarId, Value)>,
        body: ExprId,
        scope: Scope<'_>,
    ) -> Evaluated {
        let outer = self.variables.len();
        self.variables.extend(bindings);
        if self.has(ClosuresReadLatestBinding) {
            self.notes.latest_bindings.extend(self.variables[outer..].iter().cloned());
        }
        let value = self.eval(body, scope);
        self.variables.truncate(outer);
        value
    }

    /// The senders of `messages` and this device, sorted.
    fn devices(&self, messages: &[Message<'_>]) -> Vec<DeviceId> {
        let mut devices: Vec<_> = messages.iter().map(|message| message.from).collect();
        if let Err(position) = devices.binary_search(&self.device) {
            devices.insert(position, self.device);
        }
        devices
    }

    /// Libraries embedded in a host language cannot see subexpressions, so they number the
    /// constructs of a scope as they run. That is sound in itself, and these faults need it.
    fn numbers_slots(&self) -> bool {
        matches!(self.mutant, Some(IfDoesNotSplit | CallsOpenNoScope | RepInitShiftsSlots))
    }

    fn below<'s>(&mut self, scope: Scope<'s>, step: Step) -> Scope<'s> {
        Scope { path: self.paths.extend(scope.path, step), ..scope }
    }

    /// The scope of a subexpression.
    fn part<'s>(&mut self, scope: Scope<'s>, position: usize) -> Scope<'s> {
        if self.numbers_slots() { scope } else { self.below(scope, Step::Part(position)) }
    }

    /// The scope of a construct that files something.
    fn slot<'s>(&mut self, scope: Scope<'s>, step: Step) -> Scope<'s> {
        let step = if self.numbers_slots() { self.next_number(scope.path) } else { step };
        self.below(scope, step)
    }

    fn next_number(&mut self, path: Path) -> Step {
        let count = self.notes.slots.entry(path).or_default();
        *count += 1;
        Step::Numbered(*count)
    }
}
