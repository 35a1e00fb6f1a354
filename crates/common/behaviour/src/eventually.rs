//! Whether two programs settle on the same values, and which gets there sooner.

use semcheck_harness::{Problem, Program};
use semcheck_search::{Campaign, Failure, Verdict};

use crate::case::Case;
use crate::course::{Course, End};
use crate::fate::{Fate, Likeness, caveat, rounds, unsure};
use crate::search::{Judged, Search, broken_by};
use crate::{Bounds, Outcome, Witness, property};

pub fn equiv_eventually(
    programs: [&dyn Program; 2],
    bounds: &Bounds,
    campaign: Campaign,
) -> Result<Outcome, Problem> {
    let search = &Search::settling(programs.into(), &[], bounds)?;
    let judge = |case: &Case| {
        let courses = run(search, case)?;
        let paces = [0, 1].map(|side| search.pace(case, &case.ways[0], &courses[side], side));
        let paces = paces.into_iter().collect::<Option<_>>().unwrap_or_default();
        Ok(Judged { paces, ..Judged::of(verdict(search, &courses), &courses) })
    };
    let outcome = search.try_ways(&[0.3], campaign, judge, |case| witness(search, case))?;
    Ok(Outcome { kinds: ["A", "B"], ..outcome })
}

fn run<'a>(search: &'a Search, case: &Case) -> Result<[Course<'a>; 2], Problem> {
    let course = |program| Course::of(search, program, &case.ways[0], &case.ending);
    Ok([course(0)?, course(1)?])
}

fn verdict(search: &Search, [first, second]: &[Course; 2]) -> Verdict {
    let fates = [first.fate(search), second.fate(search)];
    let message = match fates {
        [Fate::Halts(halt), _] | [_, Fate::Halts(halt)] if let Some(property) = broken_by(halt) => {
            let message = format!("a run stops: {}", halt.diagnostic.message);
            return Verdict::Fails(Failure::new(property, "", message));
        }
        [Fate::Settles { .. }, Fate::Settles { .. }] => match first.likeness(second, search) {
            Likeness::Same => return Verdict::HOLDS,
            Likeness::Unsure => return unsure(),
            Likeness::Differ(device, [a, b]) => {
                format!("on device {device}, A settles on {a} and B on {b}")
            }
        },
        [Fate::Settles { .. }, Fate::Cycles { period }] => {
            format!("A settles, and B repeats every {}", rounds(period))
        }
        [Fate::Cycles { period }, Fate::Settles { .. }] => {
            format!("B settles, and A repeats every {}", rounds(period))
        }
        _ => return fates.iter().find_map(|fate| fate.doubt(search)).unwrap_or_else(unsure),
    };
    Verdict::Fails(Failure::new(
        property::EVENTUAL_EQUIVALENCE,
        "",
        message + caveat(fates.each_ref()),
    ))
}

/// Ends with an event at which the two differ, although a cycle may pass through the other's values.
fn witness(search: &Search, case: &Case) -> Result<Witness, Problem> {
    let mut courses = run(search, case)?;
    let failure = verdict(search, &courses).failure().expect("shrinking keeps the failure");
    let halt =
        |it: &Course| if let End::Halts(halt) = &it.end { Some(halt.event + 1) } else { None };
    let halted = courses.iter().filter_map(halt).min();
    let from = courses.iter().map(Course::first_watched_event).max().unwrap_or(0);
    let stretch =
        courses.iter().map(|it| it.events() - it.first_watched_event()).max().unwrap_or(0);
    let length = halted.unwrap_or(from + stretch);
    for course in courses.iter_mut().filter(|course| halt(course).is_none()) {
        while course.events() < length && course.go_on().is_ok() {}
    }
    let runs = courses.each_ref().map(|course| course.run(length));
    let mut pairs = runs[0].values.iter().zip(&runs[1].values).enumerate().skip(from);
    let parting = pairs.find(|(_, (a, b))| halted.is_none() && !search.same_value(&a.1, &b.1));
    let events = parting.map_or(length, |(event, _)| event + 1);
    let mut exhibit = courses[0].exhibit(case, events);
    exhibit.runs.push(courses[1].run(events));
    exhibit.cycle_from = None;
    exhibit.notes.truncate(1);
    for (side, course) in ["A", "B"].into_iter().zip(&courses) {
        exhibit.notes.extend(course.corrupted().iter().map(|note| format!("{side}: {note}")));
        exhibit.is_corrupted |= !course.corrupted().is_empty();
    }
    Ok(search.witness(failure.property, failure.diagnostic.message.clone(), vec![exhibit]))
}
