//! The limit of a `rep` or `share`, reached in two ways.
//!
//! A stage at an event reads the stage before it only in that event's past, and the events form a
//! DAG. So the equation R = E⟦e₂⟧ with x ↦ shift(R, R₀) has one solution, which both ways find.

use std::mem;

use semcheck_diagnostics::{Limit, Meter};
use semcheck_events::EventId;
use semcheck_syntax::{Expr, ExprId, Loop};
use semcheck_values::{Fault, FaultKind, Value};

use crate::evolution::{Denotation, Evolution, Shift};
use crate::model::{Model, Partial};
use crate::scope::{Entrance, ScopeId};

/// An early stage can hold values on which the body never returns. So each entry gets this
/// fraction of the limit on steps, and the stages are given up when as many have run over.
const SHARES_OF_STEPS: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Solver,
    Stages,
}

/// R₀, R₁, ... of one loop in one domain.
#[derive(Clone, Debug)]
pub struct Stages {
    /// The `rep` or `share`.
    pub expr: ExprId,
    pub domain: Vec<EventId>,
    /// Each has an entry for each event of the domain, which is `None` where it is undefined. The
    /// last is the limit: the first that equals the one before it.
    pub stages: Vec<Vec<Option<Value>>>,
}

impl Stages {
    /// The name in the specification of the rule that makes them.
    pub const RULE: &'static str = "D-STAGE";
}

impl Model<'_> {
    /// lim Rₙ
    pub fn limit(&mut self, e: Denotation, parts: &Loop, to: Shift) -> Partial<Denotation> {
        if let Some(scope) = self.inner_scope(e, Entrance::Loop) {
            return Ok(Denotation { expr: parts.body, scope });
        }
        let limit = match self.method {
            Method::Solver => self.solve(e, parts, to),
            Method::Stages => self.stages(e)?.1,
        };
        self.set_inner_scope(e, Entrance::Loop, limit.scope);
        Ok(limit)
    }

    /// The stage that follows itself. Taking the events in order works it out once at each.
    fn solve(&mut self, e: Denotation, parts: &Loop, to: Shift) -> Denotation {
        let itself = Denotation { expr: parts.body, scope: ScopeId(self.scopes.count()) };
        self.stage_after(itself, e, parts, to)
    }

    /// [D-STAGE] R₀ = E⟦e₁⟧, and Rₙ₊₁ = E⟦e₂⟧ with x ↦ shift(Rₙ, R₀)
    fn stage_after(
        &mut self,
        stage: Denotation,
        e: Denotation,
        parts: &Loop,
        to: Shift,
    ) -> Denotation {
        let (domain, first) = (self.domain_of(e), e.part(parts.init));
        let mut assumptions = self.scopes[e.scope].assumptions.to_vec();
        assumptions.push(self.assume(parts.var, domain, Evolution::Shifted { to, stage, first }));
        Denotation { expr: parts.body, scope: self.scopes.add(domain, assumptions) }
    }

    /// Every stage of the loop `e` as a table, and the last as an evolution.
    pub fn stages(&mut self, e: Denotation) -> Partial<(Stages, Denotation)> {
        let (parts, to) = match &self.program[e.expr] {
            Expr::Rep(parts) => (parts, Shift::Own),
            Expr::Share(parts) => (parts, Shift::Neighbours),
            _ => unreachable!("only a loop has stages"),
        };
        let mut overruns = 0;
        let domain = self.events_of(e, &mut overruns)?;
        let mut stage = e.part(parts.init);
        let mut stages = vec![self.tabulate(stage, &domain, &mut overruns)?];
        // Each stage settles one more event at least.
        for _ in 0..=domain.len() {
            stage = self.stage_after(stage, e, parts, to);
            stages.push(self.tabulate(stage, &domain, &mut overruns)?);
            if matches!(stages.as_slice(), [.., before, last] if self.are_equal(before, last)) {
                break;
            }
        }
        Ok((Stages { expr: e.expr, domain, stages }, stage))
    }

    /// Closures are equal only if what they captured is, and kept evolutions cannot be compared.
    fn are_equal(&self, before: &[Option<Value>], after: &[Option<Value>]) -> bool {
        before == after
            && !(self.closures_keep_evolutions && after.iter().flatten().any(holds_evolutions))
    }

    fn events_of(&mut self, e: Denotation, overruns: &mut u64) -> Partial<Vec<EventId>> {
        let (domain, mut events) = (self.domain_of(e), Vec::new());
        for (event, _) in self.structure.events() {
            if self.attempt(overruns, |model| model.contains(domain, event))? == Ok(true) {
                events.push(event);
            }
        }
        Ok(events)
    }

    fn tabulate(
        &mut self,
        stage: Denotation,
        domain: &[EventId],
        overruns: &mut u64,
    ) -> Partial<Vec<Option<Value>>> {
        let entry = |&event: &EventId| {
            let outcome = self.attempt(overruns, |model| model.denote(stage, event))?;
            self.remember(stage, event, outcome.clone());
            Ok(outcome.ok())
        };
        domain.iter().map(entry).collect()
    }

    /// Runs `work` on a meter of its own. The outer error says that too many attempts ran over.
    fn attempt<T>(
        &mut self,
        overruns: &mut u64,
        work: impl FnOnce(&mut Self) -> Partial<T>,
    ) -> Partial<Partial<T>> {
        let share = self.limits.get(Limit::Steps) / SHARES_OF_STEPS;
        let outer =
            mem::replace(&mut self.meter, Meter::new(&self.limits.with(Limit::Steps, share)));
        let demanded = mem::take(&mut self.demanded);
        let outcome = self.aside(work);
        let ran_out = mem::replace(&mut self.meter, outer).spend(0).is_err();
        self.demanded = demanded;
        *overruns += u64::from(ran_out);
        match outcome {
            Err(fault) if *overruns > SHARES_OF_STEPS => Err(self.out_of_steps(fault)),
            outcome => Ok(outcome),
        }
    }

    /// Names the limit as the user set it, and not the share of it.
    fn out_of_steps(&self, fault: Fault) -> Fault {
        match *fault.kind {
            FaultKind::Limit(mut over) => {
                over.most = self.limits.get(over.limit);
                FaultKind::Limit(over).at(fault.at)
            }
            _ => fault,
        }
    }
}

fn holds_evolutions(value: &Value) -> bool {
    let mut pending = vec![value];
    while let Some(next) = pending.pop() {
        match next {
            Value::Closure(closure) if closure.evolutions.is_some() => return true,
            Value::Pair(cell) | Value::Cons(cell) => pending.extend([&cell.first, &cell.second]),
            _ => {}
        }
    }
    false
}
