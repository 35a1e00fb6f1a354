//! The data types of Section 3.2.1.

use std::fmt;
use std::sync::Arc;

use semcheck_diagnostics::deep;
use semcheck_inputs::DeviceId;
use smol_str::SmolStr;

use crate::fault::{Fault, Reason};
use crate::primitive::Primitive;
use crate::program::LambdaId;
use crate::scope::Scope;

#[derive(Clone, Debug)]
pub enum Value {
    /// Also a Boolean: anything but 0 is true.
    Scalar(f64),
    Tuple(Arc<Tuple>),
    Primitive(&'static Primitive),
    Closure(Arc<Closure>),
    /// Sorted by device. It always holds the device itself.
    Field(Arc<[(DeviceId, Value)]>),
}

/// It holds only scalars and tuples.
#[derive(Debug)]
pub struct Tuple {
    pub items: Vec<Value>,
    size: u64,
}

#[derive(Debug)]
pub struct Closure {
    pub name: SmolStr,
    pub lambda: LambdaId,
    pub scope: Scope<Value>,
}

impl Value {
    pub fn tuple(items: impl IntoIterator<Item = Value>) -> Value {
        let items: Vec<Value> = items.into_iter().collect();
        Value::Tuple(Arc::new(Tuple { size: total_size(&items), items }))
    }

    pub fn vector(scalars: impl IntoIterator<Item = f64>) -> Value {
        Value::tuple(scalars.into_iter().map(Value::Scalar))
    }

    /// Its nodes when written out, which bounds the cost of any operation on it.
    pub fn size(&self) -> u64 {
        match self {
            Value::Tuple(tuple) => tuple.size,
            Value::Field(field) => total_size(field.iter().map(|(_, value)| value)),
            _ => 1,
        }
    }

    pub fn is_field(&self) -> bool {
        matches!(self, Value::Field(_))
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Value::Primitive(_) | Value::Closure(_))
    }

    /// A field's entry for `device`; a local value stands for itself everywhere.
    pub fn at(&self, device: DeviceId) -> Option<&Value> {
        let Value::Field(field) = self else { return Some(self) };
        field.binary_search_by_key(&device, |(device, _)| *device).ok().map(|index| &field[index].1)
    }

    /// A vector of one element counts as a scalar.
    pub fn as_scalar(&self) -> Result<f64, Fault> {
        match (self, self.as_sequence()) {
            (Value::Scalar(scalar), _) | (_, [Value::Scalar(scalar)]) => Ok(*scalar),
            _ => Err(self.is_not("a scalar")),
        }
    }

    pub fn as_truth(&self) -> Result<bool, Fault> {
        Ok(self.as_scalar()? != 0.0)
    }

    pub fn as_tuple(&self) -> Result<&[Value], Fault> {
        match self {
            Value::Tuple(tuple) => Ok(&tuple.items),
            _ => Err(self.is_not("a tuple")),
        }
    }

    /// A scalar counts as a vector of one element.
    pub fn as_vector(&self) -> Result<Vec<f64>, Fault> {
        let element = |item: &Value| match item {
            Value::Scalar(scalar) => Ok(*scalar),
            _ => Err(self.is_not("a scalar or a vector")),
        };
        self.as_sequence().iter().map(element).collect()
    }

    /// A tuple's elements, or the value alone.
    pub fn as_sequence(&self) -> &[Value] {
        match self {
            Value::Tuple(tuple) => &tuple.items,
            _ => std::slice::from_ref(self),
        }
    }

    /// L − O: neither a field (Section 5.3) nor a function (Section 5.1), as `place` demands.
    pub fn as_data(&self, place: &'static str) -> Result<&Value, Fault> {
        match self {
            Value::Scalar(_) | Value::Tuple(_) => Ok(self),
            Value::Field(_) => Err(Reason::MisplacedField(place).into()),
            _ => Err(Reason::MisplacedFunction(place).into()),
        }
    }

    /// The same structure, with `change` applied to each scalar.
    pub fn map_scalars(&self, change: &impl Fn(f64) -> f64) -> Value {
        match self {
            Value::Scalar(scalar) => Value::Scalar(change(*scalar)),
            Value::Tuple(tuple) => {
                deep(|| Value::tuple(tuple.items.iter().map(|item| item.map_scalars(change))))
            }
            _ => self.clone(),
        }
    }

    /// Whether two scalars or tuples agree to within `tolerance`, relative or absolute. Whole numbers
    /// that a float holds exactly must be equal.
    pub fn is_close_to(&self, other: &Value, tolerance: f64) -> bool {
        let is_whole = |it: &f64| it.fract() == 0.0 && it.abs() < 2f64.powi(53);
        match (self, other) {
            (Value::Scalar(x), Value::Scalar(y)) if is_whole(x) && is_whole(y) => x == y,
            (Value::Scalar(x), Value::Scalar(y)) if x.is_finite() && y.is_finite() => {
                (x - y).abs() <= tolerance * x.abs().max(y.abs()).max(1.0)
            }
            (Value::Scalar(x), Value::Scalar(y)) => x == y || (x.is_nan() && y.is_nan()),
            (Value::Tuple(a), Value::Tuple(b)) if a.items.len() == b.items.len() => {
                deep(|| a.items.iter().zip(&b.items).all(|(a, b)| a.is_close_to(b, tolerance)))
            }
            _ => false,
        }
    }

    pub fn is_not(&self, expected: &'static str) -> Fault {
        let is_scalar = |item: &Value| matches!(item, Value::Scalar(_));
        let found = match self {
            Value::Scalar(_) => "a scalar",
            Value::Tuple(tuple) if tuple.items.iter().all(is_scalar) => "a vector",
            Value::Tuple(_) => "a tuple of tuples",
            Value::Primitive(_) | Value::Closure(_) => "a function",
            Value::Field(_) => "a field",
        };
        Reason::IllTyped { expected, found }.into()
    }
}

fn total_size<'a>(parts: impl IntoIterator<Item = &'a Value>) -> u64 {
    parts.into_iter().fold(1, |size, part| size.saturating_add(part.size()))
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Scalar(f64::from(truth))
    }
}

/// `2.5`, `inf`, `nan`, `(tup 1 (tup 2 3))`, a field as `{0: 1, 2: 5}`, a function as `<fun name>`.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Scalar(scalar) => write_scalar(out, *scalar),
            Value::Tuple(tuple) => deep(|| {
                out.write_str("(tup")?;
                tuple.items.iter().try_for_each(|item| write!(out, " {item}"))?;
                out.write_str(")")
            }),
            Value::Primitive(primitive) => write!(out, "<fun {}>", primitive.name),
            Value::Closure(closure) if closure.name == "fun" => out.write_str("<fun>"),
            Value::Closure(closure) => write!(out, "<fun {}>", closure.name),
            Value::Field(field) => {
                for (index, (device, value)) in field.iter().enumerate() {
                    write!(out, "{}{device}: {value}", if index == 0 { "{" } else { ", " })?;
                }
                out.write_str("}")
            }
        }
    }
}

/// The shortest text that reads back as the same number, but with no sign on zero.
fn write_scalar(out: &mut fmt::Formatter<'_>, scalar: f64) -> fmt::Result {
    if scalar.is_nan() {
        out.write_str("nan")
    } else if scalar == 0.0 {
        out.write_str("0")
    } else if (1e-6..1e21).contains(&scalar.abs()) {
        write!(out, "{scalar}")
    } else {
        write!(out, "{scalar:e}")
    }
}

impl Drop for Tuple {
    fn drop(&mut self) {
        if self.size > 32 {
            deep(|| self.items.clear());
        }
    }
}
