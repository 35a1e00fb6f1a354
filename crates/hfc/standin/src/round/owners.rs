//! State that is dropped by hand, as an interpreter that keeps it in its syntax tree must do.
//!
//! A cell lasts until one of its owners, the `if`s and calls around it, chooses otherwise. With all
//! of them as owners that is the calculus; the faults add an owner or forget one.

use semcheck_syntax::{Builtin, Expr, ExprId, Pure};

use super::{Round, Scope};
use crate::Mutant::*;
use crate::export::{Key, Path, Step};

/// Lists of [`Step::Chose`].
#[derive(Clone, Copy)]
pub(super) struct Owners {
    pub all: Path,
    /// Those outside the innermost call. Dropping a call drops all that is in it.
    firm: Path,
}

impl Owners {
    pub const NONE: Owners = Owners { all: Path::ROOT, firm: Path::ROOT };
}

impl Round<'_> {
    fn has_owners(&self) -> bool {
        self.variant.has_any(&[InnerArmsKeepState, ReceiversKeepState, ArgumentsRestart])
    }

    /// Whether state can be there although the last firing did not come by.
    pub(super) fn drops_state_by_hand(&self) -> bool {
        self.has(StateSurvivesAbsence) || self.has_owners()
    }

    /// Keeps the cells that this firing has neither run nor dropped.
    pub(super) fn carry_state_over(&mut self) {
        let Some(previous) = self.previous.filter(|_| self.drops_state_by_hand()) else { return };
        let is_undone = |step| match step {
            Step::Chose(site, key) => self.notes.choices.get(&site).is_some_and(|now| *now != key),
            _ => false,
        };
        for (path, cell) in &previous.kept {
            if self.variant.has(StateSurvivesAbsence)
                || !self.paths.steps(cell.owners).any(is_undone)
            {
                self.export.kept.entry(*path).or_insert_with(|| cell.clone());
            }
        }
    }

    fn owned<'s>(&mut self, scope: Scope<'s>, outer: Path, site: Path, key: Key) -> Scope<'s> {
        if !self.has_owners() {
            return scope;
        }
        self.notes.choices.insert(site, key);
        let all = self.paths.extend(outer, Step::Chose(site, key));
        Scope { owners: Owners { all, ..scope.owners }, ..scope }
    }

    pub(super) fn in_arm<'s>(&mut self, scope: Scope<'s>, site: Path, key: Key) -> Scope<'s> {
        let Owners { all, firm } = scope.owners;
        self.owned(scope, if self.has(InnerArmsKeepState) { firm } else { all }, site, key)
    }

    pub(super) fn in_function<'s>(&mut self, scope: Scope<'s>, site: Path, key: Key) -> Scope<'s> {
        in_call(self.owned(scope, scope.owners.all, site, key))
    }

    pub(super) fn in_receiver<'s>(&self, mut scope: Scope<'s>) -> Scope<'s> {
        if self.has(ReceiversKeepState) {
            scope.owners.all = scope.owners.firm;
        }
        scope
    }

    /// The scope of an argument of a built-in, which is an operator, a method or a library's def.
    pub(super) fn in_operand<'s>(
        &self,
        scope: Scope<'s>,
        builtin: Builtin,
        args: &[ExprId],
        position: usize,
    ) -> Scope<'s> {
        use Pure::*;
        match builtin {
            Builtin::MapHood if position > 0 => match self.program[args[0]] {
                Expr::Builtin(mapped) => self.in_operand(scope, mapped, &args[1..], position - 1),
                _ => in_call(scope),
            },
            Builtin::PickHood => in_call(scope),
            Builtin::Pure(operation) | Builtin::Lifted(operation, _) => match operation {
                Min | Max => in_call(scope),
                Fst | Snd | Cons | Head | Tail if position == 0 => self.in_receiver(scope),
                _ => scope,
            },
            _ => scope,
        }
    }
}

pub(super) fn in_call(mut scope: Scope<'_>) -> Scope<'_> {
    scope.owners.firm = scope.owners.all;
    scope
}
