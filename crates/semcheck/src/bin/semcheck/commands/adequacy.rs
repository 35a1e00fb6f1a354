use std::collections::BTreeMap;
use std::path::Path;

use semcheck::requests::{Status, adequacy};
use semcheck_harness::Problem;
use semcheck_harness::adequacy::Outcome;
use semcheck_search::Report;

use crate::args::{Jobs, Programs, Semantics, Where};
use crate::console::{Console, count};

/// With more files than this, those that pass are summed up by folder.
const MOST_FILES_LISTED: usize = 20;

/// Check that the engines agree at every event (Theorem 6.2), and that files meet their expectations
#[derive(clap::Args)]
#[command(
    after_help = "With no --on, each program runs on the scenarios that its file names and on generated ones.\n\n\
    Examples:\n  semcheck adequacy corpus/\n  semcheck adequacy corpus/errata --as-published\n  \
    semcheck adequacy -e 'sum-hood(nbr{uid()})' --on grid:4x4 --rounds 10"
)]
pub struct Args {
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    place: Where,
    /// How many scenarios to generate for each program [default: 100]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    #[command(flatten)]
    jobs: Jobs,

    #[command(flatten)]
    semantics: Semantics,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let Args { programs, place, cases, jobs, semantics } = self;
        let (entries, options) = (programs.entries(), semantics.options(&console.limits));
        let reports = console.search(jobs.count(), |campaign| {
            adequacy::run(&entries, &place.into(), cases, options, campaign)
        });
        let (is_alone, status) = (entries.len() == 1, reports.status());
        console.problems(&reports.warnings);
        for (_, found) in &reports.files {
            console.problems(&found.warnings);
            let known = found.known.iter().map(|(_, problem)| problem).filter(|_| is_alone);
            let undecided = found
                .inconclusive
                .iter()
                .filter(|_| is_alone || found.report.is_all_inconclusive());
            let problems = found.failures.iter().chain(&found.error).chain(known).chain(undecided);
            problems.for_each(|problem| console.problem(problem));
        }
        if console.wants_json() {
            console.json(&reports.to_json());
        } else {
            console.table(
                &["programs", "cases", "events", "inconclusive", "disagreements", "result"],
                rows(&reports.files),
            );
            console.confirmed_by_literal(&reports.total);
            console.verdict(
                status == Status::Holds,
                verdict(&reports.total, reports.files.len(), reports.errors().count()),
            );
        }
        Ok(status)
    }
}

/// Nothing for a program that simply passes.
fn remark(found: &Outcome) -> Option<String> {
    let properties: Vec<&str> =
        found.report.counterexamples.iter().map(|it| it.property.as_str()).collect();
    match (&found.error, found.known.first()) {
        (Some(error), _) => Some(format!("ERROR: {}", error.diagnostic.code)),
        _ if !properties.is_empty() => Some(format!("FAILS: {}", properties.join(", "))),
        (_, Some((property, _))) => Some(format!("breaks {property}, as it says")),
        _ if found.report.interrupted => Some("interrupted".into()),
        _ if found.report.is_all_inconclusive() => Some("inconclusive".into()),
        _ if found.report.cases == 0 && !found.is_refused && !found.is_library => {
            Some("no case was run".into())
        }
        _ if found.report.skipped > 0 => {
            Some(format!("{} skipped", count(found.report.skipped, "case")))
        }
        _ => None,
    }
}

fn rows(entries: &[(String, Outcome)]) -> Vec<Vec<String>> {
    let row = |name: String, report: &Report, result: String| {
        let counts = [report.cases, report.events, report.inconclusive, report.disagreements];
        [name].into_iter().chain(counts.map(|count| count.to_string())).chain([result]).collect()
    };
    let (mut folders, mut files): (BTreeMap<_, (u64, Report)>, Vec<Vec<String>>) =
        Default::default();
    for (name, found) in entries {
        match remark(found) {
            None if entries.len() > MOST_FILES_LISTED => {
                let (count, report) =
                    folders.entry(Path::new(name).parent().unwrap_or(Path::new(""))).or_default();
                *count += 1;
                report.merge(found.report.clone());
            }
            None if found.is_library => {
                files.push(row(name.clone(), &found.report, "defs alone".into()))
            }
            None if found.is_refused => {
                files.push(row(name.clone(), &found.report, "refused, as it says".into()))
            }
            remark => files.push(row(name.clone(), &found.report, remark.unwrap_or("ok".into()))),
        }
    }
    let folders = folders.iter().map(|(folder, (files, report))| {
        row(format!("{} ({})", folder.display(), count(*files, "file")), report, "ok".into())
    });
    folders.chain(files).collect()
}

fn verdict(total: &Report, files: usize, errors: usize) -> String {
    let scope = format!(
        "{}, {} and {}",
        count(files as u64, "program"),
        count(total.cases, "case"),
        count(total.events, "event")
    );
    let mut verdict = match total.disagreements {
        0 if total.is_all_inconclusive() => "Inconclusive: no case could be decided".into(),
        0 if total.cases == 0 => "No case was run".into(),
        0 => format!("No disagreement in {scope}"),
        found => format!("{} in {scope}", count(found, "disagreement")),
    };
    if total.inconclusive > 0 {
        verdict += &format!("; {} inconclusive", count(total.inconclusive, "case"));
    }
    if total.skipped > 0 {
        verdict += &format!("; {} skipped", count(total.skipped, "case"));
    }
    if total.interrupted {
        verdict += "; interrupted";
    }
    if errors > 0 {
        verdict += &format!("; {} could not be checked", count(errors as u64, "program"));
    }
    let is_pass = total.passes() && total.cases > 0 && errors == 0;
    verdict + if is_pass { ". This is testing, not proof." } else { "." }
}
