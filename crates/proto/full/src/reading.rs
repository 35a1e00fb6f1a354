//! Literal values, in programs and in the readings of a scenario.

use semcheck_diagnostics::{Limits, deep};
use semcheck_inputs::{Datum, Reading};
use semcheck_sexpr::Sexpr;

use crate::Value;
use crate::fault::{Fault, Reason};

/// The number or Boolean that an atom spells, if any.
pub(crate) fn scalar(atom: &str) -> Option<f64> {
    match atom {
        "#t" | "true" => Some(1.0),
        "#f" | "false" => Some(0.0),
        "inf" | "Inf" => Some(f64::INFINITY),
        "-inf" | "-Inf" => Some(f64::NEG_INFINITY),
        "nan" | "NaN" => Some(f64::NAN),
        // Rust would also take `infinity` and `NAN`, which are names here.
        _ => atom.parse().ok().filter(|_| atom.contains(|c: char| c.is_ascii_digit())),
    }
}

/// Reads a scalar or a tuple as it is printed.
pub fn read_value(text: &str, limits: &Limits) -> Option<Value> {
    match semcheck_sexpr::read(text, limits).ok()?.as_slice() {
        [form] => literal(form),
        _ => None,
    }
}

fn literal(form: &Sexpr) -> Option<Value> {
    match form.as_form() {
        Some(("tup" | "tuple", items)) => {
            deep(|| items.iter().map(literal).collect::<Option<Vec<_>>>()).map(Value::tuple)
        }
        _ => scalar(form.as_atom()?).map(Value::Scalar),
    }
}

/// What the reading of the sensor `name` means in Proto. Pairs and lists become tuples.
pub(crate) fn interpret(name: &str, reading: &Reading, limits: &Limits) -> Result<Value, Fault> {
    let value = match reading {
        Reading::Data(data) => convert(data),
        Reading::Text(text) => read_value(text, limits),
    };
    value.ok_or_else(|| bad_reading(name, reading))
}

pub(crate) fn bad_reading(name: &str, reading: &Reading) -> Fault {
    let text = crate::program::abridge(reading.to_string());
    Reason::BadReading { name: name.into(), text }.into()
}

fn convert(datum: &Datum) -> Option<Value> {
    let parts: &[Datum] = match datum {
        Datum::Num(number) => return Some(Value::Scalar(number.to_f64())),
        Datum::Bool(truth) => return Some((*truth).into()),
        Datum::Str(_) => return None,
        Datum::Pair(parts) => &**parts,
        Datum::List(items) => items,
    };
    deep(|| parts.iter().map(convert).collect::<Option<Vec<_>>>()).map(Value::tuple)
}
