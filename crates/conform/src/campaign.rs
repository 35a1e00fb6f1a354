//! One run of `conform`: asks, shrinks what fails, and keeps count.

use semcheck_generate::{Feature, shrink};
use semcheck_harness::Report;
use semcheck_standin::Mutant;

use crate::answer::first_difference;
use crate::process::quoted;
use crate::{Cases, Failure, Finding, Fragment, Implementation, Reply, Trial};

/// The requests that shrinking one failure may take.
const MOST_SHRINKS: usize = 3000;
/// After this many failures have shrunk to a known finding, those that look like one are only counted.
const MOST_REPEATS: usize = 15;
/// How many passed cases are kept, to hold suspects against.
const MOST_KEPT: usize = 250;
/// What the breaches of a run may cost in restarts. A slow one costs a third of this.
const MOST_RESTARTS: usize = 60;

#[derive(Clone, Debug)]
pub struct Plan {
    pub fragment: Fragment,
    /// In all, the graded suite included.
    pub cases: u64,
    pub seed: u64,
    pub keep_going: bool,
}

/// How the cases that use one feature fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub passed: u64,
    /// Counts findings, after shrinking, so that a feature is not blamed for its company.
    pub failed: u64,
    pub unsupported: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Interrupted,
    /// The implementation broke the protocol too often, or from the start.
    GaveUp,
}

pub struct Campaign<'a> {
    plan: &'a Plan,
    /// Without the counterexamples, which are among the findings.
    pub report: Report,
    pub findings: Vec<Finding>,
    pub features: Vec<(Feature, Tally)>,
    /// The first reason given for a case being unsupported.
    pub first_refusal: Option<String>,
    pub ending: Ending,
    passed: Vec<Trial>,
    repeats: usize,
    restarts: usize,
}

