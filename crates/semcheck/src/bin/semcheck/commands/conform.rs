use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use semcheck::requests::conform::Request;
use semcheck::requests::{self, Status};
use semcheck_conform::{Diagnosis, FeatureCounts, Mistake, Outcome, Plan, Process, examine_on};
use semcheck_diagnostics::Diagnostic;
use semcheck_harness::conformance::{Feature, Fragment, Suite};
use semcheck_harness::variant::Variant;
use semcheck_harness::{Problem, shell_word};
use serde_json::json;

use crate::args::{AnyLanguage, Where};
use crate::console::{Console, count};

/// Test another implementation against the reference
#[derive(clap::Args)]
#[command(
    after_help = "COMMAND is started once. For each line of JSON on its standard input, with `program`, `ast` \
    and `events`, it prints one: {\"values\": [...]} or {\"unsupported\": \"why\"}.\n\n\
    Examples:\n  semcheck conform -- python3 tools/minimal_hfc.py\n  \
    semcheck conform --without higher-order,share --tolerance 1e-9 --keep-going -- ./adapter\n  \
    semcheck conform my-programs/ --as protelis -- ./adapter"
)]
pub struct Args {
    /// How many cases to send: the graded suite, then generated ones
    #[arg(long, value_name = "N", default_value_t = Plan::default().cases, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// Go on after a disagreement, and report each distinct one once
    #[arg(long)]
    keep_going: bool,
    /// How long to wait for each answer
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = humantime::parse_duration)]
    timeout: Duration,
    /// How many copies of COMMAND to start, and ask side by side
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    /// Expect the values of a variant: a library (for .hfc: protelis, scafi, collektive, phyelds, rufi, yaair), or departures; `semcheck variants` lists both
    #[arg(long = "as", value_name = "NAME,...", value_delimiter = ',')]
    variant: Vec<String>,
    #[command(flatten)]
    selection: Selection,
    /// The implementation, and its arguments
    #[arg(value_name = "COMMAND", last = true, required = true)]
    command: Vec<OsString>,
}

/// Which cases are sent.
#[derive(clap::Args)]
pub struct Selection {
    /// Your own programs, or folders of them, to send in place of the suite: each on the scenarios
    /// that its file names and then on generated ones, or only on that of --on
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    place: Where,
    /// The seed of the generated cases
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// The language of the programs [default: hfc, unless the PATHs have only another]
    #[arg(long, value_parser = crate::args::language())]
    language: Option<AnyLanguage>,
    /// Leave out higher-order (for first-order programs), share, recursion, fields-in-branches, or
    /// any other construct or built-in by its name
    #[arg(long, value_name = "FEATURE,...", value_delimiter = ',')]
    without: Vec<String>,
    #[command(flatten)]
    with: crate::args::With,
    /// Keep to small whole numbers
    #[arg(long)]
    whole_numbers: bool,
    /// For floats: take numbers within this relative error, and leave out cases that rounding decides
    #[arg(long, value_name = "ERROR", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Leave out the cases that show these departures, named as in `semcheck faults`
    #[arg(long, value_name = "FAULT,...", value_delimiter = ',')]
    known: Vec<String>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let tolerance = text.parse().ok().filter(|error| (0.0..1.0).contains(error));
    tolerance.ok_or("expected a number from 0 up to 1, such as 1e-9")
}

impl Selection {
    pub fn language(&self) -> AnyLanguage {
        self.language.unwrap_or_else(|| requests::conform::language_of(&self.paths))
    }

    pub fn fragment(&self) -> Fragment {
        let Selection { without, whole_numbers, known, tolerance, .. } = self;
        Fragment {
            without: without.clone(),
            whole_numbers: *whole_numbers,
            with: self.with.additions(),
            known: known.clone(),
            tolerance: tolerance.unwrap_or(0.0),
            variant: None,
        }
    }

    pub fn has_one_scenario(&self) -> bool {
        self.place.on.is_some()
    }

    /// Also gives the status that the user's files have earned.
    pub fn suite(
        &self,
        language: AnyLanguage,
        fragment: &Fragment,
        console: &Console,
    ) -> Result<(Box<dyn Suite>, Status), Problem> {
        let Where { on, rounds, sensors } = &self.place;
        let request = Request {
            language,
            fragment,
            seed: self.seed,
            paths: &self.paths,
            place: requests::Where { on: on.clone(), rounds: *rounds, sensors: sensors.clone() },
            limits: console.limits,
        };
        let cases = request.cases()?;
        cases.warnings.iter().chain(&cases.errors).for_each(|problem| console.problem(problem));
        Ok((cases.suite, cases.errors.iter().map(Status::from).max().unwrap_or(Status::Holds)))
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let Args { cases, keep_going, timeout, jobs, variant, selection, command } = self;
        let (language, mut fragment) = (selection.language(), selection.fragment());
        let mut replay = format!("--language {}", language.about().extension);
        if !variant.is_empty() {
            let variant = Variant::named(language.conformance()?, &variant)?;
            console.problems(&variant.warnings(None));
            replay += &format!(" --as {}", variant.name);
            fragment.expect(variant, selection.tolerance);
        }
        let (suite, status) = selection.suite(language, &fragment, console)?;
        let plan = Plan { fragment, cases, seed: selection.seed, keep_going };
        let outcome = console.search(jobs.into(), |campaign| {
            let start = |_| Process::start(&command[0], &command[1..], timeout, campaign.watcher);
            let mut copies =
                (0..jobs).map(start).collect::<Result<Vec<_>, _>>().map_err(|error| {
                    let message = format!("cannot start `{}`: {error}", command[0].display());
                    Problem::in_call(Diagnostic::error("cannot-start", message))
                })?;
            let outcome =
                examine_on(&*suite, language.conformance()?, &plan, &mut copies, campaign);
            copies.into_iter().for_each(Process::dismiss);
            Ok::<_, Problem>(outcome)
        })?;
        if console.wants_json() {
            console.json(&outcome.to_json());
        } else {
            outcome.diagnoses.iter().for_each(|it| print(it, &replay, console));
            console.table(&["feature", "passed", "failed", "unsupported"], rows(&outcome));
            if plan.fragment.variant.is_some() {
                print_variant(&outcome, console);
            }
            console.verdict(outcome.report.passes(), verdict(&outcome));
        }
        Ok(status.max(Status::holds_if(outcome.report.passes())))
    }
}

