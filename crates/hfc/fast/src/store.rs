//! The local values that words refer to, and the pure operations on them.

use std::borrow::Cow;

use semcheck_diagnostics::Meter;
use semcheck_number::{Num, Numbers};
use semcheck_syntax::Pure;
use semcheck_values::primitive::pure_of;
use semcheck_values::{FaultKind, Value};

use crate::exports::{Entry, Exports};
use crate::word::{Form, Word};

pub(crate) struct Store {
    /// The constants of the program, and then the values that this event has made.
    pub held: Vec<Value>,
    pub exports: Exports,
    pub numbers: Numbers,
}

impl Store {
    #[inline]
    pub fn hold(&mut self, value: Value) -> Word {
        Word::holding(value, &mut self.held)
    }

    /// The word must be local.
    #[inline(always)]
    pub fn value(&self, word: Word) -> Cow<'_, Value> {
        match word.form() {
            Form::Number(small) => Cow::Owned(Value::Num(small.into())),
            Form::Float(float) => Cow::Owned(Value::Num(Num::float(float))),
            Form::Bool(truth) => Cow::Owned(Value::Bool(truth)),
            Form::Held(index) => Cow::Borrowed(&self.held[index]),
            Form::Heard(export, position) => match self.exports.entry(export, position) {
                Some(Entry::Value(value)) => Cow::Borrowed(value),
                _ => unreachable!("`Exports::word` found a value there"),
            },
            Form::Field(_) => unreachable!("a field is not a local value"),
        }
    }

    /// The arguments must be local.
    #[inline(always)]
    pub fn pure<const N: usize>(
        &mut self,
        pure: Pure,
        args: [Word; N],
        meter: &mut Meter,
    ) -> Result<Word, FaultKind> {
        match shortcut(pure, &args) {
            Some(result) => Ok(result),
            None => self.primitive(pure, args, meter),
        }
    }

    #[inline(never)]
    fn primitive<const N: usize>(
        &mut self,
        pure: Pure,
        args: [Word; N],
        meter: &mut Meter,
    ) -> Result<Word, FaultKind> {
        let values: [_; N] = std::array::from_fn(|index| self.value(args[index]));
        let result = pure_of(pure, &values.each_ref().map(|value| &**value), self.numbers, meter)?;
        drop(values);
        Ok(self.hold(result))
    }
}

/// The cases that cannot fail or allocate. The shared primitives have all the rest.
#[inline(always)]
pub(crate) fn shortcut(pure: Pure, args: &[Word]) -> Option<Word> {
    Some(match (pure, args) {
        (Pure::Add, [a, b]) => a.checked_add(*b)?,
        (Pure::Subtract, [a, b]) if let Some(a) = a.float() => Word::of_float(a - b.float()?)?,
        (Pure::Multiply, [a, b]) if let Some(a) = a.float() => Word::of_float(a * b.float()?)?,
        (Pure::Divide, [a, b]) => Word::of_float(a.float()? / b.float()?)?,
        (Pure::Subtract, [a, b]) => a.number()?.checked_add(-b.number()?)?.into(),
        (Pure::Multiply, [a, b]) => a.number()?.checked_mul(b.number()?)?.into(),
        (Pure::Min, &[a, b]) => {
            if a.compare(b)?.is_le() {
                a
            } else {
                b
            }
        }
        (Pure::Max, &[a, b]) => {
            if a.compare(b)?.is_ge() {
                a
            } else {
                b
            }
        }
        (Pure::Less, [a, b]) => a.compare(*b)?.is_lt().into(),
        (Pure::LessOrEqual, [a, b]) => a.compare(*b)?.is_le().into(),
        (Pure::Greater, [a, b]) => a.compare(*b)?.is_gt().into(),
        (Pure::GreaterOrEqual, [a, b]) => a.compare(*b)?.is_ge().into(),
        (Pure::Equal, [a, b]) => a.compare(*b)?.is_eq().into(),
        (Pure::NotEqual, [a, b]) => a.compare(*b)?.is_ne().into(),
        (Pure::And, [a, b]) => (a.truth()? & b.truth()?).into(),
        (Pure::Or, [a, b]) => (a.truth()? | b.truth()?).into(),
        (Pure::Not, [a]) => (!a.truth()?).into(),
        (Pure::Mux, [guard, a, b]) => *(if guard.truth()? { a } else { b }),
        _ => return None,
    })
}
