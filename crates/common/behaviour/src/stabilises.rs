//! Self-stabilisation: a search for a past or a schedule that a program does not recover from.

use semcheck_harness::{Problem, Program};
use semcheck_search::{Campaign, Failure, Verdict};

use crate::case::Case;
use crate::course::Course;
use crate::fate::{Fate, Likeness, caveat, rounds, unsure};
use crate::search::{Judged, Search, broken_by};
use crate::{Bounds, Outcome, Witness, property};

/// The kind of a failure that the last run shows by itself.
const ONE_RUN: &str = "one run";

pub fn stabilises(
    program: &dyn Program,
    bounds: &Bounds,
    campaign: Campaign,
) -> Result<Outcome, Problem> {
    let search = &Search::settling(vec![program], &[], bounds)?;
    let judge = |case: &Case| {
        let courses = run(search, case)?;
        let paces = case.ways.iter().zip(&courses).filter_map(|(way, course)| {
            search.pace(case, way, course, usize::from(course.fixed_from > 0))
        });
        Ok(Judged { paces: paces.collect(), ..Judged::of(verdict(search, &courses), &courses) })
    };
    let outcome = search.try_ways(&[0.0, 0.75], campaign, judge, |case| witness(search, case))?;
    Ok(Outcome { kinds: ["cold start", "after a history"], ..outcome })
}

/// The second run is made only if the first settles.
fn run<'a>(search: &'a Search, case: &Case) -> Result<Vec<Course<'a>>, Problem> {
    let mut courses: Vec<Course> = Vec::new();
    for way in case.ways.iter().take(2) {
        if courses.iter().all(|course| matches!(course.fate(search), Fate::Settles { .. })) {
            courses.push(Course::of(search, 0, way, &case.ending)?);
        }
    }
    Ok(courses)
}

fn verdict(search: &Search, courses: &[Course]) -> Verdict {
    let (first, last) = (&courses[0], &courses[courses.len() - 1]);
    let fails = |property, kind, message| Verdict::Fails(Failure::new(property, kind, message));
    let fate = last.fate(search);
    match fate {
        Fate::Cycles { period } => {
            let message =
                format!("the values never settle: the state repeats every {}", rounds(period));
            fails(property::STABILISATION, ONE_RUN, message)
        }
        Fate::Halts(halt) if let Some(property) = broken_by(halt) => {
            fails(property, ONE_RUN, format!("the run stops: {}", halt.diagnostic.message))
        }
        _ if let Some(doubt) = fate.doubt(search) => doubt,
        _ => match first.likeness(last, search) {
            Likeness::Same => Verdict::HOLDS,
            Likeness::Unsure => unsure(),
            Likeness::Differ(device, [one, another]) => {
                let caveat = caveat([&first.fate(search), &fate]);
                let message = format!(
                    "in one environment, device {device} settles on {one} in one run and on {another} in another{caveat}"
                );
                fails(property::STABILISATION, "two runs", message)
            }
        },
    }
}

fn witness(search: &Search, case: &Case) -> Result<Witness, Problem> {
    let courses = run(search, case)?;
    let failure = verdict(search, &courses).failure().expect("shrinking keeps the failure");
    let shown = &courses[if failure.kind == ONE_RUN { courses.len() - 1 } else { 0 }..];
    let exhibits = shown.iter().map(|course| course.whole_exhibit(case)).collect();
    Ok(search.witness(failure.property, failure.diagnostic.message.clone(), exhibits))
}
