//! The evaluation rules, one function each.
//!
//! The paper substitutes values for variables. Here they wait in an environment, and a variable
//! is evaluated as the value that would have replaced it.

use semcheck_diagnostics::{Meter, deep};
use semcheck_syntax::{Builtin, Call, Expr, ExprId, LambdaId, Loop, VarId};
use semcheck_values::primitive::as_local;
use semcheck_values::{DeviceId, Env, Fault, FaultKind, Field, FunctionName, Senses, Setup, Value};

use crate::tree::Few;
use crate::{Observer, Rule, TreeEnv, ValueTree};

pub(crate) type Evaluated<T = ValueTree> = Result<T, Fault>;

/// A field in a value-tree takes as much memory as this many plain nodes.
const STEPS_PER_FIELD: u64 = 32;

/// δ; Θ; σ ⊢ e_main ⇓ θ
pub fn fire(
    setup: &Setup<'_>,
    device: DeviceId,
    heard: &TreeEnv<'_>,
    senses: &dyn Senses,
    observer: &mut impl Observer,
) -> Evaluated {
    observer.firing(device);
    let mut firing = Firing { setup, device, senses, meter: Meter::new(&setup.limits), observer };
    firing.eval(setup.program.main, &Env::default(), heard)
}

/// δ and σ, which stay the same throughout a derivation.
pub(crate) struct Firing<'a, O> {
    pub setup: &'a Setup<'a>,
    pub device: DeviceId,
    pub senses: &'a dyn Senses,
    pub meter: Meter,
    pub observer: &'a mut O,
}

