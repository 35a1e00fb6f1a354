//! What the commands need from a language.

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_search::Verdict;

use crate::conformance::Conformance;
use crate::explain::{Fold, Outline};
use crate::property::Property;
use crate::{Addition, Additions, Engine, Options, Problem, Program, fuzz};

/// A method with a body is one that a language may go without: it then says so.
pub trait Language: Sync {
    fn about(&self) -> &'static About;

    /// The language as `dialect` checks it, if that differs from the default's checks.
    fn in_dialect(&self, _dialect: Option<&str>) -> Option<&'static dyn Language> {
        None
    }

    /// Types the program, or checks that it is well formed if the language has no types.
    fn check(&self, source: &Source, system: Option<&str>, limits: &Limits) -> Checked;

    /// Makes the static checks that running demands. One `engine` alone may demand less.
    fn load(
        &self,
        source: &Source,
        engine: Option<Engine>,
        limits: &Limits,
    ) -> Result<Box<dyn Program>, Problem>;

    /// Why the program passes its static checks.
    fn explain_type(
        &self,
        _source: &Source,
        _system: Option<&str>,
        _fold: Fold,
        _limits: &Limits,
    ) -> Result<Outline, Problem> {
        Err(self.about().lacks("typing derivations"))
    }

    /// A program of about `size` nodes that passes the static checks, for `semcheck gen`.
    fn generate(
        &self,
        rng: &mut Rng,
        size: usize,
        system: Option<&str>,
        with: Additions,
        limits: &Limits,
    ) -> Result<Generated, Problem>;

    /// Those that `semcheck fuzz` can test.
    fn properties(&self) -> Vec<Property>;

    fn fuzzer(&self, request: &fuzz::Request) -> Result<Box<dyn fuzz::Target>, Problem>;

    /// Tests the property that a `property` directive names, on a program that need have no type.
    /// Also gives the program's size. An error with no place is about the name.
    fn replay(
        &self,
        _source: &Source,
        _property: &str,
        _scenario: &Scenario,
        _options: &Options,
    ) -> Result<(Verdict, usize), Diagnostic> {
        Ok((Verdict::Inconclusive(self.about().lacks("`property` directives").diagnostic), 0))
    }

    /// For `conform`, `export` and `faults`.
    fn conformance(&self) -> Result<&'static dyn Conformance, Problem> {
        Err(self.about().lacks("conformance tests"))
    }
}

pub struct About {
    /// Of its files, and so its name in `--language`.
    pub extension: &'static str,
    /// What starts a comment that runs to the end of its line.
    pub comment: &'static str,
    /// What opens and closes a comment that may span lines. These do not nest.
    pub block_comment: Option<[&'static str; 2]>,
    /// What opens and closes a string, which has no escapes.
    pub quote: Option<&'static str>,
    /// Names the way in which it prints values. Programs can be compared only if they share it.
    pub values: &'static str,
    pub engines: &'static [Engine],
    pub systems: TypeSystems,
    /// The first is the default.
    pub dialects: &'static [&'static str],
    /// The numbers of the errata whose repairs can be undone.
    pub repairs: &'static [u8],
    /// Those that its generated programs can have.
    pub additions: &'static [Addition],
    /// Whether it can run in a world with a `delay`.
    pub delays_messages: bool,
    /// Whether `--numbers` chooses its arithmetic.
    pub chooses_numbers: bool,
}

/// The names that `--system` takes. A language with one way of checking has none.
pub struct TypeSystems {
    /// The first is the default.
    pub all: &'static [&'static str],
    /// A program runs if any of these accepts it.
    pub for_running: &'static [&'static str],
    /// Further ones, which only give derivations.
    pub for_explaining: &'static [&'static str],
}

impl TypeSystems {
    pub const NONE: TypeSystems = TypeSystems { all: &[], for_running: &[], for_explaining: &[] };
}

impl About {
    /// What starts a line that holds a directive.
    pub fn directive_mark(&self) -> String {
        format!("{}@", self.comment)
    }

    /// `what` is a plural.
    pub fn lacks(&self, what: &str) -> Problem {
        Problem::usage(format!("{what} are not for .{} programs", self.extension))
    }

    /// Fails if a `system` is asked for that is not among the language's own.
    pub fn check_system(&self, system: Option<&str>) -> Result<(), Problem> {
        match system.filter(|system| !self.systems.all.contains(system)) {
            Some(system) => Err(Problem::usage(format!(
                "`--system {system}` is not for .{} programs",
                self.extension
            ))),
            None => Ok(()),
        }
    }
}

/// What `semcheck types` reports of one program.
#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// Nothing if the program is refused, or its language has no types.
    pub main: Option<String>,
    pub defs: Vec<(String, String)>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Checked {
    pub fn refused(error: Diagnostic) -> Checked {
        Checked { errors: vec![error], ..Checked::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generated {
    pub text: String,
    /// In syntax nodes.
    pub size: usize,
}
