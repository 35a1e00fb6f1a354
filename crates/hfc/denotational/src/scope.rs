//! Scopes: the domain E and the assumptions X of E⟦e⟧, with what is known of the evolutions there.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use semcheck_events::EventId;
use semcheck_syntax::{ExprId, VarId};
use semcheck_values::{FunctionName, Value};

use crate::domain::Domain;
use crate::evolution::{Denotation, Evolution};
use crate::model::Model;
use crate::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub u32);

pub struct Scope {
    pub domain: Domain,
    /// Sorted by variable. A persistent map would take a kilobyte for each level of a recursion.
    pub assumptions: Box<[Assumption]>,
    /// The value of an expression at the last event that worked it out.
    pub latest: FxHashMap<ExprId, (EventId, Value)>,
    /// The values of an expression that later events read.
    pub past: FxHashMap<ExprId, Table<Value>>,
    /// How the function of a call splits the domain into clusters.
    pub names: FxHashMap<ExprId, Table<Option<FunctionName>>>,
    inner: FxHashMap<(ExprId, ScopeChange), ScopeId>,
}

/// x ↦ Φ, where Φ is defined over `domain`.
#[derive(Clone, Debug)]
pub struct Assumption {
    var: VarId,
    domain: Domain,
    evolution: Evolution,
}

/// How an expression leads to another scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScopeChange {
    /// The body of a loop, at its limit.
    Loop,
    /// The body of a function; as published, with the scope whose evolutions its closure kept.
    Call(FunctionName, Option<ScopeId>),
}

/// Scopes refer to each other in cycles, and may be nested 100,000 deep, so they live in a list.
#[derive(Default)]
pub struct Scopes(Vec<Scope>);

impl Scopes {
    pub fn add(&mut self, domain: Domain, mut assumptions: Vec<Assumption>) -> ScopeId {
        assumptions.sort_unstable_by_key(|assumption| assumption.var);
        let (latest, past, names, inner) = Default::default();
        self.0.push(Scope { domain, assumptions: assumptions.into(), latest, past, names, inner });
        ScopeId(self.count() - 1)
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }

    /// Drops the newest scopes, to which no older one may refer.
    pub fn truncate(&mut self, count: u32) {
        self.0.truncate(count as usize);
    }
}

impl Index<ScopeId> for Scopes {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<ScopeId> for Scopes {
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.0[id.0 as usize]
    }
}

impl Model<'_> {
    pub fn assume(&self, var: VarId, domain: Domain, evolution: Evolution) -> Assumption {
        Assumption { var: self.counterparts.var(var), domain, evolution }
    }

    /// X(x), with its domain.
    pub fn assumption(&self, scope: ScopeId, var: VarId) -> Option<(Domain, Evolution)> {
        let assumptions = &self.scopes[scope].assumptions;
        let found =
            assumptions.binary_search_by_key(&self.counterparts.var(var), |known| known.var);
        let Assumption { domain, evolution, .. } = &assumptions[found.ok()?];
        Some((*domain, evolution.clone()))
    }

    pub fn inner_scope(&self, e: Denotation, change: ScopeChange) -> Option<ScopeId> {
        self.scopes[e.scope].inner.get(&(self.counterparts.expr(e.expr), change)).copied()
    }

    pub fn set_inner_scope(&mut self, e: Denotation, change: ScopeChange, inner: ScopeId) {
        self.scopes[e.scope].inner.insert((self.counterparts.expr(e.expr), change), inner);
    }
}
