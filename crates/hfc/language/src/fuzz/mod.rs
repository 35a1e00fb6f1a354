//! The search in the higher-order field calculus.

mod attack;
mod coverage;
mod damage;
mod equality;
mod exhaustive;
mod laws;
mod programs;
mod properties;
mod replay;
#[cfg(test)]
mod tests;
mod theorems;

use std::cmp;

use semcheck_events::{Rng, Shape};
use semcheck_generate::{Accepts, Case, case, shrink, wide};
use semcheck_harness::fuzz::{
    Bound, DEFAULT_SIZE, Request, Shrink, Tally, Target, Witness, tightened,
};
use semcheck_harness::property::{Selection, fingerprint};
use semcheck_harness::{Errata, Options, Problem};
use semcheck_search::{Failure, NO_PANIC, Shrinker, Verdict, guarded};
use semcheck_types::System;
use semcheck_values::Reads;

use crate::repairs;
use damage::Damaged;
use exhaustive::Exhaustive;
pub use programs::checked_program;
pub use properties::all_properties;
use properties::{CHECKS, Check, THEOREMS};
pub use replay::replay;

/// If a shrunk program is larger than this, so many cases of this size are tried as well.
const SMALL_SIZE: usize = 18;
const MOST_FRESH_STARTS: u64 = 2000;
/// A wide case costs as much as dozens of others. A prime, so that every shard and property gets some.
const WIDE_EVERY: u64 = 499;
const DEFAULT_EXHAUSTIVE_SIZE: usize = 6;

/// Random programs on random traces and event structures, or else all the small ones.
pub struct Fuzzer {
    tester: Tester,
    selection: Selection,
    exhaustive: Option<Exhaustive>,
}

/// What every test of a case needs.
#[derive(Clone, Copy)]
struct Tester {
    options: Options,
    /// The system whose programs the theorems are claimed of.
    system: System,
    size: usize,
}

impl Fuzzer {
    /// Unless the request names some, it has all properties; but only Theorems 6.1 and 6.2 where
    /// these are known to fail, since the rest would only say so again.
    pub fn new(request: &Request, system: System) -> Result<Fuzzer, Problem> {
        let is_sound = request.options.as_published == Errata::NONE && system == System::Safe;
        let selection = match request.properties.as_slice() {
            [] if request.exhaustive || !is_sound => Selection::usual(THEOREMS),
            names => Selection::named(&all_properties(), names)?,
        };
        let size = request.size.unwrap_or(match (request.exhaustive, request.time) {
            (false, _) => DEFAULT_SIZE,
            (true, None) => DEFAULT_EXHAUSTIVE_SIZE,
            // Given only a time, it goes as far as it can.
            (true, Some(_)) => Exhaustive::MOST_NODES,
        });
        let tester = Tester::new(&request.options, system, size);
        let shape =
            Shape { devices: request.devices.unwrap_or(2), events: request.events.unwrap_or(3) };
        let exhaustive = request.exhaustive.then(|| Exhaustive::new(tester, shape)).transpose()?;
        Ok(Fuzzer { tester, selection, exhaustive })
    }
}

impl Target for Fuzzer {
    fn properties(&self) -> &Selection {
        &self.selection
    }

    fn rules(&self) -> Vec<&'static str> {
        coverage::rules(repairs(&self.tester.options)).collect()
    }

    fn exercises(&self) -> Vec<&'static str> {
        coverage::EXERCISES.into()
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Shrink<'_>)> {
        let mut try_all =
            |(case, number)| self.tester.try_all(case, number, &self.selection, tally);
        match &self.exhaustive {
            Some(all) => all.cases(index).flat_map(try_all).collect(),
            None => {
                let rng = &mut Rng::for_case(self.tester.options.seed, index);
                let is_wide =
                    index % WIDE_EVERY == WIDE_EVERY - 1 && self.tester.size >= DEFAULT_SIZE;
                try_all((if is_wide { wide::case(rng) } else { self.tester.draw(rng) }, index))
            }
        }
    }

    fn indices(&self, cases: Option<u64>) -> Result<Option<u64>, Problem> {
        self.exhaustive.as_ref().map(|all| all.indices(cases)).transpose()
    }

    fn bound(&self, next: u64) -> Option<Bound> {
        self.exhaustive.as_ref().map(|all| all.bound(next))
    }
}

impl Tester {
    fn new(options: &Options, system: System, size: usize) -> Tester {
        Tester { options: tightened(options, size), system, size }
    }

    fn generator(&self) -> semcheck_generate::Options {
        let system = rules_of(self.system);
        semcheck_generate::Options { size: self.size, system, ..Default::default() }
    }

    fn draw(&self, rng: &mut Rng) -> Case {
        case(rng, &self.generator())
    }

