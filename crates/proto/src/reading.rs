//! Literal values, in programs and in the readings of a scenario.

use semcheck_diagnostics::{Limits, deep};
use semcheck_sexpr::Sexpr;
use semcheck_values::{Reading, Value as Data};

use crate::Value;
use crate::fault::{Cause, Fault};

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
    Cause::BadReading { name: name.into(), text }.into()
}

fn convert(mut data: &Data) -> Option<Value> {
    deep(|| match data {
        Data::Num(number) => Some(Value::Scalar(number.to_f64())),
        Data::Bool(truth) => Some((*truth).into()),
        Data::Pair(cell) => Some(Value::tuple([convert(&cell.first)?, convert(&cell.second)?])),
        Data::Nil | Data::Cons(_) => {
            let mut items = Vec::new();
            while let Data::Cons(cell) = data {
                items.push(convert(&cell.first)?);
                data = &cell.second;
            }
            Some(Value::tuple(items))
        }
        _ => None,
    })
}
