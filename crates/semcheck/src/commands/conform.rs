use std::ffi::OsString;
use std::time::Duration;

use semcheck_conform::{Campaign, Ending, Failure, Finding, Fragment, Plan, Process, Tally};
use semcheck_diagnostics::Diagnostic;
use semcheck_generate::{Feature, Features};
use semcheck_harness::{Problem, shell_word};
use semcheck_standin::Mutant;
use semcheck_syntax::Builtin;
use serde_json::json;

use crate::console::{Console, Status, count};
use crate::resources::{catch_interrupts, is_interrupted};

/// Test another implementation against the reference
#[derive(clap::Args)]
#[command(
    after_help = "COMMAND is started once. For each line of JSON on its standard input, with `program`, `ast` \
    and `events`, it prints one: {\"values\": [...]} or {\"unsupported\": \"why\"}.\n\n\
    Examples:\n  semcheck conform -- python3 tools/minimal_hfc.py\n  \
    semcheck conform --without higher-order,share --tolerance 1e-9 --keep-going -- ./adapter"
)]
pub struct Args {
    /// How many cases to send: the graded suite, then generated ones
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// Go on after a disagreement, and report each distinct one once
    #[arg(long)]
    keep_going: bool,
    /// How long to wait for each answer
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = humantime::parse_duration)]
    timeout: Duration,
    #[command(flatten)]
    selection: Selection,
    /// The implementation, and its arguments
    #[arg(value_name = "COMMAND", last = true, required = true)]
    command: Vec<OsString>,
}

/// Which cases are sent.
#[derive(clap::Args)]
pub struct Selection {
    /// The seed of the generated cases
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Leave out higher-order (for first-order programs), share, recursion, fields-in-branches, or
    /// any other construct or built-in by its name
    #[arg(long, value_name = "FEATURE,...", value_delimiter = ',')]
    without: Vec<Feature>,
    /// Keep to small whole numbers
    #[arg(long)]
    whole_numbers: bool,
    /// For floats: take numbers within this relative error, and leave out cases that rounding decides
    #[arg(long, value_name = "ERROR", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Leave out the cases that show these departures, named as in `semcheck faults`
    #[arg(long, value_name = "FAULT,...", value_delimiter = ',', value_parser = super::faults::mutant)]
    known: Vec<Mutant>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let tolerance = text.parse().ok().filter(|error| (0.0..1.0).contains(error));
    tolerance.ok_or("expected a number from 0 up to 1, such as 1e-9")
}

impl Selection {
    pub fn fragment(&self) -> Fragment {
        let numbers = if self.whole_numbers { Features::whole_numbers() } else { Features::NONE };
        Fragment {
            without: numbers.union(self.without.iter().copied().collect()),
            known: self.known.clone(),
            tolerance: self.tolerance.unwrap_or(0.0),
        }
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let Args { cases, keep_going, timeout, selection, command } = self;
        let plan = Plan { fragment: selection.fragment(), cases, seed: selection.seed, keep_going };
        // The child has a process group of its own, so Ctrl-C does not reach it.
        catch_interrupts();
        let mut process = Process::start(&command[0], &command[1..], timeout, &is_interrupted)
            .map_err(|error| {
                let message = format!("cannot start `{}`: {error}", command[0].display());
                Problem::in_call(Diagnostic::error("cannot-start", message))
            })?;
        let progress = console.progress(Some(cases), "cases");
        let campaign = Campaign::run(&plan, &mut process, &|| progress.inc(1));
        drop(progress);
        process.dismiss();
        let passes = campaign.report.passes() && campaign.ending == Ending::Finished;
        if console.wants_json() {
            console.json(&to_json(&campaign));
        } else {
            campaign.findings.iter().for_each(|it| print(it, plan.fragment.tolerance, console));
            console.table(&["feature", "passed", "failed", "unsupported"], rows(&campaign));
            console.verdict(passes, verdict(&campaign, passes));
        }
        Ok(Status::holds_if(passes))
    }
}

