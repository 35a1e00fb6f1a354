mod report;

use std::path::{Path, PathBuf};

use std::time::Duration;

use semcheck::languages::LANGUAGES;
use semcheck::requests::{Status, fuzz};
use semcheck_harness::fuzz::{Request, Shard};
use semcheck_harness::{Problem, ignored};

use crate::args::{self, AnyLanguage, Jobs, Name, OfLanguage, Semantics};
use crate::console::Console;

const HELP: &str = "A case depends only on the seed and its index, so --jobs changes no result. \
    Ctrl-C prints the report so far.\n\n\
    Examples:\n  semcheck fuzz --time 30s\n  semcheck fuzz --as-published --out findings/\n  \
    semcheck fuzz --exhaustive --size 7\n  semcheck fuzz --cases 1000000 --shard 1/4 --format json > 1.json\n  \
    semcheck fuzz --merge 1.json 2.json 3.json 4.json";

/// Search for counterexamples to the theorems, with generated programs on generated networks
#[derive(clap::Args)]
#[command(after_help = HELP, after_long_help = long_help())]
pub struct Args {
    /// How many cases the run has, over all its shards [default: 10000, or no end with --time]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Stop after this long, such as 30s or 2h
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    time: Option<Duration>,
    #[command(flatten)]
    jobs: Jobs,
    /// Run only part I of N, counting from 1
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Roughly how many nodes a program has; with --exhaustive, the most [default: 30, or 6]
    #[arg(long, value_name = "N", value_parser = args::program_size())]
    size: Option<usize>,
    /// Take every program up to --size, on every event structure up to --devices and --events
    #[arg(long)]
    exhaustive: bool,
    /// With --exhaustive: the most devices [default: 2]
    #[arg(long, value_name = "N", requires = "exhaustive", value_parser = clap::value_parser!(u8).range(1..=8))]
    devices: Option<u8>,
    /// With --exhaustive: the most events [default: 3]
    #[arg(long, value_name = "N", requires = "exhaustive", value_parser = clap::value_parser!(u8).range(1..=8))]
    events: Option<u8>,
    /// Test only these properties, each on every case; --help lists them
    #[arg(long = "property", value_name = "NAME", value_delimiter = ',')]
    properties: Vec<String>,
    /// The type system whose programs are drawn [default: safe]
    #[arg(long, value_parser = args::system())]
    system: Option<Name>,
    #[command(flatten)]
    of: OfLanguage,

    /// Save each finding in this folder, as a file that `semcheck adequacy` replays
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run nothing, but add up the JSON reports of a run's shards
    #[arg(long, value_name = "REPORT", num_args = 1.., conflicts_with_all = [
        "cases", "time", "shard", "size", "exhaustive", "properties", "system", "language", "seed", "as_published", "undo_repair",
    ])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    semantics: Semantics,
}

fn long_help() -> String {
    let section = |language: &AnyLanguage| {
        let properties = language.properties();
        let lines = properties.into_iter().map(|it| format!("  {:20}{}\n", it.name, it.says));
        format!("Properties of {}:\n{}\n", language.about().extension, lines.collect::<String>())
    };
    LANGUAGES.iter().map(section).collect::<String>() + HELP
}

/// A bare number is of seconds.
fn duration(text: &str) -> Result<Duration, humantime::DurationError> {
    text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text))
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let out = self.out.as_deref();
        let summary = if self.merge.is_empty() {
            let request = Request {
                cases: self.cases,
                time: self.time,
                shard: self.shard,
                size: self.size,
                exhaustive: self.exhaustive,
                devices: self.devices.map(usize::from),
                events: self.events.map(usize::from),
                properties: self.properties,
                system: self.system,
                options: self.semantics.options(&console.limits),
            };
            console.problems(&ignored::options(&request.options, &[self.of.language.about()]));
            request
                .options
                .schedule
                .inspect(|_| console.problem(&ignored::flag("schedule", "on generated networks")));
            console.search(self.jobs.count(), |campaign| {
                fuzz::search(self.of.language, &request, out, campaign)
            })?
        } else {
            self.semantics
                .dialect
                .inspect(|_| console.problem(&ignored::flag("dialect", "with `--merge`")));
            let (summary, warning) = fuzz::merge(&self.merge, &console.limits)?;
            warning.inspect(|warning| console.diagnostic(warning, None));
            summary
        };
        // A failure to write a finding must not cost the report.
        let saved = out.map(|out| fuzz::save(&summary, out)).unwrap_or_default();
        let paths: Vec<Option<&Path>> = saved.iter().map(|saved| saved.as_deref().ok()).collect();
        report::print(console, &summary, &paths);
        let unsaved = saved
            .iter()
            .filter_map(|saved| saved.as_ref().err())
            .inspect(|problem| console.problem(problem));
        Ok(unsaved.map(Status::from).fold(Status::holds_if(summary.passes()), Status::max))
    }
}
