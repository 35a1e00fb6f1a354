use std::ops::ControlFlow;
use std::path::PathBuf;

use semcheck::requests::Status;
use semcheck::requests::measure::{COLUMNS, Line, Metric, Report, Request};
use semcheck_diagnostics::Diagnostic;
use semcheck_draw::brief;
use semcheck_harness::{Problem, write_file};
use semcheck_number::Num;

use crate::args::{Jobs, Semantics, SeveralPrograms, Where};
use crate::console::Console;

/// A table is laid out in memory, so a long one is printed in parts.
const MOST_ROWS: usize = 5000;

/// Take metrics of programs over time, as a table, JSON, CSV or a plot
#[derive(clap::Args)]
#[command(
    after_help = "A metric is an expression of type num. It can use `value`, the device's latest result, \
    and the observers net-sum, net-min, net-max, net-any, net-all, net-distance and net-hops.\n\nExample:\n  \
    semcheck measure corpus/blocks/gradient.hfc corpus/blocks/gradient-share.hfc --on line:8 --rounds 12 \\\n    \
    --sensor 'sns-source=uid() = 7' --metric 'right=mux(value = net-distance(sns-source()), 1, 0)' --out right.svg"
)]
pub struct Args {
    #[command(flatten)]
    programs: SeveralPrograms,
    #[command(flatten)]
    place: Where,
    /// What to take at every device that has a value. May be repeated
    #[arg(long = "metric", value_name = "NAME=EXPR", required = true, allow_hyphen_values = true)]
    metrics: Vec<Metric>,
    /// The time from one sample to the next [default: 1]
    #[arg(long, value_name = "T", value_parser = |text: &str| Num::parse(text).ok_or("expected a number"))]
    every: Option<Num>,
    /// Repeat each run with this many seeds, from --seed on [default: 1]
    #[arg(long, value_name = "N")]
    seeds: Option<u64>,
    /// Plot the means in this file, with a band over the seeds
    #[arg(long, value_name = "FILE.svg")]
    out: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "out")]
    force: bool,
    /// The plot's title [default: the names of the metrics]
    #[arg(long, requires = "out")]
    title: Option<String>,
    /// Names for its lines, in order
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', requires = "out")]
    legend: Vec<String>,
    /// Plot all the metrics on one pair of axes
    #[arg(long, requires = "out")]
    together: bool,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    semantics: Semantics,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let Args { programs, place, metrics, every, seeds, out, force, jobs, semantics, .. } = self;
        if let Some(path) = out.as_ref().filter(|path| !force && path.exists()) {
            let error =
                Diagnostic::error("file-exists", format!("{} exists already", path.display()));
            return Err(Problem::in_call(error.help("`--force` replaces it")));
        }
        let ending = out.as_ref().and_then(|path| path.extension());
        if ending.is_some_and(|it| !it.eq_ignore_ascii_case("svg")) {
            return Err(Problem::usage(
                "`--out` takes an .svg file; for the rows, use `--format csv` or `--format json`",
            ));
        }
        let (inputs, options) =
            (programs.read(&console.limits)?, semantics.options(&console.limits));
        let request =
            Request { place: place.into(), metrics, every, seeds, plots: out.is_some(), options };
        let (mut printer, mut warnings) = (
            Printer { console, has_table: out.is_none(), has_begun: false, rows: Vec::new() },
            Vec::new(),
        );
        let report = console.search(jobs.count(), |campaign| {
            request.run(inputs, campaign, &mut warnings, &mut |line| printer.add(line))
        });
        console.problems(&warnings);
        let report = report?;
        report.idle_legend(&self.legend, self.together).inspect(|it| console.problem(it));
        printer.finish(&report);
        let saved = out.map(|path| {
            write_file(
                &path,
                &report.plot(self.title.as_deref(), &self.legend, self.together),
                force,
            )
        });
        let problems: Vec<Problem> =
            report.stop.clone().into_iter().chain(saved.and_then(Result::err)).collect();
        console.problems(&problems);
        Ok(problems.iter().map(Status::from).fold(report.status(), Status::max))
    }
}

struct Printer<'a> {
    console: &'a Console,
    /// Beside a plot, people get only the summary.
    has_table: bool,
    has_begun: bool,
    rows: Vec<Vec<String>>,
}

fn figure(number: Option<f64>) -> String {
    number.map(brief).unwrap_or_default()
}

impl Printer<'_> {
    fn add(&mut self, line: Line) -> ControlFlow<()> {
        let (console, is_first) = (self.console, !std::mem::replace(&mut self.has_begun, true));
        if console.wants_json() {
            console.write(|out| {
                write!(out, "{}\n{}", if is_first { "{\"rows\":[" } else { "," }, line.to_json())
            });
        } else if console.wants_csv() {
            is_first.then(|| console.line(COLUMNS.join(",")));
            console.line(line.to_csv());
        } else if self.has_table {
            self.rows.push(line.cells(str::to_string, figure));
            if self.rows.len() == MOST_ROWS {
                console.table(&COLUMNS, self.rows.drain(..));
            }
        }
        // A plot is still wanted when nobody reads the rows.
        if console.is_closed() && self.has_table {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn finish(self, report: &Report) {
        let console = self.console;
        if console.wants_json() {
            let opening = if self.has_begun { "" } else { "{\"rows\":[" };
            return console
                .line(format_args!("{opening}\n],{}", &report.to_json().to_string()[1..]));
        } else if console.wants_csv() {
            (!self.has_begun).then(|| console.line(COLUMNS.join(",")));
            return;
        }
        if !self.rows.is_empty() {
            console.table(&COLUMNS, self.rows);
            console.line("");
        }
        let row = |(&(metric, program), it): (_, &semcheck_behaviour::measure::Figures)| {
            let names = [&report.metrics[metric], &report.programs[program]].map(String::clone);
            names.into_iter().chain([it.mean(), it.min, it.max].map(figure)).collect()
        };
        console.line("The means, over all times and seeds:");
        console.table(
            &["metric", "program", "mean", "least", "greatest"],
            report.overall.iter().map(row),
        );
        if report.interrupted {
            console.verdict(false, "Interrupted.");
        }
    }
}
