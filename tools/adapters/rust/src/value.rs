//! The values that a translated program hands to a library. Numbers are exact, so that a
//! disagreement is never a rounding error.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use semcheck_number::Num;
use serde::{Deserialize, Serialize};

use crate::protocol::Lambda;

pub type Outcome<T = Value> = Result<T, Stop>;

#[derive(Clone, Copy)]
pub enum Stop {
    /// The library cannot express this program.
    Unsupported(&'static str),
    /// The run went wrong, which no well-typed program does in the calculus.
    Broken(&'static str),
}

pub const ILL_TYPED: Stop = Stop::Broken("a value of the wrong type");

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Number(pub Num);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Value {
    Num(Number),
    Bool(bool),
    Str(String),
    Nil,
    Pair(Rc<(Value, Value)>),
    Cons(Rc<(Value, Value)>),
    /// Like a Rust closure, it cannot be serialised.
    #[serde(skip)]
    Function(Function),
}

#[derive(Clone, PartialEq)]
pub enum Function {
    Builtin(String),
    Lifted(String, Vec<bool>),
    Sensor(String),
    Def(String),
    Closure(Closure),
}

#[derive(Clone)]
pub struct Closure {
    pub lambda: Rc<Lambda>,
    pub captured: Rc<[Value]>,
}

impl PartialEq for Closure {
    fn eq(&self, other: &Closure) -> bool {
        self.lambda.tag == other.lambda.tag
    }
}

impl Value {
    pub fn number(number: Num) -> Value {
        Value::Num(Number(number))
    }

    /// The order of the calculus, in which all functions tie.
    pub fn order(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Num(a), Value::Num(b)) => a.0.cmp(&b.0),
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Str(a), Value::Str(b)) => a.cmp(b),
            (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
                a.0.order(&b.0).then_with(|| a.1.order(&b.1))
            }
            (Value::Nil, Value::Cons(_)) => Ordering::Less,
            (Value::Cons(_), Value::Nil) => Ordering::Greater,
            _ => Ordering::Equal,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Num(number) => write!(out, "{}", number.0),
            Value::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Value::Str(text) => write!(out, "\"{text}\""),
            Value::Nil => out.write_str("Nil"),
            Value::Pair(parts) => write!(out, "Pair({}, {})", parts.0, parts.1),
            Value::Cons(parts) => write!(out, "Cons({}, {})", parts.0, parts.1),
            Value::Function(_) => out.write_str("\"a function\""),
        }
    }
}

impl TryFrom<String> for Number {
    type Error = String;

    fn try_from(text: String) -> Result<Number, String> {
        Num::parse(&text).map(Number).ok_or_else(|| format!("`{text}` is not a number"))
    }
}

impl From<Number> for String {
    fn from(number: Number) -> String {
        number.0.to_string()
    }
}
