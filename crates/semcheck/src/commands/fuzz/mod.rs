mod report;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::ProgressBar;
use semcheck_diagnostics::{Diagnostic, Limit, Source};
use semcheck_events::Shape;
use semcheck_harness::{Language, Options, Problem};
use semcheck_search::ancestors::{self, Ancestors};
use semcheck_search::hfc::{Exhaustive, Random, all_properties};
use semcheck_search::{Campaign, Finding, Shard, Summary, Target, Watcher};
use semcheck_types::System;

use crate::args::{self, Semantics};
use crate::console::{Console, Status, count};
use crate::resources;

const DEFAULT_CASES: u64 = 10_000;
const DEFAULT_SIZE: usize = 30;
const DEFAULT_EXHAUSTIVE_SIZE: usize = 6;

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
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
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
    system: Option<System>,
    /// The language of the programs
    #[arg(long, default_value = "hfc", value_parser = args::language())]
    language: Language,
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
    let section = |language: Language| {
        let properties = if language == Language::Hfc {
            all_properties()
        } else {
            ancestors::properties(language).into()
        };
        let lines = properties.into_iter().map(|it| format!("  {:20}{}\n", it.name, it.says));
        format!("Properties of {}:\n{}\n", language.extension(), lines.collect::<String>())
    };
    Language::ALL.map(section).concat() + HELP
}

