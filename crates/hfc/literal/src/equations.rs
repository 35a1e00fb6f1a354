//! The equations of Section 3.3, one function each.

use std::collections::BTreeMap;

use semcheck_diagnostics::{Exceeded, Limit, deep};
use semcheck_events::EventId;
use semcheck_syntax::{Builtin, Call, DefId, Expr, ExprId, LambdaId, Loop, VarId};
use semcheck_values::{Closure, Env, FaultKind, Value};

use crate::Stages;
use crate::evolution::{Entry, Evolution, Undefined, code};
use crate::notation::{Model, Rule, Scope};

/// Makes the variable of a loop from R_n and R_0, at one event.
type Push<'a> = fn(&Model<'a>, &Evolution, &Evolution, EventId, &Scope) -> Entry;

impl<'a> Model<'a> {
    /// E⟦e⟧ over the scope's domain, and under its assumptions.
    pub fn denote(&self, e: ExprId, scope: &Scope) -> Evolution {
        if self.spend(0).is_err() {
            return Evolution::from_iter([]);
        }
        deep(|| match &self.setup.program[e] {
            Expr::Literal(literal) => self.d_const(e, self.setup.literal(literal), scope),
            Expr::Builtin(builtin) => self.d_const(e, Value::Builtin(*builtin), scope),
            Expr::Def(def) => self.d_const(e, Value::Def(*def), scope),
            Expr::Var(x) => self.d_var(e, *x, scope),
            Expr::Lambda(lambda) if self.setup.repairs.closures => self.d_lambda(e, *lambda, scope),
            Expr::Lambda(lambda) => self.d_lambda_pub(e, *lambda, scope),
            Expr::Call(call) => self.d_app(e, call, scope),
            Expr::Nbr(body) => self.d_nbr(e, *body, scope),
            Expr::Rep(parts) => self.d_rep(e, parts, scope),
            Expr::Share(parts) => self.d_share(e, parts, scope),
        })
    }

    /// [D-CONST]
    fn d_const(&self, e: ExprId, value: Value, scope: &Scope) -> Evolution {
        self.each_event(Rule("D-CONST", e), scope, |_| Ok(value.clone()))
    }

    /// [D-VAR]
    fn d_var(&self, e: ExprId, x: VarId, scope: &Scope) -> Evolution {
        let (rule, phi) = (Rule("D-VAR", e), scope.evolution_of(x));
        let outside = || rule.fails("outside its domain", FaultKind::OutsideDomain);
        self.each_event(rule, scope, |event| {
            self.restrict(phi.get(event).ok_or_else(outside)??, event, scope)
        })
    }

    /// [D-NBR]
    fn d_nbr(&self, e: ExprId, body: ExprId, scope: &Scope) -> Evolution {
        let (rule, phi) = (Rule("D-NBR", e), self.denote(body, scope));
        self.each_event(rule, scope, |event| {
            self.each_neighbour(event, scope, |seen| rule.needs_local("not local", phi.at(seen)?))
        })
    }

    /// [D-LAMBDA]
    fn d_lambda(&self, e: ExprId, lambda: LambdaId, scope: &Scope) -> Evolution {
        let (rule, program) = (Rule("D-LAMBDA", e), self.setup.program);
        self.each_event(rule, scope, |event| {
            let captured = program[lambda].free.iter().map(|&y| scope.evolution_of(y).at(event));
            let closure = Value::closure(program, lambda, captured.collect::<Entry<_>>()?);
            closure.within(&self.setup.limits).map_err(|over| rule.fails("too large", over))
        })
    }

    /// [D-LAMBDA-PUB]
    fn d_lambda_pub(&self, e: ExprId, lambda: LambdaId, scope: &Scope) -> Evolution {
        let program = self.setup.program;
        let evolutions = program[lambda].free.iter().map(|&y| scope.evolution_of(y).clone());
        let kept = self.keep(evolutions.collect());
        let closure = Value::closure_over_evolutions(program, lambda, kept);
        self.each_event(Rule("D-LAMBDA-PUB", e), scope, |_| Ok(closure.clone()))
    }

