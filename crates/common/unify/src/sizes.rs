//! The sizes of types, and the allowance for work on them.
//!
//! A type can be exponentially larger than its graph, so every walk visits a node once.

use semcheck_diagnostics::{Exceeded, Limit, deep};

use crate::graph::Node;
use crate::unify::Solved;
use crate::{Conflict, Graph, Ty, TypeSystem};

/// What each expression adds to the allowance, so that a long program of small types is never refused.
pub(crate) const VISITS_PER_EXPR: u64 = 500;
/// A new node counts as this many visits, so that the allowance bounds memory too.
pub(crate) const VISITS_PER_NEW_NODE: u64 = 25;

impl<S: TypeSystem> Graph<S> {
    /// Forgets which nodes have been visited.
    pub fn start_walk(&mut self) {
        self.walk += 1;
    }

    /// Whether this walk has been to `ty` before.
    pub(crate) fn revisit(&mut self, ty: Ty) -> bool {
        self.visits += 1;
        let walk = self.walk;
        std::mem::replace(&mut self.node_mut(ty).walk, walk) == walk
    }

    /// Continues the current walk, so the graph must not have changed since that began.
    pub fn check_size(&mut self, ty: Ty) -> Solved<S> {
        let size = self.measure(ty);
        self.limits.check(Limit::TypeSize, size).map_err(Conflict::Limit)?;
        self.check_allowance()
    }

    /// As [`Graph::check_size`], and counts the work of writing `ty` out as a tree.
    pub fn check_tree(&mut self, ty: Ty) -> Solved<S> {
        self.visits += u64::from(self.measure(ty)) * VISITS_PER_NEW_NODE;
        self.check_size(ty)
    }

    /// The size of `ty` as a tree. Visits each of its variables.
    pub(crate) fn measure(&mut self, ty: Ty) -> u32 {
        let ty = self.find(ty);
        let Node { ground_size, memo, form, .. } = *self.node(ty);
        if ground_size > 0 {
            return ground_size;
        }
        if self.revisit(ty) {
            return memo;
        }
        let (mut size, mut ground) = (1u32, form != S::VARIABLE);
        for slot in self.slots(ty) {
            let part = self.find(self.part(slot));
            size = size.saturating_add(deep(|| self.measure(part)));
            ground &= self.node(part).ground_size > 0;
        }
        let node = self.node_mut(ty);
        (node.memo, node.ground_size) = (size, if ground { size } else { 0 });
        size
    }

    /// What follows has the whole allowance to itself.
    pub fn renew_allowance(&mut self) {
        self.visits = 0;
    }

    /// Called after each walk, which costs no more than the graph's size.
    pub(crate) fn check_allowance(&self) -> Solved<S> {
        let (limit, _) = S::WORK;
        if self.visits > self.allowance {
            return Err(Conflict::Work(Exceeded { limit, most: self.limits.get(limit) }));
        }
        self.limits.check_memory().map_err(Conflict::Limit)
    }
}