impl<'a> Campaign<'a> {
    /// `progress` is called after each case.
    pub fn run(
        plan: &'a Plan,
        tested: &mut dyn Implementation,
        progress: &dyn Fn(),
    ) -> Campaign<'a> {
        let mut campaign = Campaign {
            plan,
            report: Report::default(),
            findings: Vec::new(),
            features: Feature::all().map(|(_, feature)| (feature, Tally::default())).collect(),
            first_refusal: None,
            ending: Ending::Finished,
            passed: Vec::new(),
            repeats: 0,
            restarts: 0,
        };
        let cases = Cases { fragment: &plan.fragment, seed: plan.seed };
        for (_, trial) in (0..plan.cases).zip(cases.all()) {
            campaign.try_case(trial, tested);
            progress();
            let has_found = !plan.keep_going && !campaign.findings.is_empty();
            if has_found || campaign.ending != Ending::Finished {
                break;
            }
        }
        campaign
    }

    fn try_case(&mut self, trial: Trial, tested: &mut dyn Implementation) {
        let reply = match tested.answer(&trial) {
            Reply::Interrupted => return self.ending = Ending::Interrupted,
            refusal @ Reply::Unsupported(_) if self.first_refusal.is_none() => {
                tested.is_out_of_step().map_or(refusal, Reply::Broken)
            }
            reply => reply,
        };
        self.report.cases += 1;
        if let Reply::Unsupported(why) = &reply {
            self.report.inconclusive += 1;
            self.first_refusal.get_or_insert_with(|| quoted(why.as_bytes()));
            return self.count(&trial, |tally| &mut tally.unsupported);
        }
        self.report.events += trial.expected.len() as u64;
        let Some(failure) = self.failure(&trial, reply) else {
            self.count(&trial, |tally| &mut tally.passed);
            self.passed.extend((self.passed.len() < MOST_KEPT).then_some(trial));
            return;
        };
        self.report.disagreements += 1;
        self.investigate((trial, failure), tested);
    }

    fn count(&mut self, trial: &Trial, column: fn(&mut Tally) -> &mut u64) {
        let used = self.features.iter_mut().filter(|(it, _)| trial.features.contains(*it));
        used.for_each(|(_, tally)| *column(tally) += 1);
    }

    fn failure(&self, trial: &Trial, reply: Reply) -> Option<Failure> {
        match reply {
            Reply::Values(values) => {
                let event =
                    first_difference(&trial.expected, &values, self.plan.fragment.tolerance);
                event.map(|event| Failure::Wrong { values, event })
            }
            Reply::Broken(breach) => Some(Failure::Broken(breach)),
            Reply::Unsupported(_) | Reply::Interrupted => None,
        }
    }

    fn investigate(&mut self, mut original: (Trial, Failure), tested: &mut dyn Implementation) {
        if self.is_familiar(&original.0, &original.1) {
            return self.count_restart(&original.1);
        }
        if let Some(breach) = tested.is_out_of_step() {
            original.1 = Failure::Broken(breach);
        }
        self.count_restart(&original.1);
        let shrunk = match &original.1 {
            Failure::Broken(breach) if breach.is_slow || self.report.cases == 1 => original.clone(),
            // A crash that a fresh process does not repeat is not the case's doing alone.
            Failure::Broken(_) if !matches!(tested.answer(&original.0), Reply::Broken(_)) => {
                original.clone()
            }
            _ => self.shrink(&original, tested),
        };
        let copies = shrunk.1.copies(&shrunk.0, self.plan.fragment.tolerance);
        self.tell_apart(&copies, tested);
        let finding = Finding::new(shrunk, &copies, &original, &self.passed, &self.plan.fragment);
        if self.findings.iter().any(|earlier| earlier.covers(&finding)) {
            self.repeats += 1;
        } else {
            self.count(&finding.trial, |tally| &mut tally.failed);
            self.findings.push(finding);
        }
    }

    /// Several faults may look alike on a small case. Asks about cases of the suite that show only
    /// some of them, so that a right answer clears those.
    fn tell_apart(&mut self, suspects: &[Mutant], tested: &mut dyn Implementation) {
        let fragment = &self.plan.fragment;
        let mut left = suspects.to_vec();
        left.retain(|&mutant| self.passed.iter().all(|trial| fragment.passes(mutant, trial)));
        let mut suite = Cases { fragment, seed: 0 }.graded().skip(self.report.cases as usize);
        while let Some(trial) = (left.len() > 1).then(|| suite.next()).flatten() {
            let mut hidden = left.clone();
            hidden.retain(|&mutant| fragment.passes(mutant, &trial));
            if hidden.is_empty() || hidden.len() == left.len() {
                continue;
            }
            match tested.answer(&trial) {
                Reply::Broken(_) | Reply::Interrupted => return,
                Reply::Values(values)
                    if first_difference(&trial.expected, &values, fragment.tolerance).is_none() =>
                {
                    left = hidden;
                    self.passed.push(trial);
                }
                _ => {}
            }
        }
    }

    /// Whether a finding accounts for this failure well enough to spare shrinking it.
    fn is_familiar(&self, trial: &Trial, failure: &Failure) -> bool {
        let copies = |&mutant| failure.is_copied_by(mutant, trial, self.plan.fragment.tolerance);
        self.findings.iter().filter(|finding| finding.failure.is_like(failure)).any(|finding| {
            finding.suspects.iter().any(copies)
                || self.repeats >= MOST_REPEATS && finding.may_explain(trial)
        })
    }

    fn count_restart(&mut self, failure: &Failure) {
        let Failure::Broken(breach) = failure else { return };
        self.restarts += if breach.is_slow { MOST_RESTARTS / 3 } else { 1 };
        if self.plan.keep_going && (self.report.cases == 1 || self.restarts >= MOST_RESTARTS) {
            self.ending = Ending::GaveUp;
        }
    }

    fn shrink(
        &mut self,
        original: &(Trial, Failure),
        tested: &mut dyn Implementation,
    ) -> (Trial, Failure) {
        let mut requests = MOST_SHRINKS;
        // The shrinker may try a failing case and then turn back, so it says which is best.
        let mut failing = Vec::new();
        let smallest = shrink(original.0.case.clone(), |case| {
            let trial = (requests > 0).then(|| Trial::of(case)).flatten();
            let Some(trial) = trial.filter(|trial| self.plan.fragment.admits(trial)) else {
                return false;
            };
            let reply = tested.answer(&trial);
            requests = match &reply {
                Reply::Interrupted => {
                    self.ending = Ending::Interrupted;
                    0
                }
                Reply::Broken(breach) if breach.is_slow => 0,
                // Each of these costs a restart.
                Reply::Broken(_) => requests.saturating_sub(MOST_SHRINKS / 100),
                _ => requests - 1,
            };
            let failure = self.failure(&trial, reply).filter(|it| it.is_like(&original.1));
            failure.map(|failure| failing.push((trial, failure))).is_some()
        });
        let text = smallest.program.to_string();
        match failing.into_iter().rfind(|(trial, _)| trial.text == text) {
            Some((trial, failure)) => (Trial { name: original.0.name.clone(), ..trial }, failure),
            None => original.clone(),
        }
    }
}
