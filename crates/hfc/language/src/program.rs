//! What the commands can ask of one program.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use semcheck_device::{Firings, Recorder};
use semcheck_diagnostics::{Cause, Diagnostic, Limits, Source};
use semcheck_events::{EventId, Rng, Scenario, SensorChoices};
use semcheck_generate::{Feature, Features};
use semcheck_harness::explain::{
    Alignment, Answer, Clusters, Execution, Fold, Loops, Moment, Outline,
};
use semcheck_harness::variant::Prediction;
use semcheck_harness::{
    self as harness, About, Collector, Engine, Formula, Keep, Language, Observed, Options, Problem,
    Run, SensorSetting,
};
use semcheck_number::Num;
use semcheck_search::Verdict;
use semcheck_syntax::{Builtin, Expr, Joined, Literal, Program, parse_term};
use semcheck_types::{System, Type, Typing, infer};
use semcheck_values::{DeviceId, Linked, Reading, Reads, Sensors, Value};

use crate::bind::bad_reading;
use crate::observed::ObservedHfc;
use crate::sensors::{choices, retain_those_in_use};
use crate::{
    HfcExecution, HfcLanguage, compare, engines, engines_that_scale, halt, readings, repairs, run,
    setup_of,
};

/// A program that `hm` or `safe` accepts.
#[derive(Clone, Debug)]
pub struct Hfc {
    pub source: Source,
    pub program: Linked,
    pub typing: Typing,
    /// `safe` if that accepts it.
    pub system: System,
    size: usize,
}

impl Hfc {
    pub fn new(source: &Source, limits: &Limits) -> Result<Hfc, Diagnostic> {
        let joined = Joined::read(source, limits)?;
        let hfc =
            Hfc::typed(source, joined.resolve(source, limits)?, joined.surface.size(), limits)?;
        if !joined.has_main {
            let error = Diagnostic::because(
                Cause::NoMain,
                "this file holds defs alone, so there is nothing to run",
            );
            return Err(error
                .help("add an expression after the defs, or import it from a file that has one"));
        }
        Ok(hfc)
    }

    /// For a program that was built some other way; its spans point into `source`.
    pub fn typed(
        source: &Source,
        program: Program,
        size: usize,
        limits: &Limits,
    ) -> Result<Hfc, Diagnostic> {
        let (system, typing) = match infer(&program, System::Safe, limits) {
            Ok(typing) => (System::Safe, typing),
            Err(unsafe_error) => match infer(&program, System::Hm, limits) {
                Ok(typing) => (System::Hm, typing),
                // Of two refusals, the later one has got past what the other system alone objects to.
                Err(error)
                    if error.span().map(|span| span.end)
                        >= unsafe_error.span().map(|span| span.end) =>
                {
                    return Err(error);
                }
                Err(_) => return Err(unsafe_error),
            },
        };
        Ok(Hfc { source: source.clone(), program: Linked::new(program), typing, system, size })
    }
}

impl Hfc {
    fn on<'a>(&'a self, execution: &Execution<'a>) -> Result<HfcExecution<'a>, Problem> {
        HfcExecution::new(execution, self.bind(execution.scenario, &execution.options.limits)?)
    }
}

/// Whether two texts spell one value, whatever their spacing and their forms of number.
pub fn matches(expected: &str, actual: &str) -> bool {
    let canonical = |text: &str| match Reading::parse(text, &Limits::default()) {
        Reading::Text(text) => text.split_whitespace().collect(),
        data => data.to_string(),
    };
    expected == actual || canonical(expected) == canonical(actual)
}

