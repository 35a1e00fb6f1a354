//! Measures the ordinary generator and shrinker against the planted faults.

use std::time::{Duration, Instant};

use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_generate::{
    Accepts, Case, Options, case, near_miss, shrink, shrink_program, typed_program,
};
use semcheck_standin::{Mutant, accepts};
use semcheck_syntax::{Program, Surface};
use semcheck_types::{System, infer};
use semcheck_values::FaultKind;

use crate::Trial;

/// How the search for one fault went.
#[derive(Clone, Debug)]
pub struct Hunt {
    pub mutant: Mutant,
    /// Up to and including the first that showed it, or else all that were tried.
    pub cases: u64,
    /// Not counting the time to shrink.
    pub time: Duration,
    /// Shrunk; nothing if it survived.
    pub witness: Option<Surface>,
}

/// Case number i is the same for every fault: a generated one, or for a fault in typing a near miss.
pub fn hunt(mutant: Mutant, seed: u64, most_cases: u64) -> Hunt {
    let (started, rngs) = (Instant::now(), (0..most_cases).map(|index| Rng::for_case(seed, index)));
    let mut hunt = Hunt { mutant, cases: 0, time: Duration::ZERO, witness: None };
    let rngs = rngs.inspect(|_| hunt.cases += 1);
    if mutant.is_in_typing() {
        let shows = |program: &Surface| is_misjudged(program, Some(mutant));
        let found = rngs.map(|mut rng| ordinary_near_miss(&mut rng)).find(shows);
        hunt.time = started.elapsed();
        hunt.witness = found.map(|program| shrink_program(program, shows));
    } else {
        let shows = |case: &Case| is_misrun(case, Some(mutant));
        let found = rngs.map(|mut rng| ordinary_case(&mut rng)).find(shows);
        hunt.time = started.elapsed();
        hunt.witness = found.map(|case| shrink(case, shows).program);
    }
    hunt
}

/// As `fuzz` draws them.
fn options() -> Options {
    Options { system: Accepts::Safe, ..Options::default() }
}

pub fn ordinary_case(rng: &mut Rng) -> Case {
    case(rng, &options())
}

pub fn ordinary_near_miss(rng: &mut Rng) -> Surface {
    let program = typed_program(rng, &options());
    near_miss(rng, &program)
}

/// Whether the stand-in gives other values than the reference, or is stuck where that is not.
/// Running into a limit shows nothing.
pub fn is_misrun(case: &Case, mutant: Option<Mutant>) -> bool {
    Trial::of(case).is_some_and(|trial| match trial.values_on_scenario_under(mutant) {
        Ok(values) => values != trial.expected,
        Err(stop) => !matches!(*stop.fault.kind, FaultKind::Limit(_)),
    })
}

/// Whether the stand-in's checker and `hm` give different verdicts.
pub fn is_misjudged(program: &Surface, mutant: Option<Mutant>) -> bool {
    let limits = Limits::default();
    let Ok(program) = Program::resolve(program, &limits) else { return false };
    let right = match infer(&program, System::Hm, &limits) {
        Err(error) if error.is_limit() => return false,
        verdict => verdict.is_ok(),
    };
    accepts(&program, mutant, &limits) == Ok(!right)
}
