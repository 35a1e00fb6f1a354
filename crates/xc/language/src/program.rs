//! What the commands can ask of one program.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use semcheck_diagnostics::{Cause, Diagnostic, Limits, Source};
use semcheck_events::{EventId, Rng, Scenario, SensorChoices, Structure};
use semcheck_harness::explain::{Alignment, Answer, Clusters, Execution, Fold, Moment, Outline};
use semcheck_harness::variant::Prediction;
use semcheck_harness::{
    self as harness, About, Collector, Engine, Formula, Halt, Keep, Language, Observed, Options,
    Problem, Run, SensorSetting,
};
use semcheck_inputs::{DeviceId, Reads, Sensors};
use semcheck_number::Num;
use semcheck_search::Verdict;
use semcheck_xc_device::{Firings, Recorder};
use semcheck_xc_standin::Departure;
use semcheck_xc_syntax::{Builtin, Expr, Input, Program, parse_term};
use semcheck_xc_types::{System, Type, Typing, infer};
use semcheck_xc_values::{Emit, Fault, FaultKind, Linked, NValue, Setup, Stop};

use crate::XcLanguage;
use crate::explain::Explainer;
use crate::language::warnings;
use crate::observed::ObservedXc;
use crate::readings::{self, how_to_supply};

pub const DEVICE: Engine = Engine("device");
pub const NETWORK: Engine = Engine("network");
pub const DENOTATIONAL: Engine = Engine("denotational");
pub const FAST: Engine = Engine("fast");

/// A program that `hm` accepts.
#[derive(Clone, Debug)]
pub(crate) struct Xc {
    pub source: Source,
    pub typed: Typed,
}

/// A program with its types. A scenario's readings can add code, and make the types more specific.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub program: Linked,
    pub typing: Typing,
}

impl Xc {
    pub fn read(source: &Source, limits: &Limits) -> Result<Xc, Diagnostic> {
        let typed = Typed::new(Program::read(source, limits)?, System::Hm, limits)?;
        if !typed.program.has_main {
            return Err(Diagnostic::because(
                Cause::NoMain,
                "there are only defs here, and nothing to run",
            )
            .help("end the file with an expression, or import it from a file that has one"));
        }
        Ok(Xc { source: source.clone(), typed })
    }

    pub fn on(&self, scenario: &Scenario, limits: &Limits) -> Result<Cow<'_, Typed>, Problem> {
        self.typed.with_readings_of(scenario, System::Hm, limits)
    }

    fn explainer<'a>(&'a self, execution: &Execution<'a>) -> Result<Explainer<'a>, Problem> {
        let typed = self.on(execution.scenario, &execution.options.limits)?;
        Ok(Explainer { execution: *execution, structure: execution.structure()?, typed })
    }
}

impl Typed {
    pub fn new(program: Program, system: System, limits: &Limits) -> Result<Typed, Diagnostic> {
        let typing = infer(&program, system, limits).map_err(|no| no.diagnostic)?;
        Ok(Typed { program: Linked::new(program), typing })
    }

