//! Walks over the graph: the occurs check, sizes, instances and pins.

use semcheck_diagnostics::{Limit, deep};

use super::{CauseId, Form, Node, Store, Ty};
use crate::failure::{Cause, Conflict};

impl Store {
    /// Forgets which nodes have been visited.
    pub fn start_walk(&mut self) {
        self.walk += 1;
    }

    /// Whether this walk has been to `ty` before.
    fn revisit(&mut self, ty: Ty) -> bool {
        self.visits += 1;
        let walk = self.walk;
        std::mem::replace(&mut self.node_mut(ty).walk, walk) == walk
    }

    pub(super) fn check_occurs(&mut self, var: Ty, ty: Ty) -> Result<(), Conflict> {
        self.start_walk();
        self.check_size(ty)?;
        if self.node(var).walk == self.walk { Err(Conflict::Infinite { var }) } else { Ok(()) }
    }

    /// Continues the current walk, so the graph must not have changed since that began.
    pub fn check_size(&mut self, ty: Ty) -> Result<(), Conflict> {
        let size = self.measure(ty);
        self.limits.check(Limit::TypeSize, size).map_err(Conflict::Limit)?;
        self.check_allowance()
    }

    /// The size of `ty` as a tree. Visits each of its variables.
    pub(super) fn measure(&mut self, ty: Ty) -> u32 {
        let ty = self.find(ty);
        let Node { ground_size, memo, form, .. } = *self.node(ty);
        if ground_size > 0 {
            return ground_size;
        }
        if self.revisit(ty) {
            return memo;
        }
        let (mut size, mut ground) = (1u32, form != Form::Var);
        for slot in self.slots(ty) {
            let part = self.find(self.part(slot));
            size = size.saturating_add(deep(|| self.measure(part)));
            ground &= self.node(part).ground_size > 0;
        }
        let node = self.node_mut(ty);
        (node.memo, node.ground_size) = (size, if ground { size } else { 0 });
        size
    }

    /// A copy with new variables in place of those that are not pinned.
    pub fn instantiate(&mut self, scheme: Ty) -> Result<Ty, Conflict> {
        self.start_walk();
        let instance = self.copy(scheme);
        self.check_allowance().map(|()| instance)
    }

    fn copy(&mut self, ty: Ty) -> Ty {
        let ty = self.find(ty);
        let Node { form, origin, local, returnable, pinned, ground_size, memo, .. } =
            *self.node(ty);
        if pinned.is_some() || ground_size > 0 {
            return ty;
        }
        if self.revisit(ty) {
            return Ty(memo);
        }
        let parts: Vec<Ty> =
            deep(|| self.slots(ty).map(|slot| self.copy(self.part(slot))).collect());
        let copy = self.make(form, &parts, origin);
        let node = self.node_mut(copy);
        (node.local, node.returnable) = (local, returnable);
        self.node_mut(ty).memo = copy.0;
        copy
    }

    /// Makes `ty` one type for the whole program.
    pub fn pin(&mut self, ty: Ty, cause: Cause) {
        let cause = self.record(cause);
        self.pin_all(ty, cause);
    }

    pub(super) fn pin_all(&mut self, ty: Ty, cause: CauseId) {
        let ty = self.find(ty);
        if self.node(ty).pinned.is_none() {
            self.node_mut(ty).pinned = Some(cause);
            for slot in self.slots(ty) {
                deep(|| self.pin_all(self.part(slot), cause));
            }
        }
    }

    /// Starts a walk, and visits the variables of `ty`.
    pub fn visit(&mut self, ty: Ty) {
        self.start_walk();
        self.measure(ty);
    }

    /// Pins the variables of `ty` that the current walk has not visited.
    pub fn pin_unvisited(&mut self, ty: Ty, cause: Cause) {
        let ty = self.find(ty);
        if self.revisit(ty) {
            return;
        }
        if self.node(ty).form == Form::Var {
            self.pin(ty, cause);
        }
        for slot in self.slots(ty) {
            deep(|| self.pin_unvisited(self.part(slot), cause));
        }
    }
}
