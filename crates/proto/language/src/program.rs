//! What the commands can ask of one program.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use semcheck_diagnostics::{Cause, Diagnostic, Exceeded, Limit, Limits, Source};
use semcheck_events::{Rng, Scenario, SensorChoices, Structure};
use semcheck_harness::explain::{Alignment, Answer, Execution, Fold, Moment, Outline};
use semcheck_harness::{
    self as harness, About, Blame, Collector, Engine, Formula, Halt, Keep, Language, Light,
    Observed, Options, Problem, Run, SensorSetting, Track, property,
};
use semcheck_inputs::{Name, Reads};
use semcheck_proto::{
    self as proto, Checked, Dialect, Emit, Played, Program, RuleSet, Setup, Stop, Value,
};
use semcheck_search::{Failure, Verdict};
use semcheck_values::primitive::ROUND_LENGTH;
use semcheck_values::{DeviceId, Linked, Reading, Sensors};

use crate::observed::ObservedProto;
use crate::{Core, PROTO, PROTO_CORE, ProtoLanguage, dialect, hfc};

/// Lists the folders in which `name.proto` is sought, after the program's own.
const PATH_VARIABLE: &str = "PROTO_PATH";

/// A scalar in a corpus file needs six digits.
const TOLERANCE: f64 = 1e-6;

/// A program that is well formed.
pub struct Proto {
    pub source: Source,
    pub program: Program,
    /// The limit that its check ran into, if any.
    pub cut_short: Option<Exceeded>,
    pub uses_files: bool,
    pub sensors: proto::Sensors,
    pub core: OnceLock<Result<Core, Diagnostic>>,
    /// One for each dialect.
    pub translations: [OnceLock<Result<Linked, Diagnostic>>; 2],
}

impl Proto {
    pub fn new(source: &Source, dialect: Dialect, limits: &Limits) -> Result<Proto, Diagnostic> {
        let beside = Path::new(&source.name).parent().map(PathBuf::from);
        let listed = std::env::var_os(PATH_VARIABLE);
        let path: Vec<_> =
            beside.into_iter().chain(listed.iter().flat_map(std::env::split_paths)).collect();
        Proto::of(source.clone(), Program::read(&source.text, &path, limits)?, dialect, limits)
    }

    pub fn of(
        source: Source,
        program: Program,
        dialect: Dialect,
        limits: &Limits,
    ) -> Result<Proto, Diagnostic> {
        let cut_short = match proto::check(&program, dialect, limits)? {
            Checked::WellFormed(_) => None,
            Checked::Partly(over) => Some(over),
        };
        Ok(Proto {
            source,
            uses_files: program.uses_files(),
            sensors: program.sensors(),
            program,
            cut_short,
            core: OnceLock::new(),
            translations: Default::default(),
        })
    }

