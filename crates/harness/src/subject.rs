//! What the commands need from a program, whatever its language.

use std::any::Any;
use std::collections::BTreeSet;

use semcheck_diagnostics::{Diagnostic, Limits, Proof, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_syntax::{Name, Program};
use semcheck_values::Reading;

use crate::{Engine, Keep, Options, Problem, Run, Verdict};

/// For each sensor that a program reads, some readings of the right type.
pub type Palette = Vec<(Name, Vec<Reading>)>;

/// A program that has passed its language's static checks.
pub trait Subject: Any + Send + Sync {
    fn source(&self) -> &Source;

    /// In syntax nodes.
    fn size(&self) -> usize;

    /// What to tell the user before running it.
    fn warnings(&self, _limits: &Limits) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The engines that take its language. The first is the default of `run`.
    fn engines(&self, options: &Options) -> Vec<Engine>;

    /// Those of them that a corpus file's expectations bind, unless it names one.
    fn engines_that_must_agree(&self, options: &Options) -> Vec<Engine> {
        self.engines(options)
    }

    fn palette(&self, rng: &mut Rng) -> Palette;

    /// Fails if the scenario does not fit the program, as when a reading has the wrong type.
    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem>;

    /// Runs every engine that applies. Fails as `run` does, and on a missing reading.
    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem>;

    /// The rules that `engine`, or else the language's reference engine, fires on the scenario.
    fn rules_fired(
        &self,
        engine: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem>;

    /// Why `event`, in the order of evaluation, has its value: a derivation, or one proof for each
    /// step of a reduction. A stuck run gives what it has. `.hfc` programs are explained elsewhere.
    fn explain(
        &self,
        _engine: Option<Engine>,
        _scenario: &Scenario,
        _event: usize,
        _options: &Options,
    ) -> Result<Vec<Proof>, Problem> {
        Err(Problem::usage("this engine gives no derivation"))
    }

    /// The events that really take place, if the program can change them, as one that moves does.
    fn enacted(
        &self,
        _scenario: &Scenario,
        _options: &Options,
    ) -> Result<Option<Scenario>, Problem> {
        Ok(None)
    }

    /// Why the program passes its static checks.
    fn explain_type(&self, _limits: &Limits) -> Result<Vec<Proof>, Problem> {
        Err(Problem::usage("this language has no typing derivation"))
    }

    /// Whether a printed value is the one that a corpus file expects.
    fn matches(&self, expected: &str, actual: &str) -> bool {
        let canonical = |text: &str| match Reading::parse(text, &Limits::default()) {
            Reading::Text(text) => text.split_whitespace().collect(),
            data => data.to_string(),
        };
        expected == actual || canonical(expected) == canonical(actual)
    }

    /// The program whose defs a `--sensor` expression may use.
    fn scope(&self) -> Option<&Program> {
        None
    }
}

impl dyn Subject {
    /// The subject as its language's own type.
    pub fn downcast<S: Subject>(&self) -> Option<&S> {
        (self as &dyn Any).downcast_ref()
    }
}