/// A bare number is of seconds.
fn duration(text: &str) -> Result<Duration, humantime::DurationError> {
    text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text))
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        if let Some(folder) = &self.out {
            std::fs::create_dir_all(folder).map_err(|error| {
                Problem::in_call(Diagnostic::error(
                    "unwritable",
                    format!("cannot make the folder {}: {error}", folder.display()),
                ))
            })?;
        }
        let summary =
            if self.merge.is_empty() { self.search(console)? } else { self.merged(console)? };
        // Most are on disk already. A failure to write one must not cost the report.
        let language = Language::ALL
            .into_iter()
            .find(|it| it.extension() == summary.language)
            .unwrap_or(Language::Hfc);
        let save = |finding: &Finding| {
            self.out.as_ref().map(|folder| finding.save(folder, language)).transpose()
        };
        let saved: Vec<_> = summary.counterexamples.iter().map(save).collect();
        let paths: Vec<Option<&Path>> =
            saved.iter().map(|saved| saved.as_ref().ok()?.as_deref()).collect();
        report::print(console, &summary, &paths);
        let unsaved = saved
            .iter()
            .filter_map(|saved| saved.as_ref().err())
            .inspect(|problem| console.problem(problem));
        Ok(unsaved.map(Status::from).fold(Status::holds_if(summary.passes()), Status::max))
    }

    fn search(&self, console: &Console) -> Result<Summary, Problem> {
        let (options, system) =
            (self.semantics.options(&console.limits), self.system.unwrap_or(System::Safe));
        let size = self.size.unwrap_or(DEFAULT_SIZE);
        let cases =
            self.cases.unwrap_or(if self.time.is_some() { u64::MAX } else { DEFAULT_CASES });
        let (summary, _) = match self.language {
            Language::Hfc if self.exhaustive => return self.exhaust(&options, system, console),
            Language::Hfc => {
                self.drive(&Random::new(&options, system, size, &self.properties)?, cases, console)?
            }
            _ if self.exhaustive || self.system.is_some() => {
                return Err(Problem::usage(
                    "`--exhaustive` and `--system` are for `--language hfc`",
                ));
            }
            other => self.drive(
                &Ancestors::new(other, &options, size, &self.properties)?,
                cases,
                console,
            )?,
        };
        Ok(summary)
    }

    fn exhaust(
        &self,
        options: &Options,
        system: System,
        console: &Console,
    ) -> Result<Summary, Problem> {
        // Given only a time, it goes as far as it can.
        let size = self
            .size
            .or(self.time.map(|_| Exhaustive::MOST_NODES))
            .unwrap_or(DEFAULT_EXHAUSTIVE_SIZE);
        let shape = Shape {
            devices: self.devices.unwrap_or(2).into(),
            events: self.events.unwrap_or(3).into(),
        };
        let target = Exhaustive::new(options, system, size, shape, &self.properties)?;
        let indices = target.indices(self.cases)?;
        let (summary, done) = self.drive(&target, indices, console)?;
        Ok(Summary { bound: Some(target.bound(self.shard.index(done).min(indices))), ..summary })
    }

    fn drive(
        &self,
        target: &impl Target,
        indices: u64,
        console: &Console,
    ) -> Result<(Summary, u64), Problem> {
        let options = self.semantics.options(&console.limits);
        let campaign = Campaign {
            indices,
            shard: self.shard,
            time: self.time,
            options,
            command: self.command(&options),
        };
        let total = self.time.is_none().then(|| self.shard.share_of(indices));
        let progress = console.progress(total, if self.exhaustive { "programs" } else { "cases" });
        let watcher = Watch {
            progress,
            out: self.out.as_deref(),
            language: self.language,
            found: AtomicU64::new(0),
        };
        resources::catch_interrupts();
        Ok(resources::pool(self.jobs.map(usize::from), &console.limits)?
            .install(|| campaign.run(target, &watcher)))
    }

    /// With the flags that decide what each case is.
    fn command(&self, options: &Options) -> String {
        let mut words = vec!["semcheck fuzz".to_string()];
        words.extend(
            (self.language != Language::Hfc)
                .then(|| format!("--language {}", self.language.extension())),
        );
        words.extend(self.exhaustive.then(|| "--exhaustive".into()));
        words.extend(self.cases.map(|cases| format!("--cases {cases}")));
        words.extend(self.size.map(|size| format!("--size {size}")));
        words.extend(self.devices.map(|devices| format!("--devices {devices}")));
        words.extend(self.events.map(|events| format!("--events {events}")));
        words.extend(self.system.map(|system| format!("--system {system}")));
        words.extend(self.properties.iter().map(|name| format!("--property {name}")));
        words.join(" ") + &options.flags()
    }

    fn merged(&self, console: &Console) -> Result<Summary, Problem> {
        let mut merged: Option<Summary> = None;
        for path in &self.merge {
            let refuse = |why: String| {
                Problem::in_call(Diagnostic::error(
                    "bad-report",
                    format!("cannot merge {}: {why}", path.display()),
                ))
            };
            let source = Source::read(path, Limit::ScenarioBytes, &console.limits)
                .map_err(Problem::in_call)?;
            let next: Summary = serde_json::from_str(&source.text).map_err(|error| {
                refuse(format!("it is not a report of `semcheck fuzz --format json`: {error}"))
            })?;
            merged = Some(match merged {
                Some(so_far) => so_far.merge(next).map_err(refuse)?,
                None => next,
            });
        }
        let merged = merged.ok_or_else(|| Problem::usage("`--merge` needs a report"))?;
        let missing: Vec<String> =
            merged.missing_shards().take(20).map(|number| number.to_string()).collect();
        if !missing.is_empty() {
            let message = format!(
                "this is not the whole run; among the shards with no report: {}",
                missing.join(", ")
            );
            console.diagnostic(&Diagnostic::warning("missing-shards", message), None);
        }
        Ok(merged)
    }
}

struct Watch<'a> {
    progress: ProgressBar,
    out: Option<&'a Path>,
    language: Language,
    found: AtomicU64,
}

impl Watcher for Watch<'_> {
    fn is_interrupted(&self) -> bool {
        resources::is_interrupted()
    }

    fn progress(&self, done: u64) {
        self.progress.set_position(done);
    }

    /// Saves it at once, in case the run is killed. The last attempt reports any error.
    fn found(&self, finding: &Finding) {
        self.out.iter().for_each(|folder| drop(finding.save(folder, self.language)));
        self.progress.set_message(count(self.found.fetch_add(1, Ordering::Relaxed) + 1, "finding"));
    }
}
