//! What the rule-by-rule tests share.
//!
//! A test starts with `let _claim = claim("E-NBR");`. Whatever it runs an engine through passes
//! the rules of the engine's derivation to [`fired`], and the test fails if its own is not among them.
//! Likewise `claim_failure` fails unless an engine stopped at that rule, and in that way.
//!
//! Internal to semcheck: no stable API.

pub mod device;
mod ways;

use std::cell::RefCell;
use std::collections::BTreeSet;

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_syntax::Program;
use semcheck_values::Linked;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Fired,
    /// In one of the ways that the rule lists or, if none fits, with the words of the engine.
    Failed(String),
}

thread_local! {
    static SEEN: RefCell<BTreeSet<(Outcome, String)>> = RefCell::default();
}

/// Checks, when it goes out of scope, that the test did what it claimed.
#[must_use]
pub struct Claim(Outcome, &'static str);

/// The test makes `rule` fire.
pub fn claim(rule: &'static str) -> Claim {
    assert!(semcheck_spec::rule(rule).is_some(), "there is no rule {rule}");
    SEEN.take();
    Claim(Outcome::Fired, rule)
}

/// The test makes `rule` fail in the `way` that the specification lists.
pub fn claim_failure(rule: &'static str, way: &str) -> Claim {
    let listed =
        semcheck_spec::rule(rule).is_some_and(|rule| rule.fails.iter().any(|known| known == way));
    assert!(listed, "the specification does not list `{way}` as a way for {rule} to fail");
    SEEN.take();
    Claim(Outcome::Failed(way.into()), rule)
}

/// Records the rules that an engine says it used.
pub fn fired<'a>(rules: impl IntoIterator<Item = &'a str>) {
    SEEN.with_borrow_mut(|seen| {
        seen.extend(rules.into_iter().map(|rule| (Outcome::Fired, rule.into())))
    });
}

/// Records the rule at which an engine says it stopped. What it `said` is the way of failing as the
/// specification lists it, or else an error that [`ways`] can tell the way from.
pub fn failed(rule: &str, said: &str) {
    let way = ways::way_of(rule, said).unwrap_or(said);
    SEEN.with_borrow_mut(|seen| seen.insert((Outcome::Failed(way.into()), rule.into())));
}

/// An error as [`failed`] takes it.
pub fn said(error: &Diagnostic) -> String {
    format!("{}: {}", error.code, error.message)
}

impl Drop for Claim {
    fn drop(&mut self) {
        let (Claim(outcome, rule), seen) = (self, SEEN.take());
        let kept = seen.contains(&(outcome.clone(), rule.to_string()));
        assert!(
            kept || std::thread::panicking(),
            "the test claims {outcome:?} of {rule}, but saw {seen:?}"
        );
    }
}

/// Parses and resolves, but does not type, a program of the higher-order calculus.
pub fn program(text: &str) -> Linked {
    Linked::new(
        Program::from_text(text, &Limits::default()).unwrap_or_else(|error| panic!("{error}")),
    )
}
