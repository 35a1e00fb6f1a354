//! The loop over cases. They are tried in parallel and recorded in order, so that what is recorded
//! does not depend on the number of threads.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use semcheck_diagnostics::alarm::{memory_shortages, to_the_end, unless_interrupted};
use semcheck_diagnostics::{Limits, on_a_new_stack};

use crate::Shrinker;

/// How many outcomes may wait for a slow case before them.
const MOST_WAITING: usize = 1024;

/// A search gives up on a program once this many of its first cases have been over a limit.
const TRIED_ALONE: u64 = 4;

/// A front end's view of a search while it runs.
pub trait Watcher: Sync {
    /// Whether to stop as soon as can be, as after Ctrl-C.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// There are `total` steps to come, if that is known, and each is one of the `units`.
    fn begin(&self, _total: Option<u64>, _units: &str) {}

    fn step(&self) {}
}

impl Watcher for () {}

#[derive(Clone, Copy)]
pub struct Campaign<'a> {
    pub jobs: usize,
    pub watcher: &'a dyn Watcher,
    stack_size: usize,
    /// Whether each case is a step for the watcher.
    is_counted: bool,
}

/// On the calling thread alone, with nobody watching.
impl Default for Campaign<'_> {
    fn default() -> Self {
        Campaign::new(1, &(), &Limits::default())
    }
}

struct Ledger<O, R> {
    record: R,
    recorded: u64,
    waiting: BTreeMap<u64, O>,
}

impl<'a> Campaign<'a> {
    pub fn new(jobs: usize, watcher: &'a dyn Watcher, limits: &Limits) -> Campaign<'a> {
        Campaign { jobs: jobs.max(1), watcher, stack_size: limits.stack_size(), is_counted: true }
    }

    /// For the search within each of `parts` that run side by side.
    pub fn divided_among(self, parts: usize) -> Campaign<'a> {
        Campaign { jobs: self.jobs.div_ceil(parts.max(1)), ..self }
    }

