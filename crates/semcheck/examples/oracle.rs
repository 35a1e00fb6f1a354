//! A tiny aggregate runtime with a classic fault, and the few lines that find it.
//!
//! Run it with `cargo run --example oracle`.

use std::collections::HashMap;

use semcheck::{Event, Expr, Implementation, Program, Scenario, Suite, Value};

/// What a device sends: the value of each `nbr`, by its path from the root of the program.
type Export = HashMap<Vec<usize>, f64>;

/// It knows numbers, `+`, `uid()` and `sum-hood(nbr{...})`.
struct Runtime {
    /// Without this, all the arguments of a call have one path.
    numbers_arguments: bool,
}

struct Round<'a> {
    runtime: &'a Runtime,
    event: &'a Event,
    heard: Vec<&'a Export>,
    export: Export,
}

impl Round<'_> {
    fn eval(&mut self, expr: &Expr, path: &[usize]) -> Option<f64> {
        let (function, args) = match expr {
            Expr::Literal(Value::Num(number)) => return Some(number.to_f64()),
            Expr::Call { function, args } => (&**function, args.as_slice()),
            _ => return None,
        };
        let Expr::Builtin(name) = function else { return None };
        let numbered = self.runtime.numbers_arguments;
        let below = |index| [path, &[if numbered { index } else { 0 }]].concat();
        match (name.as_str(), args) {
            ("uid", []) => Some(self.event.device.into()),
            ("+", [left, right]) => {
                Some(self.eval(left, &below(0))? + self.eval(right, &below(1))?)
            }
            ("sum-hood", [Expr::Nbr(body)]) => {
                let own = self.eval(body, &below(0))?;
                self.export.insert(path.into(), own);
                Some(own + self.heard.iter().filter_map(|export| export.get(path)).sum::<f64>())
            }
            _ => None,
        }
    }
}

// ANCHOR: implementation
impl Implementation for Runtime {
    fn run(&mut self, program: &Program, scenario: &Scenario) -> Option<Vec<Value>> {
        let (main, events) = (program.main(), scenario.events().ok()?);
        let (mut exports, mut values) = (Vec::new(), Vec::new());
        for event in &events {
            let others = event.sees.iter().filter(|&&seen| events[seen].device != event.device);
            let heard = others.map(|&seen| &exports[seen]).collect();
            let mut round = Round { runtime: self, event, heard, export: Export::new() };
            values.push(Value::Num(round.eval(&main, &[])?.into()));
            exports.push(round.export);
        }
        Some(values)
    }
}
// ANCHOR_END: implementation

fn main() -> Result<(), semcheck::Error> {
    for numbers_arguments in [false, true] {
        // ANCHOR: check
        let suite = Suite::default().whole_numbers().cases(300);
        let outcome = suite.check(&mut Runtime { numbers_arguments })?;
        match outcome.verdict {
            semcheck::Verdict::Disagree(why) => println!("{why}\n"),
            verdict => println!("{verdict:?}; {} cases were unsupported", outcome.unsupported),
        }
        // ANCHOR_END: check
    }
    Ok(())
}

#[test]
fn the_fault_is_found_and_its_repair_passes() {
    let check = |numbers_arguments| {
        Suite::default()
            .whole_numbers()
            .cases(120)
            .check(&mut Runtime { numbers_arguments })
            .unwrap()
    };
    let (program, scenario) = check(false).counterexample.unwrap();
    assert_eq!(
        (program.to_string().matches("nbr").count(), scenario.events().unwrap().len()),
        (2, 2)
    );
    assert_eq!(check(true).verdict, semcheck::Verdict::Agree);
}