    /// [D-APP] Events that hold the same code share one use of `apply`. A call is strict: it has
    /// no value where an argument has none.
    fn d_app(&self, e: ExprId, call: &Call, scope: &Scope) -> Evolution {
        let rule = Rule("D-APP", e);
        let args: Vec<Evolution> = call.args.iter().map(|&arg| self.denote(arg, scope)).collect();
        let functions = self.denote(call.function, scope);
        let mut applied = BTreeMap::new();
        for f in functions.values() {
            applied.entry(code(f)).or_insert_with(|| {
                let cluster = functions.events_where(|g| g.function_name() == f.function_name());
                let holds_f = |&event: &EventId| matches!(functions.get(event), Some(Ok(g)) if code(&g) == code(f));
                let inside = scope.calling(cluster, scope.watched.filter(holds_f));
                self.apply(e, f, &functions, &args, &inside)
            });
        }
        self.each_event(rule, scope, |event| {
            args.iter().try_for_each(|arg| arg.at(event).map(drop))?;
            applied[&code(&functions.at(event)?)].at(event)
        })
    }

    /// apply(F, C, Φ_1..Φ_n), where `f` is one of the values of F, and C is the scope's domain.
    pub fn apply(
        &self,
        e: ExprId,
        f: &Value,
        functions: &Evolution,
        args: &[Evolution],
        scope: &Scope,
    ) -> Evolution {
        match f {
            Value::Builtin(builtin) => self.d_builtin(e, *builtin, args, scope),
            Value::Def(def) => self.d_def(e, *def, args, scope),
            Value::Closure(closure) => self.d_closure(e, closure, functions, args, scope),
            other => {
                let kind = FaultKind::expected("a function", other);
                self.nowhere(Rule("D-APP", e), "not a function", kind, scope)
            }
        }
    }

    /// [D-BUILTIN]
    fn d_builtin(&self, e: ExprId, b: Builtin, args: &[Evolution], scope: &Scope) -> Evolution {
        let rule = Rule("D-BUILTIN", e);
        self.each_event(rule, scope, |event| {
            let args = args.iter().map(|arg| self.restrict(arg.at(event)?, event, scope));
            let args: Vec<Value> = args.collect::<Entry<_>>()?;
            for arg in &args {
                if let Value::Field(field) = arg {
                    let aligned = self.aligned(event, scope)?;
                    if let Some(&device) = aligned.iter().find(|&&it| field.get(it).is_none()) {
                        return Err(rule.fails("misaligned", FaultKind::Misaligned(device)));
                    }
                }
            }
            self.builtin_at(rule, b, &args, event, scope)
        })
    }

    /// [D-DEF] D_k, for the scope's k.
    fn d_def(&self, e: ExprId, def: DefId, args: &[Evolution], scope: &Scope) -> Evolution {
        let (rule, def) = (Rule("D-DEF", e), &self.setup.program[def]);
        let Some(unfolding) = scope.unfolding.checked_sub(1) else {
            return self.each_event(rule, scope, |_| Err(Undefined::NotYetUnfolded));
        };
        self.body_on(rule, &def.params, def.body, args, &Scope { unfolding, ..scope.clone() })
    }

    /// lim_k, with a k that reaches it. Every equation is continuous, so the limit is taken once,
    /// around the whole program: a call that never returns in an early stage then holds nothing up.
    /// Unfoldings only grow, so some may be skipped. That two are equal shows nothing, since
    /// both may be undefined.
    pub fn limit_of_unfoldings(
        &self,
        watched: Option<EventId>,
    ) -> Result<(u64, Evolution), Exceeded> {
        let mut k = self.setup.program.defs().len() as u64 + 1;
        loop {
            let main = self.unfolded(k, watched)?;
            let first_undefined = main.entries().find_map(|(_, entry)| entry.clone().err());
            if first_undefined != Some(Undefined::NotYetUnfolded) {
                return Ok((k, main));
            }
            k *= 2;
        }
    }

    /// E⟦main⟧, with each def d read as its D_k.
    pub fn unfolded(&self, k: u64, watched: Option<EventId>) -> Result<Evolution, Exceeded> {
        self.spend(2 * self.events.len() as u64)?;
        self.list_no_loops_after(0);
        let domain = self.events.events().map(|(event, _)| (event, Ok(()))).collect();
        let scope =
            Scope { domain, assumed: Env::default(), unfolding: k, calls_in_progress: 0, watched };
        let main = self.denote(self.setup.program.main, &scope);
        self.spend(0).map(|()| main)
    }

