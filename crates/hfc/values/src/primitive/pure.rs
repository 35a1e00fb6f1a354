//! The built-ins whose result depends on their arguments alone.

use std::cmp::Ordering;

use semcheck_diagnostics::{Limit, Meter};
use semcheck_number::Num;
use semcheck_syntax::Pure;

use super::{Computed, as_bool, as_local, as_num};
use crate::{FaultKind, Numbers, Value};

pub fn pure(operation: Pure, args: &[Value], numbers: Numbers, meter: &mut Meter) -> Computed {
    match args {
        [a] => pure_of(operation, &[a], numbers, meter),
        [a, b] => pure_of(operation, &[a, b], numbers, meter),
        [a, b, c] => pure_of(operation, &[a, b, c], numbers, meter),
        _ => Err(FaultKind::WRONG_ARITY),
    }
}

/// [`pure`], for arguments that do not lie side by side.
#[inline]
pub fn pure_of(operation: Pure, args: &[&Value], numbers: Numbers, meter: &mut Meter) -> Computed {
    match (operation, args) {
        (Pure::Add, [a, b]) => arithmetic(a, b, numbers, meter, |a, b| a + b),
        (Pure::Subtract, [a, b]) => arithmetic(a, b, numbers, meter, |a, b| a - b),
        (Pure::Multiply, [a, b]) => arithmetic(a, b, numbers, meter, |a, b| a * b),
        (Pure::Divide, [a, b]) => arithmetic(a, b, numbers, meter, |a, b| a / b),
        (Pure::Less, [a, b]) => compare(a, b, meter, Ordering::is_lt),
        (Pure::LessOrEqual, [a, b]) => compare(a, b, meter, Ordering::is_le),
        (Pure::Greater, [a, b]) => compare(a, b, meter, Ordering::is_gt),
        (Pure::GreaterOrEqual, [a, b]) => compare(a, b, meter, Ordering::is_ge),
        (Pure::Equal, [a, b]) => equal(a, b, meter).map(Value::Bool),
        (Pure::NotEqual, [a, b]) => equal(a, b, meter).map(|same| Value::Bool(!same)),
        (Pure::And | Pure::Or | Pure::Not, _) => logic(operation, args).map(Value::Bool),
        (Pure::Min, [a, b]) => extreme(Ordering::Less, a, b, meter).cloned(),
        (Pure::Max, [a, b]) => extreme(Ordering::Greater, a, b, meter).cloned(),
        (Pure::Mux, [guard, a, b]) => mux(guard, a, b),
        (Pure::Pair | Pure::Fst | Pure::Snd, _) => pairs(operation, args, meter),
        (Pure::Cons | Pure::Head | Pure::Tail, _) => lists(operation, args, meter),
        (Pure::Abs | Pure::Floor | Pure::Ceil | Pure::Mod, _) => {
            whole(operation, args, numbers, meter)
        }
        _ => libm(operation, args, numbers, meter),
    }
}

/// [B-WHOLE] These are exact.
fn whole(operation: Pure, args: &[&Value], numbers: Numbers, meter: &mut Meter) -> Computed {
    match (operation, args) {
        (Pure::Abs, [a]) => unary(a, numbers, meter, Num::abs),
        (Pure::Floor, [a]) => unary(a, numbers, meter, Num::floor),
        (Pure::Ceil, [a]) => unary(a, numbers, meter, Num::ceil),
        (Pure::Mod, [a, b]) => arithmetic(a, b, numbers, meter, Num::remainder),
        _ => Err(FaultKind::WRONG_ARITY),
    }
}

/// [B-LIBM] These go through floats.
fn libm(operation: Pure, args: &[&Value], numbers: Numbers, meter: &mut Meter) -> Computed {
    match (operation, args) {
        (Pure::Sqrt, [a]) => unary(a, numbers, meter, Num::sqrt),
        (Pure::Exp, [a]) => unary(a, numbers, meter, Num::exp),
        (Pure::Log, [a]) => unary(a, numbers, meter, Num::log),
        (Pure::Sin, [a]) => unary(a, numbers, meter, Num::sin),
        (Pure::Cos, [a]) => unary(a, numbers, meter, Num::cos),
        (Pure::Pow, [a, b]) => arithmetic(a, b, numbers, meter, Num::pow),
        (Pure::Atan2, [a, b]) => arithmetic(a, b, numbers, meter, Num::atan2),
        _ => Err(FaultKind::WRONG_ARITY),
    }
}

fn unary(a: &Value, numbers: Numbers, meter: &mut Meter, operation: fn(&Num) -> Num) -> Computed {
    arithmetic(a, a, numbers, meter, |a, _| operation(a))
}

