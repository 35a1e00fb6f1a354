//! What an implementation answers, and whether that is right.

use semcheck_number::Num;
use semcheck_values::Value;
use serde_json::Value as Json;

use crate::Trial;

/// No number that we expect is this long, and reading a longer one could take a while.
const LONGEST_NUMBER: usize = 2000;

pub trait Implementation {
    fn answer(&mut self, trial: &Trial) -> Reply;

    /// Whether it prints more than it is asked for, so that its last answer may be to another request.
    fn is_out_of_step(&mut self) -> Option<Breach> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Values(Vec<String>),
    Unsupported(String),
    Broken(Breach),
    Interrupted,
}

/// A way in which an implementation did not keep to the protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// Completes "The implementation ...".
    pub what: String,
    /// The last of what it wrote to standard error.
    pub log: String,
    /// Whether finding this out takes long, as it does with a hang.
    pub is_slow: bool,
}

impl Reply {
    /// Nothing if the line is no answer. Plain numbers and Booleans are taken as their text.
    pub(crate) fn parse(line: &[u8]) -> Option<Reply> {
        let answer: Json = serde_json::from_slice(line).ok()?;
        let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        match (&answer["values"], &answer["unsupported"]) {
            (Json::Array(values), Json::Null) => {
                Some(Reply::Values(values.iter().map(text).collect()))
            }
            (Json::Null, why) if !why.is_null() => Some(Reply::Unsupported(text(why))),
            _ => None,
        }
    }
}

/// The first event at which `answer` does not spell `expected`, or at which only one has a value.
pub(crate) fn first_difference(
    expected: &[Value],
    answer: &[String],
    tolerance: f64,
) -> Option<usize> {
    let wrong =
        expected.iter().zip(answer).position(|(value, text)| !spells(text, value, tolerance));
    wrong.or((expected.len() != answer.len()).then(|| expected.len().min(answer.len())))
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
            is_close(&read_number(digits.trim())?, number, tolerance).then_some(rest)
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

/// Ours, or what other languages print for a float: `1e-7`, `inf`, `NaN`.
fn read_number(text: &str) -> Option<Num> {
    let text = Some(text).filter(|text| text.len() <= LONGEST_NUMBER)?;
    Num::parse(text).or_else(|| text.parse().ok().map(Num::from_float))
}

/// The tolerance is relative, and absolute for numbers between -1 and 1.
fn is_close(given: &Num, expected: &Num, tolerance: f64) -> bool {
    let is_near =
        || (given - expected).to_f64().abs() <= tolerance * expected.to_f64().abs().max(1.0);
    given == expected || tolerance > 0.0 && given.is_finite() && expected.is_finite() && is_near()
}
