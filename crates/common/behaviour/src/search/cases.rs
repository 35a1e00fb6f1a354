//! Trying cases until one fails, and making a counterexample of that one.

use std::cmp::min_by_key;
use std::ops::ControlFlow;

use semcheck_events::{Rng, Step, Trace};
use semcheck_harness::Problem;
use semcheck_search::{Campaign, Failure, Finding, Shrinker, Verdict};
use serde_json::{Map, json};

use super::Search;
use crate::case::{Case, Way, environments};
use crate::course::{Course, End};
use crate::fate::Fate;
use crate::setting::diameter;
use crate::{Exhibit, Outcome, Witness};

/// Of those that wait for values to settle.
const USUAL_CASES: u64 = 1000;

/// A case over a limit is slow, so a search ends when it has met this many; or sooner, if nothing holds.
const MOST_OVER_LIMIT: u64 = 20;
const MOST_OVER_LIMIT_IN_VAIN: u64 = 4;

/// So is a run that never settles, so a search also ends if this many cases have decided nothing at all.
const MOST_IN_VAIN: u64 = 200;

/// Shrinking ends in a local minimum, so a few more counterexamples are sought, and shrunk as well.
const RIVALS: usize = 50;
const SHRUNK_RIVALS: usize = 4;

/// This many events cost a shrinker as much as one cheap try.
const EVENTS_PER_TRY: usize = 10;

/// How much it says that a case holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Decided,
    HeldToBound,
    /// Nothing: it does not meet the assumptions.
    Discarded,
}

/// What one case showed.
pub(crate) struct Judged {
    pub verdict: Verdict,
    pub standing: Standing,
    pub events: usize,
    /// For each run that settled: the diameter of its network, its kind, and the rounds that it took.
    pub paces: Vec<(usize, usize, usize)>,
}

impl Judged {
    pub fn of(verdict: Verdict, courses: &[Course]) -> Judged {
        let is_bounded = courses.iter().any(|course| matches!(course.end, End::AtTheBound));
        let standing = if is_bounded { Standing::HeldToBound } else { Standing::Decided };
        Judged {
            verdict,
            standing,
            events: courses.iter().map(Course::events).sum(),
            paces: Vec::new(),
        }
    }
}

type Judge<'a> = &'a dyn Fn(&Case) -> Result<Judged, Problem>;

