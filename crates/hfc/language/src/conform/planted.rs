//! Measures the ordinary generator and shrinker against the planted faults.

use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_generate::{
    Accepts, Case, Options, case, near_miss, shrink, shrink_program, typed_program,
};
use semcheck_harness::Generated;
use semcheck_harness::conformance::Exposure;
use semcheck_standin::{Mutant, accepts};
use semcheck_syntax::{Program, Surface};
use semcheck_types::{System, infer};
use semcheck_values::FaultKind;

use super::Trial;

/// Draws a generated case, or for a fault in typing a near miss, whichever the fault is.
pub(super) fn expose(mutant: Mutant, rng: &mut Rng) -> Option<Exposure> {
    if mutant.is_in_typing() {
        let shows = move |program: &Surface| is_misjudged(program, Some(mutant));
        let program = Some(ordinary_near_miss(rng)).filter(shows)?;
        Some(Box::new(move |shrinker| one_line(&shrink_program(program, shrinker, shows))))
    } else {
        let shows = move |case: &Case| is_misrun(case, Some(mutant));
        let case = Some(ordinary_case(rng)).filter(shows)?;
        Some(Box::new(move |shrinker| one_line(&shrink(case, shrinker, shows).program)))
    }
}

fn one_line(program: &Surface) -> Generated {
    Generated { text: program.to_string(), size: program.size() }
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
