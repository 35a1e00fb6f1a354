//! `equiv` and `stabilises`, which share their flags and the form of their reports.

mod chart;
pub mod equiv;
mod report;
pub mod stabilises;

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use semcheck_behaviour::Search;
use semcheck_harness::{Problem, SensorSetting, Subject};

use crate::args::{Input, Semantics};
use crate::console::Console;

#[derive(clap::Args)]
struct Reach {
    /// How many cases to try [default: 1000 where runs must settle, and otherwise 5000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// The most devices in a network
    #[arg(long, value_name = "N", default_value_t = Search::default().devices, value_parser = up_to(64))]
    devices: usize,
    /// The most rounds in a history
    #[arg(long, value_name = "N", default_value_t = Search::default().rounds, value_parser = up_to(1000))]
    rounds: usize,
    /// Give up on a run that still changes after this many rounds in a fixed environment
    #[arg(long, value_name = "N", default_value_t = Search::default().patience, value_parser = up_to(100_000))]
    patience: usize,
    /// Fix a sensor instead of generating it: a value, or an expression over uid(). May be repeated
    #[arg(long = "sensor", value_name = "NAME=VALUE")]
    sensors: Vec<SensorSetting>,
    /// Save a counterexample in this folder, as scenario files and pictures
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    semantics: Semantics,
}

fn up_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

impl Reach {
    fn search(&self, usual_cases: u64, console: &Console) -> Search {
        Search {
            cases: self.cases.unwrap_or(usual_cases),
            devices: self.devices,
            rounds: self.rounds,
            patience: self.patience,
            sensors: self.sensors.clone(),
            options: self.semantics.options(&console.limits),
        }
    }
}

/// A program that has passed its checks, and how the user named it.
struct Loaded {
    subject: Box<dyn Subject>,
    argument: String,
}

impl Loaded {
    fn new(input: Input, console: &Console) -> Result<Loaded, Problem> {
        let subject = input.language.load(&input.source, &console.limits)?;
        for warning in subject.warnings(&console.limits) {
            console.diagnostic(&warning, Some(&input.source));
        }
        Ok(Loaded { subject, argument: input.argument })
    }
}
