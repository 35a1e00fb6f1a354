//! The built-ins that summarise a field.

use semcheck_diagnostics::deep;
use semcheck_number::Num;
use semcheck_syntax::{Builtin, ExprId, Hood, Pure, Reach};
use semcheck_values::primitive::{self, as_field};
use semcheck_values::{Datum, DeviceId, FaultKind, Field, Reading, Value};

use super::primitives::{NAN, ZERO, are_identical, holds};
use super::{Computed, Evaluated, Round, Scope};
use crate::Mutant::*;

/// With more neighbours than this, a fold is doubted without trying each of their orders.
const MOST_REORDERED: usize = 4;

impl Round<'_> {
    /// The entries in the order in which they are folded.
    pub(super) fn in_order<'f>(&self, field: &'f Field) -> Vec<(DeviceId, &'f Value)> {
        let mut entries: Vec<_> = field.iter().collect();
        if self.has(FoldStartsWithSelf) {
            entries.sort_by_key(|(device, _)| *device != self.device);
        } else if self.has(FoldEndsWithSelf) {
            entries.sort_by_key(|(device, _)| *device == self.device);
        }
        entries
    }

    pub(super) fn sees_no_one(&self, scope: Scope<'_>) -> bool {
        self.has(InnerFoldIsEmpty) && scope.is_detached
    }

    pub(super) fn fold_hood(
        &mut self,
        expr: ExprId,
        function: &Value,
        field: &Value,
        scope: Scope<'_>,
    ) -> Evaluated {
        let mut entries = self.in_order(as_field(field).map_err(|kind| kind.at(expr))?);
        if self.has(FoldFromTheRight) {
            entries.reverse();
        }
        let fold = |this: &mut Self, entries: &[(DeviceId, &Value)], scope: Scope<'_>| {
            let mut values = entries.iter().map(|&(_, value)| value.clone());
            let first = values.next().ok_or(FaultKind::Misaligned(this.device).at(expr))?;
            let is_exchanged = this.variant.has_any(&[FoldAccumulatorSecond, FoldFromTheRight]);
            values.try_fold(first, |so_far, next| {
                let args = if is_exchanged { vec![next, so_far] } else { vec![so_far, next] };
                this.apply(expr, function, args, scope)
            })
        };
        self.detached(expr, scope, Builtin::FoldHood, |this, scope| {
            let cells = this.export.kept.len();
            let result = fold(this, &entries, scope)?;
            if this.has(HashOrder) && this.doubts.first.is_none() && !commutes(function, &result) {
                // State would carry the order into later firings.
                let agrees = |order: &Vec<_>| {
                    fold(this, order, scope).is_ok_and(|it| are_identical(&it, &result))
                        && !(this.has(FoldKeepsAPast) && this.export.kept.len() > cells)
                };
                if !reorderings(&entries).is_some_and(|orders| orders.iter().all(agrees)) {
                    this.doubt(HashOrder);
                }
            }
            Ok(result)
        })
    }

    pub(super) fn hood(
        &mut self,
        summary: Hood,
        reach: Reach,
        field: &Field,
        scope: Scope<'_>,
    ) -> Computed {
        let (summary, reach) = match reach {
            _ if self.sees_no_one(scope) => (summary, Reach::OthersOnly),
            Reach::WithSelf if self.has(HoodsExchanged) => (summary, Reach::OthersOnly),
            _ if self.has(HoodsExchanged) || self.has(HoodsAlwaysCountSelf) => {
                (summary, Reach::WithSelf)
            }
            Reach::WithSelf if self.has(MaxHoodTakesMinimum) && summary == Hood::Max => {
                (Hood::Min, reach)
            }
            _ => (summary, reach),
        };
        let device = self.device;
        let own = field.get(device).ok_or(FaultKind::Misaligned(device))?;
        let right = primitive::hood(summary, reach, field, device, self.numbers, &mut self.meter)?;
        if self.variant.is_empty() {
            return Ok(right);
        }
        let mut entries = self.in_order(field);
        if reach == Reach::OthersOnly {
            let by_value = self.has(SelfLeftOutByValue);
            entries.retain(|&(from, value)| from != device && !(by_value && value == own));
        }
        let mut counted = entries.iter().map(|&(_, value)| value.clone());
        let mut total = |start, op| counted.try_fold(start, |a, b| self.pure(op, &[a, b]));
        match summary {
            Hood::Sum => total(ZERO, Pure::Add),
            Hood::Any => total(Value::Bool(false), Pure::Or),
            Hood::All if entries.is_empty() => Ok(Value::Bool(!self.has(AllOfNoneIsFalse))),
            Hood::All => total(Value::Bool(true), Pure::And),
            Hood::Min | Hood::Max => self.extreme_hood(summary, own, &entries),
        }
    }

    fn extreme_hood(
        &mut self,
        summary: Hood,
        own: &Value,
        entries: &[(DeviceId, &Value)],
    ) -> Computed {
        let is_min = summary == Hood::Min;
        let only_own = Field::default().with(self.device, own.clone());
        let seed = primitive::hood(
            summary,
            Reach::OthersOnly,
            &only_own,
            self.device,
            self.numbers,
            &mut self.meter,
        )?;
        let mut values: Vec<_> = entries.iter().map(|&(_, value)| value.clone()).collect();
        if self.has(HoodTiesGoToLast) {
            values.reverse();
        }
        match own {
            _ if values.is_empty() => return self.alone(is_min, own, seed),
            Value::Num(_) if self.has(MaxHoodStartsAtZero) && !is_min => values.push(ZERO),
            Value::Pair(_) if self.has(MinHoodSeedWins) && is_min => {
                // The seed of infinities gives way only to a smaller first component.
                values.retain(|value| match (value, &seed) {
                    (Value::Pair(it), Value::Pair(seed)) => {
                        it.first.order(&seed.first).is_ok_and(|it| it.is_lt())
                    }
                    _ => true,
                });
                values.insert(0, seed);
            }
            _ => {}
        }
        let first = values.remove(0);
        let best = values.iter().try_fold(first, |best, next| {
            if self.has(NanWinsByPosition) && (best == NAN || *next == NAN) {
                Ok(if is_min { best } else { next.clone() })
            } else {
                self.extreme(is_min, &best, next)
            }
        })?;
        let ties = |&(from, value): &(DeviceId, &Value)| {
            from != self.device
                && !are_identical(value, &best)
                && value.order(&best).is_ok_and(|it| it.is_eq())
        };
        if self.has(HashOrder)
            && entries.first() != Some(&(self.device, &best))
            && entries.iter().any(ties)
        {
            self.doubt(HashOrder);
        }
        Ok(best)
    }

    /// The minimum or maximum of no entries.
    fn alone(&self, is_min: bool, own: &Value, right: Value) -> Computed {
        let infinity = Value::Num(if is_min { Num::INFINITY } else { Num::NEGATIVE_INFINITY });
        let flattened =
            |part: &Value| if matches!(part, Value::Pair(_)) { &infinity } else { part }.clone();
        Ok(match (own, &right) {
            _ if self.has(AloneGivesOwnValue) => own.clone(),
            (Value::Bool(_), _) if self.has(AloneKeepsBooleans) => own.clone(),
            (_, Value::Pair(pair)) if self.has(AloneIsShallow) => {
                Value::pair(flattened(&pair.first), flattened(&pair.second))
            }
            (Value::Num(own), _) if self.has(AloneIsLargestInt) && own.is_whole() => {
                i64::from(if is_min { i32::MAX } else { i32::MIN }).into()
            }
            (Value::Pair(_) | Value::Cons(_), _) if self.has(AloneFillsTuples) => {
                filled(own, &infinity)
            }
            (Value::Num(_) | Value::Pair(_) | Value::Cons(_) | Value::Nil, _) => right,
            _ if self.has(AloneFails) => {
                return Err(FaultKind::Departs("such values have no minimum or maximum of none"));
            }
            _ => right,
        })
    }

    pub(super) fn pick_hood(&self, field: &Field) -> Computed {
        let faulty = match self.inputs.sensors.get("pick") {
            _ if self.has(PickGivesOwnEntry) => field.get(self.device),
            Some(Reading::Data(Datum::Num(pick)))
                if self.has(PickDoesNotWrap) && *pick >= Num::from(field.len() as i64) =>
            {
                field.values().last()
            }
            _ => None,
        };
        faulty.map_or_else(|| primitive::pick_hood(field, self.inputs), |value| Ok(value.clone()))
    }
}

