//! `semcheck measure`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::str::FromStr;

use semcheck_behaviour::measure::{Figures, Measurement, Plan, Row};
use semcheck_diagnostics::alarm::unless_interrupted;
use semcheck_diagnostics::{Diagnostic, shorten};
use semcheck_draw::{Band, Panel, Stretch};
use semcheck_harness::{Formula, Options, Problem, Program, Purpose, ignored};
use semcheck_number::Num;
use semcheck_search::Campaign;
use serde_json::{Value as Json, json};

use super::{Input, Status, Where, csv};

pub const COLUMNS: [&str; 10] =
    ["program", "seed", "time", "metric", "mean", "min", "max", "sum", "devices", "non_finite"];

pub struct Request {
    pub place: Where,
    pub metrics: Vec<Metric>,
    /// 1 unless it is given.
    pub every: Option<Num>,
    /// How many, from that of the options on; 1 unless it is given.
    pub seeds: Option<u64>,
    /// Whether to keep what a plot needs.
    pub plots: bool,
    pub options: Options,
}

/// `NAME=EXPRESSION`
#[derive(Clone)]
pub struct Metric {
    pub name: String,
    pub text: String,
}

/// A row, with names for its program and its metric.
pub struct Line<'a> {
    pub program: &'a str,
    pub metric: &'a str,
    pub row: &'a Row,
}

#[derive(Default)]
pub struct Report {
    pub programs: Vec<String>,
    pub metrics: Vec<String>,
    pub seeds: u64,
    /// By metric and program: the rows' means, over all times and seeds.
    pub overall: BTreeMap<(usize, usize), Figures>,
    /// The same for each time, over the seeds.
    curves: BTreeMap<(usize, usize), Vec<(f64, Figures)>>,
    pub interrupted: bool,
    /// What ended it after some rows had been made.
    pub stop: Option<Problem>,
}

impl FromStr for Metric {
    type Err = String;

    fn from_str(metric: &str) -> Result<Metric, String> {
        let parts = metric.split_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, text) =
            parts.ok_or("expected NAME=EXPRESSION, such as 'error=abs(value - 1)'")?;
        Ok(Metric { name: name.trim().into(), text: text.into() })
    }
}

impl Request {
    /// Gives `emit` each row as it is made, until that breaks. It fails only if there was none.
    pub fn run(
        &self,
        inputs: Vec<Input>,
        campaign: Campaign,
        warnings: &mut Vec<Problem>,
        emit: &mut (dyn FnMut(Line) -> ControlFlow<()> + Send),
    ) -> Result<Report, Problem> {
        let (every, seeds) = (self.every.clone().unwrap_or(Num::ONE), self.seeds.unwrap_or(1));
        self.check(&every, inputs.len())?;
        let names: Vec<String> = inputs.iter().map(name_of).collect();
        let mut loaded = Vec::new();
        for input in inputs {
            let options = input.directives(warnings).options(&self.options);
            let mut program = input.load(None, &options)?;
            warnings.append(&mut program.warnings);
            loaded.push((program.program, options));
        }
        let programs: Vec<_> =
            loaded.iter().map(|(program, options)| (&**program, *options)).collect();
        let formula = |it: &Metric| {
            Formula::of_flag(Purpose::Metric, &format!("the metric {}", it.name), &it.text)
        };
        let metrics = &Vec::from_iter(self.metrics.iter().map(formula));
        let open = &|program: &dyn Program, it: &Options| Ok(self.place.open(program, it)?.1);
        let plan = Plan { programs, metrics, sensors: &self.place.sensors, every, seeds, open };
        let measurement = Measurement::new(&plan)?;
        warnings.extend(unless_interrupted(|| self.ignored(&plan)).unwrap_or_default());
        let metrics = self.metrics.iter().map(|it| it.name.clone()).collect();
        let mut report = Report { programs: names, metrics, seeds, ..Report::default() };
        let ending = measurement.run(campaign, &mut |row| {
            report.add(row, self.plots);
            emit(Line {
                program: &report.programs[row.program],
                metric: &report.metrics[row.metric],
                row,
            })
        });
        if report.overall.is_empty() && ending.is_ok() && !campaign.is_interrupted() {
            let message = "nothing is measured: samples start at time 0, after the last event";
            warnings.push(Problem::in_call(Diagnostic::warning("no-samples", message)));
        }
        match ending {
            Err(problem) if report.overall.is_empty() => Err(problem),
            ending => {
                Ok(Report { interrupted: campaign.is_interrupted(), stop: ending.err(), ..report })
            }
        }
    }

    fn check(&self, every: &Num, programs: usize) -> Result<(), Problem> {
        let is_repeated = |(index, it): &(usize, &Metric)| {
            self.metrics[..*index].iter().any(|other| other.name == it.name)
        };
        Err(Problem::usage(match self.metrics.iter().enumerate().find(is_repeated) {
            Some((_, repeated)) => format!("two metrics are called `{}`", repeated.name),
            None if programs == 0 => "`measure` needs a program".into(),
            None if self.metrics.is_empty() => {
                "`measure` needs a `--metric NAME=EXPRESSION`".into()
            }
            None if !every.is_finite() || *every <= Num::ZERO => {
                "`--every` takes a positive number".into()
            }
            None if self.seeds == Some(0) => "`--seeds` is at least 1".into(),
            None => return Ok(()),
        }))
    }

