//! The built-ins that need no library: what a user would write in plain Rust.

use std::rc::Rc;

use semcheck_number::Num;

use crate::value::{ILL_TYPED, Number, Outcome, Stop, Value};

const KNOWN: [&str; 22] = [
    "+", "-", "*", "/", "<", "<=", ">", ">=", "=", "!=", "and", "or", "not", "min", "max", "mux",
    "pair", "fst", "snd", "cons", "head", "tail",
];

pub fn pure(name: &str, args: &[Value]) -> Outcome {
    use Value::{Bool, Cons, Nil, Pair};
    Ok(match (name, args) {
        ("=", [a, b]) => Bool(a == b),
        ("!=", [a, b]) => Bool(a != b),
        ("and", [Bool(a), Bool(b)]) => Bool(a & b),
        ("or", [Bool(a), Bool(b)]) => Bool(a | b),
        ("not", [Bool(a)]) => Bool(!a),
        ("min", [a, b]) => if b.order(a).is_lt() { b } else { a }.clone(),
        ("max", [a, b]) => if b.order(a).is_gt() { b } else { a }.clone(),
        ("mux", [Bool(guard), a, b]) => if *guard { a } else { b }.clone(),
        ("pair", [a, b]) => Pair(Rc::new((a.clone(), b.clone()))),
        ("cons", [a, b]) => Cons(Rc::new((a.clone(), b.clone()))),
        ("fst", [Pair(parts)]) | ("head", [Cons(parts)]) => parts.0.clone(),
        ("snd", [Pair(parts)]) | ("tail", [Cons(parts)]) => parts.1.clone(),
        ("head" | "tail", [Nil]) => return Err(Stop::Broken("an empty list")),
        _ if !KNOWN.contains(&name) => {
            return Err(Stop::Unsupported(
                "the adapter knows only the built-ins of the first release",
            ));
        }
        (_, [Value::Num(Number(a)), Value::Num(Number(b))]) => return numeric(name, a, b),
        _ => return Err(ILL_TYPED),
    })
}

fn numeric(name: &str, a: &Num, b: &Num) -> Outcome {
    Ok(match name {
        "+" => Value::number(a + b),
        "-" => Value::number(a - b),
        "*" => Value::number(a * b),
        "/" => Value::number(a / b),
        "<" => Value::Bool(a < b),
        "<=" => Value::Bool(a <= b),
        ">" => Value::Bool(a > b),
        ">=" => Value::Bool(a >= b),
        _ => return Err(ILL_TYPED),
    })
}

/// One of the ten summaries of a field, such as `min-hood+`.
#[derive(Clone, Copy)]
pub struct Hood {
    /// The pure built-in that it folds with.
    pub operation: &'static str,
    pub counts_self: bool,
}

impl Hood {
    pub fn named(name: &str) -> Option<Hood> {
        let operation = match name.trim_end_matches('+') {
            "min-hood" => "min",
            "max-hood" => "max",
            "sum-hood" => "+",
            "any-hood" => "or",
            "all-hood" => "and",
            _ => return None,
        };
        Some(Hood { operation, counts_self: !name.ends_with('+') })
    }

    pub fn combine(self, a: Value, b: Value) -> Outcome {
        pure(self.operation, &[a, b])
    }

    /// The result when the device is left out, and there is no one else.
    pub fn alone(self, own: &Value) -> Value {
        match (self.operation, own) {
            ("+", _) => Value::number(Num::ZERO),
            ("min", Value::Num(_)) => Value::number(Num::INFINITY),
            ("max", Value::Num(_)) => Value::number(Num::NEGATIVE_INFINITY),
            (operation, Value::Bool(_)) => Value::Bool(matches!(operation, "min" | "and")),
            (_, Value::Pair(parts)) => {
                Value::Pair(Rc::new((self.alone(&parts.0), self.alone(&parts.1))))
            }
            _ => own.clone(),
        }
    }
}
