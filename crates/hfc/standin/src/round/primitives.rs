//! Faults in the pure built-ins. Where none applies, the shared operation is used.

use std::cmp::Ordering;

use semcheck_diagnostics::deep;
use semcheck_number::Num;
use semcheck_syntax::Pure;
use semcheck_values::{Value, primitive};

use super::{Computed, Round};
use crate::Mutant::*;

pub(super) const ZERO: Value = Value::Num(Num::ZERO);
pub(super) const NAN: Value = Value::Num(Num::NAN);

impl Round<'_> {
    pub(super) fn pure(&mut self, operation: Pure, args: &[Value]) -> Computed {
        let result = match args {
            [Value::Num(a), Value::Num(b)] if self.has(NumbersAreFloats) => {
                self.on_floats(operation, a.to_f64(), b.to_f64())?
            }
            _ => self.exactly(operation, args)?,
        };
        Ok(if operation.is_maths() { self.taken_in(result) } else { result })
    }

    /// A literal, an input or a result of mathematics, in the numbers that the variant has.
    pub(super) fn taken_in(&self, value: Value) -> Value {
        if self.has(NumbersAreFloats) { all_held(&value) } else { value.rounded(self.numbers) }
    }

    fn on_floats(&mut self, operation: Pure, a: f64, b: f64) -> Computed {
        let result = match operation {
            Pure::Divide if b == 0.0 && self.has(DivisionByZeroIsNan) => f64::NAN,
            Pure::Multiply if (a == 0.0 || b == 0.0) && self.has(ZeroTimesAnythingIsZero) => 0.0,
            Pure::Add => a + b,
            Pure::Subtract => a - b,
            Pure::Multiply => a * b,
            Pure::Divide => a / b,
            _ => return self.exactly(operation, &[held(a), held(b)]),
        };
        if operation == Pure::Divide && b == 0.0 && result.is_infinite() {
            self.doubt_the_sign_of_zero();
        }
        self.doubts.has_negative_zero |= result == 0.0 && result.is_sign_negative();
        Ok(held(result))
    }

    fn doubt_the_sign_of_zero(&mut self) {
        if self.doubts.has_negative_zero {
            self.doubt(NegativeZero);
        }
    }

    fn exactly(&mut self, operation: Pure, args: &[Value]) -> Computed {
        use Pure::*;
        match (operation, args) {
            _ if self.variant.is_empty() => {
                primitive::pure(operation, args, self.numbers, &mut self.meter)
            }
            (Divide, [_, below]) if self.has(DivisionByZeroIsNan) && *below == ZERO => Ok(NAN),
            (Multiply, _) if self.has(ZeroTimesAnythingIsZero) && args.contains(&ZERO) => Ok(ZERO),
            (Less | LessOrEqual | Greater | GreaterOrEqual, _)
                if self.has(NanIsUnordered) && args.contains(&NAN) =>
            {
                Ok(Value::Bool(false))
            }
            (Equal | NotEqual, [a, b]) => {
                self.meter.spend(u64::from(a.size().min(b.size()) / 8))?;
                Ok(Value::Bool(self.equal(a, b)? == (operation == Equal)))
            }
            (Min | Max, [_, b]) if self.has(NanWinsByPosition) && args.contains(&NAN) => {
                Ok(b.clone())
            }
            (Min | Max, [a, b]) if self.has(TiesGoToSecond) => self.extreme(operation == Min, b, a),
            (Min | Max, [a, b]) => self.extreme(operation == Min, a, b),
            _ => primitive::pure(operation, args, self.numbers, &mut self.meter),
        }
    }

    fn equal(&mut self, a: &Value, b: &Value) -> Computed<bool> {
        Ok(match (a, b) {
            _ if self.has(NanIsUnequal) && (*a == NAN || *b == NAN) => false,
            (Value::Field(a), Value::Field(b)) => {
                let same_devices = a.devices().eq(b.devices());
                let mut entries = a.values().zip(b.values());
                entries.try_fold(same_devices, |same, (a, b)| {
                    Computed::Ok(same && self.equal(a, b)?)
                })?
            }
            _ if self.has(EqualityComparesCaptures) => a == b,
            _ if self.has(FunctionsAllEqual) => a.order(b)?.is_eq(),
            _ => {
                let same = a.equals(b)? && (!self.has(EqualityByPosition) || same_places(a, b));
                if same && has_zero_inside(a) {
                    self.doubt_the_sign_of_zero();
                }
                same
            }
        })
    }

    pub(super) fn extreme(&mut self, is_min: bool, first: &Value, second: &Value) -> Computed {
        self.meter.spend(u64::from(first.size().min(second.size()) / 8))?;
        if self.doubts.has_negative_zero && has_zero_inside(first) && has_zero_inside(second) {
            self.doubt(NegativeZero);
        }
        let mut meets_functions = false;
        let order = self.order(first, second, &mut meets_functions)?;
        if meets_functions && !(first.equals(second)? && same_places(first, second)) {
            self.doubt(OrderOfFunctions);
        }
        let loses = if is_min { Ordering::Greater } else { Ordering::Less };
        Ok(if order == loses { second } else { first }.clone())
    }

    pub(super) fn order_of_strings(&self, a: &str, b: &str) -> Ordering {
        if self.has(StringsOrderedByUtf16) {
            a.encode_utf16().cmp(b.encode_utf16())
        } else {
            a.cmp(b)
        }
    }

    fn order(&self, a: &Value, b: &Value, meets_functions: &mut bool) -> Computed<Ordering> {
        deep(|| match (a, b) {
            (Value::Pair(a), Value::Pair(b)) if self.has(PairsOrderedByFirst) => {
                self.order(&a.first, &b.first, meets_functions)
            }
            (Value::Nil, _) | (_, Value::Nil) if self.has(NilIsGreatest) => b.order(a),
            (Value::Bool(_), _) if self.has(TrueIsLeast) => b.order(a),
            (Value::Str(a), Value::Str(b)) => Ok(self.order_of_strings(a, b)),
            (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
                match self.order(&a.first, &b.first, meets_functions)? {
                    Ordering::Equal => self.order(&a.second, &b.second, meets_functions),
                    decided => Ok(decided),
                }
            }
            _ => {
                *meets_functions |= a.function_name().is_some();
                a.order(b)
            }
        })
    }
}