fn commutes(function: &Value, result: &Value) -> bool {
    use Pure::*;
    matches!(function, Value::Builtin(Builtin::Pure(Add | Multiply | And | Or | Min | Max)))
        && !holds(result, &|part| part.function_name().is_some())
}

/// Every order of `entries` that keeps the first in place, unless there are too many to try.
fn reorderings<'f>(entries: &[(DeviceId, &'f Value)]) -> Option<Vec<Vec<(DeviceId, &'f Value)>>> {
    let others = entries.get(1..).unwrap_or_default();
    if others.iter().all(|(_, value)| *value == others[0].1) {
        return Some(Vec::new());
    }
    let insert_anywhere = |orders: Vec<Vec<_>>, &entry| {
        let ways = |order: Vec<_>| {
            (1..=order.len()).map(move |at| [&order[..at], &[entry], &order[at..]].concat())
        };
        orders.into_iter().flat_map(ways).collect()
    };
    (others.len() <= MOST_REORDERED)
        .then(|| others.iter().fold(vec![vec![entries[0]]], insert_anywhere))
}

fn filled(value: &Value, filler: &Value) -> Value {
    deep(|| match value {
        Value::Pair(it) => Value::pair(filled(&it.first, filler), filled(&it.second, filler)),
        Value::Cons(it) => Value::cons(filled(&it.first, filler), filled(&it.second, filler)),
        Value::Nil => Value::Nil,
        _ => filler.clone(),
    })
}