    /// Tests what is due on the case of this index, or on what a property makes from it.
    fn try_all(
        &self,
        case: Case,
        index: u64,
        selection: &Selection,
        tally: &mut Tally,
    ) -> Vec<(Failure, Shrink<'_>)> {
        let rng_for = |name| Rng::for_case(self.options.seed ^ fingerprint(name), index);
        let shrinking = |case| -> Shrink {
            Box::new(|failure, shrinker| self.witness(case, failure, shrinker))
        };
        let (mut failures, mut decided) = (Vec::new(), false);
        for check in CHECKS.iter().filter(|check| selection.is_due(check.property.name, index)) {
            let drawn = (check.draw)(self, &mut rng_for(check.property.name), &case);
            match drawn.map(|drawn| (self.test(check, &drawn), drawn)) {
                None | Some((Verdict::Inconclusive(_), _)) => {
                    tally.undecided(check.property.name);
                    continue;
                }
                Some((verdict, drawn)) => {
                    failures.extend(verdict.failure().map(|it| (it, shrinking(drawn))))
                }
            }
            tally.checked(check.property.name);
            decided = true;
        }
        if selection.is_due(NO_PANIC, index) {
            let damaged = Damaged::draw(&mut rng_for(NO_PANIC), &case);
            if let Err(panic) = guarded(|| damaged.run(&self.options)) {
                failures.push((
                    panic,
                    Box::new(|it, shrinker| damaged.witness(it, &self.options, shrinker)),
                ));
            }
            tally.checked(NO_PANIC);
            decided = true;
        }
        if THEOREMS.iter().any(|theorem| selection.has(theorem.name)) {
            let failure = guarded(|| self.try_theorems(&case, index, selection, tally))
                .unwrap_or_else(|panic| {
                    tally.case(0);
                    Some(panic)
                });
            failures.extend(failure.map(|failure| (failure, shrinking(case))));
        } else if decided {
            tally.case(case.scenario.len());
        } else {
            tally.inconclusive("the property does not apply");
        }
        failures
    }

    fn test(&self, check: &Check, case: &Case) -> Verdict {
        match guarded(|| (check.test)(self, case)) {
            Ok(Verdict::Fails(failure)) => {
                Verdict::Fails(Failure { property: check.property.name, ..failure })
            }
            outcome => outcome.unwrap_or_else(Verdict::Fails),
        }
    }

    /// The check, if it is not one of the theorems, by which the case fails in this way.
    fn failing_check(
        &self,
        case: &Case,
        failure: &Failure,
    ) -> Option<Option<(&'static Check, Failure)>> {
        let is_panic = failure.property == NO_PANIC;
        if is_panic || THEOREMS.iter().any(|theorem| theorem.name == failure.property) {
            let found = guarded(|| self.theorems(case, &mut ()).ok()?.failure).unwrap_or_else(Some);
            if found.is_some_and(|found| found.is_like(failure)) {
                return Some(None);
            }
        }
        let mut suspects =
            CHECKS.iter().filter(|check| is_panic || check.property.name == failure.property);
        suspects.find_map(|check| {
            let found = self.test(check, case).failure().filter(|found| found.is_like(failure))?;
            Some(Some((check, found)))
        })
    }

    fn witness(&self, case: Case, failure: &Failure, shrinker: &Shrinker) -> Witness {
        let fails = |case: &Case| self.failing_check(case, failure).is_some();
        let mut case = shrink(case, shrinker, fails);
        // Shrinking can stall, and a common failure is quick to meet again in a small case.
        let small = Tester { size: SMALL_SIZE, ..*self };
        let mut fresh = (0..MOST_FRESH_STARTS)
            .map(|index| small.draw(&mut Rng::for_case(!self.options.seed, index)));
        while (case.program.size() > SMALL_SIZE || case.scenario.len() > 3)
            && let Some(other) = shrinker.first_failing(&mut fresh, fails)
        {
            case = cmp::min_by_key(case, shrink(other, shrinker, fails), |case| {
                case.program.size() + 4 * case.scenario.len()
            });
        }
        let program = format!("{:#}", case.program);
        let mut directives = replay::refusals(&program, &self.options.limits);
        let failing_check = self.failing_check(&case, failure).flatten();
        if failing_check.is_none() && !directives.is_empty() {
            // Only `mono` accepts it, so `adequacy` would not run it unasked.
            directives.push("property: value-trees".into());
        }
        let message = match failing_check {
            Some((check, found)) => {
                directives.push(format!("property: {}", check.property.name));
                found.diagnostic.message.clone()
            }
            None => guarded(|| self.explain(&case))
                .ok()
                .flatten()
                .unwrap_or_else(|| failure.kind.clone()),
        };
        Witness {
            program,
            size: case.program.size(),
            reads: self.link(&case.program, &case.scenario).map_or(Reads::ALL, |it| it.reads()),
            scenario: Some(case.scenario),
            message,
            directives,
        }
    }
}

fn rules_of(system: System) -> Accepts {
    match system {
        System::Hm => Accepts::Hm,
        System::Safe => Accepts::Safe,
        System::Mono => Accepts::Mono,
    }
}

fn undecided() -> Verdict {
    Verdict::undecided("a premise of the property does not hold, or a limit was reached")
}
