use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use semcheck_harness::adequacy::{Findings, Plan, check};
use semcheck_harness::{Language, Problem, Report};
use serde_json::json;

use crate::args::{Semantics, Where};
use crate::console::{Console, Status, count};
use crate::files::{Entry, Programs};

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
    /// How many scenarios to generate for each program
    #[arg(long, value_name = "N", default_value_t = 100)]
    cases: u64,
    #[command(flatten)]
    semantics: Semantics,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let entries = self.programs.entries();
        let findings = self.check_all(&entries, console)?;
        let mut total = Report::default();
        for found in &findings {
            let known =
                found.known.iter().map(|(_, problem)| problem).filter(|_| findings.len() == 1);
            let undecided = found
                .inconclusive
                .iter()
                .filter(|_| findings.len() == 1 || found.report.is_all_inconclusive());
            found
                .failures
                .iter()
                .chain(&found.error)
                .chain(known)
                .chain(undecided)
                .for_each(|problem| console.problem(problem));
            total.merge(found.report.clone());
        }
        let errors: Vec<&Problem> = findings.iter().flat_map(|found| &found.error).collect();
        let checked_something = total.cases > 0 || findings.iter().any(|found| found.is_refused);
        let status = errors
            .iter()
            .map(|&error| Status::from(error))
            .fold(Status::holds_if(total.passes() && checked_something), Status::max);
        if console.wants_json() {
            let mut report = json!(total);
            report["files"] = entries
                .iter()
                .zip(&findings)
                .map(|(entry, found)| file_to_json(entry, found))
                .collect();
            console.json(&report);
        } else {
            console.table(
                &["programs", "cases", "events", "inconclusive", "disagreements", "result"],
                rows(&entries, &findings),
            );
            console.verdict(status == Status::Holds, verdict(&total, entries.len(), errors.len()));
        }
        Ok(status)
    }

    fn check_all(&self, entries: &[Entry], console: &Console) -> Result<Vec<Findings>, Problem> {
        let plan = Plan {
            place: self.place.on.is_some().then(|| self.place.place()),
            extra: self.place.rounds.is_some().then(|| self.place.place()),
            sensors: self.place.sensors.clone(),
            cases: self.cases,
            options: self.semantics.options(&console.limits),
        };
        let progress = if plan.place.is_some() {
            console.spinner("comparing")
        } else {
            console.progress(None, "cases")
        };
        let check_entry = |entry| match self.programs.read(entry, &console.limits) {
            Ok(input) => {
                let mut found =
                    check(input.language, &input.source, &input.argument, &plan, &|| {
                        progress.inc(1)
                    });
                if input.language == Language::Hfc && plan.place.is_none() && found.error.is_none()
                {
                    found.error =
                        semcheck_search::hfc::replay(&input.source, &plan.options, &mut found)
                            .err();
                }
                found
            }
            Err(problem) => Findings { error: Some(problem), ..Findings::default() },
        };
        Ok(crate::resources::pool(None, &console.limits)?
            .install(|| entries.par_iter().with_max_len(1).map(check_entry).collect()))
    }
}

/// Nothing for a program that simply passes.
fn remark(found: &Findings) -> Option<String> {
    let properties: Vec<&str> =
        found.report.counterexamples.iter().map(|it| it.property.as_str()).collect();
    match (&found.error, found.known.first()) {
        (Some(error), _) => Some(format!("ERROR: {}", error.diagnostic.code)),
        _ if !properties.is_empty() => Some(format!("FAILS: {}", properties.join(", "))),
        (_, Some((property, _))) => Some(format!("breaks {property}, as it says")),
        _ if found.report.is_all_inconclusive() => Some("inconclusive".into()),
        _ => None,
    }
}

fn rows(entries: &[Entry], findings: &[Findings]) -> Vec<Vec<String>> {
    let row = |name: String, report: &Report, result: String| {
        let counts = [report.cases, report.events, report.inconclusive, report.disagreements];
        [name].into_iter().chain(counts.map(|count| count.to_string())).chain([result]).collect()
    };
    let (mut folders, mut files): (BTreeMap<_, (u64, Report)>, Vec<Vec<String>>) =
        Default::default();
    for (entry, found) in entries.iter().zip(findings) {
        match remark(found) {
            None if entries.len() > MOST_FILES_LISTED => {
                let (count, report) = folders
                    .entry(Path::new(&entry.name).parent().unwrap_or(Path::new("")))
                    .or_default();
                *count += 1;
                report.merge(found.report.clone());
            }
            None if found.is_refused => {
                files.push(row(entry.name.clone(), &found.report, "refused, as it says".into()))
            }
            remark => {
                files.push(row(entry.name.clone(), &found.report, remark.unwrap_or("ok".into())))
            }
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
    if errors > 0 {
        verdict += &format!("; {} could not be checked", count(errors as u64, "program"));
    }
    let is_pass = total.passes() && total.cases > 0 && errors == 0;
    verdict + if is_pass { ". This is testing, not proof." } else { "." }
}

fn file_to_json(entry: &Entry, found: &Findings) -> serde_json::Value {
    json!({
        "path": entry.name,
        "cases": found.report.cases,
        "disagreements": found.report.disagreements,
        "inconclusive": found.report.inconclusive,
        "error": found.error.as_ref().map(Problem::to_json),
    })
}
