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

use semcheck_events::Rng;
use semcheck_generate::{Accepts, Case, Features, case, shrink};
use semcheck_harness::{Language, Options, Problem};

use semcheck_types::System;
use semcheck_values::Repairs;

use crate::campaign::{MOST_SHRINKS, tightened};
use crate::property::fingerprint;
use crate::{Failure, NO_PANIC, Selection, Tally, Target, Witness, guarded};
use damage::Damaged;
pub use exhaustive::{Bound, Exhaustive};
pub use programs::checked_program;
pub use properties::all_properties;
use properties::{CHECKS, Check, THEOREMS, Verdict};
pub use replay::replay;

/// If a shrunk program is larger than this, so many cases of this size are tried as well.
const SMALL_SIZE: usize = 18;
const MOST_FRESH_STARTS: u64 = 2000;

/// Random programs on random traces and event structures.
pub struct Random {
    tester: Tester,
    selection: Selection,
}

/// What every test of a case needs.
#[derive(Clone, Copy)]
struct Tester {
    options: Options,
    /// The system whose programs the theorems are claimed of.
    system: System,
    size: usize,
}

pub enum Specimen {
    Case(Case),
    Damaged(Damaged),
}

impl Random {
    /// With no `names`, all properties; but only Theorems 6.1 and 6.2 where these are known to
    /// fail, since the rest would only say so again.
    pub fn new(
        options: &Options,
        system: System,
        size: usize,
        names: &[String],
    ) -> Result<Random, Problem> {
        let selection = match names {
            [] if options.repairs == Repairs::ALL && system == System::Safe => {
                Selection::usual(all_properties())
            }
            [] => Selection::usual(THEOREMS),
            _ => Selection::named(&all_properties(), names)?,
        };
        Ok(Random { tester: Tester::new(options, system, size), selection })
    }
}

impl Target for Random {
    type Case = Specimen;

    fn language(&self) -> Language {
        Language::Hfc
    }

    fn properties(&self) -> &Selection {
        &self.selection
    }

    fn rules(&self) -> Vec<&'static str> {
        coverage::rules(self.tester.options.repairs).collect()
    }

    fn exercises(&self) -> Vec<&'static str> {
        coverage::EXERCISES.into()
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Specimen)> {
        let case = self.tester.draw(&mut Rng::for_case(self.tester.options.seed, index));
        self.tester.try_all(case, index, &self.selection, tally)
    }

    fn witness(&self, case: Specimen, failure: &Failure, go_on: &dyn Fn() -> bool) -> Witness {
        self.tester.witness(case, failure, go_on)
    }
}

impl Tester {
    fn new(options: &Options, system: System, size: usize) -> Tester {
        Tester { options: tightened(options, size), system, size }
    }

    fn generator(&self) -> semcheck_generate::Options {
        let system = rules_of(self.system);
        semcheck_generate::Options { size: self.size, system, without: Features::NONE }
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
    ) -> Vec<(Failure, Specimen)> {
        let rng_for = |name| Rng::for_case(self.options.seed ^ fingerprint(name), index);
        let (mut failures, mut decided) = (Vec::new(), false);
        for check in CHECKS.iter().filter(|check| selection.is_due(check.property.name, index)) {
            let drawn = (check.draw)(self, &mut rng_for(check.property.name), &case);
            match drawn.map(|drawn| (self.test(check, &drawn), drawn)) {
                None | Some((Ok(false), _)) => {
                    tally.undecided(check.property.name);
                    continue;
                }
                Some((Err((failure, _)), drawn)) => failures.push((failure, Specimen::Case(drawn))),
                Some((Ok(true), _)) => {}
            }
            tally.checked(check.property.name);
            decided = true;
        }
        if selection.is_due(NO_PANIC.name, index) {
            let damaged = Damaged::draw(&mut rng_for(NO_PANIC.name), &case);
            let panic = guarded(|| damaged.run(&self.options)).err();
            failures.extend(panic.map(|failure| (failure, Specimen::Damaged(damaged))));
            tally.checked(NO_PANIC.name);
            decided = true;
        }
        if THEOREMS.iter().any(|theorem| selection.has(theorem.name)) {
            let failure = guarded(|| self.try_theorems(&case, index, selection, tally))
                .unwrap_or_else(|panic| {
                    tally.case(0);
                    Some(panic)
                });
            failures.extend(failure.map(|failure| (failure, Specimen::Case(case))));
        } else if decided {
            tally.case(case.scenario.len());
        } else {
            tally.inconclusive("the property does not apply");
        }
        failures
    }

    /// Whether the property was decided; or how it failed, with a message.
    fn test(&self, check: &Check, case: &Case) -> Result<bool, (Failure, String)> {
        match guarded(|| (check.test)(self, case)) {
            Ok(Verdict::Holds) => Ok(true),
            Ok(Verdict::Undecided) => Ok(false),
            Ok(Verdict::Fails { kind, message }) => {
                Err((Failure { property: check.property.name, kind }, message))
            }
            Err(panic) => Err((panic.clone(), panic.kind)),
        }
    }

    /// The check, if it is not one of the theorems, by which the case fails in this way.
    fn failing_check(
        &self,
        case: &Case,
        failure: &Failure,
    ) -> Option<Option<(&'static Check, String)>> {
        let is_panic = failure.property == NO_PANIC.name;
        if is_panic || THEOREMS.iter().any(|theorem| theorem.name == failure.property) {
            let found = guarded(|| self.theorems(case, &mut ()).ok()?.failure).unwrap_or_else(Some);
            if found.as_ref() == Some(failure) {
                return Some(None);
            }
        }
        let mut suspects =
            CHECKS.iter().filter(|check| is_panic || check.property.name == failure.property);
        suspects.find_map(|check| match self.test(check, case) {
            Err((found, message)) if found == *failure => Some(Some((check, message))),
            _ => None,
        })
    }

    fn witness(&self, specimen: Specimen, failure: &Failure, go_on: &dyn Fn() -> bool) -> Witness {
        let mut tries = 0..MOST_SHRINKS;
        let mut may_try = || go_on() && tries.next().is_some();
        let case = match specimen {
            Specimen::Case(case) => case,
            Specimen::Damaged(damaged) => return damaged.witness(failure, &self.options, may_try),
        };
        let mut fails = |case: &Case| may_try() && self.failing_check(case, failure).is_some();
        let mut case = shrink(case, &mut fails);
        // Shrinking can stall, and a common failure is quick to meet again in a small case.
        let small = Tester { size: SMALL_SIZE, ..*self };
        for index in 0..MOST_FRESH_STARTS {
            if case.program.size() <= SMALL_SIZE && case.scenario.len() <= 3 || !go_on() {
                break;
            }
            let other = small.draw(&mut Rng::for_case(!self.options.seed, index));
            if fails(&other) {
                case = cmp::min_by_key(case, shrink(other, &mut fails), |case| {
                    case.program.size() + 4 * case.scenario.len()
                });
            }
        }
        let program = format!("{:#}", case.program);
        let mut directives = replay::refusals(&program, &self.options.limits);
        let failing_check = self.failing_check(&case, failure).flatten();
        if failing_check.is_none() && !directives.is_empty() {
            // Only `mono` accepts it, so `adequacy` would not run it unasked.
            directives.push("property: value-trees".into());
        }
        let message = match failing_check {
            Some((check, message)) => {
                directives.push(format!("property: {}", check.property.name));
                message
            }
            None => guarded(|| self.explain(&case))
                .ok()
                .flatten()
                .unwrap_or_else(|| failure.kind.clone()),
        };
        Witness {
            program,
            size: case.program.size(),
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
