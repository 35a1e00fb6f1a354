//! The user's own programs, in place of the suite.

use std::sync::Arc;

use semcheck_diagnostics::Limits;
use semcheck_events::Scenario;
use semcheck_harness::Program;
use semcheck_harness::adequacy::generate;
use semcheck_harness::conformance::{Suite, Trial};

/// How many networks are drawn for one case before the program is taken to have none.
const MOST_TRIES: u64 = 20;

pub struct OwnProgram {
    pub program: Box<dyn Program>,
    /// Those that its file or the user names.
    pub scenarios: Vec<Scenario>,
}

/// Each program on its own scenarios, and then on generated ones, the programs taking turns.
pub struct OwnSuite {
    language: Box<dyn Suite>,
    /// Each with a case that is known to be fit to send. There are none if no case is generated.
    programs: Vec<(Box<dyn Program>, Arc<dyn Trial>)>,
    graded: Vec<Arc<dyn Trial>>,
    seed: u64,
    limits: Limits,
    /// The name of each program that has no case, and why.
    pub skipped: Vec<(String, String)>,
}

impl OwnSuite {
    /// The `language`'s suite knows the fragment. A program with no scenario of its own that can be
    /// sent starts with a generated one, if it `generates`.
    pub fn new(
        language: Box<dyn Suite>,
        own: Vec<OwnProgram>,
        seed: u64,
        generates: bool,
        limits: Limits,
    ) -> OwnSuite {
        let (programs, graded, skipped) = Default::default();
        let mut suite = OwnSuite { language, programs, graded, seed, limits, skipped };
        for OwnProgram { program, scenarios } in own {
            let mut trials: Vec<_> = scenarios
                .iter()
                .map(|scenario| suite.language.own(&*program, scenario, &limits))
                .collect();
            if generates && !trials.iter().any(Result::is_ok) {
                trials.push(suite.drawn(&*program, 0));
            }
            let (name, before) = (program.source().name.clone(), suite.graded.len());
            suite.graded.extend(trials.iter().flatten().cloned());
            match (suite.graded.get(before).cloned(), trials.pop()) {
                (Some(fit), _) => suite.programs.extend(generates.then_some((program, fit))),
                (None, last) => {
                    suite.skipped.push((name, last.and_then(Result::err).unwrap_or_default()))
                }
            }
        }
        suite
    }

    fn drawn(&self, program: &dyn Program, turn: u64) -> Result<Arc<dyn Trial>, String> {
        let draw = |tries| {
            // An odd stride lets the generator's kinds of network, which go by the index, take turns.
            let index = turn.wrapping_mul(MOST_TRIES + 1).wrapping_add(tries);
            self.language.own(program, &generate(program, self.seed, index), &self.limits)
        };
        (1..MOST_TRIES).fold(draw(0), |found, tries| found.or_else(|_| draw(tries)))
    }
}

impl Suite for OwnSuite {
    fn graded(&self) -> &[Arc<dyn Trial>] {
        &self.graded
    }

    fn generated(&self, index: u64) -> Option<Arc<dyn Trial>> {
        let count = self.programs.len() as u64;
        let (program, fit) = &self.programs[index.checked_rem(count)? as usize];
        Some(self.drawn(&**program, 1 + index / count).unwrap_or_else(|_| fit.clone()))
    }
}
