//! The greedy shrinker, and the one rule by which it gives up.

use std::cell::Cell;

use semcheck_diagnostics::Meter;
use semcheck_diagnostics::alarm::unless_interrupted;

use crate::Watcher;

/// How many cheap tries one counterexample is worth.
const BUDGET: usize = 100_000;

/// A try is cheap up to this many steps of evaluation. Beyond them, a few steps cost as much as a try.
const CHEAP_STEPS: u64 = 100_000;
const STEPS_PER_TRY: u64 = 200;

pub struct Shrinker<'a> {
    budget: Cell<usize>,
    watcher: &'a dyn Watcher,
}

impl Default for Shrinker<'_> {
    fn default() -> Self {
        Shrinker::new(&())
    }
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(watcher: &'a dyn Watcher) -> Shrinker<'a> {
        Shrinker { budget: BUDGET.into(), watcher }
    }

    /// Moves to the first of the `smaller` cases that still fails, for as long as there is one.
    pub fn shrink<T, I: IntoIterator<Item = T>>(
        &self,
        mut case: T,
        mut smaller: impl FnMut(&T) -> I,
        mut fails: impl FnMut(&T) -> bool,
    ) -> T {
        while let Some(next) = self.first_failing(smaller(&case), &mut fails) {
            case = next;
        }
        case
    }

    /// One step, for a search that chooses what to try next by what failed last.
    pub fn first_failing<T>(
        &self,
        cases: impl IntoIterator<Item = T>,
        mut fails: impl FnMut(&T) -> bool,
    ) -> Option<T> {
        let cases = cases.into_iter().take_while(|_| !self.has_given_up());
        let try_case = |case: &T| {
            let (has_failed, steps) = Meter::count(|| fails(case));
            let tries = 1 + steps.saturating_sub(CHEAP_STEPS) / STEPS_PER_TRY;
            self.spend(usize::try_from(tries).unwrap_or(BUDGET));
            has_failed
        };
        unless_interrupted(|| { cases }.find(try_case)).flatten()
    }

    /// For a try that costs as much as this many cheap ones.
    pub fn spend(&self, tries: usize) {
        self.budget.set(self.budget.get().saturating_sub(tries));
    }

    pub fn has_given_up(&self) -> bool {
        self.budget.get() == 0 || self.watcher.is_interrupted()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_ends_where_no_smaller_case_fails() {
        assert_eq!(Shrinker::default().shrink(100, |&it| [it / 2, it - 1], |&it| it > 10), 11);
    }

    #[test]
    fn a_costly_try_counts_as_many() {
        let costly = |_: &i32| {
            Meter::new(&Default::default()).spend(CHEAP_STEPS + 999 * STEPS_PER_TRY).is_ok()
        };
        assert_eq!(Shrinker::default().shrink(500, |&it| [it - 1], costly), 400);
    }

    #[test]
    fn it_gives_up_when_its_budget_is_spent() {
        let shrinker = Shrinker::default();
        shrinker.spend(BUDGET - 3);
        assert_eq!(shrinker.shrink(100, |&it| [it - 1], |_| true), 97);
    }
}
