//! Programs of the higher-order field calculus.

use std::collections::BTreeMap;
use std::fmt;

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_harness::{Options, Problem, Program as _};
use semcheck_hfc_language::{self as hfc, Hfc};

use crate::syntax::Tree;
use crate::{Def, Error, Expr, Scenario, Value, Verdict};

/// A program of the higher-order field calculus that the `hm` or the `safe` system accepts. It
/// prints as its source text.
#[derive(Clone)]
pub struct Program(pub(crate) Hfc);

impl Program {
    /// Parses and types source text. The paths of its imports are taken from the current folder.
    pub fn new(text: &str) -> Result<Program, Error> {
        let source = Source::new("<program>", text);
        Hfc::new(&source, &Limits::default())
            .map(Program)
            .map_err(|error| Error(Problem::in_program(error, &source)))
    }

    /// The type of the main expression: in `safe`, or in `hm` if only that accepts it.
    pub fn principal_type(&self) -> String {
        self.0.typing.main.to_string()
    }

    /// Its defs, those that it imports first.
    pub fn defs(&self) -> Vec<Def> {
        self.0.program.defs().iter().map(|def| Tree(&self.0.program).def(def)).collect()
    }

    /// Its main expression.
    pub fn main(&self) -> Expr {
        Tree(&self.0.program).expr(self.0.program.main)
    }

    /// The tree of each [`Value::Function`] among the readings that the program can read, by its
    /// text. Their tags can be compared with the program's.
    pub fn injected(&self, scenario: &Scenario) -> Result<BTreeMap<String, Expr>, Error> {
        let program = self.0.bind(&scenario.0, &Limits::default()).map_err(Error)?.program;
        let texts = scenario.0.readings().into_iter().map(|(_, reading, _)| reading.to_string());
        let tree =
            |text: String| program.code_of(&text).map(|code| (text, Tree(&program).expr(code)));
        Ok(texts.filter_map(tree).collect())
    }

    /// The value at each event, as text, in the scenario's order.
    pub fn run(&self, scenario: &Scenario) -> Result<Vec<String>, Error> {
        self.results(scenario, |value, program| value.show(program).to_string())
    }

    /// The value at each event, in the scenario's order.
    pub fn values(&self, scenario: &Scenario) -> Result<Vec<Value>, Error> {
        let values = self.results(scenario, |value, program| Value::of(value, program, 0))?;
        values.into_iter().collect::<Result<_, _>>().map_err(|over| Error(over.into()))
    }

    fn results<T>(
        &self,
        scenario: &Scenario,
        keep: impl Fn(&semcheck_values::Value, &semcheck_syntax::Program) -> T,
    ) -> Result<Vec<T>, Error> {
        let (options, mut results) = (Options::default(), Vec::new());
        let hfc::Bound { program, typing } =
            self.0.bind(&scenario.0, &options.limits).map_err(Error)?;
        let setup = hfc::setup_of(&options, &program);
        let ending = hfc::run(hfc::FAST, &setup, &scenario.0, &mut |_, value| {
            results.push(keep(value, &program))
        });
        match hfc::halt(&ending, &program, &typing) {
            Some(halt) => Err(Error(Problem::in_program(halt.diagnostic, &self.0.source))),
            None => Ok(scenario.in_input_order(results)),
        }
    }

    /// Runs every engine that applies, and compares them at every event.
    pub fn check_adequacy(&self, scenario: &Scenario) -> Result<Verdict, Error> {
        let render = |diagnostic: Diagnostic| diagnostic.render(Some(&self.0.source), false);
        Ok(match self.0.compare(&scenario.0, &Options::default()).map_err(Error)? {
            semcheck_search::Verdict::Holds { .. } => Verdict::Agree,
            semcheck_search::Verdict::Fails(failure) => {
                Verdict::Disagree(render(failure.diagnostic))
            }
            semcheck_search::Verdict::Inconclusive(why) => Verdict::Inconclusive(render(why)),
        })
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.source.text)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Program({self})")
    }
}
