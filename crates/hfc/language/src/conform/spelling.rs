//! The ways in which an implementation may write a value.

use semcheck_harness::conformance::spells_number;
use semcheck_values::Value;

/// Whether `answers` spell just these `values`.
pub(crate) fn spell(answers: &[String], values: &[Value], tolerance: f64) -> bool {
    answers.len() == values.len()
        && answers.iter().zip(values).all(|(text, value)| spells(text, value, tolerance))
}

/// Whether `text` is some way of writing `value`, such as `0.5` or `2/4` for a half.
pub fn spells(text: &str, value: &Value, tolerance: f64) -> bool {
    after(text, value, tolerance).is_some_and(|rest| rest.trim().is_empty())
}

/// What follows `value` at the start of `text`. The value leads, so no text can nest too deeply.
fn after<'a>(text: &'a str, value: &Value, tolerance: f64) -> Option<&'a str> {
    let text = text.trim_start();
    let word = |word: &str| {
        let (start, rest) = text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(rest)
    };
    let past = |text: &'a str, mark: char| text.trim_start().strip_prefix(mark);
    match value {
        Value::Num(number) => {
            let (digits, rest) = text.split_at(text.find([',', ')']).unwrap_or(text.len()));
            spells_number(digits, number, tolerance).then_some(rest)
        }
        Value::Bool(truth) => word(if *truth { "True" } else { "False" }),
        Value::Nil => word("Nil"),
        Value::Str(string) => text.strip_prefix('"')?.strip_prefix(&**string)?.strip_prefix('"'),
        Value::Pair(cell) | Value::Cons(cell) => {
            let rest = word(if matches!(value, Value::Pair(_)) { "Pair" } else { "Cons" })?;
            let rest = after(past(rest, '(')?, &cell.first, tolerance)?;
            past(after(past(rest, ',')?, &cell.second, tolerance)?, ')')
        }
        _ => None,
    }
}
