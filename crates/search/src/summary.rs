//! The report of a campaign, and how the reports of shards add up.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Campaign, Finding, Shard, Tally, Target};

type Counts = BTreeMap<String, u64>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub cases: u64,
    pub events: u64,
    /// How many times a property failed. Those that failed alike share one counterexample.
    pub disagreements: u64,
    pub inconclusive: u64,
    pub counterexamples: Vec<Finding>,
    pub command: String,
    pub version: String,
    pub language: String,
    pub shards: Vec<Shard>,
    pub interrupted: bool,
    /// For an exhaustive search, what was covered in full.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<crate::hfc::Bound>,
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

impl Summary {
    pub(crate) fn new(
        campaign: &Campaign,
        target: &impl Target,
        tally: &Tally,
        counterexamples: Vec<Finding>,
        interrupted: bool,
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
            cases: tally.cases,
            events: tally.events,
            disagreements: tally.failed.values().sum(),
            inconclusive: tally.inconclusive.values().sum(),
            counterexamples,
            command: campaign.command.clone(),
            version: env!("CARGO_PKG_VERSION").into(),
            language: target.language().extension().into(),
            shards: vec![campaign.shard],
            interrupted,
            bound: None,
            properties: properties.collect(),
            inconclusive_because: counts(&tally.inconclusive, Vec::new()),
            rules: counts(&tally.rules, target.rules()),
            rules_never_hit: Vec::new(),
            exercised: counts(&tally.exercised, target.exercises()),
        };
        summary.tidied()
    }

    /// Some case was decided, and none failed.
    pub fn passes(&self) -> bool {
        self.disagreements == 0 && (self.cases == 0 || self.inconclusive < self.cases)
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
        add(&mut self.cases, other.cases);
        add(&mut self.events, other.events);
        add(&mut self.disagreements, other.disagreements);
        add(&mut self.inconclusive, other.inconclusive);
        self.counterexamples.extend(other.counterexamples);
        self.shards.extend(other.shards);
        self.interrupted |= other.interrupted;
        self.bound = self.bound.into_iter().chain(other.bound).min_by_key(|bound| bound.size);
        for (own, more) in self.properties.iter_mut().zip(other.properties) {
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
        let key =
            |finding: &Finding| (finding.counterexample.property.clone(), finding.kind.clone());
        self.counterexamples.sort_by_key(|finding| (key(finding), finding.case));
        self.counterexamples.dedup_by_key(|finding| key(finding));
        self.counterexamples.sort_by_key(|finding| finding.case);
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
