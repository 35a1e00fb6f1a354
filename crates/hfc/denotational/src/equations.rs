//! The equations for E⟦e⟧ in a domain E under assumptions X (Section 3.3).
//!
//! The paper writes `E⟦e⟧ = λε ∈ E. ...`. Here the event is the last parameter, and a
//! [`Denotation`] stands for the left-hand side.

use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_syntax::{Expr, ExprId, LambdaId, Loop, VarId};
use semcheck_values::primitive::as_local;
use semcheck_values::{FaultKind, Field, Value};

use crate::evolution::{Denotation, Keep, Shift};
use crate::journal::Rule;
use crate::model::{Model, Partial};

impl Model<'_> {
    /// E⟦e⟧(ε), for an event of the domain.
    pub fn denote(&mut self, e: Denotation, event: EventId) -> Partial {
        let rule = Rule::of(&self.program[e.expr], self.closures_keep_evolutions);
        deep(|| self.by(rule, e, self.domain_of(e), |model| model.equation(e, event)))
    }

    fn equation(&mut self, e: Denotation, event: EventId) -> Partial {
        self.meter.spend(1).map_err(|over| e.over(over))?;
        let program = self.program;
        match &program[e.expr] {
            Expr::Literal(literal) => constant(Value::from(literal).rounded(self.numbers)),
            Expr::Builtin(builtin) => constant(Value::Builtin(*builtin)),
            Expr::Def(def) => constant(Value::Def(*def)),
            Expr::Var(var) => self.variable(e, *var, event),
            Expr::Lambda(lambda) if self.closures_keep_evolutions => {
                Ok(self.lambda_published(e, *lambda))
            }
            Expr::Lambda(lambda) => self.lambda(e, *lambda, event),
            Expr::Call(call) => self.call(e, call, event),
            Expr::Nbr(body) => self.nbr(e, *body, event),
            Expr::Rep(parts) => self.rep(e, parts, event),
            Expr::Share(parts) => self.share(e, parts, event),
        }
    }

    /// D-VAR: E⟦x⟧ = X(x)|E
    fn variable(&mut self, e: Denotation, var: VarId, event: EventId) -> Partial {
        match self.assumed(e, var, event)? {
            Value::Field(field) => {
                let aligned = self.aligned_devices(self.domain_of(e), event)?;
                Ok(Value::Field(field.restricted(&aligned)))
            }
            local => Ok(local),
        }
    }

    /// D-LAMBDA: E⟦(x) => e⟧ = λε ∈ E. ⟨τ, X(y)(ε) for each free variable y⟩
    fn lambda(&mut self, e: Denotation, lambda: LambdaId, event: EventId) -> Partial {
        let program = self.program;
        let captured = program[lambda].free.iter().map(|&free| self.assumed(e, free, event));
        let closure = Value::closure(program, lambda, captured.collect::<Partial<_>>()?);
        closure.within(&self.meter.limits).map_err(|over| e.over(over))
    }

    /// D-LAMBDA-PUB: E⟦(x) => e⟧ = λε ∈ E. ⟨τ, X⟩
    fn lambda_published(&self, e: Denotation, lambda: LambdaId) -> Value {
        if self.program[lambda].free.is_empty() {
            Value::closure(self.program, lambda, Box::default())
        } else {
            Value::closure_over_evolutions(self.program, lambda, e.scope.0)
        }
    }

    /// D-NBR: E⟦nbr{e}⟧ = λε ∈ E. λδ ∈ E⁻(ε). E⟦e⟧(ε^δ), where ε^δ is ε for its own device.
    fn nbr(&mut self, e: Denotation, body: ExprId, event: EventId) -> Partial {
        let body = e.part(body);
        let own = local(e, self.by_equations(body, event, Keep::Past)?)?;
        let heard = self.at_neighbours(body, event)?;
        Ok(Value::Field(heard.with(self.structure.device(event), own)))
    }

    /// D-REP: E⟦rep(e₁){(x) => e₂}⟧ = lim Rₙ, with x ↦ shift(Rₙ, R₀)
    fn rep(&mut self, e: Denotation, parts: &Loop, event: EventId) -> Partial {
        local(e, self.by_equations(e.part(parts.init), event, Keep::Latest)?)?;
        let limit = self.limit(e, parts, Shift::Own);
        local(e, self.by_equations(limit, event, Keep::Past)?)
    }

    /// D-SHARE: E⟦share(e₁){(x) => e₂}⟧ = lim Rₙ, with x ↦ spread(Rₙ, R₀)
    fn share(&mut self, e: Denotation, parts: &Loop, event: EventId) -> Partial {
        local(e, self.by_equations(e.part(parts.init), event, Keep::Latest)?)?;
        let limit = self.limit(e, parts, Shift::Neighbours);
        local(e, self.by_equations(limit, event, Keep::Past)?)
    }

    /// shift(Φ, Φ₀) = λε ∈ E. Φ(ε⁻) if ε⁻ is in E, and otherwise Φ₀(ε)
    pub fn shift(&mut self, stage: Denotation, first: Denotation, event: EventId) -> Partial {
        match self.structure.previous(event) {
            Some(previous) if self.contains(self.domain_of(stage), previous)? => {
                self.at(stage, previous)
            }
            _ => self.at(first, event),
        }
    }

    /// spread(Φ, Φ₀) = λε ∈ E. Φ at each neighbour in E, and shift(Φ, Φ₀)(ε) for the device itself
    pub fn spread(&mut self, stage: Denotation, first: Denotation, event: EventId) -> Partial {
        let own = self.shift(stage, first, event)?;
        let heard = self.at_neighbours(stage, event)?;
        Ok(Value::Field(heard.with(self.structure.device(event), own)))
    }

    /// Φ at the neighbour events on other devices that are in its domain, by device.
    fn at_neighbours(&mut self, evolution: Denotation, event: EventId) -> Partial<Field> {
        let neighbours = self.neighbours(self.domain_of(evolution), event)?;
        let entry = |seen| Ok((self.structure.device(seen), self.at(evolution, seen)?));
        neighbours.into_iter().map(entry).collect()
    }

    /// X(x)(ε). Only a closure that keeps evolutions can carry one out of its domain.
    fn assumed(&mut self, e: Denotation, var: VarId, event: EventId) -> Partial {
        let assumption = self.assumption(e.scope, var).ok_or(FaultKind::OutsideDomain);
        let (domain, evolution) = assumption.map_err(|kind| kind.at(e.expr))?;
        if self.closures_keep_evolutions && !self.contains(domain, event)? {
            return Err(FaultKind::OutsideDomain.at(e.expr));
        }
        self.value_of(evolution, event)
    }
}

/// D-CONST: E⟦ℓ⟧ = λε ∈ E. ℓ
fn constant(value: Value) -> Partial {
    Ok(value)
}

/// Only local values pass from one event to another.
fn local(e: Denotation, value: Value) -> Partial {
    as_local(&value).map_err(|kind| kind.at(e.expr))?;
    Ok(value)
}
