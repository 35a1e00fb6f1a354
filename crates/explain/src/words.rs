//! Expressions, values and lists as short text on one line.

use std::fmt::Display;

use semcheck_diagnostics::Source;
pub use semcheck_diagnostics::shorten;
use semcheck_syntax::{ExprId, Program};
use semcheck_values::{Fault, Value};

pub(crate) const LONGEST_EXPRESSION: usize = 56;
const LONGEST_VALUE: usize = 120;
const LONGEST_LIST: usize = 12;

/// "device 1", "devices 1, 2 and 3" or "no device".
pub fn list<T: Display>(noun: &str, items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> =
        items.by_ref().take(LONGEST_LIST).map(|it| it.to_string()).collect();
    shown.extend(Some(items.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match shown.as_slice() {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        [others @ .., last] => format!("{noun}s {} and {last}", others.join(", ")),
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_read_as_english() {
        let lists = [0, 1, 3].map(|length| list("device", 0..length));
        assert_eq!(lists, ["no device", "device 0", "devices 0, 1 and 2"]);
        assert!(list("device", 0..20).ends_with("10, 11 and 8 more"));
    }
}
