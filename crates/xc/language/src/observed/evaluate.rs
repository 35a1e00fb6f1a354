//! Evaluates a property on a snapshot.
//!
//! `nbr(d, e)` and the observers need `e` at other devices, so a variable stands for the operand that
//! was passed for it, which can be evaluated at any device. A branch in the property itself only
//! chooses. One in a def aligns, as it does in the program.

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Cause, Diagnostic, Limit, deep, shorten};
use semcheck_harness::{Evaluation, Observer, Snapshot};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Formula, FunId, Pure, Sugar, VarId};
use semcheck_xc_values::{Computed, FaultKind, Local, NValue, Operations, Setup};

const MOST_PARTS: usize = 12;

/// Each value is remembered, so an expression counts for more here than in a program.
const STEPS_OF_AN_EXPRESSION: u64 = 4;

/// An observer goes through the whole network, so each device adds this to the limit on steps.
const STEPS_FOR_EACH_DEVICE: u64 = 10_000;

/// The entry of a neighbour that is passed over. It spreads through the pure built-ins, and a fold
/// skips it. No literal or reading has a quote in it.
static PASSED_OVER: LazyLock<Local> = LazyLock::new(|| Local::Str("\"".into()));

/// Why an expression has no value at a device.
#[derive(Clone)]
enum Gap {
    /// It needs the `value` of a device that has not fired.
    NoValue,
    Stuck(Rc<Diagnostic>),
}

type Found<T = NValue> = Result<T, Gap>;

/// The position of a [`Frame`]. Nothing is the property itself.
type Scope = Option<usize>;

#[derive(Clone)]
enum Operand {
    Written(Scope, ExprId),
    /// By a fold.
    Given(NValue),
}

/// A call of one `fun`, at all the devices that make it.
struct Frame {
    fun: FunId,
    /// The function, and then the arguments.
    operands: Rc<[Operand]>,
    among: Among,
}

/// Which neighbours take part in a call.
#[derive(Clone, Copy)]
enum Among {
    AllOf(Scope),
    /// Those of the caller that apply the same `fun`.
    AlignedIn(Scope),
    Nobody,
}

pub(super) struct Evaluator<'a> {
    setup: Setup<'a>,
    formula: &'a Formula,
    snapshot: &'a Snapshot,
    results: &'a [Option<&'a NValue>],
    operations: Operations,
    frames: Vec<Frame>,
    frame_of: FxHashMap<(Scope, ExprId, FunId), usize>,
    vals: FxHashMap<VarId, ExprId>,
    known: FxHashMap<(Scope, ExprId, usize), Found>,
    aligned: FxHashMap<(Scope, usize), Rc<[usize]>>,
}

