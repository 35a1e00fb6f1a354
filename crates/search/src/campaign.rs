//! Runs cases in parallel, so that the result depends on which cases were run and on nothing else.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_harness::{Language, Options};
use serde::{Deserialize, Serialize};

use crate::{Failure, Finding, Selection, Summary, Tally, Witness, guarded};

/// Cases are run in batches that take about this long, and a campaign stops only between two.
const BATCH_TIME: Duration = Duration::from_millis(50);

/// How many smaller cases are tried for one finding.
pub(crate) const MOST_SHRINKS: usize = 100_000;

/// A generated program that needs much is one that grows without end, so those limits that the
/// user has left alone are made tight.
pub(crate) fn tightened(options: &Options, size: usize) -> Options {
    let tight = [
        (Limit::Steps, 20_000 + 500 * size as u64),
        (Limit::CallDepth, 200 + size as u64),
        (Limit::NumberBits, 2048),
        (Limit::ValueSize, 2000),
        (Limit::TypeSize, 2000),
    ];
    let untouched = tight
        .into_iter()
        .filter(|&(limit, _)| options.limits.get(limit) == Limits::default().get(limit));
    let limits = untouched.fold(options.limits, |limits, (limit, most)| limits.with(limit, most));
    Options { limits, ..*options }
}

/// A kind of case, and the properties to test on it.
pub trait Target: Sync {
    type Case: Send;

    fn language(&self) -> Language;

    fn properties(&self) -> &Selection;

    /// The rules that its cases could hit.
    fn rules(&self) -> Vec<&'static str>;

    /// The things that it reports through [`Tally::exercised`].
    fn exercises(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Draws the case of this index and tests it. The outcome must depend on the index alone.
    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Self::Case)>;

    /// Shrinks a case so that it fails in the same way, for as long as `go_on` says.
    fn witness(&self, case: Self::Case, failure: &Failure, go_on: &dyn Fn() -> bool) -> Witness;
}

/// What a campaign tells its caller while it runs.
pub trait Watcher: Sync {
    /// Whether to stop as soon as can be, as after Ctrl-C.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// How many indices have been run.
    fn progress(&self, _done: u64) {}

    fn found(&self, _finding: &Finding) {}
}

impl Watcher for () {}

/// Shard `I/N` has the cases whose index leaves the remainder `I - 1` on division by `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub number: u64,
    pub of: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, of: 1 };

    /// How many of the first `indices` are its own.
    pub fn share_of(self, indices: u64) -> u64 {
        indices.saturating_sub(self.number - 1).div_ceil(self.of)
    }

    /// The index of its case in this position.
    pub fn index(self, position: u64) -> u64 {
        position.saturating_mul(self.of).saturating_add(self.number - 1)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let shard = numbers.map(|(number, of)| Shard { number, of });
        let valid = shard.filter(|shard| (1..=shard.of).contains(&shard.number));
        valid.ok_or_else(|| "expected I/N with I from 1 to N, such as 1/4".into())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Shard, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}

#[derive(Clone, Debug)]
pub struct Campaign {
    /// How many indices the whole run has, over all its shards.
    pub indices: u64,
    pub shard: Shard,
    pub time: Option<Duration>,
    pub options: Options,
    /// The flags that decide what the cases are. Reports merge only if these are the same.
    pub command: String,
}

/// The first case of a batch to fail in one way. There is no case if drawing it panicked.
struct Failed<C> {
    index: u64,
    failure: Failure,
    case: Option<C>,
}

impl Campaign {
    /// Runs on the current pool of threads. Also gives how many of the shard's indices were run.
    pub fn run<T: Target>(&self, target: &T, watcher: &impl Watcher) -> (Summary, u64) {
        let (start, total) = (Instant::now(), self.shard.share_of(self.indices));
        let (mut tally, mut findings) = (Tally::default(), Vec::<Finding>::new());
        let (mut done, mut batch_size) = (0, 1);
        let has_time = || self.time.is_none_or(|time| start.elapsed() < time);
        while done < total && !watcher.is_interrupted() && (done == 0 || has_time()) {
            let (batch_start, end) = (Instant::now(), total.min(done + batch_size));
            let (counted, mut failed) = self.batch(target, done..end);
            tally.absorb(counted);
            done = end;
            watcher.progress(done);
            batch_size = match batch_start.elapsed() {
                elapsed if elapsed < BATCH_TIME => batch_size * 2,
                elapsed if elapsed > 4 * BATCH_TIME => {
                    (batch_size / 2).max(rayon::current_num_threads() as u64)
                }
                _ => batch_size,
            };
            failed.retain(|Failed { failure, .. }| {
                !findings.iter().any(|old| {
                    old.counterexample.property == failure.property && old.kind == failure.kind
                })
            });
            let new: Vec<Finding> = failed
                .into_par_iter()
                .map(|failed| self.finding(target, failed, watcher))
                .collect();
            new.iter().for_each(|finding| watcher.found(finding));
            findings.extend(new);
        }
        let was_interrupted = done < total && watcher.is_interrupted();
        (Summary::new(self, target, &tally, findings, was_interrupted), done)
    }

    fn batch<T: Target>(&self, target: &T, positions: Range<u64>) -> (Tally, Vec<Failed<T::Case>>) {
        let run_one = |(mut tally, mut failed): (Tally, Vec<_>), position| {
            let index = self.shard.index(position);
            let failures = match guarded(|| target.try_case(index, &mut tally)) {
                Ok(failures) => {
                    failures.into_iter().map(|(failure, case)| (failure, Some(case))).collect()
                }
                Err(panic) => vec![(panic, None)],
            };
            for (failure, case) in failures {
                tally.failure(failure.property);
                keep_if_new(&mut failed, Failed { index, failure, case });
            }
            (tally, failed)
        };
        // `reduce` keeps the order of the positions, so the first of each kind stays first.
        let join = |(mut tally, mut failed): (Tally, Vec<_>), (more, later): (Tally, Vec<_>)| {
            tally.absorb(more);
            later.into_iter().for_each(|later| keep_if_new(&mut failed, later));
            (tally, failed)
        };
        positions.into_par_iter().fold(Default::default, run_one).reduce(Default::default, join)
    }

    fn finding<T: Target>(
        &self,
        target: &T,
        failed: Failed<T::Case>,
        watcher: &impl Watcher,
    ) -> Finding {
        let Failed { index, failure, case } = failed;
        let go_on = || !watcher.is_interrupted();
        let witness = case.and_then(|case| guarded(|| target.witness(case, &failure, &go_on)).ok());
        let witness = witness.unwrap_or_else(|| Witness {
            program: String::new(),
            size: 0,
            scenario: None,
            message: format!(
                "{}, in case {index} of `{}`, which cannot be shown",
                failure.kind, self.command
            ),
            directives: Vec::new(),
        });
        // A file's own scenarios do not depend on the seed.
        let flags = Options { seed: 0, ..self.options }.flags();
        Finding::new(failure, index, witness, target.language(), &flags)
    }
}

fn keep_if_new<C>(failed: &mut Vec<Failed<C>>, new: Failed<C>) {
    if failed.iter().all(|old| old.failure != new.failure) {
        failed.push(new);
    }
}
