//! `min-hood` and `max-hood` as a fold from the type's top or bottom, by the library's own order.

use std::cmp::Ordering::{self, Equal, Less};

use semcheck_diagnostics::deep;
use semcheck_number::Num;
use semcheck_syntax::{Builtin, ExprId, Hood, Reach};
use semcheck_values::{FaultKind, Field, Value};

use super::primitives::{NAN, are_identical, holds};
use super::{Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::Step;

/// One fold in progress.
#[derive(Clone, Copy)]
struct Fold<'s> {
    expr: ExprId,
    summary: Hood,
    scope: Scope<'s>,
}

/// The bound of functions is one that the program does not hold. A field, which no entry can be,
/// stands for it.
fn is_made_up(value: &Value) -> bool {
    !value.is_local()
}

impl Round<'_> {
    pub(super) fn starts_from_a_bound(&self, summary: Hood) -> bool {
        matches!(summary, Hood::Min | Hood::Max) && self.has(ExtremesStartFromABound)
    }

    /// The start of a fold over values like `sample`.
    pub(super) fn bound(&self, summary: Hood, sample: &Value) -> Value {
        let is_min = summary == Hood::Min;
        match sample {
            Value::Num(_) => {
                Value::Num(if is_min { Num::INFINITY } else { Num::NEGATIVE_INFINITY })
            }
            Value::Bool(_) => Value::Bool(is_min),
            Value::Pair(it) => deep(|| {
                Value::pair(self.bound(summary, &it.first), self.bound(summary, &it.second))
            }),
            Value::Str(_) if self.has(StringsAreBounded) => {
                Value::Str(if is_min { "Z" } else { "A" }.into())
            }
            Value::Cons(_) if self.has(ListsAreBounded) => Value::Nil,
            _ if self.is_ordered_by_result(sample) => Value::Field(Field::default()),
            _ => sample.clone(),
        }
    }

    fn is_ordered_by_result(&self, value: &Value) -> bool {
        self.has(FunctionsOrderedByResult)
            && match value {
                Value::Builtin(builtin) => builtin.arity() == Some(0),
                Value::Def(def) => self.program[*def].params.is_empty(),
                Value::Closure(closure) => self.program[closure.lambda].params.is_empty(),
                _ => false,
            }
    }

    /// A bound goes by the type that is written, and we take it from a value. So where slots shift,
    /// the run must stop at a `found` that has another type than `expected`.
    pub(super) fn check_type(
        &self,
        expr: ExprId,
        expected: &Value,
        found: &Value,
    ) -> Evaluated<()> {
        if self.has(ExtremesStartFromABound) {
            expected.order(found).map_err(|clash| clash.at(expr))?;
        }
        Ok(())
    }

    /// The same for the state of a `rep`, whose skipped `init` is run aside for its type.
    pub(super) fn check_state(
        &mut self,
        init: ExprId,
        past: &Value,
        slot: Scope<'_>,
    ) -> Evaluated<()> {
        if !self.has(ExtremesStartFromABound) {
            return Ok(());
        }
        let (aside, doubt) = (self.below(slot, Step::Detached), self.doubts.first);
        let sample = self.eval(init, Scope { aligned: &[], ..aside });
        self.doubts.first = doubt;
        sample.map_or(Ok(()), |sample| self.check_type(init, &sample, past))
    }

    pub(super) fn bounded_hood(
        &mut self,
        expr: ExprId,
        summary: Hood,
        reach: Reach,
        field: &Field,
        scope: Scope<'_>,
    ) -> Evaluated {
        let own = field.get(self.device).ok_or(FaultKind::Misaligned(self.device).at(expr))?;
        let start = self.bound(summary, own);
        let mut entries = self.in_order(field);
        if reach == Reach::OthersOnly || self.sees_no_one(scope) {
            entries.retain(|(from, _)| *from != self.device);
        }
        let leads = entries.first().is_some_and(|(from, _)| *from == self.device);
        let values: Vec<_> = entries.iter().map(|&(_, value)| value).collect();
        let (fixed, others) = values.split_at(usize::from(leads));
        let best = self.detached(expr, scope, Builtin::FoldHood, |this, scope| {
            let (fold, cells) = (Fold { expr, summary, scope }, this.export.kept.len());
            let first = this.best(fold, &start, fixed)?;
            let best = this.best(fold, &first, others)?;
            if this.has(HashOrder) && others.iter().any(|other| !are_identical(other, others[0])) {
                let is_settled = this.wins_in_any_order(fold, &best, &first, others);
                if !is_settled || this.export.kept.len() > cells {
                    this.doubt(HashOrder);
                }
            }
            Ok(best)
        })?;
        if holds(&best, &is_made_up) {
            self.doubt(BoundIsAFunction);
            return Ok(own.clone());
        }
        Ok(best)
    }

    fn best(&mut self, fold: Fold<'_>, start: &Value, entries: &[&Value]) -> Evaluated {
        let best = entries.iter().try_fold(start, |best, &next| {
            let is_greater = self.compare(fold, best, next)?.is_gt();
            Evaluated::Ok(if is_greater == (fold.summary == Hood::Min) { next } else { best })
        });
        best.cloned()
    }

    /// Whether `best` gives way to none of the `others`, and either leads or displaces them all.
    fn wins_in_any_order(
        &mut self,
        fold: Fold<'_>,
        best: &Value,
        first: &Value,
        others: &[&Value],
    ) -> bool {
        let mut wins = |a: &Value, b: &Value| {
            self.best(fold, a, &[b]).is_ok_and(|it| are_identical(&it, best))
        };
        others.iter().all(|other| wins(best, other))
            && (are_identical(best, first)
                || others.iter().chain([&first]).all(|other| wins(other, best)))
    }

    fn compare(&mut self, fold: Fold<'_>, a: &Value, b: &Value) -> Evaluated<Ordering> {
        let at = |kind: FaultKind| kind.at(fold.expr);
        self.meter.spend(1).map_err(|over| at(over.into()))?;
        deep(|| match (a, b) {
            (Value::Num(_), Value::Num(_)) if self.has(NanTies) && (*a == NAN || *b == NAN) => {
                Ok(Equal)
            }
            (Value::Str(a), Value::Str(b)) => {
                let order = self.order_of_strings(a, b);
                Ok(if self.has(LesserStringTies) { order.max(Equal) } else { order })
            }
            (Value::Nil, Value::Nil | Value::Cons(_)) | (Value::Cons(_), Value::Nil)
                if self.has(ListThatEndsIsLess) =>
            {
                Ok(Less)
            }
            (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
                match self.compare(fold, &a.first, &b.first)? {
                    Equal => self.compare(fold, &a.second, &b.second),
                    // ScaFi compares the deciding parts again, and so calls their functions again.
                    _ if [a, b]
                        .iter()
                        .any(|it| holds(&it.first, &|part| self.is_ordered_by_result(part))) =>
                    {
                        self.compare(fold, &a.first, &b.first)
                    }
                    decided => Ok(decided),
                }
            }
            _ if self.is_ordered_by_result(a) || is_made_up(a) => self.compare_results(fold, a, b),
            _ => a.order(b).map_err(at),
        })
    }

    /// A function that is made up gives the bound of what the other gives.
    fn compare_results(&mut self, fold: Fold<'_>, a: &Value, b: &Value) -> Evaluated<Ordering> {
        let mut result = |function: &Value| {
            let call = || self.apply(fold.expr, function, Vec::new(), fold.scope);
            (!is_made_up(function)).then(call).transpose()
        };
        match (result(a)?, result(b)?) {
            (Some(a), Some(b)) => self.compare(fold, &a, &b),
            (Some(a), None) => self.compare(fold, &a, &self.bound(fold.summary, &a)),
            (None, Some(b)) => self.compare(fold, &self.bound(fold.summary, &b), &b),
            (None, None) => Ok(Equal),
        }
    }
}
