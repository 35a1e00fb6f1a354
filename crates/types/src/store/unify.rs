//! Unification within kinds (Remark 9).

use semcheck_diagnostics::deep;

use super::{CauseId, Form, Node, Store, Ty};
use crate::Kind;
use crate::failure::{Cause, Conflict};

impl Store {
    pub fn unify(&mut self, expected: Ty, found: Ty) -> Result<(), Conflict> {
        self.pin_met = None;
        self.equate(expected, found)
    }

    fn equate(&mut self, expected: Ty, found: Ty) -> Result<(), Conflict> {
        let (expected, found) = (self.find(expected), self.find(found));
        if expected == found {
            return Ok(());
        }
        let (left, right) = (*self.node(expected), *self.node(found));
        self.pin_met = left.pinned.or(right.pinned).or(self.pin_met);
        match (left.form, right.form) {
            (Form::Var, _) => self.bind(expected, found),
            (_, Form::Var) => self.bind(found, expected),
            _ if (left.form, left.parts) != (right.form, right.parts) => {
                Err(Conflict::Clash { expected, found })
            }
            _ if left.parts == 0 => Ok(()),
            _ => deep(|| self.equate_parts(expected, found)),
        }
    }

    /// Links the two afterwards, so that shared parts are compared once.
    fn equate_parts(&mut self, expected: Ty, found: Ty) -> Result<(), Conflict> {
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
    fn bind(&mut self, var: Ty, ty: Ty) -> Result<(), Conflict> {
        let Node { local, returnable, pinned, .. } = *self.node(var);
        self.check_occurs(var, ty)?;
        local.map_or(Ok(()), |cause| self.demand_local(ty, cause))?;
        returnable.map_or(Ok(()), |cause| self.demand_return(ty, cause))?;
        if let Some(cause) = pinned {
            self.pin_all(ty, cause);
        }
        self.node_mut(var).link = ty;
        Ok(())
    }

    pub fn demand(&mut self, ty: Ty, kind: Kind, cause: Cause) -> Result<(), Conflict> {
        self.pin_met = None;
        let cause = self.record(cause);
        if kind.is_local() {
            self.demand_local(ty, cause)?;
        }
        if kind.is_return() && self.refined {
            self.demand_return(ty, cause)?;
        }
        Ok(())
    }

    fn demand_local(&mut self, ty: Ty, cause: CauseId) -> Result<(), Conflict> {
        let ty = self.find(ty);
        if self.node(ty).form == Form::Field {
            self.pin_met = self.node(ty).pinned.or(self.pin_met);
            return Err(Conflict::Field { field: ty, cause: self.cause(cause) });
        }
        self.node_mut(ty).local.get_or_insert(cause);
        Ok(())
    }

    /// A function is a return type if its result is both local and a return type.
    fn demand_return(&mut self, ty: Ty, cause: CauseId) -> Result<(), Conflict> {
        let ty = self.find(ty);
        if self.node(ty).form == Form::Function && self.node(ty).returnable.is_none() {
            let result = self.last_part(ty);
            let inherited = self.record(Cause { through_result: true, ..self.cause(cause) });
            self.demand_local(result, inherited)?;
            deep(|| self.demand_return(result, inherited))?;
        }
        self.node_mut(ty).returnable.get_or_insert(cause);
        Ok(())
    }
}