    pub fn uncounted(self) -> Campaign<'a> {
        Campaign { is_counted: false, ..self }
    }

    pub fn is_interrupted(&self) -> bool {
        self.watcher.is_interrupted()
    }

    pub fn shrinker(&self) -> Shrinker<'a> {
        Shrinker::new(self.watcher)
    }

    /// Tries cases 0, 1, ... up to `cases`, until `record` breaks or the search is interrupted, and
    /// says how many were recorded. An outcome must depend on its index alone.
    pub fn run<O: Send>(
        &self,
        cases: u64,
        try_case: impl Fn(u64) -> O + Sync,
        record: impl FnMut(u64, O) -> ControlFlow<()> + Send,
    ) -> u64 {
        let (next, has_ended, room) = (AtomicU64::new(0), AtomicBool::new(false), Condvar::new());
        let has_gap = AtomicBool::new(false);
        let ledger = Mutex::new(Ledger { record, recorded: 0, waiting: BTreeMap::new() });
        let lock = || ledger.lock().unwrap_or_else(PoisonError::into_inner);
        // The other threads must not wait for a case that will never be recorded.
        let give_up = || {
            has_gap.store(true, Relaxed);
            drop(lock());
            room.notify_all();
        };
        let try_cases = || {
            while !has_ended.load(Relaxed) && !self.is_interrupted() {
                let Some(index) = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < cases)
                else {
                    return;
                };
                let Some(outcome) = unless_interrupted(|| try_case(index)) else {
                    return give_up();
                };
                let mut ledger = lock();
                let was_full = ledger.waiting.len() >= MOST_WAITING;
                ledger.waiting.insert(index, outcome);
                self.record_in_order(&mut ledger, &has_ended);
                if was_full {
                    room.notify_all();
                }
                drop(room.wait_while(ledger, |it| {
                    it.waiting.len() >= MOST_WAITING
                        && !has_ended.load(Relaxed)
                        && !has_gap.load(Relaxed)
                }));
            }
        };
        let work = || {
            panic::catch_unwind(AssertUnwindSafe(|| to_the_end(try_cases))).unwrap_or_else(
                |panic| {
                    has_ended.store(true, Relaxed);
                    give_up();
                    panic::resume_unwind(panic)
                },
            )
        };
        thread::scope(|scope| {
            // A thread that cannot be started only makes the search slower.
            for _ in 1..cases.min(self.jobs as u64) {
                drop(thread::Builder::new().stack_size(self.stack_size).spawn_scoped(scope, work));
            }
            work();
        });
        lock().recorded
    }

    /// As [`Campaign::run`], but the first few cases are tried one at a time. A user's program may go
    /// over a limit in every case, and then should not take that much memory on every core at once.
    pub fn run_warily<O: Send>(
        &self,
        cases: u64,
        try_case: impl Fn(u64) -> O + Sync,
        mut record: impl FnMut(u64, O) -> ControlFlow<()> + Send,
    ) -> u64 {
        let (first, mut flow) = (cases.min(TRIED_ALONE), ControlFlow::Continue(()));
        let ran = Campaign { jobs: 1, ..*self }.run(first, &try_case, |index, outcome| {
            flow = record(index, outcome);
            flow
        });
        if ran < first || flow.is_break() {
            return ran;
        }
        ran + self.run(
            cases - ran,
            |index| try_case(ran + index),
            |index, it| record(ran + index, it),
        )
    }

    fn record_in_order<O>(
        &self,
        ledger: &mut Ledger<O, impl FnMut(u64, O) -> ControlFlow<()>>,
        has_ended: &AtomicBool,
    ) {
        while !has_ended.load(Relaxed)
            && let Some(outcome) = ledger.waiting.remove(&ledger.recorded)
        {
            has_ended.fetch_or((ledger.record)(ledger.recorded, outcome).is_break(), Relaxed);
            ledger.recorded += 1;
            if self.is_counted {
                self.watcher.step();
            }
        }
    }

    /// The outcome of every case, or of those before an interruption. These are whole jobs, such as
    /// files. Memory is counted for the process, so those under way when it ran out are tried again alone.
    pub fn collect<O: Send>(&self, cases: usize, try_case: impl Fn(usize) -> O + Sync) -> Vec<O> {
        let try_apart = |index| on_a_new_stack(self.stack_size, || try_case(index));
        let (mut outcomes, mut crowded) = (Vec::new(), Vec::new());
        let watched = |index| {
            let before = memory_shortages();
            (try_apart(index as usize), memory_shortages() != before)
        };
        self.run(cases as u64, watched, |index, (outcome, was_short)| {
            crowded.extend((was_short && self.jobs.min(cases) > 1).then_some(index as usize));
            outcomes.push(outcome);
            ControlFlow::Continue(())
        });
        for index in crowded {
            match unless_interrupted(|| try_apart(index)) {
                Some(outcome) if !self.is_interrupted() => outcomes[index] = outcome,
                _ => break,
            }
        }
        outcomes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wary_run_tries_nothing_beyond_an_early_end() {
        let campaign = Campaign::new(16, &(), &Limits::default());
        let tried = AtomicU64::new(0);
        let until = |last: u64| {
            let record = |index, outcome| {
                assert_eq!(index, outcome);
                if index == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let try_case = |index| {
                tried.fetch_add(1, Relaxed);
                index
            };
            campaign.run_warily(50, try_case, record)
        };
        assert_eq!((until(3), tried.load(Relaxed)), (4, 4));
        assert_eq!([until(20), until(99)], [21, 50]);
    }

    fn on(jobs: usize, watcher: &dyn Watcher) -> Campaign<'_> {
        Campaign::new(jobs, watcher, &Limits::default())
    }

    #[test]
    fn outcomes_are_recorded_in_order_however_late_they_come() {
        let tried = AtomicU64::new(0);
        let squares = on(3, &()).collect(3000, |index| {
            while index == 0 && tried.load(Relaxed) < MOST_WAITING as u64 {
                thread::yield_now();
            }
            tried.fetch_add(1, Relaxed);
            index * index
        });
        assert!(squares.into_iter().eq((0..3000).map(|index| index * index)));
    }

    #[test]
    fn nothing_is_recorded_after_a_break() {
        let mut seen = Vec::new();
        let recorded = on(4, &()).run(
            u64::MAX,
            |index| index,
            |index, outcome| {
                seen.push(outcome);
                if index == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        assert_eq!((recorded, seen), (6, vec![0, 1, 2, 3, 4, 5]));
    }

    #[test]
    fn an_interrupted_search_keeps_what_it_had() {
        struct AfterThree(AtomicU64);
        impl Watcher for AfterThree {
            fn is_interrupted(&self) -> bool {
                self.0.load(Relaxed) >= 3
            }

            fn step(&self) {
                self.0.fetch_add(1, Relaxed);
            }
        }
        assert_eq!(on(1, &AfterThree(0.into())).collect(100, |index| index), [0, 1, 2]);
    }

    #[test]
    fn a_panic_ends_every_thread() {
        let run = || on(3, &()).collect(usize::MAX, |index| assert_ne!(index, 7));
        assert!(panic::catch_unwind(run).is_err());
    }
}
