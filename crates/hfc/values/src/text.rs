//! Values as text: `-7/2`, `Pair(1, Cons(2, Nil))`, `{0: 1, 2: 5}`, and a function as its source.

use std::fmt;

use semcheck_diagnostics::{deep, with_stack_for};
use semcheck_syntax::{Literal, Program, Term};

use crate::Value;

/// A variable may be used many times, so a closure's source can be exponentially larger than the
/// closure. Past this many nodes, what it captured is shown as `...`.
const MOST_QUOTED_NODES: usize = 100_000;

impl Value {
    /// Functions are printed from `program`, which must be the one that made the value.
    pub fn show<'a>(&'a self, program: &'a Program) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| self.write(out, Some(program)))
    }

    /// Prints a value that holds no function.
    pub fn show_data(&self) -> impl fmt::Display + '_ {
        fmt::from_fn(move |out| self.write(out, None))
    }

    fn write(&self, out: &mut fmt::Formatter<'_>, program: Option<&Program>) -> fmt::Result {
        match self {
            Value::Num(number) => write!(out, "{number}"),
            Value::Bool(truth) => write!(out, "{}", Literal::Bool(*truth)),
            Value::Str(text) => write!(out, "\"{text}\""),
            Value::Nil => out.write_str("Nil"),
            Value::Pair(cell) | Value::Cons(cell) => deep(|| {
                out.write_str(if matches!(self, Value::Pair(_)) { "Pair(" } else { "Cons(" })?;
                cell.first.write(out, program)?;
                out.write_str(", ")?;
                cell.second.write(out, program)?;
                out.write_str(")")
            }),
            Value::Field(field) => {
                out.write_str("{")?;
                for (index, (device, value)) in field.iter().enumerate() {
                    write!(out, "{}{device}: ", if index == 0 { "" } else { ", " })?;
                    value.write(out, program)?;
                }
                out.write_str("}")
            }
            Value::Builtin(_) | Value::Def(_) | Value::Closure(_) => match program {
                Some(program) => {
                    let height = (self.size() as usize * program.exprs().len())
                        .min(MOST_QUOTED_NODES + program.exprs().len());
                    with_stack_for(height, 512, || {
                        write!(out, "{}", self.quote(program, &mut { MOST_QUOTED_NODES }))
                    })
                }
                None => out.write_str("<function>"),
            },
        }
    }

    fn quote(&self, program: &Program, budget: &mut usize) -> Term {
        let cost = match self {
            Value::Closure(closure) => program[closure.lambda].nodes,
            Value::Pair(_) | Value::Cons(_) => 1,
            _ => self.size() as usize,
        };
        if *budget == 0 {
            return Term::name("...");
        }
        *budget = budget.saturating_sub(cost);
        deep(|| match self {
            Value::Num(number) => Term::literal(Literal::Num(number.clone())),
            Value::Pair(cell) | Value::Cons(cell) => {
                let constructor = if matches!(self, Value::Pair(_)) { "Pair" } else { "Cons" };
                Term::call(
                    Term::name(constructor),
                    vec![cell.first.quote(program, budget), cell.second.quote(program, budget)],
                )
            }
            Value::Builtin(builtin) => program.quote_builtin(*builtin),
            Value::Def(def) => Term::name(program[*def].name.clone()),
            Value::Closure(closure) => program.quote_lambda(closure.lambda, &mut |var| {
                let position = program[closure.lambda].free.iter().position(|&free| free == var)?;
                Some(closure.captured.get(position)?.quote(program, budget))
            }),
            _ => Term::name(self.show(program).to_string()),
        })
    }
}
