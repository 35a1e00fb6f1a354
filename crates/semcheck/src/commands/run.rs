use std::collections::BTreeMap;

use semcheck_explain::Case;
use semcheck_harness::{Cause, Engine, Keep, Problem};
use semcheck_values::DeviceId;

use crate::args::{OneProgram, Semantics, Where};
use crate::console::{Console, Status};

/// A table shows at most this many rounds: half from the start and half from the end.
const MOST_COLUMNS: usize = 40;
/// A table is laid out in memory, so a long one is printed in parts.
const MOST_ROWS: usize = 5000;

/// Run a program, and print its value at each event
#[derive(clap::Args)]
#[command(
    after_help = "With no --on, the program runs on the first scenario that its file names, or else on line:3.\n\n\
    Examples:\n  semcheck run corpus/blocks/gradient.hfc\n  \
    semcheck run -e 'min-hood(nbr{sns-num()})' --on line:4 --rounds 2 --sensor 'sns-num=10 - uid()'"
)]
pub struct Args {
    #[command(flatten)]
    program: OneProgram,
    #[command(flatten)]
    place: Where,
    /// The semantics to run [default: fast for .hfc, annotated for .fc, proto for .proto]
    #[arg(long, value_parser = crate::args::engine())]
    engine: Option<Engine>,
    /// Print only the last value of each device
    #[arg(long)]
    last: bool,
    #[command(flatten)]
    semantics: Semantics,
}

#[derive(Default, serde::Serialize)]
struct Output {
    values: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<serde_json::Value>,
}

/// A problem, and the event at which it arose, as the scenario numbers it.
type Stopped = (Problem, Option<usize>);

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let mut output = Output::default();
        let stopped =
            self.evaluate(console, &mut output).unwrap_or_else(|problem| Some((problem, None)));
        if let Some((problem, event)) = &stopped {
            console.problem(problem);
            output.error.insert(problem.to_json())["event"] = serde_json::json!(event);
        }
        if console.wants_json() {
            console.json(&output);
        }
        Ok(stopped.map_or(Status::Holds, |(problem, _)| Status::from(&problem)))
    }

    fn evaluate(&self, console: &Console, output: &mut Output) -> Result<Option<Stopped>, Problem> {
        let options = self.semantics.options(&console.limits);
        let input = self.program.read(&options.limits)?;
        let subject = input.language.load_for(self.engine, &input.source, &options.limits)?;
        subject
            .warnings(&options.limits)
            .iter()
            .for_each(|warning| console.diagnostic(warning, Some(&input.source)));
        let working = console.spinner("running");
        let scenario = self.place.open(input.language, &*subject, &options)?;
        let case = Case { subject: &*subject, scenario: &scenario, options: &options };
        let keep = if self.last { Keep::Last } else { Keep::All };
        let run = subject.run(case.engine(self.engine)?, &scenario, &options, keep)?;
        working.finish_and_clear();
        let halt = run.halt.clone();
        match (console.wants_json(), self.last) {
            (true, true) => {
                output.values = run.values.into_iter().map(|(_, value)| value).collect()
            }
            (true, false) => output.values = run.in_input_order(&scenario),
            (false, last) => print_table(console, run.values, last),
        }
        Ok(halt.map(|halt| {
            let has_begun = halt.cause != Cause::Unsupported;
            let event = has_begun.then(|| scenario.input_index(halt.event));
            (case.problem(halt), event)
        }))
    }
}

/// A row for each device. Its n-th round is its n-th firing.
fn print_table(console: &Console, values: Vec<(DeviceId, String)>, last: bool) {
    let mut rounds_of: BTreeMap<DeviceId, Vec<String>> = BTreeMap::new();
    values.into_iter().for_each(|(device, value)| rounds_of.entry(device).or_default().push(value));
    let rounds = rounds_of.values().map(Vec::len).max().unwrap_or(0);
    let mut shown: Vec<Option<usize>> = (0..rounds).map(Some).collect();
    if rounds > MOST_COLUMNS {
        shown.splice(MOST_COLUMNS / 2..rounds - MOST_COLUMNS / 2, [None]);
        console.remark("Some rounds are left out; `--format json` gives them all.");
    }
    let title = |round: &Option<usize>| match round {
        Some(_) if last => "last value".into(),
        Some(0) => "round 1".into(),
        Some(round) => (round + 1).to_string(),
        None => "…".into(),
    };
    let titles: Vec<String> =
        ["device".into()].into_iter().chain(shown.iter().map(title)).collect();
    let mut rows = rounds_of.into_iter().peekable();
    while rows.peek().is_some() {
        console.table(
            &titles,
            rows.by_ref().take(MOST_ROWS).map(|(device, values)| {
                let cell = |round: &Option<usize>| {
                    round.map_or("…".into(), |round| {
                        values.get(round).cloned().unwrap_or_default()
                    })
                };
                [device.to_string()].into_iter().chain(shown.iter().map(cell)).collect()
            }),
        );
    }
}
