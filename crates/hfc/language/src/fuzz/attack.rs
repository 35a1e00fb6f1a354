//! Programs that were not built by the rules of `safe`, for it to accept by mistake.

use semcheck_events::Rng;
use semcheck_generate::{
    Accepts, Case, Features, Options, near_miss, scenario_for, typed_program, untyped_program,
};
use semcheck_search::Verdict;
use semcheck_syntax::{Program, Surface};
use semcheck_types::{System, accepts};

use super::properties::value_trees;
use super::{Tester, undecided};

const MOST_DRAWS: usize = 8;

/// A program that may have no type: built by the looser rules of `hm` or `mono`, which let a
/// polymorphic def or one lambda's text capture at several types; or edited; or made at random.
fn suspect(tester: &Tester, rng: &mut Rng, usual: &Surface) -> Surface {
    let looser =
        |rng: &mut Rng, system| typed_program(rng, &Options { system, ..tester.generator() });
    match rng.below(10) {
        0 | 1 => looser(rng, Accepts::Hm),
        2 => looser(rng, Accepts::Mono),
        3 | 4 => {
            let program = looser(rng, Accepts::Hm);
            near_miss(rng, &program)
        }
        5..8 => near_miss(rng, usual),
        _ => {
            let size = rng.between(4, tester.size.clamp(4, 24));
            untyped_program(rng, size)
        }
    }
}

pub(super) fn maybe_typed(tester: &Tester, rng: &mut Rng, usual: &Case) -> Option<Case> {
    let program =
        if rng.chance(0.25) { usual.program.clone() } else { suspect(tester, rng, &usual.program) };
    Some(Case { scenario: scenario_for(rng, &program, Features::NONE), program })
}

pub(super) fn accepted_by_safe(tester: &Tester, rng: &mut Rng, usual: &Case) -> Option<Case> {
    let limits = &tester.options.limits;
    let is_accepted = |program: &Surface| {
        Program::resolve(program, limits).is_ok_and(|it| accepts(&it, System::Safe, limits))
    };
    let program =
        (0..MOST_DRAWS).map(|_| suspect(tester, rng, &usual.program)).find(is_accepted)?;
    Some(Case { scenario: scenario_for(rng, &program, Features::NONE), program })
}

pub(super) fn is_sound(tester: &Tester, case: &Case) -> Verdict {
    let safe = tester.with_system(System::Safe);
    let Ok(outcome) = safe.theorems(case, &mut ()) else { return undecided() };
    match outcome.failure {
        Some(failure) => {
            Verdict::fails(failure.property, safe.explain(case).unwrap_or(failure.kind))
        }
        None if outcome.comparison.over_limit.is_some() => undecided(),
        None => value_trees(&safe, case),
    }
}
