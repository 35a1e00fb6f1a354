//! Field evolutions, as memoised functions of the event.

use semcheck_diagnostics::{Exceeded, deep};
use semcheck_events::EventId;
use semcheck_syntax::ExprId;
use semcheck_values::{Fault, FaultKind, Value};

use crate::model::{Model, Partial};
use crate::scope::ScopeId;

/// E⟦e⟧ in the domain and under the assumptions of a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Denotation {
    pub expr: ExprId,
    pub scope: ScopeId,
}

/// What a variable can stand for.
#[derive(Clone, Debug)]
pub enum Evolution {
    /// An argument of a call.
    Of(Denotation),
    /// λε. the value at `position` among those that `closures`(ε) has captured
    Gathered { closures: Denotation, position: usize },
    /// A `stage` of a loop pushed one event into the future, starting from `first`.
    Shifted { to: Shift, stage: Denotation, first: Denotation },
    /// λε. v
    Constant(Value),
}

/// Which later events receive a loop's value.
#[derive(Clone, Copy, Debug)]
pub enum Shift {
    Own,
    Neighbours,
}

/// At which events an evolution is likely to be read again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    Latest,
    Past,
}

impl Denotation {
    /// The denotation of a subexpression, in the same domain and under the same assumptions.
    pub fn part(self, expr: ExprId) -> Denotation {
        Denotation { expr, ..self }
    }

    pub fn over(self, limit: Exceeded) -> Fault {
        FaultKind::Limit(limit).at(self.expr)
    }
}

impl Model<'_> {
    /// Φ(ε)
    pub fn value_of(&mut self, evolution: Evolution, event: EventId) -> Partial {
        match evolution {
            Evolution::Of(e) => self.at(e, event),
            Evolution::Gathered { closures, position } => match self.at(closures, event)? {
                Value::Closure(closure) => Ok(closure.captured[position].clone()),
                other => Err(FaultKind::expected("a function", &other).at(closures.expr)),
            },
            Evolution::Shifted { to: Shift::Own, stage, first } => self.shift(stage, first, event),
            Evolution::Shifted { to: Shift::Neighbours, stage, first } => {
                self.spread(stage, first, event)
            }
            Evolution::Constant(value) => Ok(value),
        }
    }

    /// E⟦e⟧(ε), from memory if it is there. With the repair, it always is.
    pub fn at(&mut self, e: Denotation, event: EventId) -> Partial {
        let (scope, expr) = (&self.scopes[e.scope], self.counterparts.expr(e.expr));
        if let Some((latest, value)) = scope.latest.get(&expr)
            && *latest == event
        {
            return Ok(value.clone());
        }
        match scope.past.get(&expr).and_then(|past| past.get(event)) {
            Some(known) => Ok(known.clone()),
            None => self.demand(e, event),
        }
    }

    /// E⟦e⟧(ε), from the equations.
    pub fn by_equations(&mut self, e: Denotation, event: EventId, keep: Keep) -> Partial {
        let value = self.denote(e, event)?;
        let keeps_past = keep == Keep::Past || !self.readable.forgets();
        match keep {
            Keep::Nothing => {}
            // A field is large, and no other event can read it.
            _ if keeps_past && value.is_local() => self.remember(e, event, value.clone()),
            _ => {
                let expr = self.counterparts.expr(e.expr);
                self.scopes[e.scope].latest.insert(expr, (event, value.clone()));
            }
        }
        Ok(value)
    }

    fn remember(&mut self, e: Denotation, event: EventId, value: Value) {
        let past = self.scopes[e.scope].past.entry(self.counterparts.expr(e.expr));
        past.or_default().insert(event, value, &self.readable);
    }

    /// Works out a value before its turn. One that needs itself is undefined in the least
    /// fixpoint; only a closure that keeps evolutions can tie such a knot.
    #[cold]
    fn demand(&mut self, e: Denotation, event: EventId) -> Partial {
        if !self.demanded.insert((e, event)) {
            return Err(FaultKind::OutsideDomain.at(e.expr));
        }
        let entered = self.meter.enter_call().map_err(|over| e.over(over));
        let value = entered.and_then(|()| {
            self.unrecorded(|model| deep(|| model.by_equations(e, event, Keep::Latest)))
        });
        self.meter.leave_call();
        self.demanded.remove(&(e, event));
        value
    }
}
