//! What the commands can ask of one program.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::OnceLock;

use semcheck_diagnostics::{Cause, Diagnostic, Limits, Proof, Source};
use semcheck_events::{EventId, Rng, Scenario, SensorChoices};
use semcheck_fc::{self as fc, Order, Stuck, WellFormed};
use semcheck_harness::explain::{Alignment, Answer, Clusters, Execution, Fold, Moment, Outline};
use semcheck_harness::{
    self as harness, About, Collector, Engine, Formula, Halt, Keep, Language, Observed, Options,
    Problem, Run, SensorSetting,
};
use semcheck_inputs::Name;
use semcheck_search::Verdict;
use semcheck_sexpr::Sexpr;
use semcheck_types::Typing;
use semcheck_values::{DeviceId, FaultKind, Linked, Reads, Sensors, Value};

use crate::compare::Checks;
use crate::{ANNOTATED, FcLanguage, hfc};

/// A program that is well formed.
pub struct Fc {
    pub source: Source,
    pub checked: WellFormed,
    pub size: usize,
    pub translation: OnceLock<Result<(Linked, Typing), Diagnostic>>,
}

impl Fc {
    pub fn new(source: &Source, limits: &Limits) -> Result<Fc, Diagnostic> {
        Fc::from_forms(source.clone(), &semcheck_sexpr::read(&source.text, limits)?, limits)
    }

    /// The spans of the `forms` point into `source`.
    pub fn from_forms(source: Source, forms: &[Sexpr], limits: &Limits) -> Result<Fc, Diagnostic> {
        let checked = fc::Program::from_forms(forms, limits)?
            .check(limits)
            .map_err(|failure| failure.diagnostic)?;
        Ok(Fc::of(source, checked, semcheck_sexpr::size(forms)))
    }

    pub fn of(source: Source, checked: WellFormed, size: usize) -> Fc {
        Fc { source, checked, size, translation: OnceLock::new() }
    }

    /// The program in the higher-order calculus, with the types that the check gave it.
    pub fn translation(&self, limits: &Limits) -> Result<&(Linked, Typing), Diagnostic> {
        let translate = || {
            let program = self.checked.to_hfc(limits)?;
            let types: HashMap<_, _> = self.checked.sensors().collect();
            let sensors = program.sensors().iter().map(|name| types[name].clone()).collect();
            Ok((
                Linked::new(program),
                Typing { main: self.checked.main_type(), defs: Vec::new(), sensors },
            ))
        };
        self.translation.get_or_init(translate).as_ref().map_err(Diagnostic::clone)
    }

    pub fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem> {
        let readings = scenario.readings();
        let bad_pick = readings.iter().position(|(name, it, _)| {
            name == "pick" && !it.is_whole() && self.checked.program.picks()
        });
        let misfit = self.checked.misfit(readings.iter().map(|(name, reading, _)| (name, reading)));
        let misfit =
            misfit.map(|(position, ty)| (position, format!("a literal of the type `{ty}`")));
        let Some((position, expected)) =
            misfit.or(bad_pick.map(|position| (position, "a whole number".into())))
        else {
            return Ok(());
        };
        let (name, reading, place) = &readings[position];
        let message = format!("`{name}` cannot read `{reading}`: expected {expected}");
        Err(scenario.refuse(place, Diagnostic::because(Cause::BadReading, message)).into())
    }

    pub fn start<'a>(
        &'a self,
        scenario: &'a Scenario,
        options: &Options,
        order: Order,
    ) -> Result<fc::Run<'a>, Problem> {
        let Options { limits, numbers, .. } = options;
        let run = fc::Run::new(&self.checked.program, scenario.structure(limits)?, limits, order);
        Ok(run.in_numbers(numbers.unwrap_or_default()))
    }

    pub fn halt(&self, event: usize, Stuck { fault, diagnostic, .. }: Stuck) -> Halt {
        let missing = if let FaultKind::MissingReading(sensor) = fault {
            self.checked.sensors().nth(sensor.0 as usize)
        } else {
            None
        };
        Halt::new(
            event,
            missing
                .iter()
                .fold(diagnostic, |it, (name, ty)| it.help(hfc::how_to_supply(name, Some(ty)))),
        )
    }
}