impl Search<'_> {
    /// Stops at the first case that fails, and has `witness` shrink it.
    pub fn try_cases<C: Send>(
        &self,
        cases: u64,
        campaign: Campaign,
        try_case: impl Fn(u64, &mut Rng) -> Result<(C, Judged), Problem> + Sync,
        features: fn(&C) -> Vec<&'static str>,
        witness: impl FnOnce(C, &Failure, &mut Rng, &Shrinker) -> Result<Witness, Problem>,
    ) -> Result<Outcome, Problem> {
        let (mut outcome, mut found) = (Outcome::default(), None);
        let try_case = |index| {
            let mut rng = Rng::for_case(self.bounds.options.seed, index);
            (try_case(index, &mut rng), rng)
        };
        campaign.watcher.begin(Some(cases), "cases");
        let ran = campaign.run_warily(cases, try_case, |_, (tried, rng)| {
            let (case, judged) = match tried {
                Ok((case, judged)) => (Some(case), judged),
                Err(problem) => {
                    let why = format!("no run was possible ({})", problem.diagnostic.code);
                    (None, Judged::of(Verdict::undecided(why), &[]))
                }
            };
            let held = outcome.held();
            outcome.count(&judged);
            for feature in
                case.iter().filter(|_| outcome.held() > held).flat_map(features).collect::<Vec<_>>()
            {
                *outcome.tried.entry(feature).or_default() += 1;
            }
            let over_limit = outcome.over_a_limit;
            found = case.zip(judged.verdict.failure()).map(|(case, failure)| (case, failure, rng));
            let is_hopeless = outcome.held() == 0
                && (outcome.report.inconclusive >= MOST_IN_VAIN
                    || over_limit >= MOST_OVER_LIMIT_IN_VAIN);
            if found.is_some() || is_hopeless || over_limit == MOST_OVER_LIMIT {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        match found {
            Some((case, failure, mut rng)) => self
                .conclude(&mut outcome, witness(case, &failure, &mut rng, &campaign.shrinker())?),
            None if campaign.is_interrupted() => outcome.report.interrupted = ran < cases,
            None => outcome.report.skipped = cases - ran,
        }
        Ok(outcome)
    }

    /// The same for cases that have a way for each of the `chances_of_cold`, or for one that is replayed.
    pub fn try_ways(
        &self,
        chances_of_cold: &[f64],
        campaign: Campaign,
        judge: impl Fn(&Case) -> Result<Judged, Problem> + Sync,
        witness: impl Fn(&Case) -> Result<Witness, Problem>,
    ) -> Result<Outcome, Problem> {
        let read = |text: &String| self.saved_cases(text, chances_of_cold.len());
        let saved = self.bounds.replay.as_ref().map(read).transpose()?;
        let draw = |rng: &mut Rng| Case::generate(self, rng, chances_of_cold);
        let try_case = |index: u64, rng: &mut Rng| {
            let case =
                saved.as_ref().map_or_else(|| draw(rng), |it| Ok(it[index as usize].clone()))?;
            judge(&case).map(|judged| (case, judged))
        };
        let drawn = self.bounds.cases.unwrap_or(USUAL_CASES);
        let cases = saved.as_ref().map_or(drawn, |it| it.len() as u64);
        self.try_cases(
            cases,
            campaign,
            try_case,
            Case::features,
            |mut case, failure, rng, shrinker| {
                if saved.is_none() {
                    case = self.shrunk(case, failure, shrinker, &judge);
                    let shrunk = |case| self.shrunk(case, failure, shrinker, &judge);
                    let rivals = if case.is_least() { 0 } else { RIVALS };
                    let mut drawn = (0..rivals).filter_map(|_| draw(rng).ok());
                    let next = || {
                        shrinker.first_failing(&mut drawn, |it| {
                            fails_alike(it, failure, shrinker, &judge)
                        })
                    };
                    let rivals = std::iter::from_fn(next).take(SHRUNK_RIVALS).map(shrunk);
                    case = rivals.fold(case, |best, rival| min_by_key(best, rival, Case::size));
                }
                self.with_case(witness(&case)?, &case)
            },
        )
    }

    /// A search that judges fewer `ways` at a time than the case has takes each of the others in turn.
    fn saved_cases(&self, text: &str, ways: usize) -> Result<Vec<Case>, Problem> {
        let case = Case::from_json(text, &self.bounds.options.limits)?;
        for way in &case.ways {
            self.check_readings(&way.trace_to(&case.ending).into())?;
        }
        let (shared, others) = case.ways.split_at(ways.min(case.ways.len()) - 1);
        let with = |way: &Way| Case {
            ending: case.ending.clone(),
            ways: shared.iter().chain([way]).cloned().collect(),
        };
        Ok(others.iter().map(with).collect())
    }

    pub fn shrunk(&self, case: Case, failure: &Failure, shrinker: &Shrinker, judge: Judge) -> Case {
        shrinker.shrink(case, |it| it.shrinks(self), |it| fails_alike(it, failure, shrinker, judge))
    }

    /// The saved case has the fixed readings too, so that it replays without their flags.
    pub fn with_case(&self, witness: Witness, case: &Case) -> Result<Witness, Problem> {
        let mut whole = case.clone();
        for way in &mut whole.ways {
            let scenario = self.with_fixed_sensors(way.trace_to(&case.ending).into())?;
            let mut steps: Vec<Step> =
                scenario.trace().into_iter().flat_map(Trace::steps).collect();
            steps.pop();
            way.past.trace = Trace::new(way.past.trace.timeout.clone(), steps);
            whole.ending = environments(&scenario).pop().unwrap_or(whole.ending);
        }
        Ok(Witness {
            case: Some(whole.to_json(self.bounds, self.reads, self.has_chance())),
            ..witness
        })
    }

    /// For the table of how soon runs settle. A schedule with uneven rates would flatter a program.
    pub fn pace(
        &self,
        case: &Case,
        way: &Way,
        course: &Course,
        kind: usize,
    ) -> Option<(usize, usize, usize)> {
        let counts = way.timetable.is_even() && self.bounds.tolerance.is_none();
        (counts && matches!(course.fate(self), Fate::Settles { .. }))
            .then(|| (diameter(&case.ending), kind, course.last_round_of_change()))
    }

    pub fn witness(
        &self,
        property: &'static str,
        message: String,
        exhibits: Vec<Exhibit>,
    ) -> Witness {
        let runs = exhibits.iter().flat_map(|exhibit| exhibit.runs.iter().zip(&self.programs));
        let mut stops = runs.filter_map(|(run, program)| {
            Some(Problem::in_program(run.halt.as_ref()?.diagnostic.clone(), program.source()))
        });
        let (stop, (device, parts, case)) = (stops.next(), Default::default());
        // Code that arrives through a sensor may read more than the programs do.
        let injected = exhibits
            .iter()
            .flat_map(|it| self.programs.iter().map(|program| program.reads(Some(&it.scenario))));
        let reads = injected.fold(self.reads, |all, reads| all | reads);
        Witness { property, message, stop, exhibits, device, parts, case, reads }
    }

    pub fn conclude(&self, outcome: &mut Outcome, witness: Witness) {
        let (first, second) = (&witness.exhibits[0], witness.exhibits.get(1));
        let part = |(text, value): &(String, String)| json!({"part": text, "value": value});
        let details = [
            (
                "other_program",
                self.programs.get(1).map(|it| json!(self.bounds.options.standalone(*it))),
            ),
            ("other_events", second.map(|it| it.structure.to_json(witness.reads))),
            ("device", witness.device.map(Into::into)),
            ("event", first.failing.map(Into::into)),
            ("cycle_from", first.cycle_from.map(Into::into)),
            ("parts", witness.device.map(|_| witness.parts.iter().map(part).collect())),
            ("replay", witness.case.clone()),
        ];
        let details =
            details.into_iter().filter_map(|(key, value)| Some((key.to_string(), value?)));
        outcome.report.counterexamples.push(Finding {
            property: witness.property.into(),
            program: self.bounds.options.standalone(self.programs[0]),
            events: first.structure.to_json(witness.reads),
            size: self.programs[0].size(),
            message: witness.message.clone(),
            details: Map::from_iter(details),
            ..Finding::default()
        });
        outcome.witness = Some(witness);
    }
}

fn fails_alike(case: &Case, failure: &Failure, shrinker: &Shrinker, judge: Judge) -> bool {
    judge(case).is_ok_and(|judged| {
        shrinker.spend(judged.events / EVENTS_PER_TRY);
        judged.verdict.failure().is_some_and(|it| it.is_like(failure))
    })
}