    /// A scenario that cannot be opened is passed over here, as its run will say so.
    fn ignored(&self, Plan { programs, metrics, .. }: &Plan) -> Vec<Problem> {
        let languages = Vec::from_iter(programs.iter().map(|(it, _)| it.language()));
        let mut warnings = ignored::options(&self.options, &languages);
        let read =
            programs.iter().flat_map(|(it, options)| ignored::sensors_with(*it, metrics, options));
        let read = read.collect();
        for (program, options) in programs {
            let Ok((place, scenario)) = self.place.open(*program, options) else { continue };
            let unread = ignored::sensors(&place.sensors, &read, Some(&scenario));
            let others = ignored::in_scenario(&place, &scenario, *program, options);
            for warning in unread.into_iter().chain(others) {
                if warnings.iter().all(|it| it.diagnostic.message != warning.diagnostic.message) {
                    warnings.push(warning);
                }
            }
        }
        warnings
    }
}

/// Its path, or its text if it has none.
fn name_of(input: &Input) -> String {
    if input.is_inline() { input.source.text.clone() } else { input.source.name.clone() }
}

impl Line<'_> {
    /// In the order of the [`COLUMNS`].
    fn figures(&self) -> [Option<f64>; 4] {
        let figures = &self.row.figures;
        [figures.mean(), figures.min, figures.max, figures.sum()]
    }

    pub fn to_json(&self) -> Json {
        let (Row { seed, time, figures, .. }, [mean, min, max, sum]) = (self.row, self.figures());
        let cells = json!([
            self.program,
            seed,
            time,
            self.metric,
            mean,
            min,
            max,
            sum,
            figures.count,
            figures.non_finite
        ]);
        COLUMNS.into_iter().zip(cells.as_array().into_iter().flatten().cloned()).collect()
    }

    pub fn to_csv(&self) -> String {
        self.cells(|text| csv::text(text).into(), csv::number).join(",")
    }

    pub fn cells(
        &self,
        text: fn(&str) -> String,
        number: fn(Option<f64>) -> String,
    ) -> Vec<String> {
        let Row { seed, time, figures, .. } = self.row;
        let labels =
            [text(self.program), seed.to_string(), csv::number(Some(*time)), text(self.metric)];
        let counts = [figures.count, figures.non_finite].map(|count| count.to_string());
        labels.into_iter().chain(self.figures().map(number)).chain(counts).collect()
    }
}

impl Report {
    fn add(&mut self, row: &Row, plots: bool) {
        let (key, mean) = ((row.metric, row.program), row.figures.mean().unwrap_or(f64::NAN));
        self.overall.entry(key).or_default().add(mean);
        if plots {
            let curve = self.curves.entry(key).or_default();
            let at = curve.partition_point(|(time, _)| *time < row.time);
            curve.extend((at == curve.len()).then(|| (row.time, Figures::default())));
            curve[at].1.add(mean);
        }
    }

    pub fn status(&self) -> Status {
        self.stop.as_ref().map_or(Status::holds_if(!self.interrupted), Status::from)
    }

    /// The keys that come after `rows`.
    pub fn to_json(&self) -> Json {
        let overall = self.overall.iter().map(|(&(metric, program), it)| {
            let (program, metric) = (&self.programs[program], &self.metrics[metric]);
            json!({"program": program, "metric": metric, "mean": it.mean(), "min": it.min, "max": it.max, "rows": it.count})
        });
        let mut rest =
            json!({"overall": overall.collect::<Json>(), "interrupted": self.interrupted});
        self.stop.iter().for_each(|problem| rest["error"] = problem.to_json());
        rest
    }

    /// Of a `legend` with more names than a panel of the plot has lines.
    pub fn idle_legend(&self, legend: &[String], together: bool) -> Option<Problem> {
        let lines = self.programs.len() * if together { self.metrics.len() } else { 1 };
        let extra = legend.get(lines)?;
        Some(ignored::flag("legend", format!("from `{extra}` on, as the plot has no more lines")))
    }

    /// A panel for each metric and a line for each program; or if `together`, all the lines in one panel.
    pub fn plot(&self, title: Option<&str>, legend: &[String], together: bool) -> String {
        let mut panels: Vec<Panel> = Vec::new();
        for (&(metric, program), curve) in &self.curves {
            let (metric_name, program_name) = (&self.metrics[metric], &self.programs[program]);
            if panels.is_empty() || (program == 0 && !together) {
                panels.push(Panel {
                    label: if together { String::new() } else { metric_name.clone() },
                    bands: Vec::new(),
                });
            }
            let stretch = |(time, it): &(f64, Figures)| {
                let [mean, least, most] =
                    [it.mean(), it.min, it.max].map(|it| it.unwrap_or(f64::NAN));
                Stretch { time: *time, mean, least, most }
            };
            let name = match (together, self.programs.len()) {
                (true, 1) => metric_name.clone(),
                (true, _) => format!("{metric_name}: {program_name}"),
                (false, _) => program_name.clone(),
            };
            if let Some(Panel { bands, .. }) = panels.last_mut() {
                let name = legend.get(bands.len()).unwrap_or(&name);
                bands.push(Band {
                    name: shorten(name, 60),
                    stretches: curve.iter().map(stretch).collect(),
                });
            }
        }
        let mut figure = semcheck_draw::bands(&panels);
        figure.notes.insert(0, match self.seeds {
            1 => "Each line is the mean over the devices.".into(),
            seeds => format!("Each line is the mean over the devices and {seeds} seeds. Its band spans the seeds."),
        });
        figure.notes.extend(
            (self.status() != Status::Holds).then(|| "The measurement was cut short.".into()),
        );
        figure.to_svg(title.unwrap_or(&self.metrics.join(", ")))
    }
}
