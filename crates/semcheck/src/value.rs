//! Values that can be taken apart.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use semcheck_diagnostics::{Diagnostic, Exceeded, Limit, Limits, deep};
use semcheck_harness::Problem;
use semcheck_inputs::{Datum, Reading};
use semcheck_number::Num;
use semcheck_values::Value as Inner;

use crate::Error;

/// A result, a literal or a reading. It prints as `semcheck run` would print it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A number.
    Num(Number),
    /// `True` or `False`.
    Bool(bool),
    /// A string, without its quotes.
    Str(String),
    /// `Pair(first, second)`.
    Pair(Box<Value>, Box<Value>),
    /// `Cons(..., Nil)`, from the head on.
    List(Vec<Value>),
    /// A value for each aligned device, by its id.
    Field(BTreeMap<u32, Value>),
    /// A function, as its source text.
    Function(String),
}

/// An exact fraction, `infinity`, `-infinity` or `nan`, in the calculus's total order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) Num);

impl Number {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
}

impl From<i64> for Number {
    fn from(whole: i64) -> Number {
        Number(whole.into())
    }
}

/// The float's exact value.
impl From<f64> for Number {
    fn from(float: f64) -> Number {
        Number(Num::from_float(float))
    }
}

/// Reads a number as it is printed, such as `-7/2`, or as a decimal.
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Number, Error> {
        match Datum::parse(text, &Limits::default()) {
            Some(Datum::Num(number)) => Ok(Number(number)),
            _ => Err(Error(Problem::in_call(Diagnostic::error("syntax", "expected a number")))),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.0)
    }
}

impl Value {
    /// Fails if it is nested so deeply that dropping it could overflow the caller's stack.
    pub(crate) fn of(
        value: &Inner,
        program: &semcheck_syntax::Program,
        depth: usize,
    ) -> Result<Value, Exceeded> {
        Limits::default().check(Limit::Nesting, depth)?;
        let part = |part: &Inner| deep(|| Value::of(part, program, depth + 1));
        Ok(match value {
            Inner::Num(number) => Value::Num(Number(number.clone())),
            Inner::Bool(truth) => Value::Bool(*truth),
            Inner::Str(text) => Value::Str(text.to_string()),
            Inner::Pair(cell) => Value::Pair(part(&cell.first)?.into(), part(&cell.second)?.into()),
            Inner::Nil | Inner::Cons(_) => {
                let (mut items, mut rest) = (Vec::new(), value);
                while let Inner::Cons(cell) = rest {
                    items.push(part(&cell.first)?);
                    rest = &cell.second;
                }
                Value::List(items)
            }
            Inner::Field(field) => Value::Field(
                field
                    .iter()
                    .map(|(device, it)| Ok((device, part(it)?)))
                    .collect::<Result<_, _>>()?,
            ),
            Inner::Builtin(_) | Inner::Def(_) | Inner::Closure(_) => {
                Value::Function(value.show(program).to_string())
            }
        })
    }

    pub(crate) fn of_reading(reading: &Reading) -> Value {
        match reading {
            Reading::Data(datum) => Value::of_datum(datum),
            Reading::Text(code) => Value::Function(code.to_string()),
        }
    }

    fn of_datum(datum: &Datum) -> Value {
        deep(|| match datum {
            Datum::Num(number) => Value::Num(Number(number.clone())),
            Datum::Bool(truth) => Value::Bool(*truth),
            Datum::Str(text) => Value::Str(text.to_string()),
            Datum::Pair(parts) => {
                Value::Pair(Value::of_datum(&parts[0]).into(), Value::of_datum(&parts[1]).into())
            }
            Datum::List(items) => Value::List(items.iter().map(Value::of_datum).collect()),
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| match self {
            Value::Num(number) => write!(out, "{number}"),
            Value::Bool(truth) => write!(out, "{}", Datum::Bool(*truth)),
            Value::Str(text) => write!(out, "\"{text}\""),
            Value::Pair(first, second) => write!(out, "Pair({first}, {second})"),
            Value::List(items) => {
                items.iter().try_for_each(|item| write!(out, "Cons({item}, "))?;
                write!(out, "Nil{}", ")".repeat(items.len()))
            }
            Value::Field(entries) => {
                let entries = entries.iter().map(|(device, value)| format!("{device}: {value}"));
                write!(out, "{{{}}}", Vec::from_iter(entries).join(", "))
            }
            Value::Function(source) => out.write_str(source),
        })
    }
}
