//! One firing of one device.
//!
//! Wherever a fault is planted, the arms that name a mutant come first and the last arm is right.

mod bounds;
mod builtins;
mod calls;
mod hoods;
mod keys;
mod messages;
mod owners;
mod passes;
mod primitives;
mod senses;
mod slots;
mod state;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Meter, deep};
use semcheck_syntax::{DefId, Expr, ExprId, LambdaId, VarId};
use semcheck_values::{DeviceId, Fault, FaultKind, Inputs, Linked, Numbers, Setup, Value};

use self::owners::Owners;
pub(crate) use self::senses::Clock;
use self::slots::Layout;
use crate::Mutant::{self, *};
use crate::Variant;
use crate::export::{Export, Key, Message, Path, Paths, Step};

type Evaluated<T = Value> = Result<T, Fault>;
type Computed<T = Value> = Result<T, FaultKind>;

/// What lasts from one firing to the next.
pub(crate) struct Machine<'a> {
    setup: &'a Setup<'a>,
    variant: Variant,
    layout: Layout,
    paths: Paths,
    doubts: Doubts,
}

#[derive(Default)]
struct Doubts {
    first: Option<Mutant>,
    /// Whether some device has made a zero that a float would give a minus sign.
    has_negative_zero: bool,
}

impl<'a> Machine<'a> {
    pub fn new(setup: &'a Setup<'a>, variant: Variant) -> Machine<'a> {
        let layout = Layout::of(variant, setup.program);
        Machine { setup, variant, layout, paths: Paths::default(), doubts: Doubts::default() }
    }

    /// The first departure that is left out, and has mattered so far.
    pub fn doubt(&self) -> Option<Mutant> {
        self.doubts.first
    }

    /// `inbox` is sorted by sender.
    pub fn fire(
        &mut self,
        device: DeviceId,
        inputs: &Arc<Inputs>,
        clock: &Clock,
        inbox: &[Message<'_>],
    ) -> Evaluated<(Value, Export)> {
        let previous = inbox.iter().find(|message| message.from == device).map(|own| own.export);
        let (sent, kept) = Default::default();
        let mut round = Round {
            program: self.setup.program,
            variant: self.variant,
            layout: &self.layout,
            paths: &mut self.paths,
            doubts: &mut self.doubts,
            meter: Meter::new(&self.setup.limits),
            device,
            inputs,
            clock,
            numbers: self.setup.numbers,
            inbox,
            previous,
            export: Export { sent, kept, inputs: inputs.clone(), time: clock.now.clone() },
            variables: Vec::new(),
            notes: Notes::default(),
        };
        let domain = round.devices(inbox);
        let top = Scope {
            path: Path::ROOT,
            body: Path::ROOT,
            counter: round.new_counter(),
            aligned: inbox,
            domain: &domain,
            is_detached: false,
            lambda: None,
            pass: None,
            owners: Owners::NONE,
            is_block: true,
        };
        let value = round.eval(round.program.main, top)?;
        round.carry_state_over();
        Ok((round.without_default(value), round.export))
    }
}

struct Round<'a> {
    program: &'a Linked,
    variant: Variant,
    layout: &'a Layout,
    paths: &'a mut Paths,
    doubts: &'a mut Doubts,
    meter: Meter,
    device: DeviceId,
    inputs: &'a Inputs,
    clock: &'a Clock,
    numbers: Numbers,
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
    counters: Vec<usize>,
    nbrs_run: usize,
    /// The position of the outermost call in progress of each def.
    active: FxHashMap<DefId, Path>,
    latest_bindings: FxHashMap<VarId, Value>,
    /// The slots in which a variable has been sent as it is.
    variables_sent: Vec<(VarId, Path)>,
    /// The function that the call at each path has run.
    choices: FxHashMap<Path, Key>,
    /// What the call at each path inside a hood ran for the device itself, and on what.
    own_calls: FxHashMap<Path, (Value, Vec<Value>)>,
    /// What the `rep` or hood at each path first gave, and whether that was in a neighbour's pass.
    first_results: FxHashMap<Path, (Value, bool)>,
}