impl<O: Observer> Firing<'_, O> {
    fn eval(&mut self, expr: ExprId, env: &Env, heard: &TreeEnv<'_>) -> Evaluated {
        self.observer.enter();
        let outcome = deep(|| self.choose_rule(expr, env, heard)).and_then(|tree| {
            let steps = if tree.root.is_local() { 1 } else { STEPS_PER_FIELD };
            self.meter.spend(steps).map_err(|over| FaultKind::from(over).at(expr))?;
            Ok(tree)
        });
        self.observer.leave(expr, heard, outcome.as_ref());
        outcome
    }

    fn choose_rule(&mut self, expr: ExprId, env: &Env, heard: &TreeEnv<'_>) -> Evaluated {
        let program = self.setup.program;
        Ok(match &program[expr] {
            Expr::Var(var) => match lookup(env, *var) {
                Value::Field(field) => self.e_fld(field, heard),
                local => self.e_loc(local.clone()),
            },
            Expr::Literal(literal) => self.e_loc(self.setup.literal(literal)),
            Expr::Builtin(builtin) => self.e_loc(Value::Builtin(*builtin)),
            Expr::Def(def) => self.e_loc(Value::Def(*def)),
            Expr::Lambda(lambda) => {
                self.e_loc(self.close(*lambda, env).map_err(|kind| kind.at(expr))?)
            }
            Expr::Call(call) => self.call(expr, call, env, heard)?,
            Expr::Nbr(body) => self.e_nbr(expr, *body, env, heard)?,
            Expr::Rep(rep) => self.e_rep(expr, rep, env, heard)?,
            Expr::Share(share) => self.e_share(expr, share, env, heard)?,
        })
    }

    /// [E-LOC] A local value is a leaf.
    fn e_loc(&mut self, local: Value) -> ValueTree {
        self.observer.uses(Rule::Loc);
        ValueTree::new(local, [])
    }

    /// [E-FLD] A field loses the devices that are not aligned where it is used.
    fn e_fld(&mut self, field: &Field, heard: &TreeEnv<'_>) -> ValueTree {
        self.observer.uses(Rule::Fld);
        let restricted = field.restricted(&heard.domain_with(self.device));
        if restricted.len() < field.len() {
            self.observer.restricts();
        }
        ValueTree::new(Value::Field(restricted), [])
    }

    /// The premises that E-B-APP and E-D-APP have in common: each eᵢ ⇓ θᵢ under πᵢ(Θ).
    fn call(&mut self, at: ExprId, call: &Call, env: &Env, heard: &TreeEnv<'_>) -> Evaluated {
        let mut subtrees = Vec::with_capacity(call.args.len() + 2);
        let mut args = Few::with_capacity(call.args.len());
        for (i, &arg) in (1..).zip(&call.args) {
            let subtree = self.eval(arg, env, &heard.subtrees(i))?;
            args.push(subtree.root.clone());
            subtrees.push(subtree);
        }
        let subtree = self.eval(call.function, env, &heard.subtrees(args.len() + 1))?;
        let function = subtree.root.clone();
        subtrees.push(subtree);
        match function {
            Value::Builtin(builtin) => self.e_b_app(at, builtin, args, subtrees, heard),
            _ => self.e_d_app(at, &function, args, subtrees, heard),
        }
    }

    /// [E-B-APP] A built-in computes its result among the devices that called it too.
    fn e_b_app(
        &mut self,
        at: ExprId,
        builtin: Builtin,
        args: Few<Value>,
        subtrees: Vec<ValueTree>,
        heard: &TreeEnv<'_>,
    ) -> Evaluated {
        self.observer.uses(Rule::BuiltinApp);
        let aligned = if self.setup.repairs.builtin_alignment {
            heard.callers_of(FunctionName::Builtin(builtin), args.len())
        } else {
            heard.ending_in(builtin)
        };
        let result = self.apply_builtin(at, builtin, args, &aligned)?;
        Ok(ValueTree::new(result, subtrees))
    }

    /// [E-D-APP] The body runs among the devices that called a function of the same name.
    fn e_d_app(
        &mut self,
        at: ExprId,
        function: &Value,
        args: Few<Value>,
        mut subtrees: Vec<ValueTree>,
        heard: &TreeEnv<'_>,
    ) -> Evaluated {
        self.observer.uses(Rule::DefinedApp);
        let name = function
            .function_name()
            .ok_or_else(|| FaultKind::expected("a function", function).at(at))?;
        let aligned = heard.callers_of(name, args.len());
        let body = self.eval_body(at, function, args, &aligned)?;
        let result = body.root.clone();
        subtrees.push(body);
        Ok(ValueTree::new(result, subtrees))
    }

    /// [E-NBR] The aligned neighbours' last values of `body`, with the device's own fresh one.
    fn e_nbr(&mut self, at: ExprId, body: ExprId, env: &Env, heard: &TreeEnv<'_>) -> Evaluated {
        self.observer.uses(Rule::Nbr);
        let aligned = heard.subtrees(1);
        let subtree = self.eval(body, env, &aligned)?;
        let field = aligned.roots().with(self.device, local_root(&subtree, at)?);
        Ok(ValueTree::new(Value::Field(field), [subtree]))
    }

    /// [E-REP] The body sees the device's own last result, or else the initial value.
    fn e_rep(&mut self, at: ExprId, rep: &Loop, env: &Env, heard: &TreeEnv<'_>) -> Evaluated {
        self.observer.uses(Rule::Rep);
        let init = self.eval(rep.init, env, &heard.subtrees(1))?;
        let initial = local_root(&init, at)?;
        let aligned = heard.subtrees(2);
        let state = aligned.root_of(self.device).cloned().unwrap_or(initial);
        let body = self.eval(rep.body, &env.with(rep.var, state), &aligned)?;
        Ok(ValueTree::new(local_root(&body, at)?, [init, body]))
    }

    /// [E-SHARE] The body sees the last result of every aligned device.
    fn e_share(&mut self, at: ExprId, share: &Loop, env: &Env, heard: &TreeEnv<'_>) -> Evaluated {
        self.observer.uses(Rule::Share);
        let init = self.eval(share.init, env, &heard.subtrees(1))?;
        let initial = local_root(&init, at)?;
        let aligned = heard.subtrees(2);
        let own = aligned.root_of(self.device).cloned().unwrap_or(initial);
        let shared = Value::Field(aligned.roots().with(self.device, own));
        let body = self.eval(share.body, &env.with(share.var, shared), &aligned)?;
        Ok(ValueTree::new(local_root(&body, at)?, [init, body]))
    }

    /// A lambda with the values of its free variables put in.
    fn close(&self, lambda: LambdaId, env: &Env) -> Result<Value, FaultKind> {
        let program = self.setup.program;
        let captured = program[lambda].free.iter().map(|&var| lookup(env, var).clone()).collect();
        Ok(Value::closure(program, lambda, captured).within(&self.setup.limits)?)
    }

    /// body(f)[args(f) := args] ⇓ θ under `aligned`
    pub(crate) fn eval_body(
        &mut self,
        at: ExprId,
        function: &Value,
        args: Few<Value>,
        aligned: &TreeEnv<'_>,
    ) -> Evaluated {
        let program = self.setup.program;
        let (params, body, mut env) = match function {
            Value::Def(def) => (&program[*def].params, program[*def].body, Env::default()),
            Value::Closure(closure) => {
                let lambda = &program[closure.lambda];
                let captured = lambda.free.iter().copied().zip(closure.captured.iter().cloned());
                (&lambda.params, lambda.body, captured.collect())
            }
            _ => return Err(FaultKind::expected("a function", function).at(at)),
        };
        if params.len() != args.len() {
            return Err(FaultKind::WRONG_ARITY.at(at));
        }
        env.extend(params.iter().copied().zip(args));
        self.meter.enter_call().map_err(|over| FaultKind::from(over).at(at))?;
        let tree = self.eval(body, &env, aligned);
        self.meter.leave_call();
        tree
    }
}

fn lookup(env: &Env, var: VarId) -> &Value {
    env.get(&var).expect("a resolved program binds every variable")
}

fn local_root(tree: &ValueTree, at: ExprId) -> Evaluated<Value> {
    as_local(&tree.root).cloned().map_err(|kind| kind.at(at))
}
