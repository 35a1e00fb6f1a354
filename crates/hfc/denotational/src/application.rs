//! The equation for a call, and what the three kinds of function do over a cluster.

use semcheck_events::EventId;
use semcheck_syntax::{Call, Def, Expr, ExprId, VarId};
use semcheck_values::{Closure, FaultKind, FunctionName, Value};

use crate::domain::Domain;
use crate::evolution::{Denotation, Evolution, Keep};
use crate::journal::Rule;
use crate::model::{Model, Partial};
use crate::scope::{Assumption, ScopeChange, ScopeId};

/// A function applied over one cluster.
#[derive(Clone, Copy)]
pub struct Application<'a> {
    /// The call that is written in the program.
    pub call: Denotation,
    pub cluster: Domain,
    pub operands: Operands<'a>,
}

/// Where the evolutions of the function and of its arguments come from.
#[derive(Clone, Copy)]
pub enum Operands<'a> {
    /// From the expressions of the call.
    Written(&'a Call),
    /// From `map-hood` or `fold-hood`, over a domain of one event.
    Given(&'a [Value]),
}

impl Model<'_> {
    /// D-APP: E⟦e′(ē)⟧ = λε ∈ E. snd(E⟦e′⟧(ε))(E⟦ē⟧|E(e′, ε))(ε)
    pub fn call(&mut self, e: Denotation, call: &Call, event: EventId) -> Partial {
        let keep = self.keep_for_operands(call);
        let args = call.args.iter().map(|&arg| self.by_equations(e.part(arg), event, keep));
        let args = args.collect::<Partial<Vec<Value>>>()?;
        let function = self.by_equations(e.part(call.function), event, keep)?;
        let name = name_of(&function, e)?;
        let cluster = self.cluster(e.part(call.function), name, event);
        let application = Application { call: e, cluster, operands: Operands::Written(call) };
        self.apply(application, &function, args, event)
    }

    /// snd(f)(Φ̄)(ε). A built-in needs no more of its arguments than `args`, their values at ε.
    pub fn apply(
        &mut self,
        application: Application,
        function: &Value,
        args: Vec<Value>,
        event: EventId,
    ) -> Partial {
        let (e, cluster, program) = (application.call, application.cluster, self.program);
        match function {
            Value::Builtin(builtin) => self.by(Rule::Builtin, e, cluster, |model| {
                model.builtin(application, *builtin, args, event)
            }),
            Value::Def(def) => self.by(Rule::Def, e, cluster, |model| {
                model.unfold(application, FunctionName::Def(*def), &program[*def], event)
            }),
            Value::Closure(closure) => self
                .by(Rule::Closure, e, cluster, |model| model.closure(application, closure, event)),
            _ => Err(FaultKind::expected("a function", function).at(e.expr)),
        }
    }

    /// D-DEF: lim Dₙ, where Dₙ₊₁ = λΦ̄. E⟦body(d)⟧ over dom(Φ̄), with x̄ ↦ Φ̄ and d ↦ Dₙ
    ///
    /// Each Dₙ₊₁ extends Dₙ, so the body is unfolded only as far as some event needs.
    fn unfold(
        &mut self,
        application: Application,
        name: FunctionName,
        def: &Def,
        event: EventId,
    ) -> Partial {
        application.check_arity(&def.params)?;
        let scope = self.scope_of(application, ScopeChange::Call(name, None), |model| {
            model.arguments(application, &def.params)
        });
        self.body(application, def.body, scope, event)
    }

    /// D-CLOSURE: λΦ̄. E⟦e⟧ over dom(Φ̄), with x̄ ↦ Φ̄, and each free variable gathered from the
    /// closures of the cluster's events. As published, it is the evolution that the closure kept.
    fn closure(&mut self, application: Application, closure: &Closure, event: EventId) -> Partial {
        let lambda = &self.program[closure.lambda];
        application.check_arity(&lambda.params)?;
        let maker = closure.evolutions.map(ScopeId);
        let change = ScopeChange::Call(FunctionName::Tag(closure.tag), maker);
        let scope = self.scope_of(application, change, |model| {
            let mut assumptions = model.arguments(application, &lambda.params);
            for (position, &free) in lambda.free.iter().enumerate() {
                let found = match maker {
                    None => Some((application.cluster, application.gathered(closure, position))),
                    Some(maker) => model.assumption(maker, free),
                };
                assumptions.extend(found.map(|(domain, it)| model.assume(free, domain, it)));
            }
            assumptions
        });
        self.body(application, lambda.body, scope, event)
    }

    /// x̄ ↦ Φ̄|E. A field is cut down to the domain where its variable is read, which lies within E.
    fn arguments(&self, application: Application, params: &[VarId]) -> Vec<Assumption> {
        let assume = |(position, &param)| {
            self.assume(param, application.cluster, application.argument(position))
        };
        params.iter().enumerate().map(assume).collect()
    }

    fn body(
        &mut self,
        application: Application,
        expr: ExprId,
        scope: ScopeId,
        event: EventId,
    ) -> Partial {
        self.meter.enter_call().map_err(|over| application.call.over(over))?;
        let value = self.denote(Denotation { expr, scope }, event);
        self.meter.leave_call();
        value
    }

    /// All the events of a cluster share one scope, and so one evolution of the function's body.
    fn scope_of(
        &mut self,
        application: Application,
        change: ScopeChange,
        assumptions: impl FnOnce(&Self) -> Vec<Assumption>,
    ) -> ScopeId {
        let is_shared = matches!(application.operands, Operands::Written(_));
        if is_shared && let Some(known) = self.inner_scope(application.call, change) {
            return known;
        }
        let assumptions = assumptions(self);
        let scope = self.scopes.add(application.cluster, assumptions);
        if is_shared {
            self.set_inner_scope(application.call, change, scope);
        }
        scope
    }

    /// No variable will stand for the operands of a built-in that is called by name.
    fn keep_for_operands(&self, call: &Call) -> Keep {
        match self.program[call.function] {
            Expr::Builtin(_) => Keep::Nothing,
            _ => Keep::Latest,
        }
    }
}

impl Application<'_> {
    fn check_arity(self, params: &[VarId]) -> Partial<()> {
        let given = match self.operands {
            Operands::Written(call) => call.args.len(),
            Operands::Given(values) => values.len(),
        };
        if given == params.len() { Ok(()) } else { Err(FaultKind::WRONG_ARITY.at(self.call.expr)) }
    }

    fn argument(self, position: usize) -> Evolution {
        match self.operands {
            Operands::Written(call) => Evolution::Of(self.call.part(call.args[position])),
            Operands::Given(values) => Evolution::Constant(values[position].clone()),
        }
    }

    fn gathered(self, closure: &Closure, position: usize) -> Evolution {
        match self.operands {
            Operands::Written(call) => {
                Evolution::Gathered { closures: self.call.part(call.function), position }
            }
            Operands::Given(_) => Evolution::Constant(closure.captured[position].clone()),
        }
    }
}

/// fst(f)
pub fn name_of(function: &Value, call: Denotation) -> Partial<FunctionName> {
    function
        .function_name()
        .ok_or_else(|| FaultKind::expected("a function", function).at(call.expr))
}