/// Where an expression is evaluated. Only faults read what follows `is_detached`.
#[derive(Clone, Copy)]
struct Scope<'s> {
    path: Path,
    /// The messages of the devices that got here too.
    aligned: &'s [Message<'s>],
    /// The devices that fields are restricted to, sorted.
    domain: &'s [DeviceId],
    /// Inside the function of a `map-hood` or `fold-hood`.
    is_detached: bool,
    /// The path of the function body that this is part of.
    body: Path,
    /// Which of the counters numbers the slots here.
    counter: usize,
    /// The written lambda that this is part of, if it is not directly part of a def.
    lambda: Option<LambdaId>,
    /// The device that a hood is running its argument for.
    pass: Option<DeviceId>,
    owners: Owners,
    /// Whether this is all that a pair of braces holds, where `let` can be a statement.
    is_block: bool,
}

impl Round<'_> {
    fn has(&self, mutant: Mutant) -> bool {
        self.variant.has(mutant)
    }

    /// Notes that what happens here turns on `cause`, if the variant has it.
    fn doubt(&mut self, cause: Mutant) {
        if self.has(cause) {
            self.doubts.first.get_or_insert(cause);
        }
    }

    fn eval(&mut self, expr: ExprId, scope: Scope<'_>) -> Evaluated {
        let at = |kind: FaultKind| kind.at(expr);
        self.meter.spend(1).map_err(|over| at(over.into()))?;
        let program = self.program;
        deep(|| match &program[expr] {
            Expr::Literal(literal) => Ok(self.taken_in(literal.into())),
            Expr::Builtin(builtin) => Ok(Value::Builtin(*builtin)),
            Expr::Def(def) => Ok(Value::Def(*def)),
            Expr::Lambda(lambda) => self.close(*lambda).map_err(at),
            Expr::Var(var) => self.read(expr, *var, scope).map_err(at),
            Expr::Call(call) => self.call(expr, call, scope),
            Expr::Nbr(body) => self.nbr(expr, *body, scope),
            Expr::Rep(parts) => self.rep(expr, *parts, scope),
            Expr::Share(parts) => self.share(expr, *parts, scope),
        })
    }

    fn close(&self, lambda: LambdaId) -> Computed {
        let captured = if self.has(ClosuresCaptureNothing) {
            Ok(Box::default())
        } else {
            self.program[lambda].free.iter().map(|&var| self.lookup(var).cloned()).collect()
        };
        Ok(Value::closure(self.program, lambda, captured?).within(&self.meter.limits)?)
    }

    fn lookup(&self, var: VarId) -> Computed<&Value> {
        let binding = self.variables.iter().rev().find(|(bound, _)| *bound == var);
        let unbound = FaultKind::IllTyped { expected: "a bound variable", found: "an unbound one" };
        binding.map(|(_, value)| value).ok_or(unbound)
    }

    fn read(&mut self, expr: ExprId, var: VarId, scope: Scope<'_>) -> Computed {
        let is_captured = || scope.lambda.is_some_and(|it| self.program[it].free.contains(&var));
        let reads_table = self.has(ClosuresReadATable) && is_captured()
            || self.has(RecursionOverwritesVariables) && !is_captured();
        let value = match self.notes.latest_bindings.get(&var) {
            Some(latest) if reads_table => latest,
            None if reads_table => {
                return Err(FaultKind::Departs("the variable has no value in this firing"));
            }
            _ => self.lookup(var)?,
        };
        match value.clone() {
            Value::Field(field) if self.has(FieldsAreCode) => self.entry_in_pass(&field, scope),
            Value::Field(field) if self.has(FieldRebuiltByNbr) => {
                let own = field.get(self.device).ok_or(FaultKind::Misaligned(self.device))?;
                let slot = self.slot(expr, scope, Step::Nbr);
                self.exchange(slot, own.clone())
            }
            value => Ok(self.restrict(value, scope)),
        }
    }

    fn restrict(&self, value: Value, scope: Scope<'_>) -> Value {
        match &value {
            Value::Field(field) if !self.has(FieldsNeverRestricted) => {
                let default = field.get(builtins::DEFAULT);
                self.with_default(field.restricted(scope.domain), default)
            }
            _ => value,
        }
    }

    /// Evaluates `body`, which braces enclose, with `bindings` added.
    fn eval_with(
        &mut self,
        bindings: impl IntoIterator<Item = (VarId, Value)>,
        body: ExprId,
        scope: Scope<'_>,
    ) -> Evaluated {
        let outer = self.variables.len();
        self.variables.extend(bindings);
        let keep_a_table =
            [ClosuresReadLatestBinding, ClosuresReadATable, RecursionOverwritesVariables];
        if self.variant.has_any(&keep_a_table) {
            self.notes.latest_bindings.extend(self.variables[outer..].iter().cloned());
        }
        let value = self.eval(body, Scope { is_block: true, ..scope });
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
}
