//! One function for each rule. `heard` is Θ, and `at` is the expression that a fault is blamed on.
//!
//! Substitution is delayed: a variable is looked up in the scope of the call that is in progress.

use std::iter::once_with;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_inputs::{DeviceId, Senses};
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Input, Pure, VarId};
use semcheck_xc_values::{
    Closure, Computed, Fault, FaultKind, Local, NValue, Operations, Setup, in_order,
};

use crate::tree::Trees;
use crate::{Fact, Label, Observer, Tree};

type Scope = FxHashMap<VarId, NValue>;

/// w; θ
type Outcome = Result<(NValue, Tree), Fault>;

/// Evaluates the main expression. `heard` is in order of device.
pub fn fire<'a>(
    setup: &Setup<'_>,
    device: DeviceId,
    heard: impl Iterator<Item = (DeviceId, &'a Tree)>,
    senses: &dyn Senses,
    observer: &mut impl Observer,
) -> Result<Tree, Fault> {
    let heard = Trees::new(heard);
    let (seen, operations) = (heard.devices().collect(), Operations::new(setup));
    let mut round = Round { setup, device, seen, senses, operations, observer };
    round.eval(&heard, &mut Scope::default(), setup.program.main).map(|(_, tree)| tree)
}

/// δ and σ.
struct Round<'a, O> {
    setup: &'a Setup<'a>,
    device: DeviceId,
    /// The devices that the event sees, aligned or not.
    seen: Vec<DeviceId>,
    senses: &'a dyn Senses,
    operations: Operations,
    observer: &'a mut O,
}

fn leaf(value: NValue, at: ExprId) -> (NValue, Tree) {
    (value.clone(), Tree::new(value, Vec::new(), at))
}

fn blame<T>(outcome: Computed<T>, at: ExprId) -> Result<T, Fault> {
    outcome.map_err(|kind| kind.at(at))
}

