//! The constructs that remember: `rep` and `share`.

use semcheck_syntax::{ExprId, Loop, VarId};
use semcheck_values::Value;

use super::messages::local;
use super::{Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::{Cell, Export, Message, Path, Step};

impl Round<'_> {
    pub(super) fn rep(&mut self, expr: ExprId, parts: Loop, mut scope: Scope<'_>) -> Evaluated {
        let around = scope;
        if !self.has(BranchAsksNeighbour) {
            scope.pass = None;
        }
        let early = self.early(expr, parts, scope)?;
        let takes_no_slot = self.has(RepsShareACell) && self.has(LambdasOpenNoScope);
        let slot = if takes_no_slot { scope } else { self.slot(expr, scope, Step::Rep) };
        if let Some(first) = self.first_result(slot.path) {
            return Ok(first);
        }
        let cell = if self.has(RepsShareACell) { slot.body } else { slot.path };
        let written = self.export.kept.get(&cell).filter(|_| self.has(RepsShareACell));
        let past = written.map(|cell| cell.value.clone()).or_else(|| self.past(slot, cell));
        let is_first = past.is_none();
        let skips_init = self.variant.has_any(&[RepInitOnlyAtFirst, RepInitShiftsSlots]);
        let start = match early {
            Some(init) => past.unwrap_or(init),
            None => self.start(expr, parts.init, slot, past, skips_init)?,
        };
        if self.has(RepsShareACell) {
            self.keep(slot, cell, &start);
        }
        let next = self.update(expr, parts, start.clone(), scope, slot)?;
        let next = if is_first && self.has(RepStartsWithInit) { start } else { next };
        self.resend(parts.var, &next);
        self.keep(slot, cell, &next);
        self.note_result(slot.path, around, &next);
        Ok(next)
    }

    pub(super) fn share(&mut self, expr: ExprId, parts: Loop, scope: Scope<'_>) -> Evaluated {
        let scope = Scope { pass: None, ..scope };
        let early = self.early(expr, parts, scope)?;
        let slot = self.slot(expr, scope, Step::Share);
        let past = self.past(slot, slot.path).filter(|_| !self.has(ShareForgetsOwnPast));
        let is_deaf = self.has(ShareStartsAlone) && past.is_none();
        let heard = if is_deaf { Scope { aligned: &[], ..slot } } else { slot };
        let start = match &early {
            Some(init) => past.unwrap_or_else(|| init.clone()),
            None => self.start(expr, parts.init, slot, past, self.has(ShareInitOnlyAtFirst))?,
        };
        let default = early.as_ref().unwrap_or(&start);
        let field = self.with_default(self.gather(heard, start.clone()), Some(default));
        let next = self.update(expr, parts, field, scope, slot)?;
        let sent = if self.has(ShareSendsOldValue) { start } else { next.clone() };
        self.send(slot, sent).map_err(|kind| kind.at(expr))?;
        self.keep(slot, slot.path, &next);
        Ok(next)
    }

    /// The initial value, where it is run before the loop has a slot.
    fn early(&mut self, expr: ExprId, parts: Loop, scope: Scope<'_>) -> Evaluated<Option<Value>> {
        self.runs_operands_first().then(|| local(self.eval(parts.init, scope)?, expr)).transpose()
    }

    /// The state that a loop starts this firing with. Its initial value is run in any case,
    /// since a neighbour that has no past may align with it.
    fn start(
        &mut self,
        expr: ExprId,
        init: ExprId,
        slot: Scope<'_>,
        past: Option<Value>,
        skips_init: bool,
    ) -> Evaluated {
        match past {
            Some(past) if skips_init => self.check_state(init, &past, slot).map(|()| past),
            _ => {
                let scope = self.part(slot, 0);
                let init = local(self.eval(init, scope)?, expr)?;
                Ok(past.unwrap_or(init))
            }
        }
    }

    /// Runs the body. That is a lambda to the host, and so may be in the scope `around` the loop.
    fn update(
        &mut self,
        expr: ExprId,
        parts: Loop,
        state: Value,
        around: Scope<'_>,
        slot: Scope<'_>,
    ) -> Evaluated {
        let bindings = [(parts.var, state)];
        let next = if self.has(LambdasOpenNoScope) {
            self.eval_with(bindings, parts.body, around)
        } else {
            let body = self.part(slot, 1);
            self.eval_with(bindings, parts.body, body)
        };
        local(next?, expr)
    }

    fn keep(&mut self, scope: Scope<'_>, cell: Path, value: &Value) {
        if scope.pass.is_some_and(|device| device != self.device) {
            return;
        }
        let owners = scope.owners.all;
        let earlier = self.export.kept.insert(cell, Cell { value: value.clone(), owners });
        self.doubt_rewriting(earlier.map(|cell| cell.value), value);
    }

    fn past(&self, scope: Scope<'_>, cell: Path) -> Option<Value> {
        let kept = |export: &Export| {
            let cell = export.kept.get(&cell).filter(|cell| cell.owners == scope.owners.all);
            cell.map(|cell| cell.value.clone())
        };
        let own = if self.drops_state_by_hand() && !scope.is_detached {
            self.previous.and_then(kept)
        } else {
            self.own_export(scope).and_then(kept)
        };
        let lenders = if self.has(RepBorrowsState) { scope.aligned } else { &[] };
        own.or_else(|| lenders.iter().find_map(|message| kept(message.export)))
    }

    /// The device's last export, if it got here in that firing.
    pub(super) fn own_export<'s>(&self, scope: Scope<'s>) -> Option<&'s Export> {
        scope.aligned.iter().find(|message| message.from == self.device).map(|own| own.export)
    }

    pub(super) fn with_own_past_only<T>(
        &mut self,
        scope: Scope<'_>,
        run: impl FnOnce(&mut Self, Scope<'_>) -> T,
    ) -> T {
        let own = self.own_export(scope).map(|export| Message { from: self.device, export });
        run(self, Scope { aligned: own.as_slice(), domain: &[self.device], ..scope })
    }

    fn resend(&mut self, var: VarId, updated: &Value) {
        for (_, slot) in self.notes.variables_sent.extract_if(.., |(sent, _)| *sent == var) {
            self.export.sent.insert(slot, updated.clone());
        }
    }
}