/// [B-ARITHMETIC]
#[inline]
pub(super) fn arithmetic(
    a: &Value,
    b: &Value,
    numbers: Numbers,
    meter: &mut Meter,
    operation: impl Fn(&Num, &Num) -> Num,
) -> Computed {
    let (a, b) = (as_num(a)?, as_num(b)?);
    charge_for_long_numbers(a, b, meter)?;
    let result = numbers.round(operation(a, b));
    meter.limits.check(Limit::NumberBits, result.allocated_bits())?;
    Ok(Value::Num(result))
}

/// Multiplying and reducing take time in proportion to the product of the lengths.
#[inline]
fn charge_for_long_numbers(a: &Num, b: &Num, meter: &mut Meter) -> Computed<()> {
    let (a, b) = (a.allocated_bits() / 64, b.allocated_bits() / 64);
    if a + b > 0 {
        meter.spend((a + b) / 8 + a.saturating_mul(b) / 16)?;
    }
    Ok(())
}

/// [B-COMPARE]
#[inline]
fn compare(a: &Value, b: &Value, meter: &mut Meter, holds: impl Fn(Ordering) -> bool) -> Computed {
    let (a, b) = (as_num(a)?, as_num(b)?);
    charge_for_long_numbers(a, b, meter)?;
    Ok(Value::Bool(holds(a.cmp(b))))
}

/// [B-EQUAL]
fn equal(a: &Value, b: &Value, meter: &mut Meter) -> Computed<bool> {
    charge_for_comparing(a, b, meter)?;
    a.equals(b)
}

#[inline]
fn charge_for_comparing(a: &Value, b: &Value, meter: &mut Meter) -> Computed<()> {
    match a.size().min(b.size()) / 8 {
        0 => Ok(()),
        steps => Ok(meter.spend(steps.into())?),
    }
}

/// [B-LOGIC] Both arguments have been evaluated by now, so `and` and `or` are strict.
fn logic(operation: Pure, args: &[&Value]) -> Computed<bool> {
    match (operation, args) {
        (Pure::And, [a, b]) => Ok(as_bool(a)? & as_bool(b)?),
        (Pure::Or, [a, b]) => Ok(as_bool(a)? | as_bool(b)?),
        (Pure::Not, [a]) => Ok(!as_bool(a)?),
        _ => Err(FaultKind::WRONG_ARITY),
    }
}

/// [B-MIN-MAX] The second argument wins only if it is strictly `beyond` the first.
#[inline]
pub(super) fn extreme<'a>(
    beyond: Ordering,
    first: &'a Value,
    second: &'a Value,
    meter: &mut Meter,
) -> Computed<&'a Value> {
    charge_for_comparing(first, second, meter)?;
    Ok(if first.order(second)?.reverse() == beyond { second } else { first })
}

/// [B-MUX]
fn mux(guard: &Value, then: &Value, otherwise: &Value) -> Computed {
    let (guard, then, otherwise) = (as_bool(guard)?, as_local(then)?, as_local(otherwise)?);
    Ok(if guard { then } else { otherwise }.clone())
}

/// [B-PAIR]
fn pairs(operation: Pure, args: &[&Value], meter: &Meter) -> Computed {
    match (operation, args) {
        (Pure::Pair, [a, b]) => {
            Ok(Value::pair(as_local(a)?.clone(), as_local(b)?.clone()).within(&meter.limits)?)
        }
        (Pure::Fst, [Value::Pair(pair)]) => Ok(pair.first.clone()),
        (Pure::Snd, [Value::Pair(pair)]) => Ok(pair.second.clone()),
        (Pure::Fst | Pure::Snd, [other]) => Err(FaultKind::expected("a pair", other)),
        _ => Err(FaultKind::WRONG_ARITY),
    }
}

/// [B-LIST]
fn lists(operation: Pure, args: &[&Value], meter: &Meter) -> Computed {
    match (operation, args) {
        (Pure::Cons, [head, tail @ (Value::Nil | Value::Cons(_))]) => {
            Ok(Value::cons(as_local(head)?.clone(), Value::clone(tail)).within(&meter.limits)?)
        }
        (Pure::Head, [Value::Cons(list)]) => Ok(list.first.clone()),
        (Pure::Tail, [Value::Cons(list)]) => Ok(list.second.clone()),
        (Pure::Head | Pure::Tail, [Value::Nil]) => Err(FaultKind::Undefined(operation)),
        (Pure::Cons, [_, other]) | (Pure::Head | Pure::Tail, [other]) => {
            Err(FaultKind::expected("a list", other))
        }
        _ => Err(FaultKind::WRONG_ARITY),
    }
}
