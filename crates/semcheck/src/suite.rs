//! `semcheck conform`, for an implementation in the caller's own process.

use semcheck_conform::{Breach, Diagnosis, Plan, Reply, examine};
use semcheck_harness::conformance::Trial;
use semcheck_hfc_language::HfcLanguage;
use semcheck_search::{Campaign, guarded};

use crate::{Error, Program, Scenario, Value, Verdict};

/// An implementation of the calculus, to be tested.
pub trait Implementation: Send {
    /// The value at each event, in order, starting from devices with no past. Nothing if the
    /// program needs what the implementation lacks, which counts as inconclusive. A panic is a failure.
    fn run(&mut self, program: &Program, scenario: &Scenario) -> Option<Vec<Value>>;
}

/// The cases of `semcheck conform`: the graded suite, and then generated ones. Each method is the
/// flag of its name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Suite(pub(crate) Plan);

/// How an implementation fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conformance {
    /// It is inconclusive if no case was supported. Agreement is testing, not proof.
    pub verdict: Verdict,
    /// How many cases were tried, up to the first that failed.
    pub cases: u64,
    /// How many of them the implementation did not support.
    pub unsupported: u64,
    /// The first case that failed, shrunk.
    pub counterexample: Option<(Program, Scenario)>,
}

impl Suite {
    /// How many cases to try; 2,000 unless this is called.
    pub fn cases(mut self, cases: u64) -> Suite {
        self.0.cases = cases;
        self
    }

    /// The seed of the generated cases.
    pub fn seed(mut self, seed: u64) -> Suite {
        self.0.seed = seed;
        self
    }

    /// Leaves out a construct or a built-in, such as `higher-order` or `pick-hood`.
    pub fn without(mut self, feature: &str) -> Suite {
        self.0.fragment.without.push(feature.into());
        self
    }

    /// Keeps to small whole numbers.
    pub fn whole_numbers(mut self) -> Suite {
        self.0.fragment.whole_numbers = true;
        self
    }

    /// Takes numbers within this relative error, and leaves out the cases that rounding decides.
    pub fn tolerance(mut self, error: f64) -> Suite {
        self.0.fragment.tolerance = error;
        self
    }

    /// Asks until a case fails, and shrinks that. It is an error to leave out a feature that does not exist.
    pub fn check(&self, implementation: &mut impl Implementation) -> Result<Conformance, Error> {
        let outcome =
            examine(&HfcLanguage, &self.0, &mut [InProcess(implementation)], Campaign::default())
                .map_err(Error)?;
        let (report, found) = (&outcome.report, outcome.diagnoses.first());
        let counterexample = found.map(|Diagnosis { trial, .. }| case_of(&**trial));
        let verdict = match (report.counterexamples.first(), &counterexample) {
            (Some(finding), Some((program, scenario))) => {
                Verdict::Disagree(format!("{}\n{program}\n{scenario}", finding.message))
            }
            _ if report.cases == report.inconclusive => {
                Verdict::Inconclusive("no case was supported".into())
            }
            _ => Verdict::Agree,
        };
        Ok(Conformance {
            verdict,
            cases: report.cases,
            unsupported: report.inconclusive,
            counterexample,
        })
    }
}

pub(crate) fn case_of(trial: &dyn Trial) -> (Program, Scenario) {
    let program = Program::new(trial.text()).expect("the reference has run it");
    (program, Scenario(trial.structure().clone().into()))
}

struct InProcess<'a, I>(&'a mut I);

impl<I: Implementation> semcheck_conform::Implementation for InProcess<'_, I> {
    fn answer(&mut self, trial: &dyn Trial) -> Reply {
        let (program, scenario) = case_of(trial);
        match guarded(|| self.0.run(&program, &scenario)) {
            Ok(Some(values)) => Reply::Values(values.iter().map(Value::to_string).collect()),
            Ok(None) => Reply::Unsupported(String::new()),
            Err(panic) => Reply::Broken(Breach {
                what: format!("ends in {}", panic.kind),
                log: String::new(),
                is_slow: false,
            }),
        }
    }
}
