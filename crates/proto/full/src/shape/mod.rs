//! Types, as far as they can be told without running the program: what `semcheck types` checks,
//! and what `null` needs.
//!
//! Each call is followed into its function, as a compiler that inlines would. Where that tells
//! nothing, as in a recursion, the type is [`Shape::Any`], and the rules check at run time.

mod branches;
mod calls;
mod infer;
mod primitives;

use std::fmt;
use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Exceeded, Limit, Limits, Meter, deep};

pub use self::branches::{Branches, gives_a_field};
use self::infer::Inference;
use crate::fault::{Fault, Reason};
use crate::primitive::Primitive;
use crate::program::{ExprId, LambdaId};
use crate::scope::Scope;
use crate::{Dialect, Program, Setup, Value};

#[derive(Clone, Debug)]
pub enum Shape {
    Any,
    /// With its value, if that is the same at every event: `elt` needs to know its index.
    Scalar(Option<f64>),
    Tuple(Arc<Items>),
    Field(Arc<Shape>),
    Primitive(&'static Primitive),
    Closure(LambdaId, Environment),
}

#[derive(Debug)]
pub struct Items {
    shapes: Vec<Shape>,
    size: u64,
}

/// The shapes of the variables in scope, in front of the values of those that a run has bound.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    shapes: Scope<Shape>,
    values: Scope<Value>,
}

impl Environment {
    fn of_run(scope: &Scope<Value>) -> Environment {
        Environment { values: scope.clone(), ..Environment::default() }
    }
}

/// What is known of a program in which no fault was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Checked {
    /// With the type of its value.
    WellFormed(String),
    /// The check ran out of steps, so the rest is left to the run.
    Partly(Exceeded),
}

/// Refuses what some rule could not reduce, on any branch and in any round.
pub fn check(program: &Program, dialect: Dialect, limits: &Limits) -> Result<Checked, Diagnostic> {
    check_in(program, dialect, limits).map_err(|refusal| {
        let mit_gets_further = dialect == Dialect::Documents
            && (program.beyond_the_documents.is_some()
                || check_in(program, Dialect::Mit, limits)
                    .err()
                    .is_none_or(|it| it.span() != refusal.span()));
        match mit_gets_further {
            true => refusal.help("MIT Proto allows this, and so does `--dialect mit`"),
            false => refusal,
        }
    })
}

fn check_in(program: &Program, dialect: Dialect, limits: &Limits) -> Result<Checked, Diagnostic> {
    if let (Dialect::Documents, Some(refusal)) = (dialect, &program.beyond_the_documents) {
        return Err(refusal.clone());
    }
    let mut meter = Meter::new(limits);
    match Inference::new(program, dialect, Environment::default(), &mut meter).whole_program() {
        Ok(shape) => Ok(Checked::WellFormed(shape.to_string())),
        Err(fault) => match fault.limit() {
            Some(over) if over.limit == Limit::Steps => Ok(Checked::Partly(over)),
            _ => Err(fault.diagnostic(program)),
        },
    }
}

/// The null value of `expr` in `scope`, and whether a field of that value is meant.
pub(crate) fn null_of(
    setup: &Setup,
    expr: ExprId,
    scope: &Scope<Value>,
    meter: &mut Meter,
) -> Result<(Value, bool), Fault> {
    let environment = Environment::of_run(scope);
    let shape = Inference::new(setup.program, setup.dialect, environment, meter).of(expr)?;
    meter.spend(shape.size())?;
    let zeros = shape.local().demand_data("what `null` is given")?.sample().map_scalars(&|_| 0.0);
    Ok((zeros, shape.is_field()))
}

impl Shape {
    const SCALAR: Shape = Shape::Scalar(None);

    fn tuple(shapes: impl IntoIterator<Item = Shape>) -> Shape {
        let shapes: Vec<Shape> = shapes.into_iter().collect();
        let size = shapes.iter().fold(1, |size: u64, shape| size.saturating_add(shape.size()));
        Shape::Tuple(Arc::new(Items { shapes, size }))
    }

    fn field(of: &Shape) -> Shape {
        Shape::Field(Arc::new(of.local().clone()))
    }

    fn of(value: &Value) -> Shape {
        match value {
            Value::Scalar(scalar) => Shape::Scalar(Some(*scalar)),
            Value::Tuple(tuple) => deep(|| Shape::tuple(tuple.items.iter().map(Shape::of))),
            Value::Field(field) => {
                Shape::field(&field.first().map_or(Shape::Any, |(_, one)| Shape::of(one).varying()))
            }
            Value::Primitive(primitive) => Shape::Primitive(primitive),
            Value::Closure(closure) => {
                let values = closure.scope.clone();
                Shape::Closure(closure.lambda, Environment { values, ..Environment::default() })
            }
        }
    }

    /// A value of this shape, so that the primitives can say what they accept.
    fn sample(&self) -> Value {
        match self {
            Shape::Any | Shape::Scalar(None) => Value::Scalar(0.0),
            Shape::Scalar(Some(scalar)) => Value::Scalar(*scalar),
            Shape::Tuple(items) => deep(|| Value::tuple(items.shapes.iter().map(Shape::sample))),
            Shape::Field(entry) => Value::Field([(0, entry.sample())].into()),
            Shape::Primitive(_) | Shape::Closure(..) => Value::Primitive(&crate::primitive::ALL),
        }
    }

