//! One run of `conform`: asks, shrinks what fails, and keeps count.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use semcheck_harness::Problem;
use semcheck_harness::conformance::{Conformance, Fragment, PlantedFault, Suite, Trial};
use semcheck_search::{Campaign, Failure, Verdict};

use crate::process::quoted;
use crate::{Diagnosis, Implementation, Mistake, Outcome, Reply};

/// What a request costs the shrinker, and what one costs that ends in a restart.
const REQUEST_COST: usize = 30;
const RESTART_COST: usize = 1000;

/// After this many mistakes have shrunk to a known one, those that look like one are only counted.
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

impl Default for Plan {
    fn default() -> Plan {
        Plan { fragment: Fragment::default(), cases: 2000, seed: 0, keep_going: false }
    }
}

/// There is one job for each of the `copies` of the implementation, of which there must be one.
pub fn examine(
    language: &dyn Conformance,
    plan: &Plan,
    copies: &mut [impl Implementation],
    campaign: Campaign,
) -> Result<Outcome, Problem> {
    Ok(examine_on(&*language.suite(&plan.fragment, plan.seed)?, language, plan, copies, campaign))
}

/// [`examine`], on these cases.
pub fn examine_on(
    suite: &dyn Suite,
    language: &dyn Conformance,
    plan: &Plan,
    copies: &mut [impl Implementation],
    mut campaign: Campaign,
) -> Outcome {
    let features = language.features().into_iter().map(|it| (it, Default::default())).collect();
    campaign.jobs = copies.len();
    let idle = Mutex::new(Vec::from_iter(copies));
    let mut examination = Examination {
        plan,
        suite,
        faults: language.suspects(),
        campaign,
        outcome: Outcome { features, ..Outcome::default() },
        passed: Vec::new(),
        repeats: 0,
        restarts: 0,
    };
    campaign.watcher.begin(Some(plan.cases), "cases");
    let ask =
        |index| suite.case(index).map(|trial| (with_one(&idle, |it| it.answer(&*trial)), trial));
    campaign.run(plan.cases, ask, |_, asked| match asked {
        None | Some((Reply::Interrupted, _)) => ControlFlow::Break(()),
        Some((reply, trial)) => with_one(&idle, |tested| examination.record(trial, reply, tested)),
    });
    let mut outcome = examination.outcome;
    outcome.report.interrupted = campaign.is_interrupted();
    outcome.report.counterexamples = outcome.diagnoses.iter().map(Diagnosis::finding).collect();
    outcome
}

fn with_one<T>(
    idle: &Mutex<Vec<&mut impl Implementation>>,
    work: impl FnOnce(&mut dyn Implementation) -> T,
) -> T {
    let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
    let copy = idle().pop().expect("each job uses one copy at a time");
    let result = work(copy);
    idle().push(copy);
    result
}

struct Examination<'a> {
    plan: &'a Plan,
    suite: &'a dyn Suite,
    faults: Vec<PlantedFault>,
    campaign: Campaign<'a>,
    outcome: Outcome,
    passed: Vec<Arc<dyn Trial>>,
    repeats: usize,
    restarts: usize,
}

