//! The constructs that send and remember: `nbr`, `rep` and `share`.

use semcheck_syntax::{Expr, ExprId, Loop, VarId};
use semcheck_values::primitive::as_local;
use semcheck_values::{Field, Value};

use super::{Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::{Export, Message, Path, Step};

impl Round<'_> {
    pub(super) fn nbr(&mut self, expr: ExprId, body: ExprId, scope: Scope<'_>) -> Evaluated {
        let mut slot = self.slot(scope, Step::Nbr);
        if self.has(NbrSlotsAreCounted) {
            let number = self.next_number(Path::ROOT);
            slot = self.below(slot, number);
        }
        let fresh = match self.mutant {
            Some(NbrBodyRunsAlone) => self.with_own_past_only(slot, |this, it| this.eval(body, it)),
            _ => self.eval(body, slot),
        };
        let fresh = local(fresh?, expr)?;
        if let (Some(NbrSendsUpdatedState), Expr::Var(var)) = (self.mutant, &self.program[body]) {
            self.notes.variables_sent.push((*var, slot.path));
        }
        let last = self.own_export(slot).and_then(|own| own.sent.get(&slot.path));
        Ok(match (self.mutant, last) {
            (Some(NbrKeepsFirstValue), Some(last)) => self.exchange(slot, last.clone()),
            (Some(NbrOwnEntryIsStale), Some(last)) => {
                self.export.sent.insert(slot.path, fresh);
                self.gather(slot, last.clone())
            }
            _ => self.exchange(slot, fresh),
        })
    }

    /// Sends `own`, and gives the field of it and of what the neighbours sent.
    pub(super) fn exchange(&mut self, slot: Scope<'_>, own: Value) -> Value {
        self.export.sent.insert(slot.path, own.clone());
        self.gather(slot, own)
    }

    fn gather(&self, slot: Scope<'_>, own: Value) -> Value {
        let sent = |message: &Message<'_>| {
            Some((message.from, message.export.sent.get(&slot.path)?.clone()))
        };
        Value::Field(slot.aligned.iter().filter_map(sent).collect::<Field>().with(self.device, own))
    }

    pub(super) fn rep(&mut self, expr: ExprId, parts: Loop, scope: Scope<'_>) -> Evaluated {
        let slot = self.slot(scope, Step::Loop);
        let cell = if self.has(RepsShareACell) { slot.body } else { slot.path };
        let past = match self.mutant {
            Some(RepsShareACell) => self.export.kept.get(&cell).cloned(),
            _ => None,
        };
        let past = past.or_else(|| self.past(slot, cell));
        let is_first = past.is_none();
        let skips_init = self.has(RepInitOnlyAtFirst) || self.has(RepInitShiftsSlots);
        let start = self.start(expr, parts.init, slot, past, skips_init)?;
        let body = self.part(slot, 1);
        let next = local(self.eval_with([(parts.var, start.clone())], parts.body, body)?, expr)?;
        let next = if is_first && self.has(RepStartsWithInit) { start } else { next };
        self.resend(parts.var, &next);
        self.export.kept.insert(cell, next.clone());
        Ok(next)
    }

    pub(super) fn share(&mut self, expr: ExprId, parts: Loop, scope: Scope<'_>) -> Evaluated {
        let slot = self.slot(scope, Step::Loop);
        let past = self.past(slot, slot.path).filter(|_| !self.has(ShareForgetsOwnPast));
        let heard = match (self.mutant, &past) {
            (Some(ShareStartsAlone), None) => Scope { aligned: &[], ..slot },
            _ => slot,
        };
        let start = self.start(expr, parts.init, slot, past, self.has(ShareInitOnlyAtFirst))?;
        let field = self.gather(heard, start.clone());
        let body = self.part(slot, 1);
        let next = local(self.eval_with([(parts.var, field)], parts.body, body)?, expr)?;
        let sent = if self.has(ShareSendsOldValue) { start } else { next.clone() };
        self.export.sent.insert(slot.path, sent);
        self.export.kept.insert(slot.path, next.clone());
        Ok(next)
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
            Some(past) if skips_init => Ok(past),
            _ => {
                let scope = self.part(slot, 0);
                let init = local(self.eval(init, scope)?, expr)?;
                Ok(past.unwrap_or(init))
            }
        }
    }

    fn past(&self, scope: Scope<'_>, cell: Path) -> Option<Value> {
        let kept = |export: &Export| export.kept.get(&cell).cloned();
        let own = self.own_export(scope).and_then(kept);
        match self.mutant {
            Some(StateSurvivesAbsence) if !scope.is_detached => self.previous.and_then(kept),
            Some(RepBorrowsState) => {
                own.or_else(|| scope.aligned.iter().find_map(|message| kept(message.export)))
            }
            _ => own,
        }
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

fn local(value: Value, expr: ExprId) -> Evaluated {
    as_local(&value).map_err(|kind| kind.at(expr))?;
    Ok(value)
}
