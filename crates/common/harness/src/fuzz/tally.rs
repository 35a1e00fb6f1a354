//! What a stretch of cases adds to the report.

use rustc_hash::FxHashMap;

type Counts = FxHashMap<&'static str, u64>;

#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub cases: u64,
    pub events: u64,
    /// The cases that the engine `literal` confirmed.
    pub literal: u64,
    pub inconclusive: Counts,
    pub tested: Counts,
    pub undecided: Counts,
    pub failed: Counts,
    pub rules: Counts,
    pub exercised: Counts,
}

impl Tally {
    /// A case that was decided, one way or the other, on this many events.
    pub fn case(&mut self, events: usize) {
        self.cases += 1;
        self.events += events as u64;
    }

    /// A case that showed nothing, with the reason in a few words.
    pub fn inconclusive(&mut self, why: &'static str) {
        self.cases += 1;
        add(&mut self.inconclusive, why, 1);
    }

    /// A property held or failed.
    pub fn checked(&mut self, property: &'static str) {
        add(&mut self.tested, property, 1);
    }

    /// A property was due, but its premises did not hold or a limit was reached.
    pub fn undecided(&mut self, property: &'static str) {
        add(&mut self.undecided, property, 1);
    }

    pub fn rule(&mut self, name: &'static str, hits: u64) {
        add(&mut self.rules, name, hits);
    }

    /// The case had something that is hard to get right. At most once for each case.
    pub fn exercised(&mut self, what: &'static str) {
        add(&mut self.exercised, what, 1);
    }

    pub(crate) fn failure(&mut self, property: &'static str) {
        add(&mut self.failed, property, 1);
    }

    pub(crate) fn absorb(&mut self, other: Tally) {
        self.cases += other.cases;
        self.events += other.events;
        self.literal += other.literal;
        for (own, more) in [
            (&mut self.inconclusive, other.inconclusive),
            (&mut self.tested, other.tested),
            (&mut self.undecided, other.undecided),
            (&mut self.failed, other.failed),
            (&mut self.rules, other.rules),
            (&mut self.exercised, other.exercised),
        ] {
            more.into_iter().for_each(|(name, count)| add(own, name, count));
        }
    }
}

fn add(counts: &mut Counts, name: &'static str, count: u64) {
    if count > 0 {
        *counts.entry(name).or_default() += count;
    }
}
