//! The values of a run, in a form that fits every language.

use std::collections::BTreeMap;

use semcheck_diagnostics::shorten;
use semcheck_events::{Step, Structure};
use semcheck_harness::explain::Execution;

use semcheck_harness::{Engine, Halt, Keep, Light, Problem, Run};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

/// Room for the longest number that the default limits allow.
pub const LONGEST_READ: usize = 100_000;
const LONGEST_TEXT: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// As `semcheck run` prints it.
    pub text: String,
    /// With its numbers rounded.
    pub label: String,
    /// Its numbers and Booleans from left to right, if it has nothing else but pairs and tuples.
    pub numbers: Vec<f64>,
    pub light: Option<Light>,
}

/// The values at some events, by their places in the order of evaluation.
pub struct Samples {
    pub values: BTreeMap<usize, Sample>,
    /// Where the run is stuck, if it is.
    pub stuck: Option<Halt>,
}

impl Sample {
    pub fn new(text: &str) -> Sample {
        let is_gap = |character| "(), ".contains(character);
        let is_data = !text.contains(['"', '>']);
        let (mut label, mut numbers) = (String::new(), Some(Vec::new()).filter(|_| is_data));
        for piece in text.split_inclusive(is_gap) {
            let word = piece.trim_end_matches(is_gap);
            let number = Some(word).filter(|_| is_data).and_then(number);
            match (word, number) {
                ("Pair" | "", _) if is_data => label += &piece[word.len()..],
                ("tup", _) if is_data => {}
                (_, Some(number)) => {
                    label += &(rounded(word, number) + &piece[word.len()..]);
                    numbers.iter_mut().for_each(|numbers| numbers.push(number));
                }
                (_, None) => (label, numbers) = (label + piece, None),
            }
        }
        let [text, label] = [text, &label].map(|it| shorten(it, LONGEST_TEXT));
        Sample { text, label, numbers: numbers.unwrap_or_default(), light: None }
    }

    /// What to add to its text, for a pointer that rests on it.
    pub fn about_light(&self) -> String {
        self.light.map(|light| format!("; LEDs: {light}")).unwrap_or_default()
    }
}

fn number(word: &str) -> Option<f64> {
    match word {
        "True" => Some(1.0),
        "False" => Some(0.0),
        _ => Num::parse(word).map(|exact| exact.to_f64()).or_else(|| word.parse().ok()),
    }
}

fn rounded(word: &str, number: f64) -> String {
    match word {
        "infinity" | "inf" => "∞".into(),
        "-infinity" | "-inf" => "-∞".into(),
        _ if word.len() <= 6 || !number.is_finite() => word.into(),
        _ => brief(number),
    }
}

/// To four significant digits.
pub fn brief(number: f64) -> String {
    let scientific = format!("{number:.3e}");
    let near: f64 = scientific.parse().unwrap_or(number);
    if near == 0.0 || (1e-3..1e6).contains(&near.abs()) {
        (near + 0.0).to_string()
    } else {
        format!("{near:e}")
    }
}

impl Samples {
    /// A stuck run can be drawn. Any other that stops short is an error.
    pub fn of(
        execution: &Execution,
        engine: Option<Engine>,
        is_wanted: impl Fn(usize, DeviceId) -> bool,
    ) -> Result<Samples, Problem> {
        let engine = execution.engine(engine)?;
        let (mut values, mut event) = (BTreeMap::new(), 0);
        let mut take = |device, text: &dyn std::fmt::Display| {
            if is_wanted(event, device) {
                // Only numbers have to be read to their end.
                let start = shorten(text, 5 * LONGEST_TEXT);
                let has_numbers = !(start.contains("Cons") || start.contains(['"', '>', '{']));
                let text = if has_numbers && start.ends_with('…') {
                    shorten(text, LONGEST_READ)
                } else {
                    start
                };
                values.insert(event, Sample::new(&text));
            }
            event += 1;
        };
        // An engine can run millions of events, which are not all worth printing.
        let Execution { program, scenario, options } = *execution;
        let Run { lights, halt, .. } =
            program.run(engine, scenario, options, Keep::Nothing(&mut take))?;
        values.iter_mut().for_each(|(&event, sample)| sample.light = lights.get(event).copied());
        match halt {
            Some(halt) if !halt.is_stuck() => Err(execution.problem(halt)),
            stuck => Ok(Samples { values, stuck }),
        }
    }

    pub fn note(&self, execution: &Execution) -> Option<String> {
        let Halt { event, diagnostic, .. } = self.stuck.as_ref()?;
        let event = execution.scenario.input_index(*event);
        Some(format!("The run stops at event {event}: {}.", diagnostic.message))
    }
}

/// The device and the time of each event.
pub fn firings<'a>(
    execution: &Execution<'a>,
) -> Result<Box<dyn Iterator<Item = (DeviceId, Num)> + 'a>, Problem> {
    let Some(trace) = execution.scenario.trace() else {
        let structure = execution.structure()?;
        let devices = structure.events().map(|(_, event)| event.device);
        return Ok(Box::new(devices.zip(depths(structure).into_iter().map(Num::from))));
    };
    Ok(Box::new(trace.steps().filter_map(|step| match step {
        Step::Fire { device, time } => Some((device, time)),
        Step::Env(_) => None,
    })))
}

/// A structure has no clock. An event's time is then the length of the longest chain before it,
/// in which a device's events follow one another even across a reboot.
fn depths(structure: &Structure) -> Vec<i64> {
    let (mut depths, mut latest) = (Vec::<i64>::new(), BTreeMap::new());
    for (_, event) in structure.events() {
        let seen = event.sees.iter().map(|&seen| depths[seen as usize]);
        let depth = seen.chain(latest.get(&event.device).copied()).max().map_or(0, |it| it + 1);
        latest.insert(event.device, depth);
        depths.push(depth);
    }
    depths
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::short_fraction("-7/2", "-7/2", &[-3.5])]
    #[case::long_fraction("123456/1000", "123.5", &[123.456])]
    #[case::large("12345678", "1.235e7", &[12_345_678.0])]
    #[case::pairs("Pair(True, Pair(2, infinity))", "(True, (2, ∞))", &[1.0, 2.0, f64::INFINITY])]
    #[case::proto_tuple("(tup 1.5 -inf)", "(1.5 -∞)", &[1.5, f64::NEG_INFINITY])]
    #[case::list("Cons(1, Nil)", "Cons(1, Nil)", &[])]
    #[case::field("{0: 1, 2: 5}", "{0: 1, 2: 5}", &[])]
    #[case::string("\"Pair infinity \"", "\"Pair infinity \"", &[])]
    #[case::function("() => Pair(1, 2)", "() => Pair(1, 2)", &[])]
    fn values_are_read(#[case] text: &str, #[case] label: &str, #[case] numbers: &[f64]) {
        let sample = Sample::new(text);
        assert_eq!((sample.label.as_str(), sample.numbers.as_slice()), (label, numbers));
    }
}
