use semcheck::requests::Status;
use semcheck::requests::run::Request;
use semcheck_harness::{Engine, Problem, ROUNDED, Sheet};

use crate::args::{OneProgram, Semantics, Where};
use crate::console::Console;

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
    /// The semantics to run [default: fast for .hfc and .xc, annotated for .fc, proto for .proto]
    #[arg(long, value_parser = crate::args::engine())]
    engine: Option<Engine>,
    /// Give the values of a variant: a library (for .hfc: protelis, scafi, collektive, phyelds, rufi, yaair), or departures; `semcheck variants` lists both
    #[arg(long = "as", value_name = "NAME,...", value_delimiter = ',', conflicts_with_all = ["engine", "as_published", "undo_repair"])]
    variant: Vec<String>,
    /// Print only the last value of each device
    #[arg(long)]
    last: bool,
    #[command(flatten)]
    semantics: Semantics,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let Args { program, place, engine, variant, last, semantics } = self;
        let request = Request {
            place: place.into(),
            engine,
            variant,
            last,
            is_for_table: !console.wants_json(),
            options: semantics.options(&console.limits),
        };
        let working = console.spinner("running");
        let input = program.read(&console.limits);
        let report = match console.wants_csv() {
            true => console.lines(|lines| request.run(input, Some(lines))),
            false => request.run(input, None),
        };
        drop(working);
        let (status, stop) = (report.status(), report.stop.clone());
        console.problems(&report.warnings);
        match console.wants_json() {
            true => console.json(&report.into_json()),
            false if console.wants_csv() => {}
            false => {
                print_table(console, &report.sheet);
                super::variants::print_releases(&report.libraries, console);
            }
        }
        stop.inspect(|(problem, _)| console.problem(problem));
        Ok(status)
    }
}

fn print_table(console: &Console, sheet: &Sheet) {
    let shown = sheet.columns();
    let title = |round: &Option<usize>| match round {
        Some(_) if sheet.is_last_only => "last value".into(),
        Some(0) => "round 1".into(),
        Some(round) => (round + 1).to_string(),
        None => "…".into(),
    };
    let (mut is_shortened, mut is_rounded) = (false, false);
    let values = sheet.rows.chunks(MOST_ROWS).map(|part| ("device", part));
    for (corner, part) in values.chain(sheet.lights.chunks(MOST_ROWS).map(|part| ("LEDs of", part)))
    {
        let titles: Vec<String> =
            [corner.into()].into_iter().chain(shown.iter().map(title)).collect();
        let rows = part.iter().map(|(device, values)| {
            let cell = |round: &Option<usize>| {
                let value = round.map(|round| values.get(round).cloned().unwrap_or_default());
                is_shortened |= value.as_ref().is_some_and(|it| it.ends_with('…'));
                is_rounded |= value.as_ref().is_some_and(|it| it.contains(ROUNDED));
                value.unwrap_or("…".into())
            };
            [device.to_string()].into_iter().chain(shown.iter().map(cell)).collect()
        });
        console.table(&titles, rows);
    }
    if shown.contains(&None) {
        console.remark("Some rounds are left out; `--format json` gives them all.");
    }
    if is_rounded {
        console.remark("A number after ≈ is rounded; `--format json` gives it exactly.");
    }
    if is_shortened {
        console.remark("Some values are cut short; `--format json` gives them whole.");
    }
}
