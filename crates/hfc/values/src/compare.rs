//! The equality and the order of the calculus.

use std::cmp::Ordering;

use semcheck_diagnostics::deep;

use crate::{FaultKind, Value};

impl Value {
    /// `=`: structural, with functions compared by name alone (Remark 2).
    pub fn equals(&self, other: &Value) -> Result<bool, FaultKind> {
        match (self, other) {
            (Value::Num(a), Value::Num(b)) => Ok(a == b),
            (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
                deep(|| Ok(a.first.equals(&b.first)? && a.second.equals(&b.second)?))
            }
            (Value::Field(a), Value::Field(b)) => {
                let same_devices = a.devices().eq(b.devices());
                a.values()
                    .zip(b.values())
                    .try_fold(same_devices, |same, (a, b)| Ok(same && a.equals(b)?))
            }
            _ => Ok(self.order(other)?.is_eq() && self.function_name() == other.function_name()),
        }
    }

    /// The one total order on the local values of a type. All functions tie.
    pub fn order(&self, other: &Value) -> Result<Ordering, FaultKind> {
        match (self, other) {
            (Value::Num(a), Value::Num(b)) => Ok(a.cmp(b)),
            (Value::Bool(a), Value::Bool(b)) => Ok(a.cmp(b)),
            (Value::Str(a), Value::Str(b)) => Ok(a.cmp(b)),
            (Value::Nil, Value::Nil) => Ok(Ordering::Equal),
            (Value::Nil, Value::Cons(_)) => Ok(Ordering::Less),
            (Value::Cons(_), Value::Nil) => Ok(Ordering::Greater),
            (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
                deep(|| match a.first.order(&b.first)? {
                    Ordering::Equal => a.second.order(&b.second),
                    decided => Ok(decided),
                })
            }
            _ if self.function_name().is_some() && other.function_name().is_some() => {
                Ok(Ordering::Equal)
            }
            (Value::Field(_), _) => Err(FaultKind::expected("a local value", self)),
            _ => Err(FaultKind::expected(self.sort(), other)),
        }
    }
}
