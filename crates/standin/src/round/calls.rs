//! Calls, which is where the devices part ways. `if` and `let` are calls too.

use semcheck_syntax::{Builtin, Call, Expr, ExprId, Pure, Role, Sugar, VarId};
use semcheck_values::{Closure, FaultKind, Value};

use super::{Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::{Key, Path, Step};

impl Round<'_> {
    pub(super) fn call(&mut self, expr: ExprId, call: &Call, scope: Scope<'_>) -> Evaluated {
        let named = match self.program[call.function] {
            Expr::Builtin(builtin) => Some(builtin),
            _ => None,
        };
        match (self.mutant, call.sugar, named, &*call.args) {
            (Some(IfRunsBothArms), Sugar::If { guard, then, otherwise }, ..) => {
                let args = self.arguments(&[guard, then, otherwise], scope)?;
                self.builtin(expr, Builtin::Pure(Pure::Mux), args, scope)
            }
            (Some(MuxIsLazy), _, Some(Builtin::Pure(Pure::Mux)), &[guard, then, otherwise]) => {
                self.lazily(guard, scope, |holds| Some(if holds { then } else { otherwise }))
            }
            (Some(LogicIsLazy), _, Some(Builtin::Pure(op @ (Pure::And | Pure::Or))), &[a, b]) => {
                self.lazily(a, scope, |holds| (holds == (op == Pure::And)).then_some(b))
            }
            (Some(LiftAsksNeighbours), _, Some(Builtin::Lifted(operation, lift)), args) => {
                self.lift_asking_neighbours(expr, operation, lift, args, scope)
            }
            // Every device that gets here calls this built-in, so there is nothing to split.
            (_, _, Some(builtin), args) => {
                let args = self.arguments(args, scope)?;
                self.builtin(expr, builtin, args, scope)
            }
            (_, _, None, args) => {
                let args = self.arguments(args, scope)?;
                let place = self.part(scope, args.len());
                let function = self.eval(call.function, place)?;
                self.apply(expr, &function, args, scope)
            }
        }
    }

    pub(super) fn arguments(&mut self, args: &[ExprId], scope: Scope<'_>) -> Evaluated<Vec<Value>> {
        let argument = |(position, &arg): (usize, &ExprId)| {
            let place = match (self.mutant, &self.program[arg]) {
                (Some(ArgumentsShareASlot), _) => scope,
                (Some(InnerCallOpensNoSlot), Expr::Call(inner)) if inner.args.len() == 2 => scope,
                _ => self.part(scope, position),
            };
            self.eval(arg, place)
        };
        args.iter().enumerate().map(argument).collect()
    }

    /// Runs `guard`, and then what `choose` asks for among the devices that chose the same.
    fn lazily(
        &mut self,
        guard: ExprId,
        scope: Scope<'_>,
        choose: impl FnOnce(bool) -> Option<ExprId>,
    ) -> Evaluated {
        let place = self.part(scope, 0);
        let holds = self.eval(guard, place)? == Value::Bool(true);
        let Some(chosen) = choose(holds) else { return Ok(Value::Bool(holds)) };
        let path = self.paths.extend(scope.path, Step::Into(Key::Other(holds.into())));
        self.split(Scope { path, ..scope }, true, |this, scope| this.eval(chosen, scope))
    }

    pub(super) fn apply(
        &mut self,
        expr: ExprId,
        function: &Value,
        args: Vec<Value>,
        scope: Scope<'_>,
    ) -> Evaluated {
        let name = function.function_name();
        let name = name.ok_or_else(|| FaultKind::expected("a function", function).at(expr))?;
        let role = match function {
            Value::Closure(closure) => Some(self.program[closure.lambda].role),
            _ => None,
        };
        let is_arm = role == Some(Role::IfArm);
        let from_the_top = Scope { path: Path::ROOT, aligned: self.inbox, ..scope };
        let site = match (self.mutant, function) {
            (Some(CallsOpenNoScope), _) if !is_arm => return self.run(expr, function, args, scope),
            (Some(DefsFiledByName), Value::Def(_)) => from_the_top,
            (Some(LambdasFiledByName), _) if role == Some(Role::Written) => from_the_top,
            (Some(RecursionReusesPosition), Value::Def(def)) => match self.notes.active.get(def) {
                Some(&path) => Scope { path, ..scope },
                None => self.slot(scope, Step::Call),
            },
            _ => self.slot(scope, Step::Call),
        };
        let inside = self.below(site, Step::Into(self.key(function, name)));
        let restricts = match (self.mutant, function) {
            (Some(IfDoesNotRestrict), _) => !is_arm,
            (Some(CallsDoNotRestrict), Value::Def(_) | Value::Closure(_)) => is_arm,
            _ => true,
        };
        let outermost = match (self.mutant, function) {
            (Some(RecursionReusesPosition), Value::Def(def)) => {
                self.notes.active.insert(*def, site.path).is_none().then_some(def)
            }
            _ => None,
        };
        let value = self.split(inside, restricts, |this, it| this.run(expr, function, args, it));
        if let Some(def) = outermost {
            self.notes.active.remove(def);
        }
        value
    }

    /// Marks the path of `scope`, and goes on among the devices that marked it too.
    fn split(
        &mut self,
        scope: Scope<'_>,
        restricts: bool,
        run: impl FnOnce(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated {
        self.export.sent.insert(scope.path, Value::Nil);
        let mut aligned = scope.aligned.to_vec();
        aligned.retain(|message| message.export.sent.contains_key(&scope.path));
        let devices = self.devices(&aligned);
        let domain = if restricts { &devices } else { scope.domain };
        run(self, Scope { body: scope.path, aligned: &aligned, domain, ..scope })
    }

    fn run(
        &mut self,
        expr: ExprId,
        function: &Value,
        args: Vec<Value>,
        scope: Scope<'_>,
    ) -> Evaluated {
        let program = self.program;
        let (params, body, captured) = match function {
            Value::Builtin(builtin) => return self.builtin(expr, *builtin, args, scope),
            Value::Def(def) => (&program[*def].params, program[*def].body, Vec::new()),
            Value::Closure(closure) => {
                let lambda = &program[closure.lambda];
                (&lambda.params, lambda.body, self.captured(closure))
            }
            _ => return Err(FaultKind::expected("a function", function).at(expr)),
        };
        if params.len() != args.len() {
            return Err(FaultKind::WRONG_ARITY.at(expr));
        }
        self.meter.enter_call().map_err(|over| FaultKind::from(over).at(expr))?;
        let bindings = captured.into_iter().chain(params.iter().copied().zip(args));
        let value = self.eval_with(bindings, body, scope);
        self.meter.leave_call();
        value
    }

    fn captured(&self, closure: &Closure) -> Vec<(VarId, Value)> {
        let binding = |(&var, value): (&VarId, &Value)| {
            (var, self.notes.latest_bindings.get(&var).unwrap_or(value).clone())
        };
        self.program[closure.lambda].free.iter().zip(&closure.captured).map(binding).collect()
    }
}
