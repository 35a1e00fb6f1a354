//! Full Proto: its device rules, its platform, and the language of the Reference.

mod checks;
mod functions;
mod hood;
mod library;
mod mit;
mod platform;
mod pointwise;
mod recorded;
mod state;
mod trees;
mod variables;

use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Scenario};
use semcheck_proto::{Dialect, Program, Round, Setup, Stop, check, play, read_value, run};
use semcheck_tests::{failed, fired, said};

/// A program and where it runs: by default, five rounds of one device.
struct Case {
    program: Program,
    on: String,
    rounds: Option<u64>,
    dialect: Dialect,
    seed: u64,
    limits: Limits,
}

/// A program that must be well formed.
fn proto(text: &str) -> Case {
    well_formed(text, Dialect::Documents)
}

fn well_formed(text: &str, dialect: Dialect) -> Case {
    let case = unchecked(text).dialect(dialect);
    check(&case.program, dialect, &case.limits).unwrap_or_else(|error| panic!("{text}: {error}"));
    case
}

/// A program whose faults are left to the rules.
fn unchecked(text: &str) -> Case {
    let limits = Limits::default();
    let program =
        Program::from_text(text, &limits).unwrap_or_else(|error| panic!("{text}: {error}"));
    Case {
        program,
        on: "line:1".into(),
        rounds: None,
        dialect: Dialect::Documents,
        seed: 0,
        limits,
    }
}

impl Case {
    fn on(self, place: &str) -> Case {
        Case { on: place.into(), ..self }
    }

    fn rounds(self, rounds: u64) -> Case {
        Case { rounds: Some(rounds), ..self }
    }

    fn dialect(self, dialect: Dialect) -> Case {
        Case { dialect, ..self }
    }

    fn setup(&self) -> Setup<'_> {
        Setup {
            program: &self.program,
            limits: self.limits,
            dialect: self.dialect,
            seed: self.seed,
        }
    }

    fn scenario(&self) -> Scenario {
        let options = Options { rounds: self.rounds, ..Options::default() };
        Scenario::open(&self.on, &options)
            .unwrap_or_else(|refusal| panic!("{}", refusal.diagnostic))
    }

    /// Something of each round, and how the run ends. It reports the rules that fire or fail.
    fn each<T>(&self, part: impl Fn(&Round) -> T) -> (Vec<T>, Result<(), Stop>) {
        let (scenario, mut parts) = (self.scenario(), Vec::new());
        let mut emit = |_, round: &Round| {
            fired(round.fired.names());
            parts.push(part(round));
        };
        let ending = if scenario.trace().is_some() {
            let played = play(&self.setup(), &scenario, &mut emit);
            fired(played.fired.names());
            played.ending
        } else {
            run(&self.setup(), scenario.structure(&self.limits).unwrap(), &mut emit)
        };
        if let Err(Stop { fault, .. }) = &ending
            && let Some(rule) = fault.rule()
        {
            failed(rule.name(), &said(&fault.diagnostic(&self.program)));
        }
        (parts, ending)
    }

    fn texts(&self, text: impl Fn(&Round) -> String) -> Vec<String> {
        let (texts, ending) = self.each(text);
        ending.unwrap_or_else(|stop| panic!("{}", stop.fault.diagnostic(&self.program)));
        texts
    }

    fn values(&self) -> Vec<String> {
        self.texts(|round| round.value.to_string())
    }

    /// `expected` is the values of the last events, with `|` between them.
    fn ends_with(&self, expected: &str) {
        let (values, expected) =
            (self.values(), Vec::from_iter(expected.split('|').map(str::trim)));
        let last = &values[values.len() - expected.len()..];
        assert!(agree(last, &expected, 1e-6), "{last:?} is not {expected:?}");
    }

    /// The same for all events.
    fn gives(&self, expected: &str) {
        assert_eq!(self.values().len(), expected.split('|').count());
        self.ends_with(expected);
    }

    fn stops_with(&self, code: &str) {
        assert_eq!(
            self.each(|_| ()).1.map_err(|stop| stop.fault.diagnostic(&self.program).code),
            Err(code)
        );
    }
}

fn agree(actual: &[String], expected: &[&str], tolerance: f64) -> bool {
    let read = |text| read_value(text, &Limits::default());
    actual.len() == expected.len()
        && actual.iter().zip(expected).all(|(actual, expected)| {
            let values = read(actual).zip(read(expected));
            values.map_or(actual == expected, |(a, b)| a.is_close_to(&b, tolerance))
        })
}
