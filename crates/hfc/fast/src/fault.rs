//! Faults are set aside where they happen, so that an outcome is no larger than a word.

use std::cell::Cell;

use semcheck_syntax::ExprId;
use semcheck_values::{Fault, FaultKind};

use crate::word::Word;

pub(crate) type Outcome<T = Word> = Result<T, Faulted>;

/// Shows that a fault has been recorded: only [`FaultCell::record`] makes one.
pub(crate) struct Faulted(());

#[derive(Default)]
pub(crate) struct FaultCell(Cell<Option<Fault>>);

impl FaultCell {
    #[cold]
    pub fn record(&self, kind: FaultKind, at: ExprId) -> Faulted {
        self.0.set(Some(kind.at(at)));
        Faulted(())
    }

    pub fn take(&self, _: Faulted) -> Fault {
        self.0.take().expect("a fault was recorded")
    }
}

pub(crate) trait At<T> {
    /// Records an error as a fault of the expression `at`.
    fn at(self, at: ExprId, cell: &FaultCell) -> Outcome<T>;
}

impl<T, E: Into<FaultKind>> At<T> for Result<T, E> {
    #[inline(always)]
    fn at(self, at: ExprId, cell: &FaultCell) -> Outcome<T> {
        self.map_err(|kind| cell.record(kind.into(), at))
    }
}