    pub fn setup(&self, options: &Options) -> Setup<'_> {
        let Options { limits, seed, .. } = *options;
        Setup { program: &self.program, limits, dialect: dialect(options), seed }
    }

    /// The events of this program on the scenario, which `mov`, `set-dt` and delays can change.
    pub fn structure<'s>(
        &self,
        scenario: &'s Scenario,
        options: &Options,
    ) -> Result<Cow<'s, Structure>, Problem> {
        options.limits.check(Limit::Events, scenario.len())?;
        Ok(match scenario.trace() {
            Some(_) => Cow::Owned(proto::induced_structure(&self.setup(options), scenario)),
            None => Cow::Borrowed(scenario.structure(&options.limits)?),
        })
    }

    /// The platform where there is one, and otherwise the device rules alone.
    pub fn play(
        &self,
        scenario: &Scenario,
        options: &Options,
        emit: Emit,
    ) -> Result<Played, Problem> {
        options.limits.check(Limit::Events, scenario.len())?;
        let setup = self.setup(options);
        if scenario.trace().is_some() {
            return Ok(proto::play(&setup, scenario, emit));
        }
        let mut fired = RuleSet::default();
        let ending =
            proto::run(&setup, scenario.structure(&options.limits)?, &mut |device, round| {
                fired.merge(round.fired);
                emit(device, round);
            });
        Ok(Played { fired, ending })
    }

    pub fn halt(&self, Stop { event, fault }: Stop) -> Halt {
        Halt::new(event, fault.diagnostic(&self.program))
    }

    fn run_proto(
        &self,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        let mut values = Collector::new(keep, |value: &Value, out| write!(out, "{value}"));
        let has_lights = self.program.has_lights();
        let played = self.play(scenario, options, &mut |device, round| {
            values.push(device, &round.value);
            if has_lights {
                values.push_light(device, Light(round.actuators.lights()));
            }
        })?;
        Ok(values.finish(played.ending.err().map(|stop| self.halt(stop))))
    }

    /// Holds the platform to the device rules on the event structure that it induces.
    fn platform_against_device(
        &self,
        platform: &Run,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<Option<Failure>, Problem> {
        let induced = Scenario::from(self.structure(scenario, options)?.into_owned());
        let device = self.run_proto(&induced, options, Keep::All)?;
        let outcome = |run: &Run, event: usize| match (run.values.get(event), &run.halt) {
            (Some((_, value)), _) => format!("gives {value}"),
            (None, Some(halt)) => format!("stops ({})", halt.diagnostic.message),
            (None, None) => "gives nothing".into(),
        };
        Ok((0..=platform.values.len()).find_map(|event| {
            let (ours, theirs) = (outcome(platform, event), outcome(&device, event));
            (ours != theirs).then(|| {
                let message = format!("the engines part at event {event}: the platform {ours}, the device rules alone {theirs}");
                Failure::at(event, property::ADEQUACY, Diagnostic::error("disagreement", message))
            })
        }))
    }
}