    fn size(&self) -> u64 {
        match self {
            Shape::Tuple(items) => items.size,
            Shape::Field(entry) => entry.size(),
            _ => 1,
        }
    }

    fn is_field(&self) -> bool {
        matches!(self, Shape::Field(_))
    }

    /// What a field holds; anything else is itself.
    fn local(&self) -> &Shape {
        if let Shape::Field(entry) = self { entry } else { self }
    }

    fn all_parts(&self, holds: fn(&Shape) -> bool) -> bool {
        match self.local() {
            Shape::Tuple(items) => deep(|| items.shapes.iter().all(|item| item.all_parts(holds))),
            part => holds(part),
        }
    }

    /// The same type, with no value known.
    fn varying(&self) -> Shape {
        match self {
            Shape::Scalar(_) => Shape::SCALAR,
            Shape::Tuple(items) => deep(|| Shape::tuple(items.shapes.iter().map(Shape::varying))),
            Shape::Field(entry) => Shape::field(&entry.varying()),
            _ => self.clone(),
        }
    }

    /// The one type of two local shapes, if they can have one.
    fn unite(&self, other: &Shape) -> Option<Shape> {
        self.unite_in(other, Dialect::Documents)
    }

    /// To MIT Proto all vectors have one type. We take the length of the longer.
    fn unite_in(&self, other: &Shape, dialect: Dialect) -> Option<Shape> {
        match (self, other) {
            (Shape::Any, known) | (known, Shape::Any) => Some(known.varying()),
            (Shape::Scalar(_), Shape::Scalar(_)) => Some(Shape::SCALAR),
            (Shape::Tuple(a), Shape::Tuple(b)) if a.shapes.len() == b.shapes.len() => {
                let items = a.shapes.iter().zip(&b.shapes);
                let items = items.map(|(a, b)| deep(|| a.unite_in(b, dialect)));
                items.collect::<Option<Vec<_>>>().map(Shape::tuple)
            }
            (Shape::Tuple(a), Shape::Tuple(b)) if dialect == Dialect::Mit => {
                let mut items = a.shapes.iter().chain(&b.shapes);
                let are_vectors = items.all(|item| matches!(item, Shape::Scalar(_) | Shape::Any));
                let length = a.shapes.len().max(b.shapes.len());
                are_vectors.then(|| Shape::tuple(vec![Shape::SCALAR; length]))
            }
            _ => None,
        }
    }

    fn unite_arms(&self, other: &Shape, dialect: Dialect) -> Result<Shape, Fault> {
        let text = |shape: &Shape| crate::program::abridge(shape.to_string());
        let united = self.unite_in(other, dialect);
        united.ok_or_else(|| Reason::Mismatch([text(self), text(other)]).into())
    }

    fn demand_data(&self, place: &'static str) -> Result<&Shape, Fault> {
        match self {
            Shape::Any | Shape::Scalar(_) | Shape::Tuple(_) => Ok(self),
            _ => self.sample().as_data(place).map(|_| self),
        }
    }

    fn demand_scalar(&self) -> Result<(), Fault> {
        self.sample().as_scalar().map(drop)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shape::Any => out.write_str("any"),
            Shape::Scalar(_) => out.write_str("scalar"),
            Shape::Tuple(items) => deep(|| {
                out.write_str("(tuple")?;
                items.shapes.iter().try_for_each(|item| write!(out, " {item}"))?;
                out.write_str(")")
            }),
            Shape::Field(entry) => write!(out, "(field {entry})"),
            Shape::Primitive(_) | Shape::Closure(..) => out.write_str("operator"),
        }
    }
}

impl Drop for Items {
    fn drop(&mut self) {
        deep(|| self.shapes.clear());
    }
}

/// The type `t` of a parameter written `v|t` (Figures 3 and 4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    Any,
    Field,
    Local,
    Operator,
    Tuple,
    Number,
    Vector,
    Scalar,
}

impl Annotation {
    const NAMES: [(&str, Annotation); 10] = [
        ("any", Annotation::Any),
        ("field", Annotation::Field),
        ("local", Annotation::Local),
        ("operator", Annotation::Operator),
        ("lambda", Annotation::Operator),
        ("tuple", Annotation::Tuple),
        ("number", Annotation::Number),
        ("vector", Annotation::Vector),
        ("scalar", Annotation::Scalar),
        ("boolean", Annotation::Scalar),
    ];

    pub fn named(text: &str) -> Option<Annotation> {
        let found = Annotation::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        found.map(|(_, annotation)| *annotation)
    }

    pub fn all_names() -> String {
        Annotation::NAMES.map(|(name, _)| name).join(", ")
    }

    /// A local value passes for a field, and a field for what it holds, as with the primitives.
    fn admit(self, shape: &Shape) -> Result<(), Fault> {
        if self == Annotation::Any || matches!(shape.local(), Shape::Any) {
            return Ok(());
        }
        let sample = shape.local().sample();
        match self {
            Annotation::Local if shape.is_field() => Err(shape.sample().is_not("a local value")),
            Annotation::Operator if !sample.is_function() => Err(sample.is_not("a function")),
            Annotation::Field if sample.is_function() => Err(sample.is_not("a field")),
            Annotation::Tuple => sample.as_tuple().map(drop),
            Annotation::Number | Annotation::Vector => sample.as_vector().map(drop),
            Annotation::Scalar => sample.as_scalar().map(drop),
            _ => Ok(()),
        }
    }
}
