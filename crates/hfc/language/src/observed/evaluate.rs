//! Evaluates a property on a snapshot.
//!
//! `nbr{e}` and the observers need `e` at other devices, so a variable is not bound to a value. It stands
//! for the expression that was passed for it, which can be evaluated at any device, and is remembered.
//! A branch in the property itself only chooses. One in a def aligns, as it does in the program.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Cause, Diagnostic, Limit, Meter, deep, shorten};
use semcheck_harness::{Evaluation, Observer, Purpose, Snapshot};
use semcheck_number::Num;
use semcheck_syntax::{Builtin, Call, Expr, ExprId, Pure, SensorId, Sugar, VarId};
use semcheck_types::Type;
use semcheck_values::primitive::{self, Site};
use semcheck_values::{DeviceId, FaultKind, Field, FunctionName, Linked, Value};

use super::message::datum;
use super::properties::{Properties, in_property};

const MOST_PARTS: usize = 12;

/// Why an expression has no value at a device.
#[derive(Clone)]
enum Gap {
    /// It needs the `value` of a device that has none, which is then passed over.
    Absent,
    Fault(Diagnostic),
}

type Found<T = Value> = Result<T, Gap>;

/// A call in progress, at all the devices that make it. Nothing is the property itself.
type Scope = Option<usize>;

struct Frame {
    caller: Scope,
    /// The expression that gives the function, and what it gives.
    function: ExprId,
    callee: Value,
    args: Args,
    /// Whether it leaves out the devices that call another function; and whether any call around it does.
    aligns: bool,
    is_restricted: bool,
}

enum Args {
    Written(ExprId),
    /// By `map-hood` or `fold-hood`, whose function has no neighbours.
    Given(Vec<Value>),
}