impl Examination<'_> {
    fn record(
        &mut self,
        trial: Arc<dyn Trial>,
        mut reply: Reply,
        tested: &mut dyn Implementation,
    ) -> ControlFlow<()> {
        if matches!(reply, Reply::Unsupported(_)) && self.outcome.first_refusal.is_none() {
            reply = tested.is_out_of_step().map_or(reply, Reply::Broken);
        }
        let events = trial.structure().len();
        if let Reply::Unsupported(why) = &reply {
            self.outcome.count_undecided(quoted(why.as_bytes()));
            self.outcome.unsupported += 1;
            self.outcome.first_refusal.get_or_insert_with(|| quoted(why.as_bytes()));
            self.outcome.count(&*trial, |counts| &mut counts.unsupported);
        } else if let Some(mistake) = Mistake::in_reply(reply, &*trial) {
            let failure = Failure {
                event: events.saturating_sub(1),
                ..Failure::new(mistake.property(), "", "")
            };
            self.outcome.report.count(&Verdict::Fails(failure));
            self.investigate(Diagnosis::new(trial, mistake), tested);
        } else if let Some(rest) = trial.unknown_rest() {
            self.outcome.count_undecided(rest.why);
        } else {
            self.outcome.report.count(&Verdict::holds(events));
            self.outcome.departing += u64::from(trial.departs());
            self.outcome.count(&*trial, |counts| &mut counts.passed);
            self.passed.extend((self.passed.len() < MOST_KEPT).then_some(trial));
        }
        let has_found = !self.plan.keep_going && !self.outcome.diagnoses.is_empty();
        if has_found || self.outcome.gave_up {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn investigate(&mut self, mut original: Diagnosis, tested: &mut dyn Implementation) {
        if self.is_familiar(&original) {
            return self.count_restart(&original.mistake);
        }
        if let Some(breach) = tested.is_out_of_step() {
            original.mistake = Mistake::Broken(breach);
        }
        self.count_restart(&original.mistake);
        let mut shrunk = match &original.mistake {
            Mistake::Broken(breach) if breach.is_slow || self.outcome.report.cases == 1 => {
                original.clone()
            }
            // A crash that a fresh process does not repeat is not the case's doing alone.
            Mistake::Broken(_) if !matches!(tested.answer(&*original.trial), Reply::Broken(_)) => {
                original.clone()
            }
            _ => self.shrink(&original, tested),
        };
        let mut copies = self.faults.clone();
        copies.retain(|fault| shrunk.is_copied_by(fault));
        self.tell_apart(copies.clone(), tested);
        shrunk.choose_suspects(&copies, &original, &self.passed);
        if self.outcome.diagnoses.iter().any(|earlier| earlier.covers(&shrunk)) {
            self.repeats += 1;
        } else {
            self.outcome.count(&*shrunk.trial, |counts| &mut counts.failed);
            self.outcome.diagnoses.push(shrunk);
        }
    }

    /// Several faults may look alike on a small case. Asks about cases of the suite that show only
    /// some of them, so that a right answer clears those.
    fn tell_apart(&mut self, mut left: Vec<PlantedFault>, tested: &mut dyn Implementation) {
        left.retain(|fault| self.passed.iter().all(|trial| trial.passes_under(fault)));
        let mut suite = self.suite.graded().iter().skip(self.outcome.report.cases as usize);
        while let Some(trial) = suite.next().filter(|_| left.len() > 1) {
            let mut hidden = left.clone();
            hidden.retain(|fault| trial.passes_under(fault));
            if hidden.is_empty() || hidden.len() == left.len() {
                continue;
            }
            match tested.answer(&**trial) {
                Reply::Broken(_) | Reply::Interrupted => return,
                Reply::Unsupported(_) => {}
                values => {
                    if Mistake::in_reply(values, &**trial).is_none() {
                        left = hidden;
                        self.passed.push(trial.clone());
                    }
                }
            }
        }
    }

    /// Whether an earlier mistake accounts for this one well enough to spare shrinking it.
    fn is_familiar(&self, new: &Diagnosis) -> bool {
        self.outcome.diagnoses.iter().filter(|old| old.is_like(new)).any(|old| {
            old.suspects.iter().any(|fault| new.is_copied_by(fault))
                || self.repeats >= MOST_REPEATS && old.may_explain(&*new.trial)
        })
    }

    fn count_restart(&mut self, mistake: &Mistake) {
        let Mistake::Broken(breach) = mistake else { return };
        self.restarts += if breach.is_slow { MOST_RESTARTS / 3 } else { 1 };
        self.outcome.gave_up |= self.plan.keep_going
            && (self.outcome.report.cases == 1 || self.restarts >= MOST_RESTARTS);
    }

    fn shrink(&self, original: &Diagnosis, tested: &mut dyn Implementation) -> Diagnosis {
        // The shrinker may try a failing case and then turn back, so it says which is best.
        let (shrinker, mut failing) = (self.campaign.shrinker(), Vec::new());
        let smallest = original.trial.shrink(&shrinker, &mut |trial| {
            let Some(reply) = (!shrinker.has_given_up()).then(|| tested.answer(&*trial)) else {
                return false;
            };
            shrinker.spend(match &reply {
                Reply::Broken(breach) if breach.is_slow => usize::MAX,
                Reply::Broken(_) => RESTART_COST,
                _ => REQUEST_COST,
            });
            let again = Mistake::in_reply(reply, &*trial).map(|it| Diagnosis::new(trial, it));
            again.filter(|it| it.is_like(original)).map(|it| failing.push(it)).is_some()
        });
        failing
            .into_iter()
            .rfind(|it| it.trial.text() == smallest)
            .unwrap_or_else(|| original.clone())
    }
}