    pub fn setup(&self, options: &Options) -> Setup<'_> {
        Setup {
            program: &self.program,
            limits: options.limits,
            numbers: options.numbers.unwrap_or_default(),
        }
    }

    /// Nothing if the engine does not take the scenario.
    pub fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        emit: Emit<'_>,
    ) -> Option<Result<(), Stop>> {
        let setup = &self.setup(options);
        let run: fn(&Setup<'_>, &Structure, Emit<'_>) -> _ = match (engine, scenario.trace()) {
            (NETWORK, Some(trace)) => {
                return Some(semcheck_xc_device::run_trace(setup, trace, emit));
            }
            (FAST, Some(trace)) => return Some(semcheck_xc_fast::run_trace(setup, trace, emit)),
            (FAST, None) => semcheck_xc_fast::run,
            (DEVICE, _) => semcheck_xc_device::run,
            (DENOTATIONAL, _) => semcheck_xc_denotational::run,
            _ => return None,
        };
        let too_long =
            |over| Stop { event: 0, fault: FaultKind::Limit(over).at(self.program.main) };
        let structure = scenario.structure(&setup.limits).map_err(too_long);
        Some(structure.and_then(|structure| run(setup, structure, emit)))
    }

    pub fn reads(&self) -> Reads {
        self.program.reads(&Vec::from_iter(self.program.admitted().chain([self.program.main])))
    }

    pub fn describe(&self, fault: &Fault) -> Diagnostic {
        let diagnostic = fault.diagnostic(&self.program);
        match *fault.kind {
            FaultKind::MissingReading(sensor) => diagnostic.help(how_to_supply(
                &self.program[sensor],
                &self.typing.sensors[sensor.0 as usize],
            )),
            _ => diagnostic,
        }
    }

    pub fn halt(&self, stop: &Stop) -> Halt {
        Halt::new(stop.event, self.describe(&stop.fault))
    }

    /// `run` gives what stopped it.
    pub fn collect(&self, keep: Keep, run: impl FnOnce(Emit<'_>) -> Option<Halt>) -> Run {
        let print = |value: &NValue, out: &mut std::fmt::Formatter| {
            write!(out, "{}", value.show(&self.program))
        };
        let mut values = Collector::new(keep, print);
        let halt = run(&mut |device, value| values.push(device, value));
        values.finish(halt)
    }

    /// By the device semantics, with the sugar that stood for them.
    pub fn rules_fired(&self, structure: &Structure, options: &Options) -> BTreeSet<&'static str> {
        let mut firings = Firings::new(self.setup(options), structure);
        let (mut recorder, mut rules) = (Recorder::default(), BTreeSet::new());
        for (id, _) in structure.events() {
            let fired = firings.fire(id, &mut recorder);
            for step in recorder.take().iter().flat_map(|derivation| derivation.steps()) {
                rules.insert(step.rule);
                rules.extend(self.program.sugar(step.expr).map(|sugar| sugar.rule()));
            }
            if fired.is_err() {
                break;
            }
        }
        rules
    }
}