impl harness::Program for Hfc {
    fn language(&self) -> &'static About {
        HfcLanguage.about()
    }

    fn source(&self) -> &Source {
        &self.source
    }

    fn standalone(&self) -> Cow<'_, str> {
        match self.source.has_imports() {
            true => format!("{:#}", self.program.flattened()).into(),
            false => self.source.text.as_str().into(),
        }
    }

    fn size(&self) -> usize {
        self.size
    }

    fn warnings(&self, limits: &Limits) -> Vec<Diagnostic> {
        if self.system == System::Safe {
            Vec::new()
        } else {
            semcheck_types::check(&self.program, System::Hm, limits).warnings
        }
    }

    fn warnings_on(&self, scenario: &Scenario, limits: &Limits) -> Vec<Diagnostic> {
        self.errata_in_readings(scenario, limits)
    }

    fn reads_ranges(&self) -> bool {
        let may_inject = self.typing.sensors.iter().any(Type::has_function);
        may_inject || self.program.exprs().contains(&Expr::Builtin(Builtin::NbrRange))
    }

    fn engines(&self, options: &Options) -> Vec<Engine> {
        engines(repairs(options))
    }

    fn engines_that_must_agree(&self, options: &Options) -> Vec<Engine> {
        engines_that_scale(repairs(options))
    }

    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        let mut choices = choices(&self.program, &self.typing, rng);
        retain_those_in_use(&mut choices, &self.program, &self.typing);
        choices
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        let bound = self.bind(scenario, &options.limits)?;
        let program = &*bound.program;
        let mut values =
            Collector::new(keep, |value: &Value, out| write!(out, "{}", value.show(program)));
        let ending = run(engine, &setup_of(options, program), scenario, &mut |device, value| {
            values.push(device, value)
        });
        Ok(values.finish(halt(&ending, program, &bound.typing)))
    }

    fn uses(&self, feature: &str) -> bool {
        let used = Features::of(&self.program.to_surface());
        Feature::all().any(|(name, it)| name == feature && used.contains(it))
    }

    fn run_as(
        &self,
        departures: &[&str],
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Prediction, Problem> {
        crate::variant::run_as(self, departures, scenario, options, keep)
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        let bound = self.bind(scenario, &options.limits)?;
        let setup = setup_of(options, &bound.program);
        compare(&setup, &bound.typing.main, scenario).verdict(
            &setup,
            &bound.typing,
            scenario,
            &self.source,
        )
    }

    fn rules_fired(
        &self,
        _: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        let bound = self.bind(scenario, &options.limits)?;
        let (setup, structure) =
            (setup_of(options, &bound.program), scenario.structure(&options.limits)?);
        let (mut firings, mut recorder, mut fired) =
            (Firings::new(&setup, structure), Recorder::default(), BTreeSet::new());
        for _ in 0..structure.len() {
            let outcome = firings.fire_next(&mut recorder);
            recorder
                .take()
                .iter()
                .for_each(|derivation| fired.extend(derivation.rules_fired(setup.program)));
            if outcome.is_err() {
                break;
            }
        }
        Ok(fired)
    }

    fn reads(&self, scenario: Option<&Scenario>) -> Reads {
        let bound = scenario.and_then(|it| self.bind(it, &Limits::default()).ok());
        bound.map_or_else(|| self.program.reads(), |bound| bound.program.reads())
    }

    fn constants(&self) -> Vec<Num> {
        let number = |expr: &Expr| {
            if let Expr::Literal(Literal::Num(it)) = expr { Some(it.clone()) } else { None }
        };
        self.program.exprs().iter().filter_map(number).collect()
    }

    /// They are checked apart from any scenario, so that its file is not blamed for them.
    fn readings(
        &self,
        settings: &[SensorSetting],
        devices: &[DeviceId],
        limits: &Limits,
    ) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
        let sensors = readings(settings, Some(&self.program), devices, limits)?;
        let all: Vec<_> =
            sensors.values().flat_map(Sensors::iter).map(|(name, it)| (name, it)).collect();
        match self.bind_readings(&all, limits) {
            Err((Some(index), why)) => {
                Err(Problem::in_call(bad_reading(all[index].0, all[index].1, &why)))
            }
            _ => Ok(sensors),
        }
    }

    fn matches(&self, expected: &str, actual: &str) -> bool {
        matches(expected, actual)
    }

    /// Functions are the same if their sources are, up to the names of bound variables.
    fn is_renaming(&self, first: &str, second: &str, limits: &Limits) -> bool {
        first.contains("=>") && {
            let mut scope = Program::clone(&self.program);
            let [first, second] = [first, second].map(|value| {
                // A field has no syntax, so its ids and entries become the arguments of a call.
                let term = match value.strip_prefix('{').and_then(|field| field.strip_suffix('}')) {
                    Some(entries) => format!("() => 0({})", entries.replace(": ", ", ")),
                    None => format!("() => {value}"),
                };
                let expr = scope.inject(&parse_term(&term, limits).ok()?, limits).ok()?;
                if let Expr::Lambda(lambda) = scope[expr] { Some(scope[lambda].tag) } else { None }
            });
            first.is_some() && first == second
        }
    }

    fn observed(
        &self,
        formulas: &[Formula],
        fixed: &[SensorSetting],
        options: &Options,
    ) -> Result<Box<dyn Observed + '_>, Problem> {
        Ok(Box::new(ObservedHfc::new(self, formulas, fixed, options)?))
    }

    fn derivation(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.on(execution)?.derivation(engine, moment, fold)
    }

    fn value_tree(
        &self,
        execution: &Execution,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.on(execution)?.value_tree(moment, fold)
    }

    fn alignment(
        &self,
        execution: &Execution,
        devices: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        self.on(execution)?.alignment(devices, moment)
    }

    fn clusters(
        &self,
        execution: &Execution,
        call: &str,
        events: &[EventId],
    ) -> Result<Clusters, Problem> {
        self.on(execution)?.clusters(call, events)
    }

    fn stages(&self, execution: &Execution, moment: Moment) -> Result<Answer<Loops>, Problem> {
        self.on(execution)?.stages(moment)
    }
}
