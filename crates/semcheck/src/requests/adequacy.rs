//! `semcheck adequacy`, over any number of programs.

use std::path::Path;

use semcheck_diagnostics::Diagnostic;
use semcheck_harness::adequacy::{Outcome, Plan, check};
use semcheck_harness::{Options, Problem, ignored};
use semcheck_search::{Campaign, Report};
use serde_json::json;

use super::{Entry, Status, Where, specification};

/// How many scenarios are generated for each program, unless the user says.
pub const DEFAULT_CASES: u64 = 100;

pub struct Reports {
    /// Each program's name and outcome.
    pub files: Vec<(String, Outcome)>,
    pub total: Report,
    /// About flags that had no effect on any program.
    pub warnings: Vec<Problem>,
}

pub fn run(
    entries: &[Entry],
    place: &Where,
    cases: Option<u64>,
    options: Options,
    campaign: Campaign,
) -> Reports {
    let plan = Plan {
        place: place.on.is_some().then(|| place.place()),
        extra: place.rounds.is_some().then(|| place.place()),
        sensors: place.sensors.clone(),
        cases: cases.unwrap_or(DEFAULT_CASES),
        options,
    };
    campaign.watcher.begin(None, "cases");
    let check_entry = |index: usize| {
        let outcome = match entries[index].read(&options.limits) {
            Ok(it) => {
                let within = campaign.divided_among(entries.len());
                let mut outcome = check(it.language, &it.source, &it.argument, &plan, within);
                specification::add(&mut outcome, &it, &plan, within);
                outcome.error = outcome.error.map(|error| it.with_advice(error, &options.limits));
                outcome
            }
            Err(problem) => Outcome { error: Some(problem), ..Outcome::default() },
        };
        (entries[index].name.clone(), outcome)
    };
    let files = campaign.uncounted().collect(entries.len(), check_entry);
    let interrupted = files.len() < entries.len();
    let mut total = Report { interrupted, literal: Some(0), ..Report::default() };
    files.iter().for_each(|(_, outcome)| total.merge(outcome.report.clone()));
    let mut warnings =
        ignored::options(&options, &Vec::from_iter(entries.iter().map(Entry::language)));
    warnings.extend(cases.and(place.on.as_ref()).map(|_| ignored::flag("cases", "with `--on`")));
    let is_scheduled = options.schedule.is_none() || place.on.is_some() || place.rounds.is_some();
    warnings.extend((!is_scheduled).then(|| ignored::flag("schedule", "without `--on`")));
    warnings.extend(left_unchecked(&files, &plan));
    let sensors: Option<Vec<_>> = files
        .iter()
        .filter(|(_, it)| !it.is_refused && !it.is_library)
        .map(|(_, it)| it.sensors.clone())
        .collect();
    if let Some(sensors) = sensors.filter(|_| files.len() == entries.len()) {
        let given = plan.place.filter(|_| !place.sensors.is_empty());
        let scenario = given.and_then(|it| it.open_without_sensors(Path::new(""), &options).ok());
        warnings.extend(ignored::sensors(
            &place.sensors,
            &sensors.into_iter().flatten().collect(),
            scenario.as_ref(),
        ));
    }
    Reports { files, total, warnings }
}

/// One warning for all the programs, since a folder may hold hundreds.
fn left_unchecked(files: &[(String, Outcome)], plan: &Plan) -> Option<Problem> {
    let mut names = files.iter().filter(|(_, it)| it.is_partly_checked).map(|(name, _)| name);
    let whose = match (names.next()?, names.count()) {
        (first, 0) => first.clone(),
        (first, others) => format!("{first} and {others} more"),
    };
    let message = match plan.place {
        Some(_) => {
            format!("with `--on`, the expected values and claims of {whose} are not checked")
        }
        None => format!("with `--cases 0`, the claims of {whose} are not checked"),
    };
    Some(Problem::in_call(Diagnostic::warning("not-checked", message)))
}

impl Reports {
    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.files.iter().flat_map(|(_, outcome)| &outcome.error)
    }

    pub fn status(&self) -> Status {
        let checked_something =
            self.total.cases > 0 || self.files.iter().any(|(_, it)| it.is_refused);
        self.errors()
            .map(Status::from)
            .fold(Status::holds_if(self.total.passes() && checked_something), Status::max)
    }

    pub fn to_json(&self) -> serde_json::Value {
        let mut report = json!(self.total);
        report["files"] = self.files.iter().map(file_to_json).collect();
        report
    }
}

fn file_to_json((path, found): &(String, Outcome)) -> serde_json::Value {
    json!({
        "path": path,
        "cases": found.report.cases,
        "disagreements": found.report.disagreements,
        "inconclusive": found.report.inconclusive,
        "literal": found.report.literal.unwrap_or(0),
        "error": found.error,
    })
}
