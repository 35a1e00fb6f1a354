//! Expressions (Section 3.1), with the slots that the compiler adds to them.

use std::collections::VecDeque;
use std::fmt;
use std::ops::{Add, Range};

use semcheck_diagnostics::{Span, deep};
use semcheck_inputs::DeviceId;
use smol_str::SmolStr;

pub type Slot = u64;

/// φ, in order of device id.
pub(crate) type Field = VecDeque<(DeviceId, f64)>;

/// A number of slots of each kind, or the first slot of each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slots {
    pub variables: Slot,
    pub messages: Slot,
}

#[derive(Debug)]
pub(crate) enum Term {
    Number(f64),
    Field(Field),
    /// Only in the body of a definition, until [`Term::instance`] replaces it.
    Parameter(usize),
    Variable(SmolStr, Slot),
    Apply(Application),
}

/// `(f ē)`
#[derive(Debug)]
pub(crate) struct Application {
    pub function: Function,
    pub operands: Vec<Term>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Function {
    Math(Operator),
    Sense,
    Rep(SmolStr, Slot),
    /// With the slots of the variables that each branch creates.
    If([Range<Slot>; 2]),
    Mux,
    Nbr(Slot),
    NbrRange(Slot),
    /// With the function that it folds.
    FoldHood(Box<Function>),
    /// With its position among the definitions, and the first slots that this call may use.
    Defined(SmolStr, usize, Slots),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub name: &'static str,
    pub apply: fn(f64, f64) -> f64,
}

impl Operator {
    /// The paper has no `<=` and `>=`. They are the Language Reference's "not greater" and "not less".
    pub fn named(name: &str) -> Option<Operator> {
        use std::cmp::Ordering::{Greater, Less};
        let (name, apply): (_, fn(f64, f64) -> f64) = match name {
            "+" => ("+", |a, b| a + b),
            "-" => ("-", |a, b| a - b),
            "*" => ("*", |a, b| a * b),
            "/" => ("/", |a, b| a / b),
            "<" => ("<", |a, b| (a < b).into()),
            ">" => (">", |a, b| (a > b).into()),
            "=" => ("=", |a, b| (a == b).into()),
            "!=" => ("!=", |a, b| (a != b).into()),
            "<=" => ("<=", |a, b| (a.partial_cmp(&b) != Some(Greater)).into()),
            ">=" => (">=", |a, b| (a.partial_cmp(&b) != Some(Less)).into()),
            _ => return None,
        };
        Some(Operator { name, apply })
    }
}

impl Term {
    pub fn is_value(&self) -> bool {
        matches!(self, Term::Number(_) | Term::Field(_))
    }

    /// `e[v̄/x̄]`, with its slots counted from `first`. Adds the number of its nodes to `work`.
    pub fn instance(&self, args: &[Term], first: Slots, work: &mut u64) -> Term {
        *work += 1;
        match self {
            Term::Number(number) => Term::Number(*number),
            Term::Field(field) => {
                *work += field.len() as u64 / 2;
                Term::Field(field.clone())
            }
            Term::Parameter(position) => args[*position].instance(&[], first, work),
            Term::Variable(name, slot) => Term::Variable(name.clone(), first.variables + slot),
            Term::Apply(Application { function, operands, span }) => Term::Apply(Application {
                function: function.counted_from(first),
                operands: deep(|| {
                    operands.iter().map(|it| it.instance(args, first, work)).collect()
                }),
                span: *span,
            }),
        }
    }
}

impl Function {
    fn counted_from(&self, first: Slots) -> Function {
        let shifted =
            |slots: Range<Slot>| first.variables + slots.start..first.variables + slots.end;
        match self {
            Function::Rep(name, slot) => Function::Rep(name.clone(), first.variables + slot),
            Function::If(created) => Function::If(created.clone().map(shifted)),
            Function::Nbr(slot) => Function::Nbr(first.messages + slot),
            Function::NbrRange(slot) => Function::NbrRange(first.messages + slot),
            Function::Defined(name, index, slots) => {
                Function::Defined(name.clone(), *index, first + *slots)
            }
            Function::Math(_) | Function::Sense | Function::Mux | Function::FoldHood(_) => {
                self.clone()
            }
        }
    }
}

impl Add for Slots {
    type Output = Slots;

    fn add(self, other: Slots) -> Slots {
        Slots {
            variables: self.variables + other.variables,
            messages: self.messages + other.messages,
        }
    }
}

impl Drop for Application {
    fn drop(&mut self) {
        if !self.operands.iter().all(Term::is_value) {
            deep(|| self.operands.clear());
        }
    }
}

pub(crate) fn show_number(number: f64) -> impl fmt::Display {
    // Adding zero turns -0 into 0.
    fmt::from_fn(move |out| {
        if number.is_nan() { out.write_str("nan") } else { write!(out, "{}", number + 0.0) }
    })
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Number(number) => show_number(*number).fmt(out),
            Term::Field(field) => {
                let entries = field
                    .iter()
                    .map(|(device, number)| format!("{device}: {}", show_number(*number)));
                write!(out, "{{{}}}", entries.collect::<Vec<_>>().join(", "))
            }
            Term::Parameter(position) => write!(out, "#{position}"),
            Term::Variable(name, _) => out.write_str(name),
            Term::Apply(application) => {
                write!(out, "({}", application.function)?;
                application
                    .operands
                    .iter()
                    .try_for_each(|operand| deep(|| write!(out, " {operand}")))?;
                out.write_str(")")
            }
        }
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Function::Math(operator) => out.write_str(operator.name),
            Function::Sense => out.write_str("sense"),
            Function::Rep(name, _) => write!(out, "rep {name}"),
            Function::If(_) => out.write_str("if"),
            Function::Mux => out.write_str("mux"),
            Function::Nbr(slot) => write!(out, "nbr^{slot}"),
            Function::NbrRange(slot) => write!(out, "nbr-range^{slot}"),
            Function::FoldHood(folded) => write!(out, "fold-hood* {folded}"),
            Function::Defined(name, ..) => out.write_str(name),
        }
    }
}
