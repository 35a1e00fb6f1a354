//! What an expression evaluates to.

use std::sync::Arc;

use semcheck_diagnostics::{Exceeded, Limit, Limits, deep};
use semcheck_number::Num;
use semcheck_syntax::{Builtin, DefId, LambdaId, Literal, Program, Tag};

use crate::{Datum, Field, Numbers};

/// Values no larger than this cannot be deep enough to endanger the stack.
const SHALLOW: u32 = 32;

/// `==` is the harness's comparison, which looks at what closures have captured.
/// The `=` of the calculus is [`Value::equals`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Num(Num),
    Bool(bool),
    Str(Arc<str>),
    Nil,
    Pair(Arc<Cell>),
    Cons(Arc<Cell>),
    Builtin(Builtin),
    Def(DefId),
    Closure(Arc<Closure>),
    Field(Field),
}

/// The two halves of a pair, or the head and tail of a list.
#[derive(Debug, Eq)]
pub struct Cell {
    pub first: Value,
    pub second: Value,
    size: u32,
}

/// A lambda with the values that its free variables had when it was made.
#[derive(Debug, Eq)]
pub struct Closure {
    pub lambda: LambdaId,
    pub tag: Tag,
    /// In the order of the lambda's `free`.
    pub captured: Box<[Value]>,
    /// In the denotation as published, a closure captures no values. This is then that engine's
    /// handle on the evolutions that it keeps instead. Comparisons ignore it.
    pub evolutions: Option<u32>,
    size: u32,
}

/// What calls align by, and what `=` compares functions by (Remark 2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FunctionName {
    Builtin(Builtin),
    Def(DefId),
    Tag(Tag),
}

impl Value {
    pub fn pair(first: Value, second: Value) -> Value {
        Value::Pair(Cell::new(first, second))
    }

    pub fn cons(head: Value, tail: Value) -> Value {
        Value::Cons(Cell::new(head, tail))
    }

    pub fn closure(program: &Program, lambda: LambdaId, captured: Box<[Value]>) -> Value {
        let size = total_size(captured.iter());
        let tag = program[lambda].tag;
        Value::Closure(Arc::new(Closure { lambda, tag, captured, evolutions: None, size }))
    }

    pub fn closure_over_evolutions(program: &Program, lambda: LambdaId, handle: u32) -> Value {
        let (tag, captured, evolutions) = (program[lambda].tag, Box::default(), Some(handle));
        Value::Closure(Arc::new(Closure { lambda, tag, captured, evolutions, size: 1 }))
    }

    #[inline]
    pub fn function_name(&self) -> Option<FunctionName> {
        match self {
            Value::Builtin(builtin) => Some(FunctionName::Builtin(*builtin)),
            Value::Def(def) => Some(FunctionName::Def(*def)),
            Value::Closure(closure) => Some(FunctionName::Tag(closure.tag)),
            _ => None,
        }
    }

    #[inline]
    pub fn is_local(&self) -> bool {
        !matches!(self, Value::Field(_))
    }

    /// Its nodes when written out, so that what is shared counts each time. This bounds the cost
    /// of comparing or printing it.
    #[inline]
    pub fn size(&self) -> u32 {
        match self {
            Value::Pair(cell) | Value::Cons(cell) => cell.size,
            Value::Closure(closure) => closure.size,
            Value::Field(field) => total_size(field.values()),
            Value::Str(text) => 1 + (text.len() / 64) as u32,
            Value::Num(number) => 1 + (number.allocated_bits() / 256) as u32,
            _ => 1,
        }
    }

    /// To be called on each new pair, list or closure.
    #[inline]
    pub fn within(self, limits: &Limits) -> Result<Value, Exceeded> {
        limits.check(Limit::ValueSize, self.size()).map(|()| self)
    }

    /// A literal or an input, with each of its numbers as a run holds it.
    #[inline]
    #[must_use]
    pub fn rounded(self, numbers: Numbers) -> Value {
        if numbers == Numbers::Exact { self } else { self.in_floats() }
    }

    fn in_floats(&self) -> Value {
        match self {
            Value::Num(number) => Value::Num(Num::float(number.to_f64())),
            Value::Pair(cell) => {
                deep(|| Value::pair(cell.first.in_floats(), cell.second.in_floats()))
            }
            Value::Cons(cell) => {
                deep(|| Value::cons(cell.first.in_floats(), cell.second.in_floats()))
            }
            Value::Field(field) => {
                Value::Field(field.iter().map(|(device, it)| (device, it.in_floats())).collect())
            }
            _ => self.clone(),
        }
    }

    /// Its outermost form, for messages: "a number".
    pub fn sort(&self) -> &'static str {
        match self {
            Value::Num(_) => "a number",
            Value::Bool(_) => "a Boolean",
            Value::Str(_) => "a string",
            Value::Pair(_) => "a pair",
            Value::Nil | Value::Cons(_) => "a list",
            Value::Builtin(_) | Value::Def(_) | Value::Closure(_) => "a function",
            Value::Field(_) => "a field",
        }
    }
}

fn total_size<'a>(parts: impl Iterator<Item = &'a Value>) -> u32 {
    parts.fold(1, |size, part| size.saturating_add(part.size()))
}

impl From<&Literal> for Value {
    #[inline]
    fn from(literal: &Literal) -> Value {
        match literal {
            Literal::Num(number) => Value::Num(number.clone()),
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Str(text) => Value::Str(text.clone()),
            Literal::Nil => Value::Nil,
        }
    }
}

impl From<&Datum> for Value {
    #[inline]
    fn from(datum: &Datum) -> Value {
        match datum {
            Datum::Num(number) => Value::Num(number.clone()),
            Datum::Bool(truth) => Value::Bool(*truth),
            Datum::Str(text) => Value::Str(text.clone()),
            Datum::Pair(parts) => deep(|| Value::pair((&parts[0]).into(), (&parts[1]).into())),
            Datum::List(items) => {
                deep(|| items.iter().rfold(Value::Nil, |tail, head| Value::cons(head.into(), tail)))
            }
        }
    }
}

impl From<i64> for Value {
    fn from(whole: i64) -> Value {
        Value::Num(whole.into())
    }
}

impl Cell {
    fn new(first: Value, second: Value) -> Arc<Cell> {
        Arc::new(Cell { size: total_size([&first, &second].into_iter()), first, second })
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Cell) -> bool {
        self.size == other.size && deep(|| self.first == other.first && self.second == other.second)
    }
}

impl PartialEq for Closure {
    fn eq(&self, other: &Closure) -> bool {
        self.tag == other.tag && deep(|| self.captured == other.captured)
    }
}

impl Drop for Cell {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| (self.first, self.second) = (Value::Nil, Value::Nil));
        }
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| self.captured = Box::default());
        }
    }
}
