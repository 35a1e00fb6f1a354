//! The hood of a sum of two fields, as in every gradient, in one pass and with no field between.

use semcheck_syntax::{Builtin, ExprId, Hood, Lift, Pure, Reach};
use semcheck_values::Numbers;

use crate::code::Summary;
use crate::fault::Outcome;
use crate::machine::Machine;
use crate::scope::Scope;
use crate::store::shortcut;
use crate::word::Word;

impl Machine<'_> {
    #[inline(never)]
    pub fn summary(&mut self, parts: &Summary, at: ExprId, scope: &Scope) -> Outcome {
        let mark = self.fields.mark();
        let operands = [self.eval(parts.operands[0], scope)?, self.eval(parts.operands[1], scope)?];
        let result = match self.in_one_pass(parts, operands, scope) {
            Some(number) => number,
            None => self.call_by_call(parts, operands, at, scope)?,
        };
        self.fields.release(mark);
        Ok(result)
    }

    /// Nothing unless there are entries, and they and all the sums are inline numbers.
    #[inline(always)]
    fn in_one_pass(&self, parts: &Summary, operands: [Word; 2], scope: &Scope) -> Option<Word> {
        let column = |word: Word| {
            word.field().filter(|it| it.domain == scope.domain).map(|it| self.fields.values(it))
        };
        let (left, right) = (column(operands[0])?, column(operands[1])?);
        let (me, after) =
            (scope.me as usize, scope.me as usize + usize::from(parts.reach == Reach::OthersOnly));
        let runs = [(&left[..me], &right[..me]), (&left[after..], &right[after..])];
        match parts.hood {
            Hood::Min if self.store.numbers == Numbers::Float => least_float(runs),
            Hood::Min => fold_sums(Pure::Min, runs),
            Hood::Max => fold_sums(Pure::Max, runs),
            Hood::Sum => fold_sums(Pure::Add, runs),
            Hood::Any | Hood::All => None,
        }
    }

    #[inline(never)]
    fn call_by_call(
        &mut self,
        parts: &Summary,
        operands: [Word; 2],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let first = self.stack.len();
        self.stack.extend(operands);
        let add = Builtin::Lifted(Pure::Add, Lift::new([true, true]));
        self.stack[first] = self.builtin(add, first, parts.addition, scope)?;
        self.stack.truncate(first + 1);
        let result = self.builtin(Builtin::Hood(parts.hood, parts.reach), first, at, scope);
        self.stack.truncate(first);
        result
    }
}

/// The entries of both fields: those before the device's own, and the rest that count.
type Runs<'a> = [(&'a [Word], &'a [Word]); 2];

/// A comparison with `nan` is false, so such a sum is passed over. That is right unless all are.
#[inline(never)]
fn least_float(runs: Runs) -> Option<Word> {
    let (mut least, mut has_number) = (f64::INFINITY, false);
    for (left, right) in runs {
        for (a, b) in left.iter().zip(right) {
            let sum = a.float()? + b.float()?;
            least = if sum < least { sum } else { least };
            has_number |= !sum.is_nan();
        }
    }
    Word::of_float(least).filter(|_| has_number)
}

#[inline(always)]
fn fold_sums(pure: Pure, runs: Runs) -> Option<Word> {
    let mut so_far = None;
    for (left, right) in runs {
        for (&a, &b) in left.iter().zip(right) {
            let sum = a.checked_add(b)?;
            so_far = Some(match so_far {
                Some(so_far) => shortcut(pure, &[so_far, sum])?,
                None => sum,
            });
        }
    }
    so_far
}
