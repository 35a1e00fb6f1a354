//! `semcheck run`.

use std::fmt::Display;

use semcheck_diagnostics::Diagnostic;
use semcheck_events::Scenario;
use semcheck_harness::explain::Execution;
use semcheck_harness::variant::{Doubt, Library};
use semcheck_harness::{Engine, Keep, Light, Options, Problem, Run, Sheet, in_input_order};
use semcheck_inputs::DeviceId;
use serde_json::{Value as Json, json};

use super::listing::{Lines, Listing};
use super::{Input, Status, Where};

pub struct Request {
    pub place: Where,
    pub engine: Option<Engine>,
    /// The names of `--as`, which runs the stand-in in place of an engine.
    pub variant: Vec<String>,
    /// Keep only the last value of each device.
    pub last: bool,
    /// Keep only what a table for people shows.
    pub is_for_table: bool,
    pub options: Options,
}

#[derive(Default)]
pub struct Report {
    pub warnings: Vec<Problem>,
    /// Those whose profiles gave the values.
    pub libraries: Vec<Library>,
    /// In the order of evaluation, or with `last` in order of id.
    pub values: Vec<(DeviceId, String)>,
    /// One for each value, if the program has lights.
    lights: Vec<Light>,
    /// In place of `values`, for a table.
    pub sheet: Sheet,
    /// A problem, and the event at which it arose, as the scenario numbers it.
    pub stop: Option<(Problem, Option<usize>)>,
    /// With its event as the scenario numbers it.
    doubt: Option<Doubt>,
    /// If there is a value for each event.
    scenario: Option<Scenario>,
}

impl Request {
    /// If there is somewhere for `csv` to go, the values go there, and not in the report.
    pub fn run(&self, input: Result<Input, Problem>, csv: Option<Lines>) -> Report {
        let mut report = Report::default();
        if let Err(problem) = input.and_then(|input| self.fill(input, csv, &mut report)) {
            report.stop = Some((problem, None));
        }
        report
    }

    fn fill(&self, input: Input, csv: Option<Lines>, report: &mut Report) -> Result<(), Problem> {
        let variant =
            (!self.variant.is_empty()).then(|| input.variant(&self.variant)).transpose()?;
        let stage = self.place.stage(input, self.engine, &self.options, &mut report.warnings)?;
        let execution @ Execution { program, scenario, options } = stage.execution();
        report.sheet.is_last_only = self.last;
        let is_listed = csv.is_some();
        let mut listing = csv.map(|lines| Listing::begin(&execution, lines)).transpose()?;
        let mut list = |_, value: &dyn Display| listing.iter_mut().for_each(|it| it.add(value));
        let keep = match (self.is_for_table, self.last) {
            (_, false) if is_listed => Keep::Nothing(&mut list),
            (_, true) if is_listed => Keep::Last,
            (true, _) => Keep::Shown(&mut report.sheet),
            (false, true) => Keep::Last,
            (false, false) => Keep::All,
        };
        let run = match variant {
            None => program.run(execution.engine(self.engine)?, scenario, options, keep)?,
            Some(variant) => {
                let prediction = program.run_as(&variant.names(), scenario, options, keep)?;
                report.doubt = prediction
                    .doubt
                    .map(|it| Doubt { event: scenario.input_index(it.event), ..it });
                report.warnings.extend(variant.warnings(Some(program)));
                report.warnings.extend(report.doubt.map(warning));
                report.libraries = variant.libraries;
                prediction.run
            }
        };
        listing.iter_mut().filter(|_| self.last).for_each(|it| it.add_last(&run));
        listing.into_iter().for_each(Listing::finish);
        let Run { values, lights, halt } = run;
        report.stop = halt.map(|halt| {
            let event = (!halt.is_unsupported()).then(|| scenario.input_index(halt.event));
            (execution.problem(halt), event)
        });
        report.lights = lights;
        (report.values, report.scenario) = (values, (!self.last).then_some(stage.scenario));
        Ok(())
    }
}

fn warning(doubt: Doubt) -> Problem {
    let message = format!("from event {} on, {}", doubt.event, doubt.reason());
    Problem::in_call(Diagnostic::warning("not-modelled", message))
}

impl Report {
    pub fn status(&self) -> Status {
        self.stop.as_ref().map_or(Status::Holds, |(problem, _)| problem.into())
    }

    pub fn into_json(self) -> Json {
        let (mut values, mut lights) =
            (Vec::from_iter(self.values.into_iter().map(|it| it.1)), self.lights);
        if let Some(scenario) = &self.scenario {
            (values, lights) = (in_input_order(values, scenario), in_input_order(lights, scenario));
        }
        let mut report: Json = [("values", values)].into_iter().collect();
        if !lights.is_empty() {
            // As text, like the values, since JSON has no infinity.
            let levels = |it: Light| {
                Json::from_iter(it.levels().map(|(name, level)| (name, level.to_string())))
            };
            report["leds"] = lights.into_iter().map(levels).collect();
        }
        if let Some(Doubt { event, departure }) = self.doubt {
            report["doubt"] = json!({"event": event, "departure": departure});
        }
        if let Some((problem, event)) = self.stop {
            report["error"] = problem.to_json();
            report["error"]["event"] = json!(event);
        }
        report
    }
}
