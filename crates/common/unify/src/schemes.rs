//! Generalisation and instances, and the pins that keep a variable out of both.
//!
//! A variable's *level* is the number of schemes that were being inferred when it was made. It falls
//! when an outer variable comes to mention it, so generalising needs no search of the assumptions.

use semcheck_diagnostics::deep;

use crate::graph::Node;
use crate::unify::Solved;
use crate::{Graph, ReasonId, Ty, TypeSystem};

/// Quantifies the variables of a type that are of some level or deeper, and are not pinned.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub ty: Ty,
    level: u32,
}

impl Scheme {
    /// For a type that was inferred under no assumptions, but for pinned ones.
    pub fn closed(ty: Ty) -> Scheme {
        Scheme { ty, level: 0 }
    }
}

impl<S: TypeSystem> Graph<S> {
    /// Call this before inferring a type that is to be generalised.
    pub fn begin_scheme(&mut self) {
        self.level += 1;
    }

    /// Quantifies what has been made since the matching [`Graph::begin_scheme`], unless an older
    /// type mentions it. From here on, `ty` is to be unified only through its instances.
    pub fn end_scheme(&mut self, ty: Ty) -> Scheme {
        let scheme = Scheme { ty, level: self.level };
        self.level -= 1;
        scheme
    }

    pub(crate) fn lower(&mut self, ty: Ty, level: u32) {
        if self.found(ty).level > level {
            self.found(ty).level = level;
            for slot in self.slots(ty) {
                deep(|| self.lower(self.part(slot), level));
            }
        }
    }

    /// A copy with new variables, of the same kinds, in place of those that are quantified.
    pub fn instantiate(&mut self, scheme: Scheme) -> Solved<S, Ty> {
        self.start_walk();
        let instance = self.copy(scheme.ty, scheme.level);
        self.check_allowance().map(|()| instance)
    }

    fn copy(&mut self, ty: Ty, from_level: u32) -> Ty {
        let ty = self.find(ty);
        let Node { form, origin, kind, pinned, level, ground_size, memo, .. } = *self.node(ty);
        if pinned.is_some() || ground_size > 0 || level < from_level {
            return ty;
        }
        if self.revisit(ty) {
            return Ty(memo);
        }
        let parts: Vec<Ty> =
            deep(|| self.slots(ty).map(|slot| self.copy(self.part(slot), from_level)).collect());
        let copy = self.make(form, &parts, origin);
        self.node_mut(copy).kind = kind;
        self.node_mut(ty).memo = copy.0;
        copy
    }

    /// Makes `ty` one type for the whole program.
    pub fn pin(&mut self, ty: Ty, reason: S::Reason) {
        let reason = self.record(reason);
        self.pin_all(ty, reason);
    }

    pub(crate) fn pin_all(&mut self, ty: Ty, reason: ReasonId) {
        if self.found(ty).pinned.is_none() {
            self.found(ty).pinned = Some(reason);
            for slot in self.slots(ty) {
                deep(|| self.pin_all(self.part(slot), reason));
            }
        }
    }

    /// Pins each variable of the `others` that is not in `shown`.
    pub fn pin_hidden(&mut self, shown: Ty, others: impl IntoIterator<Item = (Ty, S::Reason)>) {
        self.start_walk();
        self.measure(shown);
        others.into_iter().for_each(|(ty, reason)| self.pin_unvisited(ty, reason));
    }

    fn pin_unvisited(&mut self, ty: Ty, reason: S::Reason) {
        let ty = self.find(ty);
        if self.revisit(ty) {
            return;
        }
        if self.node(ty).form == S::VARIABLE {
            self.pin(ty, reason);
        }
        for slot in self.slots(ty) {
            deep(|| self.pin_unvisited(self.part(slot), reason));
        }
    }

    /// Why `ty` is one type for the whole program, if it is.
    pub fn pin_of(&mut self, ty: Ty) -> Option<S::Reason> {
        self.found(ty).pinned.map(|id| self.reason(id))
    }

    /// Why a type in the last unification or demand is one type for the whole program, if any is.
    pub fn pin_met(&self) -> Option<S::Reason> {
        self.pin_met.map(|id| self.reason(id))
    }
}
