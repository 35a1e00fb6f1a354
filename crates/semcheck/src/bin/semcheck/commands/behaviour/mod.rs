//! `check`, `equiv` and `stabilises`, which share their flags and the form of their reports.

mod chart;
pub mod check;
mod counterexample;
pub mod equiv;
pub mod stabilises;
mod summary;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use semcheck::requests::behaviour::{Question, Request};
use semcheck::requests::{Input, Status};
use semcheck_harness::claims::{MOST_DEVICES, MOST_PATIENCE, ReadingSet, Scope, Start, Tolerance};
use semcheck_harness::{Problem, SensorSetting};

use crate::args::{Jobs, Semantics};
use crate::console::Console;

#[derive(clap::Args)]
struct Reach {
    /// How many cases to try [default: 1000 where runs must settle, and otherwise 5000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// The most devices in a network [default: 6]
    #[arg(long, value_name = "N", value_parser = up_to(MOST_DEVICES))]
    devices: Option<usize>,
    /// The most rounds in a history [default: 10]
    #[arg(long, value_name = "N", value_parser = up_to(1000))]
    rounds: Option<usize>,
    /// Give up on a run whose state has not repeated after this many rounds in a fixed environment [default: 256]
    #[arg(long, value_name = "N", value_parser = up_to(MOST_PATIENCE))]
    patience: Option<usize>,
    /// What comes before the final environment: nothing, a history, or a run whose data is then corrupted [default: history]
    #[arg(long, value_parser = PossibleValuesParser::new(Start::ALL.map(Start::name)).try_map(|it| it.parse::<Start>()))]
    from: Option<Start>,
    /// Take settled numbers as the same if they are this close; relatively so for those above 1
    #[arg(long, value_name = "X")]
    tolerance: Option<Tolerance>,
    /// Fix a sensor instead of generating it: a value, or an expression over uid(). May be repeated
    #[arg(long = "sensor", value_name = "NAME=VALUE")]
    sensors: Vec<SensorSetting>,
    /// Draw a sensor's readings from these alone. May be repeated
    #[arg(long, value_name = "NAME=VALUE,...")]
    readings: Vec<ReadingSet>,
    /// Try only this saved case: a .case file, or its JSON
    #[arg(long, value_name = "CASE")]
    replay: Option<String>,
    /// Save a counterexample in this folder, with files that replay it and pictures
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    semantics: Semantics,
}

fn up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

impl Reach {
    fn request(&self, question: Question, console: &Console) -> Request {
        let Reach { cases, devices, rounds, patience, from, tolerance, .. } = *self;
        let (readings, replay) = (self.readings.clone(), self.replay.clone());
        Request {
            question,
            scope: Scope {
                from,
                exhaustive: false,
                devices,
                patience,
                tolerance,
                readings,
                replay,
            },
            cases,
            rounds,
            max_states: None,
            sensors: self.sensors.clone(),
            options: self.semantics.options(&console.limits),
        }
    }

    fn ask(
        &self,
        request: &Request,
        inputs: Vec<Input>,
        console: &Console,
    ) -> Result<Status, Problem> {
        let mut warnings = Vec::new();
        let report = console
            .search(self.jobs.count(), |campaign| request.run(inputs, campaign, &mut warnings));
        console.problems(&warnings);
        let report = report?;
        let witness = report.outcome.witness.as_ref();
        witness.iter().flat_map(|witness| &witness.stop).for_each(|stop| console.problem(stop));
        match witness {
            _ if console.wants_json() => console.json(&report.to_json()),
            Some(witness) => counterexample::print(&report, witness, console),
            None => summary::print(&report, console),
        }
        // It has been printed, so a failure to save does not cost it.
        let saved = self.out.as_ref().map(|folder| report.save(folder)).transpose();
        if let Some(witness) = witness.filter(|_| !console.wants_json()) {
            counterexample::conclude(
                request,
                &report,
                witness,
                saved.as_ref().ok().and_then(Option::as_ref),
                console,
            );
        }
        Ok(saved
            .inspect_err(|problem| console.problem(problem))
            .map_or_else(|it| Status::from(&it), |_| report.status()))
    }
}