    /// [D-CLOSURE]
    fn d_closure(
        &self,
        e: ExprId,
        closure: &Closure,
        functions: &Evolution,
        args: &[Evolution],
        scope: &Scope,
    ) -> Evolution {
        let (rule, lambda) = (Rule("D-CLOSURE", e), &self.setup.program[closure.lambda]);
        let gathered = |j: usize| {
            self.each_event(rule, scope, |event| match functions.at(event)? {
                Value::Closure(closure) => Ok(closure.captured[j].clone()),
                _ => unreachable!("the functions of a cluster have one tag"),
            })
        };
        let free: Vec<Evolution> = match closure.evolutions {
            None => (0..lambda.free.len()).map(gathered).collect(),
            Some(as_published) => self.kept(as_published),
        };
        let scope = scope.assuming(lambda.free.iter().copied().zip(free));
        self.body_on(rule, &lambda.params, lambda.body, args, &scope)
    }

    /// E⟦body⟧ over C, under X ∪ x ↦ Φ. As published it is Φ|C (erratum 6).
    fn body_on(
        &self,
        rule: Rule,
        params: &[VarId],
        body: ExprId,
        args: &[Evolution],
        scope: &Scope,
    ) -> Evolution {
        if params.len() != args.len() {
            return self.nowhere(rule, "wrong arity", FaultKind::WRONG_ARITY, scope);
        }
        if let Err(over) = self.setup.limits.check(Limit::CallDepth, scope.calls_in_progress) {
            return self.nowhere(rule, "endless", over.into(), scope);
        }
        let passed = args.iter().map(|phi| match self.setup.repairs.whole_arguments {
            true => phi.clone(),
            false => {
                self.each_event(rule, scope, |event| self.restrict(phi.at(event)?, event, scope))
            }
        });
        let result = self.denote(body, &scope.assuming(params.iter().copied().zip(passed)));
        self.concluded(rule, result)
    }

    /// [D-REP]
    fn d_rep(&self, e: ExprId, parts: &Loop, scope: &Scope) -> Evolution {
        self.limit_of_stages(Rule("D-REP", e), parts, Model::shift, scope)
    }

    /// shift(Φ, Φ_0)(ε)
    fn shift(&self, phi: &Evolution, phi_0: &Evolution, event: EventId, scope: &Scope) -> Entry {
        match self.previous(event, scope) {
            Some(previous) => phi.at(previous),
            None => phi_0.at(event),
        }
    }

    /// [D-SHARE]
    fn d_share(&self, e: ExprId, parts: &Loop, scope: &Scope) -> Evolution {
        self.limit_of_stages(Rule("D-SHARE", e), parts, Model::spread, scope)
    }

    /// spread(Φ, Φ_0)(ε)
    fn spread(&self, phi: &Evolution, phi_0: &Evolution, event: EventId, scope: &Scope) -> Entry {
        self.each_neighbour(event, scope, |seen| {
            if seen == event { self.shift(phi, phi_0, event, scope) } else { phi.at(seen) }
        })
    }

    /// [D-STAGE] R_{n+1}, from R_n and R_0. `push` is `shift` or `spread`.
    fn d_stage(
        &self,
        rule: Rule,
        parts: &Loop,
        push: Push<'a>,
        [r_n, r_0]: [&Evolution; 2],
        scope: &Scope,
    ) -> Evolution {
        let stage = Rule(Stages::RULE, rule.1);
        let x = self.each_event(stage, scope, |event| push(self, r_n, r_0, event, scope));
        let body = self.denote(parts.body, &scope.assuming([(parts.var, x)]));
        self.each_event(stage, scope, |event| {
            r_0.at(event)?;
            rule.needs_local("body not local", body.at(event)?)
        })
    }

    /// lim_n R_n: the first stage that repeats the one before it, as all later ones then do.
    fn limit_of_stages(
        &self,
        rule: Rule,
        parts: &Loop,
        push: Push<'a>,
        scope: &Scope,
    ) -> Evolution {
        let listed_before = self.loops_listed();
        let init = self.denote(parts.init, scope);
        let r_0 = self.each_event(Rule(Stages::RULE, rule.1), scope, |event| {
            rule.needs_local("initial value not local", init.at(event)?)
        });
        let (mut stages, listed_in_init) = (vec![r_0.clone()], self.loops_listed());
        loop {
            self.list_no_loops_after(listed_in_init);
            let r_n = stages[stages.len() - 1].clone();
            let r_next = self.d_stage(rule, parts, push, [&r_n, &r_0], scope);
            stages.push(r_next.clone());
            if r_next.is_identical(&r_n) || stages.len() == self.most_stages {
                self.list_loop(listed_before, Stages { expr: rule.1, stages }, scope);
                return self.concluded(rule, r_next);
            }
        }
    }
}