pub struct Evaluator<'a> {
    properties: &'a Properties,
    program: &'a Linked,
    snapshot: &'a Snapshot,
    values: &'a dyn Fn(usize) -> Option<Value>,
    meter: Meter,
    frames: Vec<Frame>,
    frame_ids: FxHashMap<(Scope, ExprId, FunctionName), usize>,
    known: FxHashMap<(Scope, ExprId, usize), Found>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(
        properties: &'a Properties,
        program: &'a Linked,
        snapshot: &'a Snapshot,
        values: &'a dyn Fn(usize) -> Option<Value>,
    ) -> Evaluator<'a> {
        let (limits, devices) =
            (&properties.options.limits, snapshot.environment.nodes.len() as u64);
        let meter = Meter::new(
            &limits.with(Limit::Steps, limits.get(Limit::Steps).saturating_mul(devices)),
        );
        let (frames, frame_ids, known) = Default::default();
        Evaluator { properties, program, snapshot, values, meter, frames, frame_ids, known }
    }

    pub fn formula(mut self, formula: usize, at: &[usize]) -> Vec<Evaluation> {
        let root = self.properties.roots[formula];
        let is_metric = self.properties.formulas[formula].purpose == Purpose::Metric;
        let evaluation = |&at: &usize| match self.eval(None, root, at) {
            Ok(value @ Value::Num(_)) if is_metric => Ok(datum(&value)),
            Ok(value @ Value::Bool(_)) if !is_metric => Ok(datum(&value)),
            Ok(other) => {
                let expected = if is_metric { "a number" } else { "a Boolean" };
                Err(FaultKind::expected(expected, &other).diagnostic(self.program))
            }
            Err(Gap::Absent) => Ok(None),
            Err(Gap::Fault(why)) => Err(why),
        };
        at.iter().map(evaluation).collect()
    }

    /// Breadth first, without the whole, literals, functions, and what is inside a lambda.
    pub fn parts(mut self, formula: usize, at: usize) -> Vec<(String, String)> {
        let (program, text) = (self.program, &self.properties.formulas[formula].text);
        let (mut exprs, mut parts) =
            (vec![self.properties.roots[formula]], Vec::<(String, String)>::new());
        let mut next = 0;
        while let Some(&expr) = exprs.get(next).filter(|_| parts.len() < MOST_PARTS) {
            next += 1;
            match &program[expr] {
                Expr::Call(Call { sugar: Sugar::If { guard, then, otherwise }, .. }) => {
                    exprs.extend([guard, then, otherwise])
                }
                Expr::Call(Call { sugar: Sugar::Let { value, body, .. }, .. }) => {
                    exprs.extend([body, value])
                }
                Expr::Call(call) => exprs.extend(&call.args),
                Expr::Var(_) | Expr::Nbr(_) => {}
                _ => continue,
            }
            let written = in_property(program.span(expr)).and_then(|span| text.get(span.range()));
            if let Some(written) =
                written.filter(|it| *it != text.as_str()).map(|it| shorten(it, 100))
                && parts.iter().all(|(known, _)| *known != written)
                && let Ok(value) = self.eval(None, expr, at)
            {
                parts.push((written, shorten(value.show(program), 200)));
            }
        }
        parts
    }

    fn fault(&self, expr: ExprId, kind: impl Into<FaultKind>) -> Gap {
        let why = kind.into().diagnostic(self.program);
        Gap::Fault(
            in_property(self.program.span(expr))
                .into_iter()
                .fold(why, |why, span| why.at(span, "")),
        )
    }

    fn remembered(&mut self, scope: Scope, expr: ExprId, at: usize) -> Found {
        if let Some(known) = self.known.get(&(scope, expr, at)) {
            return known.clone();
        }
        let found = self.eval(scope, expr, at);
        self.known.insert((scope, expr, at), found.clone());
        found
    }

    fn eval(&mut self, scope: Scope, expr: ExprId, at: usize) -> Found {
        self.meter.spend(1).map_err(|over| self.fault(expr, over))?;
        let program = self.program;
        deep(|| match &program[expr] {
            Expr::Literal(literal) => {
                Ok(Value::from(literal)
                    .rounded(self.properties.options.numbers.unwrap_or_default()))
            }
            Expr::Builtin(builtin) => Ok(Value::Builtin(*builtin)),
            Expr::Def(def) => Ok(Value::Def(*def)),
            Expr::Var(var) => self.look_up(scope, *var, at),
            Expr::Lambda(lambda) => {
                let captured =
                    program[*lambda].free.iter().map(|&var| self.look_up(scope, var, at));
                let closure = Value::closure(program, *lambda, captured.collect::<Found<_>>()?);
                closure.within(&self.meter.limits).map_err(|over| self.fault(expr, over))
            }
            Expr::Nbr(body) => self.nbr(scope, *body, at),
            Expr::Call(call) => self.call(scope, expr, call, at),
            Expr::Rep(_) | Expr::Share(_) => Err(Gap::Fault(Diagnostic::because(
                Cause::Unsupported,
                "it calls a function that has a past",
            ))),
        })
    }

    fn look_up(&mut self, scope: Scope, var: VarId, at: usize) -> Found {
        let (program, properties) = (self.program, self.properties);
        if var == properties.result {
            let value = (self.values)(at).ok_or(Gap::Absent)?;
            return Ok(properties.foreign.iter().fold(value, |value, ty| taken_as(&value, ty)));
        }
        if let Some(&Frame { caller, function, ref callee, ref args, .. }) =
            scope.map(|id| &self.frames[id])
        {
            let (params, free): (_, &[VarId]) = match callee {
                Value::Closure(closure) => {
                    (&program[closure.lambda].params, &program[closure.lambda].free)
                }
                Value::Def(def) => (&program[*def].params, &[]),
                _ => unreachable!("only a function has a frame"),
            };
            match (params.iter().position(|&it| it == var), args) {
                (Some(index), Args::Given(values)) => return Ok(values[index].clone()),
                (Some(index), &Args::Written(call)) if let Expr::Call(call) = &program[call] => {
                    return self.remembered(caller, call.args[index], at);
                }
                _ => {}
            }
            if let Some(index) = free.iter().position(|&it| it == var) {
                let name = callee.function_name();
                return match &self.remembered(caller, function, at)? {
                    theirs @ Value::Closure(closure) if theirs.function_name() == name => {
                        Ok(closure.captured[index].clone())
                    }
                    _ => Err(Gap::Absent),
                };
            }
        }
        self.remembered(scope, properties.lets[&var], at)
    }

    /// The device and its aligned neighbours, in order.
    fn neighbourhood(&mut self, scope: Scope, at: usize) -> Vec<usize> {
        let mut around = self.snapshot.neighbours(at).to_vec();
        let mut within = scope;
        while let Some(frame) =
            within.map(|id| &self.frames[id]).filter(|it| it.is_restricted && !around.is_empty())
        {
            let (Frame { caller, function, aligns, .. }, name) =
                (frame, frame.callee.function_name());
            let (caller, function, aligns) = (*caller, *function, *aligns);
            if matches!(frame.args, Args::Given(_)) {
                around.clear();
            }
            around.retain(|&other| {
                !aligns
                    || self
                        .remembered(caller, function, other)
                        .is_ok_and(|it| it.function_name() == name)
            });
            within = caller;
        }
        around.insert(around.partition_point(|&other| other < at), at);
        around
    }

    /// `expr` at each of the `devices` that is not passed over.
    fn at_each(
        &mut self,
        scope: Scope,
        expr: ExprId,
        devices: &[usize],
    ) -> Found<Vec<(usize, Value)>> {
        let found = devices.iter().filter_map(|&at| match self.remembered(scope, expr, at) {
            Err(Gap::Absent) => None,
            found => Some(found.map(|value| (at, value))),
        });
        found.collect()
    }

    fn nbr(&mut self, scope: Scope, body: ExprId, at: usize) -> Found {
        self.remembered(scope, body, at)?;
        let around = self.neighbourhood(scope, at);
        let entries = self.at_each(scope, body, &around)?.into_iter();
        Ok(Value::Field(
            entries.map(|(other, value)| (self.snapshot.device(other), value)).collect(),
        ))
    }

    fn call(&mut self, scope: Scope, expr: ExprId, call: &Call, at: usize) -> Found {
        let program = self.program;
        let is_own = in_property(program.span(expr)).is_some();
        match call.sugar {
            Sugar::Let { var, body, .. } if self.properties.lets.contains_key(&var) => {
                return self.eval(scope, body, at);
            }
            Sugar::If { guard, then, otherwise } if is_own => {
                let holds = self.eval(scope, guard, at)? == Value::Bool(true);
                return self.eval(scope, if holds { then } else { otherwise }, at);
            }
            _ if let Some(&observer) = self.properties.observers.get(&expr) => {
                if !self.known.contains_key(&(scope, expr, at)) {
                    self.observe(observer, scope, expr, call.args[0], at);
                }
                return self.known[&(scope, expr, at)].clone();
            }
            _ => {}
        }
        let callee = self.eval(scope, call.function, at)?;
        if let Value::Builtin(builtin) = callee {
            let args =
                call.args.iter().map(|&arg| self.eval(scope, arg, at)).collect::<Found<_>>()?;
            return self.builtin(scope, expr, builtin, args, at);
        }
        call.args.iter().try_for_each(|&arg| self.remembered(scope, arg, at).map(drop))?;
        let name = callee
            .function_name()
            .ok_or_else(|| self.fault(expr, FaultKind::expected("a function", &callee)))?;
        let fresh = self.frames.len();
        let frame = *self.frame_ids.entry((scope, expr, name)).or_insert(fresh);
        if frame == fresh {
            let aligns =
                !is_own && !matches!(program[call.function], Expr::Def(_) | Expr::Lambda(_));
            let is_restricted = aligns || scope.is_some_and(|id| self.frames[id].is_restricted);
            let (function, args) = (call.function, Args::Written(expr));
            self.frames.push(Frame {
                caller: scope,
                function,
                callee,
                args,
                aligns,
                is_restricted,
            });
        }
        self.enter(frame, expr, call.args.len(), at)
    }

    fn enter(&mut self, frame: usize, call: ExprId, arity: usize, at: usize) -> Found {
        let (params, body) = match &self.frames[frame].callee {
            Value::Def(def) => (self.program[*def].params.len(), self.program[*def].body),
            Value::Closure(closure) => {
                (self.program[closure.lambda].params.len(), self.program[closure.lambda].body)
            }
            other => return Err(self.fault(call, FaultKind::expected("a function", other))),
        };
        if params != arity {
            return Err(self.fault(call, FaultKind::WRONG_ARITY));
        }
        let entered = self.meter.enter_call().map_err(|over| self.fault(call, over));
        let found = entered.and_then(|()| self.eval(Some(frame), body, at));
        self.meter.leave_call();
        found
    }

    /// A neighbour that any of the fields lacks has been passed over, and is in all of them.
    fn builtin(
        &mut self,
        scope: Scope,
        expr: ExprId,
        builtin: Builtin,
        mut args: Vec<Value>,
        at: usize,
    ) -> Found {
        let (snapshot, numbers) =
            (self.snapshot, self.properties.options.numbers.unwrap_or_default());
        let makes_field = matches!(builtin, Builtin::NbrRange | Builtin::NbrLag | Builtin::MapHood);
        let mut aligned: Vec<DeviceId> = Vec::new();
        if makes_field || !args.iter().all(Value::is_local) {
            aligned.extend(
                self.neighbourhood(scope, at).into_iter().map(|other| snapshot.device(other)),
            );
            for field in args.iter().filter_map(|arg| primitive::as_field(arg).ok()) {
                aligned.retain(|&device| field.get(device).is_some());
            }
            args.iter_mut()
                .try_for_each(|arg| primitive::restrict(arg, &aligned))
                .map_err(|it| self.fault(expr, it))?;
        }
        match (builtin, args.as_slice()) {
            (Builtin::MapHood, [function, fields @ ..]) => {
                let entry = |&device: &DeviceId| {
                    let entries =
                        fields.iter().map(|field| primitive::entry(field, device).cloned());
                    let entries =
                        entries.collect::<Result<_, _>>().map_err(|it| self.fault(expr, it))?;
                    Ok((device, self.in_isolation(scope, expr, function, entries, at)?))
                };
                aligned.iter().map(entry).collect::<Found<Field>>().map(Value::Field)
            }
            (Builtin::FoldHood, [function, Value::Field(field)]) => {
                let mut entries = field.values().cloned();
                let first = entries.next().ok_or(Gap::Absent)?;
                entries.try_fold(first, |so_far, next| {
                    self.in_isolation(scope, expr, function, vec![so_far, next], at)
                })
            }
            _ => {
                let (program, device, senses) =
                    (self.program, snapshot.device(at), &snapshot.senses(at));
                let site = Site { program, numbers, device, senses, aligned: &aligned };
                let value = primitive::apply(builtin, &args, site, &mut self.meter)
                    .map_err(|it| self.fault(expr, it))?;
                Ok(match builtin {
                    Builtin::Sensor(SensorId(id)) if self.properties.foreign.is_some() => {
                        taken_as(&value, &self.properties.typed.typing.sensors[id as usize])
                    }
                    _ => value,
                })
            }
        }
    }

    /// Calls the function of the `map-hood` or `fold-hood` at `expr`.
    fn in_isolation(
        &mut self,
        scope: Scope,
        expr: ExprId,
        callee: &Value,
        args: Vec<Value>,
        at: usize,
    ) -> Found {
        let function = match &self.program[expr] {
            Expr::Call(call) => call.args.first().copied().unwrap_or(expr),
            _ => expr,
        };
        let (frame, arity) = (self.frames.len(), args.len());
        let given = Args::Given(args.clone());
        self.frames.push(Frame {
            caller: scope,
            function,
            callee: callee.clone(),
            args: given,
            aligns: false,
            is_restricted: true,
        });
        match callee {
            Value::Builtin(builtin) => self.builtin(Some(frame), expr, *builtin, args, at),
            _ => self.enter(frame, expr, arity, at),
        }
    }

    /// Remembers the value of the `call` at every device of the component.
    fn observe(
        &mut self,
        observer: Observer,
        scope: Scope,
        call: ExprId,
        operand: ExprId,
        at: usize,
    ) {
        let (snapshot, numbers) =
            (self.snapshot, self.properties.options.numbers.unwrap_or_default());
        let component = snapshot.component(at);
        let operands = self.at_each(scope, operand, &component);
        let (operation, neutral) = match (observer, &operands) {
            (Observer::Distance | Observer::Hops, Ok(operands)) => {
                let sources = operands.iter().filter(|(_, it)| *it == Value::Bool(true));
                let sources: Vec<usize> = sources.map(|(at, _)| *at).collect();
                let by_ranges = observer == Observer::Distance;
                let mut ways = if by_ranges {
                    snapshot.distances(&sources, numbers)
                } else {
                    snapshot.hops(&sources)
                };
                let mut way = |member| {
                    Ok(Value::Num(numbers.round(ways.remove(&member).unwrap_or(Num::INFINITY))))
                };
                return self.known.extend(
                    component.into_iter().map(|member| ((scope, call, member), way(member))),
                );
            }
            (Observer::Min, _) => (Pure::Min, None),
            (Observer::Max, _) => (Pure::Max, None),
            (Observer::Any, _) => (Pure::Or, Some(Value::Bool(false))),
            (Observer::All, _) => (Pure::And, Some(Value::Bool(true))),
            _ => (Pure::Add, Some(Value::from(0).rounded(numbers))),
        };
        let total = operands.and_then(|operands| {
            let mut operands =
                neutral.into_iter().chain(operands.into_iter().map(|(_, value)| value));
            let first = operands.next().ok_or(Gap::Absent)?;
            let total = operands.try_fold(first, |so_far, next| {
                primitive::pure(operation, &[so_far, next], numbers, &mut self.meter)
            });
            total.map_err(|kind| self.fault(call, kind))
        });
        self.known
            .extend(component.into_iter().map(|member| ((scope, call, member), total.clone())));
    }
}

/// A value of a language that has fewer types, at the type at which a property uses it. A number is
/// true unless it is 0, and a list is also the pair of its first element and the rest, or the one left.
fn taken_as(value: &Value, ty: &Type) -> Value {
    deep(|| match (value, ty) {
        (Value::Num(number), Type::Bool) => Value::Bool(*number != Num::ZERO),
        (Value::Bool(truth), Type::Num) => i64::from(*truth).into(),
        (Value::Cons(cell), Type::List(element)) => {
            Value::cons(taken_as(&cell.first, element), taken_as(&cell.second, ty))
        }
        (Value::Cons(cell), Type::Pair(first, second)) if let Value::Cons(rest) = &cell.second => {
            let rest = if rest.second == Value::Nil { &rest.first } else { &cell.second };
            Value::pair(taken_as(&cell.first, first), taken_as(rest, second))
        }
        (Value::Pair(cell), Type::Pair(first, second)) => {
            Value::pair(taken_as(&cell.first, first), taken_as(&cell.second, second))
        }
        _ => value.clone(),
    })
}
