//! The limit of a `rep` or `share`, with no stages.
//!
//! A stage at an event reads the stage before it only in that event's past, and the events form a
//! DAG. So the equation R = E⟦e₂⟧ with x ↦ shift(R, R₀) has one solution, which is the limit.

use semcheck_syntax::Loop;

use crate::evolution::{Denotation, Evolution, Shift};
use crate::model::Model;
use crate::scope::{ScopeChange, ScopeId};

impl Model<'_> {
    /// lim Rₙ: the stage that follows itself. Taking the events in order works it out once at each.
    pub fn limit(&mut self, e: Denotation, parts: &Loop, to: Shift) -> Denotation {
        if let Some(scope) = self.inner_scope(e, ScopeChange::Loop) {
            return Denotation { expr: parts.body, scope };
        }
        let limit = Denotation { expr: parts.body, scope: ScopeId(self.scopes.count()) };
        let shifted = Evolution::Shifted { to, stage: limit, first: e.part(parts.init) };
        let domain = self.domain_of(e);
        let mut assumptions = self.scopes[e.scope].assumptions.to_vec();
        assumptions.push(self.assume(parts.var, domain, shifted));
        let scope = self.scopes.add(domain, assumptions);
        self.set_inner_scope(e, ScopeChange::Loop, scope);
        limit
    }
}
