//! The relation `math` of Figure 7, on local values.

use std::cmp::Ordering;

use semcheck_diagnostics::deep;
use semcheck_events::Rng;

use crate::Value;
use crate::fault::{Fault, Reason};

#[derive(Clone, Copy, Debug)]
pub enum Math {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// It is given no ordering where `nan` decides.
    Compare(fn(Option<Ordering>) -> bool),
    /// The argument that stands in this order to the others.
    Extreme(Ordering),
    Add,
    Subtract,
    Multiply,
    Divide,
    Dot,
    Random,
    Mux,
    Tup,
    Elt,
    Len,
    Slice,
    /// The first argument with the second in place of each scalar.
    Fill,
    /// A tuple with one more element at its end.
    Append,
    /// Whether a tuple has a scalar among its elements.
    Holds,
}

type Outcome = Result<Value, Fault>;

impl Math {
    /// There must be as many `args` as the primitive's arity allows.
    pub fn of(self, args: &[Value], chance: &mut Rng) -> Outcome {
        let scalar = |index: usize| args[index].as_scalar();
        Ok(match self {
            Math::Unary(function) => Value::Scalar(function(scalar(0)?)),
            Math::Binary(function) => Value::Scalar(function(scalar(0)?, scalar(1)?)),
            Math::Compare(holds) => holds(compare(&args[0], &args[1])?).into(),
            Math::Extreme(wanted) => reduce(args, |a, b| extreme(wanted, a, b))?,
            Math::Add => reduce(args, |a, b| elementwise(a, b, |x, y| x + y))?,
            Math::Subtract => reduce(args, |a, b| elementwise(a, b, |x, y| x - y))?,
            Math::Multiply => reduce(args, |a, b| scale(b, a, |x, factor| factor * x))?,
            Math::Divide => reduce(args, |a, b| scale(a, b, |x, divisor| x / divisor))?,
            Math::Dot => {
                let pairs = args[0].as_vector()?.into_iter().zip(args[1].as_vector()?);
                Value::Scalar(pairs.fold(0.0, |sum, (x, y)| sum + x * y))
            }
            Math::Random => Value::Scalar(scalar(0)? + chance.unit() * (scalar(1)? - scalar(0)?)),
            Math::Mux => {
                let arm = |index: usize| args[index].as_data("an arm of `mux`");
                let (then, otherwise) = (arm(1)?, arm(2)?);
                if args[0].as_truth()? { then.clone() } else { otherwise.clone() }
            }
            Math::Tup => {
                args.iter().try_for_each(|arg| arg.as_data("an element of a tuple").map(drop))?;
                Value::tuple(args.iter().cloned())
            }
            Math::Elt => {
                let items = args[0].as_tuple()?;
                items[index(scalar(1)?, 0..items.len(), items.len())?].clone()
            }
            Math::Len => Value::Scalar(args[0].as_tuple()?.len() as f64),
            Math::Slice => {
                let items = args[0].as_tuple()?;
                let start = index(scalar(1)?, 0..items.len() + 1, items.len())?;
                let stop = index(scalar(2)?, start..items.len() + 1, items.len())?;
                Value::tuple(items[start..stop].iter().cloned())
            }
            Math::Fill => {
                let filler = scalar(1)?;
                args[0].map_scalars(&|_| filler)
            }
            Math::Append => Value::tuple(args[0].as_tuple()?.iter().chain(&args[1..]).cloned()),
            Math::Holds => {
                let sought = scalar(1)?;
                let is_it = |item: &Value| matches!(item, Value::Scalar(it) if *it == sought);
                args[0].as_tuple()?.iter().any(is_it).into()
            }
        })
    }
}

fn reduce(args: &[Value], combine: impl Fn(&Value, &Value) -> Outcome) -> Outcome {
    if args[0].is_function() {
        return Err(args[0].is_not("a scalar or a vector"));
    }
    args[1..].iter().try_fold(args[0].clone(), |so_far, next| combine(&so_far, next))
}

/// A fraction is rounded down.
fn index(index: f64, allowed: std::ops::Range<usize>, length: usize) -> Result<usize, Fault> {
    let whole = Some(index as usize).filter(|whole| index >= 0.0 && allowed.contains(whole));
    whole.ok_or_else(|| Reason::OutOfRange { index, length }.into())
}

/// Two scalars, or two vectors, of which the shorter is padded with zeros.
fn elementwise(a: &Value, b: &Value, operation: fn(f64, f64) -> f64) -> Outcome {
    if matches!(a, Value::Scalar(_)) || matches!(b, Value::Scalar(_)) {
        return Ok(Value::Scalar(operation(a.as_scalar()?, b.as_scalar()?)));
    }
    let (a, b) = (a.as_vector()?, b.as_vector()?);
    let padded = |vector: &[f64], index| vector.get(index).copied().unwrap_or(0.0);
    let results = (0..a.len().max(b.len())).map(|i| operation(padded(&a, i), padded(&b, i)));
    Ok(Value::vector(results))
}

fn scale(number: &Value, by: &Value, operation: fn(f64, f64) -> f64) -> Outcome {
    let by = by.as_scalar()?;
    Ok(match number {
        Value::Scalar(scalar) => Value::Scalar(operation(*scalar, by)),
        _ => Value::vector(number.as_vector()?.into_iter().map(|x| operation(x, by))),
    })
}

/// Where `nan` leaves the order open, the later argument wins.
fn extreme(wanted: Ordering, a: &Value, b: &Value) -> Outcome {
    if matches!(a, Value::Scalar(_)) || matches!(b, Value::Scalar(_)) {
        a.as_scalar().and(b.as_scalar())?;
    }
    Ok(if compare(a, b)? == Some(wanted) { a.clone() } else { b.clone() })
}

/// Lexicographic, with the shorter padded with zeros.
fn compare(a: &Value, b: &Value) -> Result<Option<Ordering>, Fault> {
    const ZERO: &Value = &Value::Scalar(0.0);
    match (a, b) {
        (Value::Scalar(x), Value::Scalar(y)) => return Ok(x.partial_cmp(y)),
        (Value::Scalar(_) | Value::Tuple(_), Value::Scalar(_) | Value::Tuple(_)) => {}
        (Value::Scalar(_) | Value::Tuple(_), other) | (other, _) => {
            return Err(other.is_not("a scalar or a tuple"));
        }
    }
    let (a, b) = (a.as_sequence(), b.as_sequence());
    for index in 0..a.len().max(b.len()) {
        let order = deep(|| compare(a.get(index).unwrap_or(ZERO), b.get(index).unwrap_or(ZERO)))?;
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(Ordering::Equal))
}