impl harness::Program for Proto {
    fn language(&self) -> &'static About {
        ProtoLanguage::DOCUMENTS.about()
    }

    fn source(&self) -> &Source {
        &self.source
    }

    fn standalone(&self) -> Cow<'_, str> {
        match self.program.enclosed_files().as_slice() {
            [] => self.source.text.as_str().into(),
            files => {
                format!("{}\n{}", self.source.text.trim_end(), semcheck_sexpr::pretty(files)).into()
            }
        }
    }

    fn size(&self) -> usize {
        self.program.forms.iter().map(|form| form.walk().count()).sum()
    }

    fn warnings(&self, _: &Limits) -> Vec<Diagnostic> {
        let warning = |_| {
            Diagnostic::warning("partly-checked", "the program makes too many calls to follow")
                .note("the rest of it is checked as it runs")
                .help("`--max-steps N` raises this limit")
        };
        self.program.warnings.iter().cloned().chain(self.cut_short.map(warning)).collect()
    }

    /// The translation runs on the events that the platform makes, so not under `network`.
    fn engines(&self, options: &Options) -> Vec<Engine> {
        let translated =
            hfc::engines(hfc::repairs(options)).into_iter().filter(|&it| it != hfc::NETWORK);
        [PROTO, PROTO_CORE].into_iter().chain(translated).collect()
    }

    fn engines_that_must_agree(&self, _: &Options) -> Vec<Engine> {
        vec![PROTO]
    }

    /// Scalars, with enough zeros among them to serve as Booleans.
    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        let mut readings =
            || [0, 0, 1, rng.below(6) as i64].map(|whole| Reading::Data(whole.into())).into();
        self.sensors.needed.iter().map(|name| (name.clone(), readings())).collect()
    }

    fn reads(&self, _: Option<&Scenario>) -> Reads {
        let time = self.sensors.reads_lags || self.sensors.measured.contains(ROUND_LENGTH);
        Reads { time, position: self.program.reads_position, ..Reads::NONE }
    }

    fn has_lights(&self) -> bool {
        self.program.has_lights()
    }

    fn measured_sensors(&self) -> Vec<Name> {
        self.sensors.measured.iter().cloned().collect()
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        match engine {
            PROTO => self.run_proto(scenario, options, keep),
            PROTO_CORE => match self.core() {
                Ok(core) => core.run(engine, scenario, options, keep),
                Err(outside) => Ok(Run { halt: Some(Halt::new(0, outside)), ..Run::default() }),
            },
            _ => {
                let mut values = Collector::new(keep, |number: &f64, out| {
                    write!(out, "{}", Value::Scalar(*number))
                });
                let halt = self.run_translation(engine, scenario, options, &mut |device, it| {
                    values.push(device, &it)
                })?;
                Ok(values.finish(halt))
            }
        }
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        let run = self.run_proto(scenario, options, Keep::All)?;
        match run.halt.clone() {
            Some(halt) if halt.lacks_reading() => {
                return Err(Problem {
                    blame: Blame::Call,
                    ..Problem::in_program(halt.diagnostic, &self.source)
                });
            }
            // No theorem says that Proto's check excludes the other faults, so they refute nothing.
            Some(halt) if halt.diagnostic.cause != Some(Cause::Undefined) => {
                return Ok(Verdict::Inconclusive(halt.diagnostic));
            }
            _ => {}
        }
        if scenario.trace().is_some()
            && let Some(disagreement) = self.platform_against_device(&run, scenario, options)?
        {
            return Ok(Verdict::Fails(disagreement));
        }
        let mut verdicts =
            Vec::from_iter(scenario.trace().map(|_| Verdict::holds(run.values.len())));
        if self.core().is_ok() || self.translation(options).is_ok() {
            let reference = self.reference(scenario, options)?;
            verdicts.push(self.against_core(&reference, scenario, options, &mut |_| {})?);
            verdicts.push(self.against_translation(
                &reference,
                &hfc::engines(hfc::repairs(options)),
                options,
            )?);
        }
        let why = "no second engine applies: this is an event structure, and the program is outside both fragments";
        Ok(verdicts
            .into_iter()
            .max_by_key(Verdict::weight)
            .unwrap_or(Verdict::Inconclusive(Halt::unsupported(why).diagnostic)))
    }

    fn rules_fired(
        &self,
        engine: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        if let (Some(PROTO_CORE), Ok(core)) = (engine, self.core()) {
            return core.rules_fired(engine, scenario, options);
        }
        Ok(self.play(scenario, options, &mut |_, _| ())?.fired.names().collect())
    }

    fn readings(
        &self,
        settings: &[SensorSetting],
        devices: &[DeviceId],
        limits: &Limits,
    ) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
        hfc::readings(settings, None, devices, limits)
    }

    fn observed(
        &self,
        formulas: &[Formula],
        settings: &[SensorSetting],
        options: &Options,
    ) -> Result<Box<dyn Observed + '_>, Problem> {
        let is_dt_given = settings.iter().any(|it| it.name == ROUND_LENGTH);
        let time = self.sensors.reads_lags || self.reads(None).time && !is_dt_given;
        let reads = Reads { time, random: self.program.reads_chance(), ..self.reads(None) };
        Ok(Box::new(ObservedProto::new(self, reads, formulas, options)?))
    }

    fn derivation(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        execution.by_proofs(engine, moment, fold, |event| self.proofs(execution, engine, event))
    }

    fn value_tree(
        &self,
        execution: &Execution,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        execution.as_enacted(|enacted| self.memory_trees(enacted, moment, fold))
    }

    fn alignment(
        &self,
        execution: &Execution,
        devices: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        execution.as_enacted(|enacted| self.flags_that_differ(enacted, devices, moment))
    }

    fn track(&self, scenario: &Scenario, options: &Options, track: Track) -> bool {
        proto::track(&self.setup(options), scenario, &mut |device, signals, links| {
            track(device, &signals.now, signals.position.map(|[x, y, _]| [x, y]), links)
        });
        true
    }

    fn enacted(&self, scenario: &Scenario, options: &Options) -> Result<Option<Scenario>, Problem> {
        Ok(match self.structure(scenario, options)? {
            Cow::Owned(induced) => Some(induced.into()),
            Cow::Borrowed(_) => None,
        })
    }

    fn matches(&self, expected: &str, actual: &str) -> bool {
        matches(expected, actual)
    }
}

pub fn matches(expected: &str, actual: &str) -> bool {
    let read = |text| proto::read_value(text, &Limits::default());
    match read(expected).zip(read(actual)) {
        Some((expected, actual)) => expected.is_close_to(&actual, TOLERANCE),
        None => expected.split_whitespace().eq(actual.split_whitespace()),
    }
}
