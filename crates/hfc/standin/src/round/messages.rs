//! `nbr`, and the sending and gathering that it is made of.

use semcheck_syntax::{Expr, ExprId};
use semcheck_values::primitive::as_local;
use semcheck_values::{DeviceId, FaultKind, Field, Value};

use super::{Computed, Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::{Message, Step};

impl Round<'_> {
    pub(super) fn nbr(&mut self, expr: ExprId, body: ExprId, scope: Scope<'_>) -> Evaluated {
        let early = self.runs_operands_first().then(|| self.eval(body, scope)).transpose()?;
        let mut slot = self.slot(expr, scope, Step::Nbr);
        if self.has(NbrSlotsAreCounted) {
            self.notes.nbrs_run += 1;
            slot = self.below(slot, Step::Numbered(self.notes.nbrs_run));
        }
        let fresh = match early {
            Some(value) => value,
            None if self.has(FieldsAreCode) => {
                return self.nbr_in_pass(expr, slot, |this, it| this.eval(body, it));
            }
            None if self.has(NbrBodyRunsAlone) => {
                self.with_own_past_only(slot, |this, it| this.eval(body, it))?
            }
            None => self.eval(body, slot)?,
        };
        let fresh = local(fresh, expr)?;
        if self.has(NbrSendsUpdatedState)
            && let Expr::Var(var) = self.program[body]
        {
            self.notes.variables_sent.push((var, slot.path));
        }
        let field = match self.own_export(slot).and_then(|own| own.sent.get(&slot.path)) {
            Some(last) if self.has(NbrKeepsFirstValue) => self.exchange(slot, last.clone()),
            Some(last) if self.has(NbrOwnEntryIsStale) => {
                self.send(slot, fresh).map(|()| Value::Field(self.gather(slot, last.clone())))
            }
            _ => self.exchange(slot, fresh),
        };
        field.map_err(|kind| kind.at(expr))
    }

    /// Sends `own`, and gives the field of it and of what the neighbours sent.
    pub(super) fn exchange(&mut self, slot: Scope<'_>, own: Value) -> Computed {
        self.send(slot, own.clone())?;
        let field = self.gather(slot, own.clone());
        field.values().try_for_each(|entry| as_local(entry).map(drop))?;
        Ok(self.with_default(field, Some(&own)))
    }

    /// What a library with no list of aligned devices does. It sends what no `nbr` can, so that
    /// the two clash if a fault lets them meet.
    pub(super) fn ask_who_is_there(
        &mut self,
        expr: ExprId,
        scope: Scope<'_>,
        kind: Step,
    ) -> Computed<Vec<DeviceId>> {
        let (slot, mark) = (self.slot(expr, scope, kind), Value::Field(Field::default()));
        self.send(slot, mark.clone())?;
        let there = self.gather(slot, mark);
        match there.values().find(|sent| sent.is_local()) {
            Some(other) => Err(FaultKind::expected("a device's id", other)),
            None => Ok(there.devices().collect()),
        }
    }

    pub(super) fn send(&mut self, slot: Scope<'_>, value: Value) -> Computed<()> {
        let is_second = self.export.sent.insert(slot.path, value).is_some();
        if is_second && self.has(SendingTwiceFails) {
            return Err(FaultKind::Departs("a second value is sent from one place"));
        }
        Ok(())
    }

    pub(super) fn gather(&self, slot: Scope<'_>, own: Value) -> Field {
        let sent = |message: &Message<'_>| {
            Some((message.from, message.export.sent.get(&slot.path)?.clone()))
        };
        slot.aligned.iter().filter_map(sent).collect::<Field>().with(self.device, own)
    }
}

pub(super) fn local(value: Value, expr: ExprId) -> Evaluated {
    as_local(&value).map_err(|kind| kind.at(expr))?;
    Ok(value)
}