impl harness::Program for Xc {
    fn language(&self) -> &'static About {
        XcLanguage.about()
    }

    fn source(&self) -> &Source {
        &self.source
    }

    fn standalone(&self) -> Cow<'_, str> {
        match self.source.has_imports() {
            true => format!("{:#}", self.typed.program.flattened()).into(),
            false => self.source.text.as_str().into(),
        }
    }

    fn size(&self) -> usize {
        self.typed.program.flattened().size()
    }

    fn warnings(&self, limits: &Limits) -> Vec<Diagnostic> {
        warnings(&self.typed.program, limits)
    }

    fn warnings_on(&self, scenario: &Scenario, limits: &Limits) -> Vec<Diagnostic> {
        let has_sensors = !self.typed.program.sensors().is_empty();
        if !has_sensors || infer(&self.typed.program, System::Safe, limits).is_err() {
            return Vec::new();
        }
        readings::warnings(&self.typed, scenario, limits)
    }

    fn reads_ranges(&self) -> bool {
        let Typed { program, typing } = &self.typed;
        let is_range = |it| program[it] == Expr::Builtin(Builtin::Input(Input::NbrRange));
        typing.sensors.iter().any(Type::has_function)
            || program.reachable(&[program.main]).into_iter().any(is_range)
    }

    fn engines(&self, _: &Options) -> Vec<Engine> {
        vec![FAST, DEVICE, DENOTATIONAL, NETWORK]
    }

    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        readings::choices(&self.typed, &[self.typed.program.main], rng)
    }

    fn constants(&self) -> Vec<Num> {
        readings::constants(&self.typed.program, &[self.typed.program.main])
    }

    fn reads(&self, scenario: Option<&Scenario>) -> Reads {
        let bound = scenario.and_then(|scenario| self.on(scenario, &Limits::default()).ok());
        bound.as_deref().unwrap_or(&self.typed).reads()
    }

    fn readings(
        &self,
        settings: &[SensorSetting],
        devices: &[DeviceId],
        limits: &Limits,
    ) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
        readings::of_settings(&self.typed, settings, devices, limits)
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        let typed = self.on(scenario, &options.limits)?;
        Ok(typed.collect(keep, |emit| match typed.run(engine, scenario, options, emit) {
            Some(ending) => ending.err().map(|stop| typed.halt(&stop)),
            None if engine == NETWORK => {
                Some(Halt::unsupported("`network` runs on traces, and this is an event structure"))
            }
            None => {
                Some(Halt::unsupported(format!("`{engine}` does not run the exchange calculus")))
            }
        }))
    }

    fn run_as(
        &self,
        departures: &[&str],
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Prediction, Problem> {
        let (typed, structure) =
            (self.on(scenario, &options.limits)?, scenario.structure(&options.limits)?);
        let departures = Vec::from_iter(departures.iter().copied().filter_map(Departure::named));
        let run = typed.collect(keep, |emit| {
            let ending =
                semcheck_xc_standin::run(&typed.setup(options), &departures, structure, emit);
            ending.err().map(|stop| typed.halt(&stop))
        });
        Ok(Prediction { run, doubt: None })
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        let typed = self.on(scenario, &options.limits)?;
        typed
            .compare(scenario, options)
            .map_err(|halt| Execution { program: self, scenario, options }.problem(halt))
    }

    fn rules_fired(
        &self,
        _: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        Ok(self
            .on(scenario, &options.limits)?
            .rules_fired(scenario.structure(&options.limits)?, options))
    }

    /// Spaces do not count, and nor does the form of a number.
    fn matches(&self, expected: &str, actual: &str) -> bool {
        let canonical = |text: &str| -> String {
            let number =
                |it: &str| Some(it).filter(|it| Num::least_bits(it) < 4096).and_then(Num::parse);
            let piece = |piece: &str| {
                let (word, mark) =
                    piece.split_at(piece.trim_end_matches(|c| "[](),> ".contains(c)).len());
                number(word).map_or(word.into(), |number| number.to_string()) + mark.trim()
            };
            text.split_inclusive(|c| "[](),> ".contains(c)).map(piece).collect()
        };
        expected == actual
            || !expected.contains('"') && canonical(expected) == canonical(actual)
            || expected.split_whitespace().eq(actual.split_whitespace())
    }

    fn is_renaming(&self, first: &str, second: &str, limits: &Limits) -> bool {
        // An nvalue has no syntax, so its ids and entries become the arguments of a call.
        let term = |value: &str| {
            let call = value.replace('[', "(sns-entries, ").replace(" -> ", ", ").replace(']', ")");
            parse_term(&call, limits).ok()
        };
        (first.contains("=>") || first.contains("fun "))
            && term(first).zip(term(second)).is_some_and(|(a, b)| a.is_renaming_of(&b))
    }

    fn observed(
        &self,
        formulas: &[Formula],
        fixed: &[SensorSetting],
        options: &Options,
    ) -> Result<Box<dyn Observed + '_>, Problem> {
        Ok(Box::new(ObservedXc::new(self, formulas, fixed, options)?))
    }

    fn derivation(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.explainer(execution)?.derivation(engine, moment, fold)
    }

    fn value_tree(
        &self,
        execution: &Execution,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.explainer(execution)?.value_tree(moment, fold)
    }

    fn alignment(
        &self,
        execution: &Execution,
        devices: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        self.explainer(execution)?.alignment(devices, moment)
    }

    fn clusters(
        &self,
        execution: &Execution,
        call: &str,
        events: &[EventId],
    ) -> Result<Clusters, Problem> {
        self.explainer(execution)?.clusters(call, events)
    }
}
