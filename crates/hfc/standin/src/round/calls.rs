//! Calls, which is where the devices part ways. `if` and `let` are calls too.

use semcheck_diagnostics::deep;
use semcheck_syntax::{Builtin, Call, Expr, ExprId, Literal, Program, Pure, Role, Sugar, VarId};
use semcheck_values::{Closure, FaultKind, Value};

use super::keys::side_and_code;
use super::owners::in_call;
use super::{Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::{Key, Path, Step};

impl Round<'_> {
    pub(super) fn call(&mut self, expr: ExprId, call: &Call, scope: Scope<'_>) -> Evaluated {
        let named = match self.program[call.function] {
            Expr::Builtin(builtin) => Some(builtin),
            _ => None,
        };
        match (call.sugar, named, &*call.args) {
            (Sugar::If { guard, then, otherwise }, ..) if self.has(IfRunsBothArms) => {
                self.call_builtin(expr, Builtin::Pure(Pure::Mux), &[guard, then, otherwise], scope)
            }
            (_, Some(Builtin::Pure(Pure::Mux)), &[guard, then, otherwise])
                if self.has(MuxIsLazy) =>
            {
                self.lazily(guard, scope, |holds| Some(if holds { then } else { otherwise }))
            }
            (_, Some(Builtin::Pure(op @ (Pure::And | Pure::Or))), &[a, b])
                if self.has(LogicIsLazy) =>
            {
                self.lazily(a, scope, |holds| (holds == (op == Pure::And)).then_some(b))
            }
            (_, Some(builtin), args) if self.has(FieldsAreCode) => {
                self.call_builtin_on_code(expr, builtin, args, scope)
            }
            (_, Some(Builtin::Lifted(operation, lift)), args) if self.has(LiftAsksNeighbours) => {
                self.lift_asking_neighbours(expr, operation, lift, args, scope)
            }
            (_, Some(builtin), args) => self.call_builtin(expr, builtin, args, scope),
            (_, None, _) => self.call_value(expr, call, scope),
        }
    }

    /// Every device that gets here calls this built-in, so there is nothing to split.
    pub(super) fn call_builtin(
        &mut self,
        expr: ExprId,
        builtin: Builtin,
        args: &[ExprId],
        scope: Scope<'_>,
    ) -> Evaluated {
        let operand = |position| {
            let scope = self.in_operand(scope, builtin, args, position);
            self.argument(args, position, scope)
        };
        let args = (0..args.len()).map(operand).collect::<Evaluated<_>>()?;
        self.builtin(expr, builtin, args, scope)
    }

    /// The function comes before its arguments, as it does in the libraries' host languages.
    fn call_value(&mut self, expr: ExprId, call: &Call, scope: Scope<'_>) -> Evaluated {
        let place = self.part(scope, call.args.len());
        let place = if call.sugar == Sugar::None { self.in_receiver(place) } else { place };
        let function = self.eval(call.function, place)?;
        let among_args = match (call.sugar, function.function_name()) {
            (Sugar::Let { .. }, _) if scope.is_block => scope,
            (Sugar::None, Some(name)) if self.has(ArgumentsRestart) => {
                let site = self.paths.extend(scope.path, Step::Call);
                self.in_function(scope, site, self.key(expr, &function, name))
            }
            _ => in_call(scope),
        };
        let args = self.arguments(&call.args, among_args)?;
        self.apply(expr, &function, args, scope)
    }

    pub(super) fn arguments(&mut self, args: &[ExprId], scope: Scope<'_>) -> Evaluated<Vec<Value>> {
        (0..args.len()).map(|position| self.argument(args, position, scope)).collect()
    }

    fn argument(&mut self, args: &[ExprId], position: usize, scope: Scope<'_>) -> Evaluated {
        let place = match &self.program[args[position]] {
            _ if self.has(ArgumentsShareASlot) => scope,
            Expr::Call(inner) if self.has(InnerCallOpensNoSlot) && inner.args.len() == 2 => scope,
            _ => self.part(scope, position),
        };
        self.eval(args[position], place)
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
        let inside = self.below(scope, Step::Into(Key::Other(holds.into())));
        self.split(inside, true, |this, scope| this.eval(chosen, scope))
    }

    pub(super) fn apply(
        &mut self,
        expr: ExprId,
        function: &Value,
        args: Vec<Value>,
        scope: Scope<'_>,
    ) -> Evaluated {
        let role = self.role(function);
        if self.opens_no_scope(expr, function, role) {
            return self.run(expr, function, args, scope);
        }
        let from_the_top = Scope { path: Path::ROOT, aligned: self.inbox, ..scope };
        let site = match function {
            Value::Def(_) if self.has(DefsFiledByName) => from_the_top,
            _ if self.has(LambdasFiledByName) && role == Some(Role::Written) => from_the_top,
            Value::Def(def) if self.notes.active.contains_key(def) => {
                Scope { path: self.notes.active[def], ..scope }
            }
            _ => self.slot(expr, scope, Step::Call),
        };
        let (function, args) = self.own_call(site, function, args);
        match role {
            Some(Role::IfArm) if self.has(BranchAsksNeighbour) => {
                self.branch_in_pass(expr, site, |this, site| {
                    this.enter(expr, &function, args, site, false)
                })
            }
            _ => self.enter(expr, &function, args, site, scope.is_block),
        }
    }

    fn role(&self, function: &Value) -> Option<Role> {
        match function {
            Value::Closure(closure) => Some(self.program[closure.lambda].role),
            _ => None,
        }
    }

    fn opens_no_scope(&self, expr: ExprId, function: &Value, role: Option<Role>) -> bool {
        match (role, &self.program[expr]) {
            // Such an `if` is not worth rewriting, where that is how its arms are kept apart.
            (
                Some(Role::IfArm),
                Expr::Call(Call { sugar: Sugar::If { then, otherwise, .. }, .. }),
            ) => {
                self.has(LambdasOpenNoScope)
                    && [then, otherwise].iter().all(|&&arm| calls_nothing(self.program, arm))
            }
            (Some(Role::LetBody), _) if self.variant.has_any(&[SitesAreCounted, FieldsAreCode]) => {
                true
            }
            _ => {
                self.has(CallsOpenNoScope)
                    || self.has(LambdasOpenNoScope) && !matches!(function, Value::Def(_))
            }
        }
    }

    /// Runs `function` among the devices that run it at `site`.
    fn enter(
        &mut self,
        expr: ExprId,
        function: &Value,
        args: Vec<Value>,
        site: Scope<'_>,
        is_block: bool,
    ) -> Evaluated {
        let name = function.function_name();
        let name = name.ok_or_else(|| FaultKind::expected("a function", function).at(expr))?;
        let (key, role) = (self.key(expr, function, name), self.role(function));
        let inside = self.below(site, Step::Into(key));
        let inside = match role {
            Some(Role::IfArm) => self.in_arm(inside, site.path, key),
            Some(Role::LetBody) if is_block => inside,
            _ => self.in_function(inside, site.path, key),
        };
        let restricts = match (role, function) {
            (Some(Role::IfArm), _) => !self.has(IfDoesNotRestrict),
            (_, Value::Def(_) | Value::Closure(_)) => !self.has(CallsDoNotRestrict),
            _ => true,
        };
        let outermost = match function {
            Value::Def(def) if self.has(RecursionReusesPosition) => {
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
        mut scope: Scope<'_>,
    ) -> Evaluated {
        let (program, outer) = (self.program, self.variables.len());
        let (params, body, captured) = match function {
            Value::Builtin(builtin) => return self.builtin(expr, *builtin, args, scope),
            Value::Def(def) => {
                scope.lambda = None;
                (&program[*def].params, program[*def].body, Vec::new())
            }
            Value::Closure(closure) => {
                let lambda = &program[closure.lambda];
                let mut body = lambda.body;
                if lambda.role == Role::Written {
                    scope.lambda = Some(closure.lambda);
                } else if lambda.role == Role::IfArm
                    && let Some((_, code)) = side_and_code(program, lambda)
                {
                    // No library runs the `snd(pair(..))` around the code, so faults must not see it.
                    let in_snd = self.part(scope, 0);
                    (scope, body) = (self.part(in_snd, 1), code);
                }
                (&lambda.params, body, self.captured(closure))
            }
            _ => return Err(FaultKind::expected("a function", function).at(expr)),
        };
        if params.len() != args.len() {
            return Err(FaultKind::WRONG_ARITY.at(expr));
        }
        self.meter.enter_call().map_err(|over| FaultKind::from(over).at(expr))?;
        self.variables.extend(captured);
        let value = self.eval_with(params.iter().copied().zip(args), body, scope);
        self.variables.truncate(outer);
        self.meter.leave_call();
        value
    }

    fn captured(&self, closure: &Closure) -> Vec<(VarId, Value)> {
        let binding = |(&var, value): (&VarId, &Value)| {
            let latest = self.notes.latest_bindings.get(&var);
            (var, latest.filter(|_| self.has(ClosuresReadLatestBinding)).unwrap_or(value).clone())
        };
        self.program[closure.lambda].free.iter().zip(&closure.captured).map(binding).collect()
    }
}

/// Whether Python can spell `expr` with no call. An exact number takes one.
fn calls_nothing(program: &Program, expr: ExprId) -> bool {
    match program[expr] {
        Expr::Call(Call { sugar: Sugar::If { guard, then, otherwise }, .. }) => {
            [guard, then, otherwise].iter().all(|&part| deep(|| calls_nothing(program, part)))
        }
        Expr::Literal(Literal::Num(_)) => false,
        Expr::Var(_) | Expr::Literal(_) => true,
        _ => false,
    }
}
