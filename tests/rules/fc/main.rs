//! The 2013 field calculus.

mod paper;
mod reduction;
mod syntax;
mod well_formedness;

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::{Options, Scenario};
use semcheck_fc::{Order, Program, Run, WellFormed};
use semcheck_tests::{failed, fired, said};

fn parse(text: &str) -> Program {
    Program::from_text(text, &Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// A stock network, or JSON.
fn scenario(place: &str, rounds: u64) -> Scenario {
    let rounds = (!place.starts_with('{')).then_some(rounds);
    Scenario::open(place, &Options { rounds, ..Options::default() }).unwrap()
}

/// The values at all events, or the error that stops the run. The program is not checked first.
fn run_within(text: &str, scenario: &Scenario, limits: &Limits) -> Result<String, Diagnostic> {
    let (program, structure) = (parse(text), scenario.structure(limits).unwrap());
    let mut run = Run::new(&program, structure, limits, Order::LeftToRight);
    let next_value = |_| match run.advance_noting(|rule| fired([rule.name()])) {
        Ok(finished) => {
            finished.check_domains(&program).unwrap();
            Ok(finished.value().show_data().to_string())
        }
        Err(failure) => {
            failed(failure.rule.name(), &said(&failure.diagnostic));
            Err(failure.diagnostic)
        }
    };
    Ok((0..structure.len()).map(next_value).collect::<Result<Vec<_>, _>>()?.join("; "))
}

fn values(text: &str, place: &str, rounds: u64) -> String {
    run_within(text, &scenario(place, rounds), &Limits::default())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The code of the error that stops a lone device, and the text at which it points.
fn stops(text: &str) -> (&'static str, &str) {
    blamed(text, &run_within(text, &scenario("line:1", 1), &Limits::default()).unwrap_err())
}

fn blamed<'a>(text: &'a str, error: &Diagnostic) -> (&'static str, &'a str) {
    (error.code, error.span().map_or("", |span| &text[span.range()]))
}

fn check(text: &str) -> Result<WellFormed, (&'static str, &str)> {
    let checked = parse(text).check(&Limits::default()).map_err(|failure| {
        failed(failure.rule.name(), &said(&failure.diagnostic));
        blamed(text, &failure.diagnostic)
    })?;
    checked.derivations().iter().for_each(|proof| fired(proof.rules()));
    Ok(checked)
}