impl<O: Observer> Round<'_, O> {
    /// Counts the use of a rule, and tells the observer of it.
    fn by(
        &mut self,
        rule: &'static str,
        heard: &Trees,
        at: ExprId,
        conclude: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        self.observer.enter(rule, at, heard.devices());
        let steps = 1 + heard.devices().count() as u64 / 16;
        let spent = self.operations.meter.spend(steps).map_err(FaultKind::from);
        let outcome = blame(spent, at).and_then(|()| deep(|| conclude(self)));
        self.observer.leave(outcome.as_ref().ok().map(|(value, _)| value));
        outcome
    }

    fn eval(&mut self, heard: &Trees, scope: &mut Scope, at: ExprId) -> Outcome {
        match &self.setup.program[at] {
            Expr::Var(var) => self.by("E-NVAL", heard, at, |_| Ok(Self::e_nval(&scope[var], at))),
            Expr::Val { var, value, body } => self
                .by("E-VAL", heard, at, |this| this.e_val(heard, scope, *var, [*value, *body], at)),
            Expr::Call { function, args } => self.by("E-APP", heard, at, |this| {
                let operands = [function].into_iter().chain(args).enumerate();
                let operands = operands.map(|(i, &it)| this.eval(&heard.child(i), scope, it));
                let (values, trees): (Vec<_>, _) = operands.collect::<Result<_, _>>()?;
                this.e_app(heard, &values, trees, at)
            }),
            _ => self.by("E-LIT", heard, at, |this| this.e_lit(scope, at)),
        }
    }

    /// [E-LIT] A `fun` is a literal too, once its free variables have been replaced.
    fn e_lit(&mut self, scope: &Scope, at: ExprId) -> Outcome {
        let value = match &self.setup.program[at] {
            Expr::Literal(datum) => Ok(Local::of(datum, self.setup.numbers).into()),
            Expr::Builtin(builtin) => Ok(Local::Builtin(*builtin).into()),
            Expr::Def(fun) | Expr::Fun(fun) => {
                let free = self.setup.program[*fun].free.iter();
                self.operations.closure(*fun, free.map(|var| scope[var].clone()).collect())
            }
            _ => Err(FaultKind::IllTyped { expected: "a literal", found: "another expression" }),
        };
        Ok(leaf(blame(value, at)?, at))
    }

    /// [E-NVAL] The entries of devices that are not aligned here stay.
    fn e_nval(value: &NValue, at: ExprId) -> (NValue, Tree) {
        leaf(value.clone(), at)
    }

    /// [E-VAL]
    fn e_val(
        &mut self,
        heard: &Trees,
        scope: &mut Scope,
        var: VarId,
        [value, body]: [ExprId; 2],
        at: ExprId,
    ) -> Outcome {
        let (bound, first) = self.eval(&heard.child(0), scope, value)?;
        scope.insert(var, bound);
        let (result, second) = self.eval(&heard.child(1), scope, body)?;
        Ok((result.clone(), Tree::new(result, vec![first, second], at)))
    }

    /// [E-APP] Given w_0..w_n and their trees, applies w_0(δ) among those that applied one of its name.
    fn e_app(
        &mut self,
        heard: &Trees,
        values: &[NValue],
        mut trees: Vec<Tree>,
        at: ExprId,
    ) -> Outcome {
        let function = values[0].at(self.device);
        let name = blame(function.name(), at)?;
        let applied = heard.child(values.len());
        let parted = applied.iter().filter_map(|(from, tree)| match tree.label {
            Label::Function(called) if called != name => Some(Fact::Parted { from, called }),
            _ => None,
        });
        self.observer.note(once_with(|| Fact::Calls(name)).chain(parted));
        let (result, tree) = self.apply(&applied.calling(name), function, &values[1..], at)?;
        trees.push(tree.labelled(Label::Function(name)));
        Ok((result.clone(), Tree::new(result, trees, at)))
    }

    /// The call that a built-in makes: E-APP, on operands that are values already.
    fn call(
        &mut self,
        heard: &Trees,
        values: &[NValue],
        about: Option<Fact>,
        at: ExprId,
    ) -> Outcome {
        self.by("E-APP", heard, at, |this| {
            this.observer.note(about.into_iter());
            let trees = values.iter().map(|value| Self::e_nval(value, at).1).collect();
            this.e_app(heard, values, trees, at)
        })
    }

    /// The A-rules.
    fn apply(&mut self, heard: &Trees, function: &Local, args: &[NValue], at: ExprId) -> Outcome {
        let builtin = match function {
            Local::Builtin(builtin) => *builtin,
            Local::Closure(closure) => {
                return self.by("A-FUN", heard, at, |this| this.a_fun(heard, closure, args, at));
            }
            _ => return Err(FaultKind::expected("a function", function).at(at)),
        };
        self.by(builtin.rule(), heard, at, |this| {
            blame(this.operations.charge_for(builtin, args, this.seen.len()), at)?;
            let value = match (builtin, args) {
                (Builtin::Exchange, [init, f]) => return this.a_xc(heard, init, f, at),
                (Builtin::OldNbr, [init, f]) => return this.a_oldnbr(heard, init, f, at),
                (Builtin::Spawn, [p, keys]) => return this.a_spawn(heard, p, keys, at),
                (Builtin::Fold, [f, w, start]) => Ok(this.a_fold(heard, [f, w, start], at)?),
                (Builtin::Pure(pure), _) => this.a_pure(pure, args),
                (Builtin::Input(input), []) => this.a_sens(input),
                (Builtin::Own, [w]) => Ok(this.a_self(w)),
                (Builtin::UpdateSelf, [w, v]) => Ok(this.a_upd_self(w, v)),
                (Builtin::UpdateDef, [w, v]) => Ok(this.a_upd_def(heard, w, v)),
                _ => Err(FaultKind::WRONG_ARITY),
            };
            Ok(leaf(blame(value, at)?, at))
        })
    }

    /// [A-FUN]
    fn a_fun(&mut self, heard: &Trees, closure: &Closure, args: &[NValue], at: ExprId) -> Outcome {
        let fun = &self.setup.program[closure.fun];
        if fun.params.len() != args.len() {
            return Err(FaultKind::WRONG_ARITY.at(at));
        }
        let bound = fun.params.iter().zip(args).chain(fun.free.iter().zip(&closure.captured.parts));
        let mut scope: Scope = bound.map(|(var, value)| (*var, value.clone())).collect();
        scope.extend(fun.itself.map(|var| (var, Local::Closure(closure.clone()).into())));
        blame(self.operations.meter.enter_call().map_err(FaultKind::from), at)?;
        let outcome = self.eval(heard, &mut scope, fun.body);
        self.operations.meter.leave_call();
        outcome
    }

    /// [A-PURE]
    fn a_pure(&mut self, pure: Pure, args: &[NValue]) -> Computed<NValue> {
        self.operations.pointwise(pure, &Vec::from_iter(args))
    }

    /// [A-XC]
    fn a_xc(&mut self, heard: &Trees, init: &NValue, f: &NValue, at: ExprId) -> Outcome {
        let received = self.received(heard, init);
        self.return_and_send(heard, &[f.clone(), received], at)
    }

    /// [A-OLDNBR]
    fn a_oldnbr(&mut self, heard: &Trees, init: &NValue, f: &NValue, at: ExprId) -> Outcome {
        let last = heard.of(self.device).map(|tree| &tree.root);
        let whole = last.unwrap_or(init);
        let old = whole.on(heard.devices().chain([self.device]), whole.default_value());
        self.observer
            .note(once_with(|| Fact::Old { value: old.clone(), is_initial: last.is_none() }));
        let received = self.received(heard, init);
        self.return_and_send(heard, &[f.clone(), old, received], at)
    }

    /// n: the default of `init`, and from each aligned device what it sent to this one.
    fn received(&mut self, heard: &Trees, init: &NValue) -> NValue {
        let default = init.default_value();
        let senders = heard.iter().map(|(from, it)| Fact::Received { from, sent: it.root.clone() });
        self.observer.note(once_with(|| Fact::Default(default.clone())).chain(senders));
        let entries = heard.iter().map(|(from, tree)| (from, tree.root.at(self.device).clone()));
        NValue::new(default.clone(), entries.collect())
    }

    /// Makes the call, returns its `fst`, and leaves its `snd` at the root of the tree.
    fn return_and_send(&mut self, heard: &Trees, call: &[NValue], at: ExprId) -> Outcome {
        let (pair, tree) = self.call(&heard.child(0), call, None, at)?;
        let (returned, sent) = blame(self.operations.halves(&pair), at)?;
        self.observer.note(once_with(|| Fact::Sent(sent.clone())));
        Ok((returned, Tree::new(sent, vec![tree], at)))
    }

    /// [A-FOLD]
    fn a_fold(
        &mut self,
        heard: &Trees,
        [f, w, start]: [&NValue; 3],
        at: ExprId,
    ) -> Result<NValue, Fault> {
        let device = self.device;
        let mut total = start.at(device).clone();
        for other in heard.devices().filter(|&other| other != device) {
            let operands = [f.clone(), total.into(), w.at(other).clone().into()];
            total = self.call(&Trees::default(), &operands, None, at)?.0.at(device).clone();
        }
        Ok(total.into())
    }

    /// [A-SELF]
    fn a_self(&self, w: &NValue) -> NValue {
        w.at(self.device).clone().into()
    }

    /// [A-UPD-SELF]
    fn a_upd_self(&self, w: &NValue, v: &NValue) -> NValue {
        w.with(self.device, v.at(self.device).clone())
    }

    /// [A-UPD-DEF]
    fn a_upd_def(&self, heard: &Trees, w: &NValue, v: &NValue) -> NValue {
        w.on(heard.devices().chain([self.device]), v.default_value())
    }

    /// [A-SENS]
    fn a_sens(&self, input: Input) -> Computed<NValue> {
        self.setup.sense(input, self.device, self.seen.iter().copied(), self.senses)
    }

    /// [A-SPAWN]
    fn a_spawn(&mut self, heard: &Trees, p: &NValue, own: &NValue, at: ExprId) -> Outcome {
        let mut keys: Vec<Local> = blame(own.at(self.device).items(), at)?.cloned().collect();
        self.observer.note(keys.iter().cloned().map(Fact::Starts));
        keys.extend(self.invitations(heard));
        let keys = blame(in_order(keys, &mut self.operations.meter), at)?;
        let (mut outputs, mut processes) = (Vec::new(), Vec::new());
        for (rank, key) in keys.into_iter().enumerate() {
            let (among, operands) = (heard.running(&key).child(0), [p.clone(), key.clone().into()]);
            let (pair, tree) = self.call(&among, &operands, Some(Fact::Runs(key.clone())), at)?;
            let (output, status) = blame(self.operations.halves(&pair), at)?;
            outputs.push((key.clone(), output));
            processes
                .push(Tree::new(status, vec![tree], at).labelled(Label::Process { key, rank }));
        }
        processes.sort_by_cached_key(Tree::process);
        let result = blame(self.operations.listing(outputs), at)?;
        Ok((result.clone(), Tree::new(result, processes, at)))
    }

    /// The keys whose status is `True` at this device: in order of sender, and as each listed them.
    fn invitations(&mut self, heard: &Trees) -> Vec<Local> {
        let mut invited = Vec::new();
        for (from, tree) in heard.iter() {
            for (status, (key, rank)) in
                tree.children.iter().filter_map(|it| Some((&it.root, it.process()?)))
            {
                let invites = *status.at(self.device) == Local::Bool(true);
                self.observer.note(once_with(|| Fact::Status {
                    key: key.0.clone(),
                    from,
                    invites,
                }));
                invited.extend(invites.then_some(((from, rank), key.0)));
            }
        }
        invited.sort_by_key(|(place, _)| *place);
        invited.into_iter().map(|(_, key)| key).collect()
    }
}