impl<'a> Evaluator<'a> {
    /// Devices are known by their positions in the snapshot.
    pub fn new(
        mut setup: Setup<'a>,
        formula: usize,
        snapshot: &'a Snapshot,
        results: &'a [Option<&'a NValue>],
    ) -> Evaluator<'a> {
        let more = STEPS_FOR_EACH_DEVICE * results.len() as u64;
        let steps = setup.limits.get(Limit::Steps).saturating_add(more);
        setup.limits = setup.limits.with(Limit::Steps, steps);
        let (frames, frame_of, vals, known, aligned) = Default::default();
        Evaluator {
            setup,
            formula: &setup.program.formulas()[formula],
            snapshot,
            results,
            operations: Operations::new(&setup),
            frames,
            frame_of,
            vals,
            known,
            aligned,
        }
    }

    /// Once one device is over a limit, the others are taken to be.
    pub fn formula(&mut self, at: &[usize]) -> Vec<Evaluation> {
        let mut over_a_limit = None;
        let evaluation = |&at: &usize| {
            let evaluation = over_a_limit.clone().map_or_else(|| self.own_entry(at), Err);
            over_a_limit = evaluation.as_ref().err().filter(|why| why.is_limit()).cloned();
            evaluation
        };
        at.iter().map(evaluation).collect()
    }

    fn own_entry(&mut self, at: usize) -> Evaluation {
        self.operations.meter.reset();
        let body = self.formula.body;
        let own = self.own(&Operand::Written(None, body), at).and_then(|own| {
            let has_its_type =
                if self.formula.is_metric { own.number().map(drop) } else { own.truth().map(drop) };
            self.blame(has_its_type, body).map(|()| own)
        });
        match own {
            Ok(own) => Ok(own.datum()),
            Err(Gap::NoValue) => Ok(None),
            Err(Gap::Stuck(why)) => Err(Rc::unwrap_or_clone(why)),
        }
    }

    /// Breadth first, without the whole, literals, functions, and what is inside a `fun`.
    pub fn parts(&mut self, text: &str, at: usize) -> Vec<(String, String)> {
        let program = self.setup.program;
        let (mut exprs, mut parts) = (vec![self.formula.body], Vec::<(String, String)>::new());
        for next in 0.. {
            let Some(&expr) = exprs.get(next).filter(|_| parts.len() < MOST_PARTS) else { break };
            match (&program[expr], program.sugar(expr)) {
                (_, Some(Sugar::If { guard, then, otherwise })) => {
                    exprs.extend([guard, then, otherwise])
                }
                (&Expr::Val { var, value, body }, _) => {
                    self.vals.insert(var, value);
                    exprs.extend([body, value]);
                }
                (Expr::Call { args, .. }, _) => exprs.extend(args),
                (Expr::Var(_), _) => {}
                _ => continue,
            }
            let written = text.get(program.term(expr).span.range()).filter(|it| *it != text);
            if let Some(written) = written.map(|it| shorten(it, 100))
                && parts.iter().all(|(known, _)| *known != written)
                && let Ok(value) = self.remembered(None, expr, at)
                && value.default_value().name().is_err()
            {
                let shown = without(&value, &passed_over(&[&value]));
                parts.push((written, shorten(shown.show(program), 200)));
            }
        }
        parts
    }

    fn is_in_formula(&self, expr: ExprId) -> bool {
        self.formula.exprs.contains(&expr)
    }

    fn stuck(&self, mut why: Diagnostic, expr: ExprId) -> Gap {
        if self.is_in_formula(expr) {
            why = why.at(self.setup.program.term(expr).span, "");
        }
        Gap::Stuck(why.into())
    }

    fn blame<T>(&self, outcome: Result<T, impl Into<FaultKind>>, expr: ExprId) -> Found<T> {
        outcome.map_err(|kind| self.stuck(kind.into().diagnostic(self.setup.program), expr))
    }

    fn remembered(&mut self, scope: Scope, expr: ExprId, at: usize) -> Found {
        if !self.known.contains_key(&(scope, expr, at)) {
            let found = deep(|| self.eval(scope, expr, at));
            self.known.insert((scope, expr, at), found);
        }
        self.known[&(scope, expr, at)].clone()
    }

    fn whole(&mut self, operand: &Operand, at: usize) -> Found {
        match operand {
            Operand::Written(scope, expr) => self.remembered(*scope, *expr, at),
            Operand::Given(value) => Ok(value.clone()),
        }
    }

    fn own(&mut self, operand: &Operand, at: usize) -> Found<Local> {
        Ok(self.whole(operand, at)?.at(self.snapshot.device(at)).clone())
    }

    fn eval(&mut self, scope: Scope, expr: ExprId, at: usize) -> Found {
        let (program, spent) =
            (self.setup.program, self.operations.meter.spend(STEPS_OF_AN_EXPRESSION));
        self.blame(spent, expr)?;
        match &program[expr] {
            Expr::Literal(datum) => Ok(Local::of(datum, self.setup.numbers).into()),
            Expr::Builtin(builtin) => Ok(Local::Builtin(*builtin).into()),
            Expr::Var(var) => self.variable(scope, *var, at),
            Expr::Def(fun) | Expr::Fun(fun) => {
                // `value` and the observers are found again where they are used.
                let captured = program[*fun].free.iter().map(|var| {
                    let is_word =
                        *var == self.formula.value || self.formula.observers.contains(var);
                    if is_word { Ok(NValue::default()) } else { self.variable(scope, *var, at) }
                });
                let captured = captured.collect::<Found<_>>()?;
                let closure = self.operations.closure(*fun, captured);
                self.blame(closure, expr)
            }
            &Expr::Val { var, value, body } => {
                self.vals.insert(var, value);
                self.remembered(scope, value, at).and_then(|_| self.remembered(scope, body, at))
            }
            Expr::Call { function, args } => match (program.sugar(expr), &program[*function]) {
                (Some(Sugar::If { guard, then, otherwise }), _) if self.is_in_formula(expr) => {
                    let holds = self.own(&Operand::Written(scope, guard), at)? == Local::Bool(true);
                    self.remembered(scope, if holds { then } else { otherwise }, at)
                }
                (_, Expr::Var(var))
                    if self.formula.observers.contains(var)
                        && let Some(observer) = Observer::named(&program[*var].name) =>
                {
                    self.observe(observer, scope, expr, &Operand::Written(scope, args[0]), at)
                }
                _ => {
                    let operands = [function].into_iter().chain(args);
                    let operands = operands.map(|&it| Operand::Written(scope, it)).collect();
                    let is_fixed = matches!(program[*function], Expr::Def(_) | Expr::Fun(_));
                    let splits = !is_fixed && !self.is_in_formula(expr);
                    let among = if splits { Among::AlignedIn } else { Among::AllOf };
                    self.call(operands, among(scope), expr, at)
                }
            },
        }
    }

    fn variable(&mut self, scope: Scope, var: VarId, at: usize) -> Found {
        if var == self.formula.value {
            return self.results[at].cloned().ok_or(Gap::NoValue);
        }
        if let Some(&Frame { fun: name, ref operands, .. }) = scope.map(|it| &self.frames[it]) {
            let (fun, operands) = (&self.setup.program[name], operands.clone());
            if let Some(index) = fun.params.iter().position(|it| *it == var) {
                return self.whole(&operands[index + 1], at);
            }
            let captured = fun.free.iter().position(|it| *it == var);
            if captured.is_some() || fun.itself == Some(var) {
                return match self.own(&operands[0], at)? {
                    Local::Closure(theirs) if theirs.fun == name => Ok(match captured {
                        Some(index) => theirs.captured.parts[index].clone(),
                        None => Local::Closure(theirs).into(),
                    }),
                    _ => Err(Gap::NoValue),
                };
            }
        }
        self.remembered(scope, self.vals[&var], at)
    }

    /// The neighbours that take part, without the device itself.
    fn neighbours(&mut self, among: Among, at: usize) -> Rc<[usize]> {
        let (Among::AllOf(scope) | Among::AlignedIn(scope)) = among else { return Rc::default() };
        if let Some(known) = self.aligned.get(&(scope, at)) {
            return known.clone();
        }
        let mut others = match scope {
            None => self.snapshot.neighbours(at).to_vec(),
            Some(frame) => deep(|| self.neighbours(self.frames[frame].among, at)).to_vec(),
        };
        if let Some(&Frame { fun, ref operands, among: Among::AlignedIn(_) }) =
            scope.map(|it| &self.frames[it])
        {
            let function = operands[0].clone();
            others.retain(|&other| {
                matches!(self.own(&function, other), Ok(Local::Closure(it)) if it.fun == fun)
            });
        }
        self.aligned.entry((scope, at)).or_insert(others.into()).clone()
    }

    fn call(&mut self, operands: Rc<[Operand]>, among: Among, expr: ExprId, at: usize) -> Found {
        let values = operands.iter().map(|it| self.whole(it, at)).collect::<Found<Vec<_>>>()?;
        let (program, function) = (self.setup.program, values[0].at(self.snapshot.device(at)));
        let fun = match function {
            Local::Builtin(builtin) => {
                return self.builtin(*builtin, &operands, &values[1..], among, expr, at);
            }
            Local::Closure(it) if program[it.fun].params.len() + 1 == values.len() => it.fun,
            Local::Closure(_) => return self.blame(Err(FaultKind::WRONG_ARITY), expr),
            _ => return self.blame(Err(FaultKind::expected("a function", function)), expr),
        };
        let fresh = self.frames.len();
        let frame = match among {
            Among::Nobody => fresh,
            Among::AllOf(caller) | Among::AlignedIn(caller) => {
                *self.frame_of.entry((caller, expr, fun)).or_insert(fresh)
            }
        };
        if frame == fresh {
            self.frames.push(Frame { fun, operands: operands.clone(), among });
        }
        if fun == program.nbr() {
            return self.nbr(Among::AllOf(Some(frame)), &values[1], &operands[2], at);
        }
        let entered = self.operations.meter.enter_call();
        let body = program[fun].body;
        let found = self.blame(entered, expr).and_then(|()| self.remembered(Some(frame), body, at));
        self.operations.meter.leave_call();
        found
    }

    /// What A-XC would receive, if each neighbour and the device itself had just sent `sent`.
    fn nbr(&mut self, among: Among, default: &NValue, sent: &Operand, at: usize) -> Found {
        let (mut senders, device) = (self.neighbours(among, at).to_vec(), self.snapshot.device(at));
        senders.insert(senders.partition_point(|&other| other < at), at);
        let entry = |sender| {
            let entry = match self.whole(sent, sender) {
                Err(Gap::NoValue) => PASSED_OVER.clone(),
                sent => sent?.at(device).clone(),
            };
            Ok((self.snapshot.device(sender), entry))
        };
        let entries = senders.into_iter().map(entry).collect::<Found<_>>()?;
        Ok(NValue::new(default.default_value().clone(), entries))
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        operands: &[Operand],
        args: &[NValue],
        among: Among,
        expr: ExprId,
        at: usize,
    ) -> Found {
        let snapshot = self.snapshot;
        let (device, id) = (snapshot.device(at), |other: &usize| snapshot.device(*other));
        let charged = self.operations.charge_for(builtin, args, snapshot.neighbours(at).len());
        self.blame(charged, expr)?;
        let value = match (builtin, args) {
            (Builtin::Pure(pure), _) => self.pointwise(pure, args),
            (Builtin::Input(input), []) => {
                let seen = snapshot.neighbours(at).iter().map(id);
                self.setup.sense(input, device, seen, &snapshot.senses(at))
            }
            (Builtin::Own, [w]) => Ok(w.at(device).clone().into()),
            (Builtin::UpdateSelf, [w, v]) => Ok(w.with(device, v.at(device).clone())),
            (Builtin::UpdateDef, [w, v]) => {
                let others = self.neighbours(among, at);
                Ok(w.on(others.iter().map(id).chain([device]), v.default_value()))
            }
            (Builtin::Fold, [_, w, start]) => {
                let mut total = start.at(device).clone();
                let others = self.neighbours(among, at);
                for entry in others.iter().map(|it| w.at(id(it))).filter(|it| **it != *PASSED_OVER)
                {
                    let [a, b] = [total, entry.clone()].map(|it| Operand::Given(it.into()));
                    let operands = [operands[1].clone(), a, b].into();
                    total = self.call(operands, Among::Nobody, expr, at)?.at(device).clone();
                }
                Ok(total.into())
            }
            (Builtin::Exchange | Builtin::OldNbr | Builtin::Spawn, _) => {
                let why =
                    Diagnostic::because(Cause::Unsupported, "it calls a function that has a past");
                return Err(self.stuck(why, expr));
            }
            _ => Err(FaultKind::WRONG_ARITY),
        };
        self.blame(value, expr)
    }

    /// A neighbour that is passed over in any argument is passed over in the result.
    fn pointwise(&mut self, pure: Pure, args: &[NValue]) -> Computed<NValue> {
        let args = Vec::from_iter(args);
        let gaps = passed_over(&args);
        if gaps.is_empty() {
            return self.operations.pointwise(pure, &args);
        }
        let rest = Vec::from_iter(args.iter().map(|arg| without(arg, &gaps)));
        let value = self.operations.pointwise(pure, &Vec::from_iter(&rest))?;
        let mut entries = value.entries().to_vec();
        entries.extend(gaps.into_iter().map(|gap| (gap, PASSED_OVER.clone())));
        entries.sort_by_key(|(device, _)| *device);
        Ok(NValue::new(value.default_value().clone(), entries))
    }

    /// Takes each device's own entry of `operand`, and remembers the call for the whole component.
    fn observe(
        &mut self,
        observer: Observer,
        scope: Scope,
        call: ExprId,
        operand: &Operand,
        at: usize,
    ) -> Found {
        let (snapshot, numbers) = (self.snapshot, self.setup.numbers);
        let (component, mut present) = (snapshot.component(at), Vec::new());
        for &member in &component {
            match self.own(operand, member) {
                Err(Gap::NoValue) => {}
                own => present.push((member, own?)),
            }
        }
        let sources = present.iter().filter(|(_, own)| *own == Local::Bool(true));
        let sources = &Vec::from_iter(sources.map(|(member, _)| *member));
        let mut total = |pure, neutral: Option<Local>| {
            let mut all = neutral.into_iter().chain(present.iter().map(|(_, own)| own.clone()));
            let first = all.next().ok_or(Gap::NoValue)?;
            let total = all.try_fold(first, |a, b| self.operations.local(pure, &[&a, &b]));
            self.blame(total, call).map(|total| (total, FxHashMap::default()))
        };
        let (elsewhere, ways) = match observer {
            Observer::Sum => total(Pure::Add, Some(Local::Num(numbers.round(Num::ZERO))))?,
            Observer::Min => total(Pure::Min, None)?,
            Observer::Max => total(Pure::Max, None)?,
            Observer::Any => total(Pure::Or, Some(Local::Bool(false)))?,
            Observer::All => total(Pure::And, Some(Local::Bool(true)))?,
            Observer::Distance => (Local::Num(Num::INFINITY), snapshot.distances(sources, numbers)),
            Observer::Hops => (Local::Num(Num::INFINITY), snapshot.hops(sources)),
        };
        let value = |member| match ways.get(&member) {
            Some(way) => Ok(Local::Num(numbers.round(way.clone())).into()),
            None => Ok(elsewhere.clone().into()),
        };
        self.known.extend(component.into_iter().map(|it| ((scope, call, it), value(it))));
        value(at)
    }
}

/// The devices that any of `values` passes over, in order.
fn passed_over(values: &[&NValue]) -> Vec<DeviceId> {
    let entries = values.iter().flat_map(|value| value.entries());
    let mut gaps = Vec::from_iter(entries.filter(|it| it.1 == *PASSED_OVER).map(|it| it.0));
    gaps.sort_unstable();
    gaps.dedup();
    gaps
}

fn without(value: &NValue, gaps: &[DeviceId]) -> NValue {
    let kept = value.entries().iter().filter(|(device, _)| gaps.binary_search(device).is_err());
    NValue::new(value.default_value().clone(), kept.cloned().collect())
}
