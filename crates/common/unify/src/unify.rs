//! Unification within kinds.

use semcheck_diagnostics::{Exceeded, deep};

use crate::graph::Node;
use crate::{Graph, Ty, TypeSystem};

pub(crate) type Solved<S, T = ()> = Result<T, Conflict<<S as TypeSystem>::Reason>>;

/// What unification met. What it had solved by then stays solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict<Reason> {
    /// The innermost parts that differ.
    Clash {
        expected: Ty,
        found: Ty,
    },
    Infinite {
        var: Ty,
    },
    /// `part` is not of the kind that `reason` demands.
    Kind {
        part: Ty,
        reason: Reason,
    },
    Limit(Exceeded),
    /// No one type is over the limit, but all together would take too long.
    Work(Exceeded),
}

impl<S: TypeSystem> Graph<S> {
    pub fn unify(&mut self, expected: Ty, found: Ty) -> Solved<S> {
        self.pin_met = None;
        self.equate(expected, found)
    }

    /// Makes `ty` be of `kind`.
    pub fn demand(&mut self, ty: Ty, kind: S::Kind) -> Solved<S> {
        self.pin_met = None;
        self.restrict(ty, kind)
    }

    fn equate(&mut self, expected: Ty, found: Ty) -> Solved<S> {
        let (expected, found) = (self.find(expected), self.find(found));
        if expected == found {
            return Ok(());
        }
        let (left, right) = (*self.node(expected), *self.node(found));
        self.pin_met = left.pinned.or(right.pinned).or(self.pin_met);
        match (left.form == S::VARIABLE, right.form == S::VARIABLE) {
            (true, _) => self.bind(expected, found),
            (_, true) => self.bind(found, expected),
            _ if (left.form, left.parts) != (right.form, right.parts) => {
                Err(Conflict::Clash { expected, found })
            }
            _ if left.parts == 0 => Ok(()),
            _ => deep(|| self.equate_parts(expected, found)),
        }
    }

    /// Links the two afterwards, so that shared parts are compared once.
    fn equate_parts(&mut self, expected: Ty, found: Ty) -> Solved<S> {
        for (left, right) in self.slots(expected).zip(self.slots(found)) {
            self.equate(self.part(left), self.part(right))?;
        }
        let (expected, found) = (self.find(expected), self.find(found));
        // A pin must survive. Otherwise keep the origin of the value, rather than of its use.
        match self.node(expected).pinned {
            Some(_) => self.node_mut(found).link = expected,
            None => self.node_mut(expected).link = found,
        }
        Ok(())
    }

    /// Whatever was demanded of the variable is now demanded of the type.
    fn bind(&mut self, var: Ty, ty: Ty) -> Solved<S> {
        let Node { kind, pinned, level, .. } = *self.node(var);
        self.check_occurs(var, ty)?;
        self.restrict(ty, kind)?;
        self.lower(ty, level);
        if let Some(reason) = pinned {
            self.pin_all(ty, reason);
        }
        self.node_mut(var).link = ty;
        Ok(())
    }

    fn check_occurs(&mut self, var: Ty, ty: Ty) -> Solved<S> {
        self.start_walk();
        self.check_size(ty)?;
        if self.node(var).walk == self.walk { Err(Conflict::Infinite { var }) } else { Ok(()) }
    }

    fn restrict(&mut self, ty: Ty, kind: S::Kind) -> Solved<S> {
        S::restrict(self, ty, kind).map_err(|(part, reason)| {
            self.pin_met = self.found(part).pinned.or(self.pin_met);
            Conflict::Kind { part: self.find(part), reason: self.reason(reason) }
        })
    }
}
