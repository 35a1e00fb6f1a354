//! `semcheck check`: a search for a case on which a program breaks what its user claims.

mod exhaustive;
mod judge;

use semcheck_harness::claims::Claims;
use semcheck_harness::{Problem, Program};
use semcheck_search::Campaign;

pub use self::exhaustive::MOST_STATES_OF_A_NETWORK;
use self::judge::Judge;
use crate::search::Search;
use crate::{Bounds, Outcome};

/// A cold start is a history too, and the one that users would try first.
const CHANCE_OF_COLD: f64 = 0.25;

pub fn check(
    program: &dyn Program,
    claims: &Claims,
    bounds: &Bounds,
    campaign: Campaign,
) -> Result<Outcome, Problem> {
    if claims.is_empty() {
        let mut problem = Problem::usage("there is nothing to check");
        let help = "give `--always P`, `--eventually P` or `--settles`, as a flag or a directive";
        problem.diagnostic.helps.push(help.into());
        return Err(problem);
    }
    let formulas = claims.formulas();
    let search = &Search::settling(vec![program], &formulas, bounds)?.with_chance_in_picks();
    let judge = &Judge::new(search, claims, &formulas);
    if bounds.exhaustive && bounds.replay.is_none() {
        return exhaustive::explore(judge, campaign);
    }
    search.try_ways(&[CHANCE_OF_COLD], campaign, |it| judge.case(it), |it| judge.witness(it))
}
