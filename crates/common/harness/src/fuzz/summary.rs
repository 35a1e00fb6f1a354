//! The report of a campaign, and how the reports of shards add up.

use std::cmp;
use std::collections::BTreeMap;

use semcheck_search::{Finding, Report};
use serde::{Deserialize, Serialize};

use super::{Request, Shard, Tally, Target};
use crate::About;

type Counts = BTreeMap<String, u64>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    #[serde(flatten)]
    pub report: Report,
    pub command: String,
    pub version: String,
    pub language: String,
    pub shards: Vec<Shard>,

    /// For an exhaustive search, what was covered in full.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<Bound>,
    pub properties: Vec<PropertyCounts>,
    pub inconclusive_because: Counts,
    /// How often each rule was hit.
    pub rules: Counts,
    pub rules_never_hit: Vec<String>,
    /// How many cases had each of the things that are hard to get right.
    pub exercised: Counts,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PropertyCounts {
    pub name: String,
    pub tested: u64,
    pub undecided: u64,
    pub failed: u64,
}

/// What an exhaustive search covered in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bound {
    /// Every program of at most this many nodes that the type system accepts.
    pub size: usize,
    /// How many programs have at most that size, with a type or without.
    pub programs: u64,
    pub vocabulary: Vec<String>,
    pub devices: usize,
    pub events: usize,
    pub structures: usize,
    /// The same with every choice of readings, for a program that has a sensor.
    pub structures_with_readings: usize,
}

impl Summary {
    pub(crate) fn new(
        request: &Request,
        language: &About,
        target: &dyn Target,
        tally: &Tally,
        counterexamples: Vec<Finding>,
    ) -> Summary {
        let counts = |counted: &rustc_hash::FxHashMap<&str, u64>, expected: Vec<&str>| -> Counts {
            let zeros = expected.into_iter().map(|name| (name, 0));
            let counted = counted.iter().map(|(&name, &count)| (name, count));
            zeros.chain(counted).map(|(name, count)| (name.into(), count)).collect()
        };
        let properties = target.properties().iter().map(|property| {
            let [tested, undecided, failed] = [&tally.tested, &tally.undecided, &tally.failed]
                .map(|counts| counts.get(property.name).copied().unwrap_or(0));
            PropertyCounts { name: property.name.into(), tested, undecided, failed }
        });
        let summary = Summary {
            report: Report {
                cases: tally.cases,
                events: tally.events,
                disagreements: tally.failed.values().sum(),
                inconclusive: tally.inconclusive.values().sum(),
                literal: Some(tally.literal),
                counterexamples,
                ..Report::default()
            },
            command: request.command(language),
            version: env!("CARGO_PKG_VERSION").into(),
            language: language.extension.into(),
            shards: vec![request.shard],
            bound: None,
            properties: properties.collect(),
            inconclusive_because: counts(&tally.inconclusive, Vec::new()),
            rules: counts(&tally.rules, target.rules()),
            rules_never_hit: Vec::new(),
            exercised: counts(&tally.exercised, target.exercises()),
        };
        summary.tidied()
    }

    /// A run may have no end, so an interruption is no failure.
    pub fn passes(&self) -> bool {
        let Report { cases, disagreements, inconclusive, counterexamples, .. } = &self.report;
        *disagreements == 0 && counterexamples.is_empty() && cases > inconclusive
    }

    /// Adds another shard of the same run. With all of them, this is the report of the whole run.
    pub fn merge(mut self, other: Summary) -> Result<Summary, String> {
        let of = |summary: &Summary| summary.shards.first().map(|shard| shard.of);
        if (&self.command, &self.version, of(&self)) != (&other.command, &other.version, of(&other))
        {
            return Err(format!(
                "it is from {}, and those before it from {}",
                other.origin(),
                self.origin()
            ));
        }
        if let Some(twice) = other.shards.iter().find(|shard| self.shards.contains(shard)) {
            return Err(format!("shard {twice} has been counted already"));
        }
        self.report.merge(other.report);
        self.shards.extend(other.shards);
        // A shard with no bound has not covered even the smallest programs.
        self.bound =
            self.bound.zip(other.bound).map(|(own, more)| cmp::min_by_key(own, more, |it| it.size));
        // By name, since a report of an earlier release has fewer properties.
        for more in other.properties {
            let Some(own) = self.properties.iter_mut().find(|own| own.name == more.name) else {
                self.properties.push(more);
                continue;
            };
            add(&mut own.tested, more.tested);
            add(&mut own.undecided, more.undecided);
            add(&mut own.failed, more.failed);
        }
        for (own, more) in [
            (&mut self.inconclusive_because, other.inconclusive_because),
            (&mut self.rules, other.rules),
            (&mut self.exercised, other.exercised),
        ] {
            more.into_iter().for_each(|(name, count)| add(own.entry(name).or_default(), count));
        }
        Ok(self.tidied())
    }

    /// The numbers of the shards of its run that it does not cover.
    pub fn missing_shards(&self) -> impl Iterator<Item = u64> {
        let of = self.shards.first().map_or(0, |shard| shard.of);
        (1..=of).filter(|&number| self.shards.iter().all(|shard| shard.number != number))
    }

    fn origin(&self) -> String {
        let of = self.shards.first().map_or(0, |shard| shard.of);
        format!("`{}` in {of} shards (version {})", self.command, self.version)
    }

    /// Keeps the first finding of each kind, and works out what follows from the counts.
    fn tidied(mut self) -> Summary {
        let key = |finding: &Finding| (finding.property.clone(), finding.kind.clone());
        self.report.counterexamples.sort_by_key(|finding| (key(finding), finding.case));
        self.report.counterexamples.dedup_by_key(|finding| key(finding));
        self.report.counterexamples.sort_by_key(|finding| finding.case);
        self.shards.sort();
        let never_hit = self.rules.iter().filter(|(_, hits)| **hits == 0);
        self.rules_never_hit = never_hit.map(|(name, _)| name.clone()).collect();
        self
    }
}

/// The counts come from files, and may be anything.
fn add(count: &mut u64, more: u64) {
    *count = count.saturating_add(more);
}
