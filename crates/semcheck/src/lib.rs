//! An executable reference semantics of the field calculus.
//!
//! This library types a program of the higher-order calculus, runs it, and checks that the
//! operational and denotational semantics agree on it. Everything else is in the `semcheck` command.
//!
//! ```
//! use semcheck::{Program, Scenario, Verdict};
//!
//! let program = Program::new("sum-hood(nbr{uid() + 1})")?;
//! assert_eq!(program.principal_type(), "num");
//!
//! // Devices 0 and 1 fire in turn, twice. Device 0 hears nobody the first time.
//! let scenario = Scenario::stock("line:2", 2)?;
//! assert_eq!(program.run(&scenario)?, ["1", "3", "3", "3"]);
//! assert_eq!(program.check_adequacy(&scenario)?, Verdict::Agree);
//!
//! assert_eq!(Program::new("1 +").unwrap_err().code(), "syntax");
//! # Ok::<(), semcheck::Error>(())
//! ```

#![warn(missing_docs)]

use std::fmt;

use semcheck_diagnostics::{Limits, Source};
use semcheck_harness::hfc::Hfc;
use semcheck_harness::{Engine, Keep, Options, Problem, Subject};

/// A program of the higher-order field calculus that the `hm` or the `safe` system accepts.
#[derive(Clone, Debug)]
pub struct Program(Hfc);

/// The events that a program runs on.
#[derive(Clone, Debug)]
pub struct Scenario(semcheck_events::Scenario);

/// Whether the engines agree on one program and one scenario.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They give the same value at every event.
    Agree,
    /// They differ, or the run is misaligned or ill typed, as the text explains.
    Disagree(String),
    /// A limit was reached, as the text explains.
    Inconclusive(String),
}

/// A program or scenario that is refused, or a run that stops. It prints as the command would show it.
#[derive(Clone, Debug)]
pub struct Error(Problem);

impl Program {
    /// Parses and types source text.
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

    /// The value at each event, as text, in the scenario's order.
    pub fn run(&self, scenario: &Scenario) -> Result<Vec<String>, Error> {
        let run =
            self.0.run(Engine::Fast, &scenario.0, &Options::default(), Keep::All).map_err(Error)?;
        match run.halt {
            Some(halt) => Err(Error(Problem::in_program(halt.diagnostic, &self.0.source))),
            None => Ok(run.in_input_order(&scenario.0)),
        }
    }

    /// Runs every engine that applies, and compares them at every event.
    pub fn check_adequacy(&self, scenario: &Scenario) -> Result<Verdict, Error> {
        let render = |diagnostic: semcheck_diagnostics::Diagnostic| {
            diagnostic.render(Some(&self.0.source), false)
        };
        Ok(match self.0.compare(&scenario.0, &Options::default()).map_err(Error)? {
            semcheck_harness::Verdict::Agree { .. } => Verdict::Agree,
            semcheck_harness::Verdict::Fails(failure) => {
                Verdict::Disagree(render(failure.diagnostic))
            }
            semcheck_harness::Verdict::Inconclusive(why) => Verdict::Inconclusive(render(why)),
        })
    }
}

impl Scenario {
    /// A stock network, such as `line:5` or `grid:4x4`, on which every device fires `rounds` times.
    pub fn stock(network: &str, rounds: u64) -> Result<Scenario, Error> {
        Scenario::opened(network, Some(rounds))
    }

    /// The path of a scenario file, or a scenario as JSON text.
    pub fn open(path_or_json: &str) -> Result<Scenario, Error> {
        Scenario::opened(path_or_json, None)
    }

    fn opened(place: &str, rounds: Option<u64>) -> Result<Scenario, Error> {
        let options = semcheck_events::Options { rounds, ..Default::default() };
        semcheck_events::Scenario::open(place, &options)
            .map(Scenario)
            .map_err(|refusal| Error(refusal.into()))
    }
}

impl Error {
    /// The stable code, such as `syntax`, that the book's table of error codes lists.
    pub fn code(&self) -> &str {
        self.0.diagnostic.code
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.render(false))
    }
}

impl std::error::Error for Error {}