/// A float is held as the shortest decimal that reads back as it, which is what a library prints.
fn held(float: f64) -> Value {
    let shortest =
        (float.is_finite() && float.fract() != 0.0).then(|| Num::parse(&float.to_string()));
    Value::Num(shortest.flatten().unwrap_or_else(|| Num::from_float(float)))
}

fn all_held(value: &Value) -> Value {
    deep(|| match value {
        Value::Num(number) => held(number.to_f64()),
        Value::Pair(cell) => Value::pair(all_held(&cell.first), all_held(&cell.second)),
        Value::Cons(cell) => Value::cons(all_held(&cell.first), all_held(&cell.second)),
        _ => value.clone(),
    })
}

/// Whether no variant could tell them apart, not even one that aligns lambdas by their places.
pub(super) fn are_identical(a: &Value, b: &Value) -> bool {
    a == b && same_places(a, b)
}

/// Whether two values of one shape have their lambdas from the same places in the text.
fn same_places(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Closure(a), Value::Closure(b)) => a.lambda == b.lambda,
        (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
            deep(|| same_places(&a.first, &b.first) && same_places(&a.second, &b.second))
        }
        _ => true,
    }
}

fn has_zero_inside(value: &Value) -> bool {
    *value != ZERO && holds(value, &|part| *part == ZERO)
}

/// Whether `value`, or some part of it, is as `wanted`.
pub(super) fn holds(value: &Value, wanted: &dyn Fn(&Value) -> bool) -> bool {
    match value {
        Value::Pair(cell) | Value::Cons(cell) => {
            deep(|| holds(&cell.first, wanted) || holds(&cell.second, wanted))
        }
        _ => wanted(value),
    }
}
