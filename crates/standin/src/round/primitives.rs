//! Faults in the primitive operations. Where none applies, the shared operation is used.

use std::cmp::Ordering;

use semcheck_diagnostics::deep;
use semcheck_number::Num;
use semcheck_syntax::{Hood, Pure, Reach};
use semcheck_values::{FaultKind, Field, Reading, Value, primitive};

use super::Round;
use crate::Mutant::*;

type Computed<T = Value> = Result<T, FaultKind>;

const ZERO: Value = Value::Num(Num::ZERO);
const NAN: Value = Value::Num(Num::NAN);

impl Round<'_> {
    pub(super) fn pure(&mut self, operation: Pure, args: &[Value]) -> Computed {
        use Pure::*;
        let verdict = |same: bool| Ok(Value::Bool(same == (operation == Equal)));
        match (self.mutant, operation, args) {
            (Some(NumbersAreFloats), ..) => self.with_floats(operation, args),
            (Some(DivisionByZeroIsNan), Divide, [_, below]) if *below == ZERO => Ok(NAN),
            (Some(ZeroTimesAnythingIsZero), Multiply, _) if args.contains(&ZERO) => Ok(ZERO),
            (Some(NanIsUnordered), Less | LessOrEqual | Greater | GreaterOrEqual, _)
                if args.contains(&NAN) =>
            {
                Ok(Value::Bool(false))
            }
            (Some(NanIsUnequal), Equal | NotEqual, _) if args.contains(&NAN) => verdict(false),
            (Some(EqualityComparesCaptures), Equal | NotEqual, [a, b]) => verdict(a == b),
            (Some(FunctionsAllEqual), Equal | NotEqual, [a, b]) if a.is_local() => {
                verdict(a.order(b)?.is_eq())
            }
            (Some(TiesGoToSecond), Min | Max, [a, b]) => self.extreme(operation == Min, b, a),
            (_, Min | Max, [a, b]) if self.misorders() => self.extreme(operation == Min, a, b),
            _ => primitive::pure(operation, args, &mut self.meter),
        }
    }

    fn with_floats(&mut self, operation: Pure, args: &[Value]) -> Computed {
        let held = |float: f64| Value::Num(Num::from_float(float));
        let [Value::Num(a), Value::Num(b)] = args else {
            return primitive::pure(operation, args, &mut self.meter);
        };
        let (a, b) = (a.to_f64(), b.to_f64());
        match operation {
            Pure::Add => Ok(held(a + b)),
            Pure::Subtract => Ok(held(a - b)),
            Pure::Multiply => Ok(held(a * b)),
            Pure::Divide => Ok(held(a / b)),
            _ => primitive::pure(operation, &[held(a), held(b)], &mut self.meter),
        }
    }

    fn misorders(&self) -> bool {
        matches!(self.mutant, Some(PairsOrderedByFirst | NilIsGreatest | TrueIsLeast))
    }

    fn extreme(&self, is_min: bool, first: &Value, second: &Value) -> Computed {
        let loses = if is_min { Ordering::Greater } else { Ordering::Less };
        Ok(if self.order(first, second)? == loses { second } else { first }.clone())
    }

    fn order(&self, a: &Value, b: &Value) -> Computed<Ordering> {
        deep(|| match (self.mutant, a, b) {
            (Some(PairsOrderedByFirst), Value::Pair(a), Value::Pair(b)) => {
                self.order(&a.first, &b.first)
            }
            (Some(NilIsGreatest), Value::Nil, _)
            | (Some(NilIsGreatest), _, Value::Nil)
            | (Some(TrueIsLeast), Value::Bool(_), _) => b.order(a),
            (_, Value::Pair(a), Value::Pair(b)) | (_, Value::Cons(a), Value::Cons(b)) => {
                Ok(self.order(&a.first, &b.first)?.then(self.order(&a.second, &b.second)?))
            }
            _ => a.order(b),
        })
    }

    pub(super) fn hood(&mut self, summary: Hood, reach: Reach, field: &Field) -> Computed {
        let (summary, reach) = match (self.mutant, summary, reach) {
            (Some(HoodsExchanged), _, Reach::WithSelf) => (summary, Reach::OthersOnly),
            (Some(HoodsExchanged | HoodsAlwaysCountSelf), ..) => (summary, Reach::WithSelf),
            (Some(MaxHoodTakesMinimum), Hood::Max, Reach::WithSelf) => (Hood::Min, reach),
            _ => (summary, reach),
        };
        let device = self.device;
        let own = field.get(device).ok_or(FaultKind::Misaligned(device))?;
        let counted = field.iter().filter(|(from, _)| reach == Reach::WithSelf || *from != device);
        let counted: Vec<Value> = counted.map(|(_, value)| value.clone()).collect();
        let right = primitive::hood(summary, reach, field, device, &mut self.meter)?;
        let is_min = summary == Hood::Min;
        match (self.mutant, summary, counted.as_slice()) {
            (Some(SelfLeftOutByValue), ..) if reach == Reach::OthersOnly => {
                let others = field.iter().filter(|(from, value)| *from == device || *value != own);
                let others = others.map(|(from, value)| (from, value.clone())).collect();
                primitive::hood(summary, reach, &others, device, &mut self.meter)
            }
            (Some(NumbersAreFloats), Hood::Sum, _) => {
                counted.into_iter().try_fold(ZERO, |sum, next| self.pure(Pure::Add, &[sum, next]))
            }
            (Some(AllOfNoneIsFalse), Hood::All, []) => Ok(Value::Bool(false)),
            (Some(_), Hood::Min | Hood::Max, []) => Ok(self.alone(is_min, own, right)),
            (Some(MaxHoodStartsAtZero), Hood::Max, [Value::Num(_), ..]) => {
                self.extreme(false, &right, &ZERO)
            }
            (Some(MinHoodSeedWins), Hood::Min, [Value::Pair(_), ..]) => self.seeded(own, &counted),
            (Some(HoodTiesGoToLast), Hood::Min | Hood::Max, [rest @ .., last]) => {
                rest.iter().rev().try_fold(last.clone(), |a, b| self.extreme(is_min, &a, b))
            }
            (_, Hood::Min | Hood::Max, [first, rest @ ..]) if self.misorders() => {
                rest.iter().try_fold(first.clone(), |a, b| self.extreme(is_min, &a, b))
            }
            _ => Ok(right),
        }
    }

    /// The minimum or maximum of no entries.
    fn alone(&self, is_min: bool, own: &Value, right: Value) -> Value {
        let infinity = Value::Num(if is_min { Num::INFINITY } else { Num::NEGATIVE_INFINITY });
        let flattened =
            |part: &Value| if matches!(part, Value::Pair(_)) { &infinity } else { part }.clone();
        match (self.mutant, &right) {
            (Some(AloneGivesOwnValue), _) | (Some(AloneKeepsBooleans), Value::Bool(_)) => {
                own.clone()
            }
            (Some(AloneIsShallow), Value::Pair(pair)) => {
                Value::pair(flattened(&pair.first), flattened(&pair.second))
            }
            _ => right,
        }
    }

    /// The least pair, where the seed of infinities gives way only to a smaller first component.
    fn seeded(&mut self, own: &Value, pairs: &[Value]) -> Computed {
        let alone = Field::default().with(self.device, own.clone());
        let seed =
            primitive::hood(Hood::Min, Reach::OthersOnly, &alone, self.device, &mut self.meter)?;
        pairs.iter().try_fold(seed.clone(), |best, next| match (&seed, next) {
            (Value::Pair(seed), Value::Pair(pair)) if pair.first.order(&seed.first)?.is_ge() => {
                Ok(best)
            }
            _ => self.extreme(true, &best, next),
        })
    }

    pub(super) fn pick_hood(&self, field: &Field) -> Computed {
        let faulty = match (self.mutant, self.inputs.sensors.get("pick")) {
            (Some(PickGivesOwnEntry), _) => field.get(self.device),
            (Some(PickDoesNotWrap), Some(Reading::Data(Value::Num(pick))))
                if *pick >= Num::from(field.len() as i64) =>
            {
                field.values().last()
            }
            _ => None,
        };
        faulty.map_or_else(|| primitive::pick_hood(field, self.inputs), |value| Ok(value.clone()))
    }
}
