//! Whether two programs settle on the same values, and which gets there sooner.

use semcheck_events::Rng;
use semcheck_harness::{Problem, Subject};
use semcheck_number::Num;

use crate::bench::{Bench, Finding, broken_by, higher_order, minimise};
use crate::history::{History, Past};
use crate::setting::{Setting, diameter};
use crate::settle::{Course, Fate, settle};
use crate::stabilises::doubt;
use crate::{Outcome, Search, Witness, property};

pub fn equiv_eventually(
    programs: [&dyn Subject; 2],
    search: &Search,
    progress: &dyn Fn(),
) -> Result<Outcome, Problem> {
    let (first, second) = (higher_order(programs[0])?, higher_order(programs[1])?);
    let bench = &Bench::new(programs.into(), search)?;
    let run = |history: &History| {
        Ok::<_, Problem>([settle(bench, first, history)?, settle(bench, second, history)?])
    };
    Ok(bench.try_cases(progress, |rng, outcome| {
        let history = generate(bench, rng);
        let courses = run(&history)?;
        outcome.report.events +=
            courses[0].events(&history).max(courses[1].events(&history)) as u64;
        if let Some((property, _)) = difference(bench, &courses) {
            let differs = |history: &History| {
                run(history).is_ok_and(|courses| {
                    difference(bench, &courses).is_some_and(|it| it.0 == property)
                })
            };
            let history = minimise(history, History::shrinks, differs);
            return witness(bench, &history, &run(&history)?).map(Finding::Fails);
        }
        if let [Fate::Settles { round: first, .. }, Fate::Settles { round: second, .. }] =
            courses.each_ref().map(|it| &it.fate)
        {
            outcome.note_pace(diameter(&history.ending), 0, *first);
            outcome.note_pace(diameter(&history.ending), 1, *second);
        }
        Ok(courses.iter().find_map(|course| doubt(bench, &course.fate)).unwrap_or(Finding::Holds))
    }))
}

fn generate(bench: &Bench, rng: &mut Rng) -> History {
    let palette = bench.palette(rng, Num::is_finite);
    let setting = Setting::new(rng, bench.search.devices, &palette, &bench.landmarks);
    let past = if rng.chance(0.3) {
        Past::none()
    } else {
        Past::any(rng, &setting, &bench.shape(), &palette)
    };
    past.then(&setting.environment())
}

/// The property that two runs on one history refute, and how.
fn difference(bench: &Bench, [first, second]: &[Course; 2]) -> Option<(&'static str, String)> {
    let message = match (&first.fate, &second.fate) {
        (Fate::Halts(halt), _) | (_, Fate::Halts(halt)) => {
            return Some((broken_by(halt)?, format!("a run stops: {}", halt.diagnostic.message)));
        }
        (Fate::Settles { values: first, .. }, Fate::Settles { values: second, .. }) => {
            let ((device, first), (_, second)) =
                first.iter().zip(second).find(|(a, b)| !bench.same_value(&a.1, &b.1))?;
            format!("on device {device}, A settles on {first} and B on {second}")
        }
        (Fate::Settles { .. }, Fate::Cycles { period }) => {
            format!("A settles, and B repeats every {period} rounds")
        }
        (Fate::Cycles { period }, Fate::Settles { .. }) => {
            format!("B settles, and A repeats every {period} rounds")
        }
        _ => return None,
    };
    Some((property::EVENTUAL_EQUIVALENCE, message))
}

/// Ends with a round in which the two differ, although a cycle may pass through the other's values.
fn witness(bench: &Bench, history: &History, courses: &[Course; 2]) -> Result<Witness, Problem> {
    let (property, message) = difference(bench, courses).expect("shrinking keeps the difference");
    let mut rounds = courses[0].rounds.max(courses[1].rounds);
    loop {
        let exhibit = bench.exhibit(history.continued(rounds).into(), Some(history.fixed_from))?;
        let last_round =
            |side: usize| exhibit.runs[side].values.iter().rev().take(history.ending.nodes.len());
        let differs = last_round(0).zip(last_round(1)).any(|(a, b)| !bench.same_value(&a.1, &b.1));
        if differs
            || property != property::EVENTUAL_EQUIVALENCE
            || rounds > 2 * bench.search.patience
        {
            return Ok(bench.witness(property, message, vec![exhibit]));
        }
        rounds += 1;
    }
}
