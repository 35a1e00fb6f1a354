//! Expressions and values as short text on one line.

use semcheck_diagnostics::{Source, shorten};
use semcheck_syntax::{ExprId, Program};
use semcheck_values::{Fault, Value};

pub const LONGEST_EXPRESSION: usize = 56;
const LONGEST_VALUE: usize = 120;

pub fn expression(program: &Program, expr: ExprId) -> String {
    shorten(program.quote(expr), LONGEST_EXPRESSION)
}

pub fn value(program: &Program, value: &Value) -> String {
    let most = if value.function_name().is_some() { LONGEST_EXPRESSION } else { LONGEST_VALUE };
    shorten(value.show(program), most)
}

/// `relation` and the value, or else that there is none; why, if the fault is at `expr` itself.
pub fn outcome(
    program: &Program,
    expr: ExprId,
    relation: &str,
    outcome: &Result<Value, Fault>,
) -> String {
    match outcome {
        Ok(result) => format!("{relation} {}", value(program, result)),
        Err(fault) if fault.at == expr => {
            format!("has no value: {}", fault.kind.diagnostic(program).message)
        }
        Err(_) => "has no value".into(),
    }
}

/// The line and column of `expr`, unless it arrived through a sensor.
pub fn place(program: &Program, source: &Source, expr: ExprId) -> Option<(usize, usize)> {
    (!program.is_injected(expr)).then(|| source.line_and_column(program.span(expr).start))
}
