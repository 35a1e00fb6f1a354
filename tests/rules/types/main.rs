//! The type systems, rule by rule.

mod builtins;
mod limits;
mod messages;
mod refined;
mod rules;
mod values;

use semcheck_diagnostics::Limits;
use semcheck_tests::{failed, fired, program, said};
use semcheck_types::{System, accepts, derive, infer};

/// The principal type, or the code of the error.
fn outcome(system: System, text: &str) -> String {
    let program = program(text);
    match derive(&program, system, &Limits::default()) {
        Ok(proof) => fired(proof.rules()),
        Err(refusal) => failed(refusal.rule, &said(&refusal.error)),
    }
    let inferred = infer(&program, system, &Limits::default());
    assert_eq!(accepts(&program, system, &Limits::default()), inferred.is_ok());
    match inferred {
        Ok(typing) => typing.main.to_string(),
        Err(error) => error.code.into(),
    }
}

fn hm(text: &str) -> String {
    outcome(System::Hm, text)
}

fn safe(text: &str) -> String {
    outcome(System::Safe, text)
}

fn mono(text: &str) -> String {
    outcome(System::Mono, text)
}