fn print(finding: &Finding, tolerance: f64, console: &Console) {
    let Finding { trial, failure, .. } = finding;
    console.line(format_args!("{}.\nIt was first seen on: {}\n", finding.headline(), trial.name));
    let program = format!("{:#}", trial.case.program);
    console.line(format_args!("  {}\n", program.replace('\n', "\n  ")));
    let mut titles = vec!["event", "device", "sees", "readings", "calculus"];
    let mut rows = event_rows(finding);
    match failure {
        Failure::Wrong { .. } => {
            titles.extend(["implementation", ""]);
            for (row, (answer, is_right)) in rows.iter_mut().zip(finding.answers(tolerance)) {
                row.extend([answer, if is_right { "" } else { "<- wrong" }.into()]);
            }
        }
        Failure::Broken(breach) if !breach.log.is_empty() => {
            console.line(format_args!(
                "Its standard error ended with:\n  {}\n",
                breach.log.replace('\n', "\n  ")
            ));
        }
        Failure::Broken(_) => {}
    }
    console.table(&titles, rows);
    console.line(format_args!("\nRules: {}", Vec::from_iter(trial.rules()).join(" ")));
    finding.resemblances().for_each(|sentence| console.line(sentence));
    let (text, scenario) =
        (shell_word(&trial.text), json!({"events": trial.structure().to_json()}));
    console.line(format_args!(
        "Replay: semcheck run -e {text} --on {}\n",
        shell_word(&scenario.to_string())
    ));
}

fn event_rows(Finding { trial, .. }: &Finding) -> Vec<Vec<String>> {
    let events = trial.structure().events().zip(trial.show(&trial.expected));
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

fn used<'a>(campaign: &'a Campaign) -> impl Iterator<Item = &'a (Feature, Tally)> {
    campaign.features.iter().filter(|(_, tally)| *tally != Tally::default())
}

/// A pure built-in is listed only if it failed, or no case that uses it was passed.
fn rows<'a>(campaign: &'a Campaign) -> impl Iterator<Item = Vec<String>> + 'a {
    let is_notable = |(feature, tally): &&(Feature, Tally)| {
        !matches!(feature, Feature::Builtin(Builtin::Pure(_)))
            || tally.failed > 0
            || tally.passed == 0
    };
    used(campaign).filter(is_notable).map(|(feature, tally)| {
        let counts = [tally.passed, tally.failed, tally.unsupported].map(|it| it.to_string());
        [feature.to_string()].into_iter().chain(counts).collect()
    })
}

fn verdict(campaign: &Campaign, passes: bool) -> String {
    let (report, found) = (&campaign.report, campaign.findings.len() as u64);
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
    if let Some(why) = &campaign.first_refusal {
        verdict +=
            &format!("; {} unsupported (the first: {why})", count(report.inconclusive, "case"));
    }
    verdict
        + match campaign.ending {
            Ending::Interrupted => ". Interrupted.",
            Ending::GaveUp => {
                ". Stopped early, since the implementation does not keep to the protocol."
            }
            Ending::Finished if passes => ". This is testing, not proof.",
            Ending::Finished => ".",
        }
}

fn to_json(campaign: &Campaign) -> serde_json::Value {
    let counterexample = |finding: &Finding| {
        let (trial, mut entry) = (&finding.trial, json!(finding.counterexample()));
        entry["expected"] = json!(trial.show(&trial.expected));
        entry["rules"] = json!(trial.rules());
        entry["behaves_as_if"] = finding.suspects.iter().map(|it| it.about().name).collect();
        match &finding.failure {
            Failure::Wrong { values, .. } => entry["actual"] = json!(values),
            Failure::Broken(breach) => entry["stderr"] = json!(breach.log),
        }
        entry
    };
    let feature = |(feature, Tally { passed, failed, unsupported }): &(Feature, Tally)| json!({"name": feature.to_string(), "passed": passed, "failed": failed, "unsupported": unsupported});
    let mut report = json!(campaign.report);
    report["counterexamples"] = campaign.findings.iter().map(counterexample).collect();
    report["features"] = used(campaign).map(feature).collect();
    report["finished"] = json!(campaign.ending == Ending::Finished);
    report
}