impl harness::Program for Fc {
    fn language(&self) -> &'static About {
        FcLanguage.about()
    }

    fn source(&self) -> &Source {
        &self.source
    }

    fn size(&self) -> usize {
        self.size
    }

    fn engines(&self, options: &Options) -> Vec<Engine> {
        [ANNOTATED].into_iter().chain(hfc::engines(hfc::repairs(options))).collect()
    }

    fn engines_that_must_agree(&self, options: &Options) -> Vec<Engine> {
        [ANNOTATED].into_iter().chain(hfc::engines_that_scale(hfc::repairs(options))).collect()
    }

    fn measured_sensors(&self) -> Vec<Name> {
        Vec::from_iter(self.checked.reads_dt().then(|| "dt".into()))
    }

    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        // Without a reading, `dt` follows the clock.
        let by_the_clock = self.checked.reads_dt() && rng.chance(0.5);
        let mut used = BTreeSet::from_iter(self.checked.program.sensors_in_use());
        used.retain(|name| !(by_the_clock && *name == "dt"));
        let sensors = self.checked.sensors().filter(|(name, _)| used.contains(name));
        hfc::choices_of_data(sensors, self.checked.program.picks(), rng)
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        self.check_readings(scenario)?;
        let mut values =
            Collector::new(keep, |value: &Value, out| write!(out, "{}", value.show_data()));
        if engine == ANNOTATED {
            let mut run = self.start(scenario, options, Order::LeftToRight)?;
            let halt = (0..scenario.len()).find_map(|event| {
                let finished = run.advance().map(|it| values.push(it.device, it.value()));
                finished.err().map(|stuck| self.halt(event, stuck))
            });
            return Ok(values.finish(halt));
        }
        let (program, typing) = self
            .translation(&options.limits)
            .map_err(|it| Problem::in_program(it, &self.source))?;
        let setup = hfc::setup_of(options, program);
        let ending =
            hfc::run(engine, &setup, scenario, &mut |device, value| values.push(device, value));
        Ok(values.finish(hfc::halt(&ending, program, typing)))
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        self.check_readings(scenario)?;
        self.compare_by(&Checks::all(hfc::repairs(options)), scenario, options, &mut |_| {})
    }

    fn rules_fired(
        &self,
        _: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        let mut run = self.start(scenario, options, Order::LeftToRight)?;
        let mut fired: BTreeSet<_> =
            self.checked.derivations().iter().flat_map(Proof::rules).collect();
        (0..scenario.len())
            .any(|_| run.advance_noting(|rule| _ = fired.insert(rule.name())).is_err());
        Ok(fired)
    }

    fn readings(
        &self,
        settings: &[SensorSetting],
        devices: &[DeviceId],
        limits: &Limits,
    ) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
        hfc::readings(settings, None, devices, limits)
    }

    fn matches(&self, expected: &str, actual: &str) -> bool {
        hfc::matches(expected, actual)
    }

    fn reads(&self, _: Option<&Scenario>) -> Reads {
        Reads { time: self.checked.reads_dt(), ..Reads::NONE }
    }

    /// Through its translation, which `adequacy` holds to the annotated rules.
    fn observed(
        &self,
        formulas: &[Formula],
        _: &[SensorSetting],
        options: &Options,
    ) -> Result<Box<dyn Observed + '_>, Problem> {
        let translation = self
            .translation(&options.limits)
            .map_err(|it| Problem::in_program(it, &self.source))?;
        let check_readings = Box::new(|scenario: &Scenario| self.check_readings(scenario));
        Ok(Box::new(hfc::ObservedHfc::translated(translation, formulas, options, check_readings)?))
    }

    fn derivation(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        execution.by_proofs(engine, moment, fold, |event| self.reduction(execution, engine, event))
    }

    fn value_tree(
        &self,
        execution: &Execution,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.annotated_tree(execution, moment, fold)
    }

    fn alignment(
        &self,
        execution: &Execution,
        devices: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        execution.as_enacted(|enacted| self.translated(enacted)?.alignment(devices, moment))
    }

    fn clusters(
        &self,
        execution: &Execution,
        call: &str,
        events: &[EventId],
    ) -> Result<Clusters, Problem> {
        self.translated(execution)?.clusters(call, events)
    }
}
