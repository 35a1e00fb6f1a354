//! Self-stabilisation: a search for a past that a program does not recover from.

use std::cmp::min_by_key;

use semcheck_events::Rng;
use semcheck_harness::hfc::Hfc;
use semcheck_harness::{Problem, Subject};
use semcheck_number::Num;

use crate::bench::{Bench, Finding, broken_by, higher_order, minimise};
use crate::history::{History, Past};
use crate::setting::{Setting, diameter};
use crate::settle::{Course, Fate, settle};
use crate::{Outcome, Search, Witness, property};

/// Shrinking ends in a local minimum, so a few more counterexamples are sought, and shrunk as well.
const RIVALS: usize = 50;
const SHRUNK_RIVALS: usize = 4;

/// A history, and another past for the same final environment.
#[derive(Clone)]
struct Case {
    history: History,
    other: Past,
}

/// The runs of a case. The second is made only if the first settles.
type Runs = Vec<(History, Course)>;

pub fn stabilises(
    program: &dyn Subject,
    search: &Search,
    progress: &dyn Fn(),
) -> Result<Outcome, Problem> {
    let (bench, program) = (&Bench::new(vec![program], search)?, higher_order(program)?);
    Ok(bench.try_cases(progress, |rng, outcome| {
        let case = generate(bench, rng);
        let runs = case.run(bench, program)?;
        for (history, course) in &runs {
            outcome.report.events += course.events(history) as u64;
            if let Fate::Settles { round, .. } = course.fate {
                outcome.note_pace(
                    diameter(&history.ending),
                    usize::from(history.fixed_from > 0),
                    round,
                );
            }
        }
        if let Some(flaw) = flaw(bench, &runs) {
            let has_flaw = |case: &Case| {
                case.run(bench, program)
                    .is_ok_and(|runs| self::flaw(bench, &runs).is_some_and(|it| it.is_like(&flaw)))
            };
            let rivals =
                (0..RIVALS).map(|_| generate(bench, rng)).filter(has_flaw).take(SHRUNK_RIVALS);
            let shrunk = rivals.map(|rival| minimise(rival, Case::shrinks, has_flaw));
            let best = shrunk.fold(minimise(case, Case::shrinks, has_flaw), |best, rival| {
                min_by_key(best, rival, Case::size)
            });
            return witness(bench, best.run(bench, program)?).map(Finding::Fails);
        }
        Ok(runs.iter().find_map(|(_, course)| doubt(bench, &course.fate)).unwrap_or(Finding::Holds))
    }))
}

fn generate(bench: &Bench, rng: &mut Rng) -> Case {
    let palette = bench.palette(rng, Num::is_finite);
    let setting = Setting::new(rng, bench.search.devices, &palette, &bench.landmarks);
    let cold = rng.chance(0.75);
    let mut past = || Past::any(rng, &setting, &bench.shape(), &palette);
    Case {
        history: past().then(&setting.environment()),
        other: if cold { Past::none() } else { past() },
    }
}

impl Case {
    fn run(&self, bench: &Bench, program: &Hfc) -> Result<Runs, Problem> {
        let mut runs = vec![(self.history.clone(), settle(bench, program, &self.history)?)];
        if matches!(runs[0].1.fate, Fate::Settles { .. }) {
            let other = self.other.then(&self.history.ending);
            runs.push((other.clone(), settle(bench, program, &other)?));
        }
        Ok(runs)
    }

    fn size(&self) -> (usize, usize) {
        (self.history.ending.nodes.len(), self.history.events() + self.other.0.len())
    }

    fn shrinks(&self) -> Vec<Case> {
        let other_alone = (!self.other.0.is_empty())
            .then(|| Case { history: self.other.then(&self.history.ending), other: Past::none() });
        let others = self
            .other
            .shrinks()
            .into_iter()
            .map(|other| Case { history: self.history.clone(), other });
        let histories = self
            .history
            .shrinks()
            .into_iter()
            .map(|history| Case { history, other: self.other.clone() });
        other_alone.into_iter().chain(others).chain(histories).collect()
    }
}

/// Why a run decides nothing, unless it has settled.
pub(crate) fn doubt(bench: &Bench, fate: &Fate) -> Option<Finding> {
    match fate {
        Fate::Settles { .. } => None,
        Fate::Cycles { .. } => Some(Finding::Doubt("a run goes round in a cycle".into())),
        Fate::StillChanging => Some(Finding::Doubt(format!(
            "a run was still changing after {} rounds",
            bench.search.patience
        ))),
        Fate::Halts(halt) => Some(Finding::undecided(halt)),
    }
}

struct Flaw {
    property: &'static str,
    message: String,
    /// How many of the runs, counting back from the last, it takes to show it.
    runs: usize,
}

impl Flaw {
    fn is_like(&self, other: &Flaw) -> bool {
        (self.property, self.runs) == (other.property, other.runs)
    }
}

fn flaw(bench: &Bench, runs: &Runs) -> Option<Flaw> {
    let property = property::STABILISATION;
    match (&runs.first()?.1.fate, &runs.last()?.1.fate) {
        (_, Fate::Cycles { period }) => {
            let message =
                format!("the values never settle: the state repeats every {period} rounds");
            Some(Flaw { property, message, runs: 1 })
        }
        (_, Fate::Halts(halt)) => {
            let message = format!("the run stops: {}", halt.diagnostic.message);
            Some(Flaw { property: broken_by(halt)?, message, runs: 1 })
        }
        (Fate::Settles { values: first, .. }, Fate::Settles { values: second, .. }) => {
            let ((device, first), (_, second)) =
                first.iter().zip(second).find(|(a, b)| !bench.same_value(&a.1, &b.1))?;
            let message = format!(
                "in one environment, device {device} settles on {first} after one history and on {second} after another"
            );
            Some(Flaw { property, message, runs: 2 })
        }
        _ => None,
    }
}

fn witness(bench: &Bench, runs: Runs) -> Result<Witness, Problem> {
    let flaw = flaw(bench, &runs).expect("shrinking keeps the flaw");
    let exhibits = runs[runs.len() - flaw.runs..].iter().map(|(history, course)| {
        bench.exhibit(history.continued(course.rounds).into(), Some(history.fixed_from))
    });
    Ok(bench.witness(flaw.property, flaw.message, exhibits.collect::<Result<_, _>>()?))
}
