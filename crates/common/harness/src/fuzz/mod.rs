//! `semcheck fuzz`: named properties, tried on the cases that a language generates.

pub mod forms;
mod shard;
mod summary;
mod tally;
mod witness;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use semcheck_diagnostics::{Limit, Limits};
use semcheck_search::{Campaign, Failure, Finding, Shrinker, guarded};

use crate::property::Selection;
use crate::{About, Options, Problem};
pub use shard::Shard;
pub use summary::{Bound, PropertyCounts, Summary};
pub use tally::Tally;
pub use witness::{Witness, save};

pub const DEFAULT_SIZE: usize = 30;
const DEFAULT_CASES: u64 = 10_000;

/// What is left out takes its default.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Over all the shards.
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    pub shard: Shard,
    pub size: Option<usize>,
    /// Every program up to `size`, on every event structure up to `devices` and `events`.
    pub exhaustive: bool,
    pub devices: Option<usize>,
    pub events: Option<usize>,
    pub properties: Vec<String>,
    pub system: Option<&'static str>,
    pub options: Options,
}

/// Shrinks a case that has failed so that it fails in the same way.
pub type Shrink<'a> = Box<dyn FnOnce(&Failure, &Shrinker) -> Witness + Send + 'a>;

/// A kind of case, and the properties to test on it.
pub trait Target: Sync {
    fn properties(&self) -> &Selection;

    /// The rules that its cases could hit.
    fn rules(&self) -> Vec<&'static str>;

    /// The things that it reports through [`Tally::exercised`].
    fn exercises(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Draws the cases of this index and tests them. The outcome must depend on the index alone.
    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Shrink<'_>)>;

    /// For an exhaustive search: how many indices there are, or how many make at most `cases` cases.
    fn indices(&self, _cases: Option<u64>) -> Result<Option<u64>, Problem> {
        Ok(None)
    }

    /// For an exhaustive search: what has been covered once every index below `next` has been run.
    fn bound(&self, _next: u64) -> Option<Bound> {
        None
    }
}

impl Request {
    /// `on_finding` hears of each as soon as it is shrunk.
    pub fn run(
        &self,
        language: &About,
        target: &dyn Target,
        campaign: Campaign,
        on_finding: &(dyn Fn(&Finding) + Sync),
    ) -> Result<Summary, Problem> {
        let usual = if self.time.is_some() { u64::MAX } else { DEFAULT_CASES };
        let indices = target.indices(self.cases)?.or(self.cases).unwrap_or(usual);
        let (total, units) =
            (self.shard.share_of(indices), if self.exhaustive { "programs" } else { "cases" });
        campaign.watcher.begin(self.time.is_none().then_some(total), units);
        let clock = self.time.map(|time| (Instant::now(), time));
        let (mut tally, mut known, mut findings) =
            (Tally::default(), Vec::<Failure>::new(), Vec::new());
        let try_case = |position| {
            let (index, mut tally) = (self.shard.index(position), Tally::default());
            let failures = guarded(|| target.try_case(index, &mut tally));
            (
                failures.unwrap_or_else(|panic| vec![(panic, Box::new(|it, _| Witness::lost(it)))]),
                tally,
            )
        };
        let done = campaign.run(total, try_case, |position, (failures, counted)| {
            tally.absorb(counted);
            for (failure, shrink) in failures {
                tally.failure(failure.property);
                if known.iter().all(|old| !old.is_like(&failure)) {
                    let witness = guarded(|| shrink(&failure, &campaign.shrinker()));
                    let witness = witness.unwrap_or_else(|_| Witness::lost(&failure));
                    let finding = witness.finding(
                        &failure,
                        self.shard.index(position),
                        language,
                        &self.options,
                    );
                    on_finding(&finding);
                    findings.push(finding);
                    known.push(failure);
                }
            }
            let is_late = clock.is_some_and(|(start, time)| start.elapsed() >= time);
            if is_late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut summary = Summary::new(self, language, target, &tally, findings);
        summary.report.interrupted = done < total && campaign.is_interrupted();
        summary.bound = target.bound(self.shard.index(done).min(indices));
        Ok(summary)
    }

    /// With the flags that decide what each case is. Reports merge only if this is the same.
    fn command(&self, language: &About) -> String {
        let mut words = vec![format!("semcheck fuzz --language {}", language.extension)];
        words.extend(self.exhaustive.then(|| "--exhaustive".into()));
        words.extend(self.cases.map(|cases| format!("--cases {cases}")));
        words.extend(self.size.map(|size| format!("--size {size}")));
        words.extend(self.devices.map(|devices| format!("--devices {devices}")));
        words.extend(self.events.map(|events| format!("--events {events}")));
        words.extend(self.system.map(|system| format!("--system {system}")));
        words.extend(self.properties.iter().map(|name| format!("--property {name}")));
        words.join(" ") + &self.options.flags()
    }
}

/// A generated program that needs much is one that grows without end, so those limits that the
/// user has left alone are made tight.
pub fn tightened(options: &Options, size: usize) -> Options {
    let tight = [
        (Limit::Steps, 20_000 + 500 * size as u64),
        (Limit::Work, 300_000),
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