fn print(finding: &Diagnosis, flags: &str, console: &Console) {
    let Diagnosis { trial, mistake, .. } = finding;
    console.line(format_args!("{}.\nIt was first seen on: {}\n", finding.headline(), trial.name()));
    let program = trial.pretty().text;
    console.line(format_args!("  {}\n", program.replace('\n', "\n  ")));
    let mut titles = vec!["event", "device", "sees", "readings", trial.oracle()];
    let mut rows = event_rows(finding);
    match mistake {
        Mistake::Wrong { .. } => {
            titles.extend(["implementation", ""]);
            for (row, (answer, is_right)) in rows.iter_mut().zip(finding.answers()) {
                row.extend([answer, if is_right { "" } else { "<- wrong" }.into()]);
            }
        }
        Mistake::Broken(breach) if !breach.log.is_empty() => {
            console.line(format_args!(
                "Its standard error ended with:\n  {}\n",
                breach.log.replace('\n', "\n  ")
            ));
        }
        Mistake::Broken(_) => {}
    }
    console.table(&titles, rows);
    console.line(format_args!("\nRules: {}", Vec::from_iter(trial.rules()).join(" ")));
    finding.resemblances().for_each(|sentence| console.line(sentence));
    let (text, scenario) =
        (shell_word(trial.text()), json!({"events": trial.structure().to_json(trial.reads())}));
    console.line(format_args!(
        "Replay: semcheck run {flags} -e {text} --on {}\n",
        shell_word(&scenario.to_string())
    ));
}

fn print_variant(outcome: &Outcome, console: &Console) {
    for (why, cases) in &outcome.reasons {
        console.line(format_args!("Inconclusive in {}: {why}.", count(*cases, "case")));
    }
    let departing = count(outcome.departing, "case");
    console.line(format_args!(
        "In {departing} it departs from the calculus just as the variant does."
    ));
}

fn event_rows(Diagnosis { trial, .. }: &Diagnosis) -> Vec<Vec<String>> {
    let events = trial.structure().events().zip(trial.expected());
    let rows = events.map(|((id, event), value)| {
        let mut sees = event.sees.to_vec();
        sees.sort_unstable();
        let sees: Vec<_> = sees.iter().map(ToString::to_string).collect();
        let sensors =
            event.inputs.sensors.iter().map(|(name, reading)| format!("{name}={reading}"));
        let ranges = event.inputs.ranges.iter().map(|(to, range)| format!("range({to})={range}"));
        let readings: Vec<_> = sensors.chain(ranges).collect();
        vec![id.to_string(), event.device.to_string(), sees.join(","), readings.join(", "), value]
    });
    rows.collect()
}

/// A minor feature is listed only if it failed, or no case that uses it was passed.
fn rows(outcome: &Outcome) -> impl Iterator<Item = Vec<String>> {
    let is_notable = |(feature, tally): &&(Feature, FeatureCounts)| {
        !feature.is_minor || tally.failed > 0 || tally.passed == 0
    };
    outcome.features().filter(is_notable).map(|(feature, tally)| {
        let counts = [tally.passed, tally.failed, tally.unsupported].map(|it| it.to_string());
        [feature.name.into()].into_iter().chain(counts).collect()
    })
}

fn verdict(outcome: &Outcome) -> String {
    let (report, found) = (&outcome.report, outcome.diagnoses.len() as u64);
    let scope = format!("{} and {}", count(report.cases, "case"), count(report.events, "event"));
    let mut verdict = match found {
        0 if report.is_all_inconclusive() => "Not a pass: nothing was supported".into(),
        0 => format!("No disagreement in {scope}"),
        _ if report.disagreements == found => {
            format!("{} in {scope}", count(found, "disagreement"))
        }
        _ => format!(
            "{} in {scope}; {} failed",
            count(found, "distinct disagreement"),
            count(report.disagreements, "case")
        ),
    };
    if let Some(why) = &outcome.first_refusal {
        verdict +=
            &format!("; {} unsupported (the first: {why})", count(outcome.unsupported, "case"));
    }
    verdict
        + match (report.interrupted, outcome.gave_up) {
            (true, _) => ". Interrupted.",
            (_, true) => ". Stopped early, since the implementation does not keep to the protocol.",
            _ if report.passes() => ". This is testing, not proof.",
            _ => ".",
        }
}
