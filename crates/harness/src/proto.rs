//! Programs in Proto.

mod compare;
mod core;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Proof, Source};
use semcheck_events::{EventId, Rng, Scenario, Structure};
use semcheck_proto::{self as proto, Emit, Played, Program, RuleSet, Setup, Stop, Value};
use semcheck_values::{Linked, Reading};

pub use self::core::Core;

use crate::{
    Blame, Cause, Collector, Disagreement, Engine, Halt, Keep, Options, Palette, Problem, Run,
    Subject, Verdict, hfc, property,
};

/// Lists the folders in which `name.proto` is sought, after the program's own.
const PATH_VARIABLE: &str = "PROTO_PATH";

/// A scalar in a corpus file needs six digits.
const TOLERANCE: f64 = 1e-6;

/// A program that is well formed.
pub struct Proto {
    pub source: Source,
    pub program: Program,
    warnings: Vec<Diagnostic>,
    core: OnceLock<Result<Core, Diagnostic>>,
    /// One for each dialect.
    translations: [OnceLock<Result<Linked, Diagnostic>>; 2],
}

impl Proto {
    pub fn new(source: &Source, limits: &Limits) -> Result<Proto, Diagnostic> {
        let beside = Path::new(&source.name).parent().map(PathBuf::from);
        let listed = std::env::var_os(PATH_VARIABLE);
        let path: Vec<_> =
            beside.into_iter().chain(listed.iter().flat_map(std::env::split_paths)).collect();
        Proto::of(source.clone(), Program::read(&source.text, &path, limits)?, limits)
    }

    pub fn of(source: Source, program: Program, limits: &Limits) -> Result<Proto, Diagnostic> {
        let warnings = proto::check(&program, limits)?.warnings;
        Ok(Proto {
            source,
            program,
            warnings,
            core: OnceLock::new(),
            translations: Default::default(),
        })
    }

    pub fn setup(&self, options: &Options) -> Setup<'_> {
        let Options { limits, dialect, seed, .. } = *options;
        Setup { program: &self.program, limits, dialect, seed }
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
    fn play(&self, scenario: &Scenario, options: &Options, emit: Emit) -> Result<Played, Problem> {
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
        let cause = match fault.code() {
            _ if fault.is_limit() => Cause::OverLimit,
            "missing-reading" | "bad-reading" => Cause::MissingReading,
            _ => Cause::Stuck,
        };
        Halt { event, cause, diagnostic: fault.diagnostic(&self.program) }
    }

    fn run_proto(
        &self,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        let mut values = Collector::new(keep, Value::to_string);
        let played =
            self.play(scenario, options, &mut |device, round| values.push(device, &round.value))?;
        Ok(values.finish(played.ending.err().map(|stop| self.halt(stop))))
    }

    /// Holds the platform to the device rules on the event structure that it induces.
    fn platform_against_device(
        &self,
        platform: &Run,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<Option<Disagreement>, Problem> {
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
                Disagreement { property: property::ADEQUACY, event, diagnostic: Diagnostic::error("disagreement", message) }
            })
        }))
    }
}

impl Subject for Proto {
    fn source(&self) -> &Source {
        &self.source
    }

    fn size(&self) -> usize {
        self.program.forms.iter().map(|form| form.walk().count()).sum()
    }

    fn warnings(&self, _: &Limits) -> Vec<Diagnostic> {
        self.warnings.clone()
    }

    /// The translation runs on the events that the platform makes, so not under `network`.
    fn engines(&self, options: &Options) -> Vec<Engine> {
        let translated =
            hfc::engines(options.repairs).into_iter().filter(|&it| it != Engine::Network);
        [Engine::Proto, Engine::ProtoCore].into_iter().chain(translated).collect()
    }

    fn engines_that_must_agree(&self, _: &Options) -> Vec<Engine> {
        vec![Engine::Proto]
    }

    /// Scalars, with enough zeros among them to serve as Booleans.
    fn palette(&self, rng: &mut Rng) -> Palette {
        let mut readings =
            || [0, 0, 1, rng.below(6) as i64].map(|whole| Reading::Data(whole.into())).into();
        self.program.sensors.iter().map(|name| (name.clone(), readings())).collect()
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        match engine {
            Engine::Proto => self.run_proto(scenario, options, keep),
            Engine::ProtoCore => match self.core() {
                Ok(core) => core.run(engine, scenario, options, keep),
                Err(outside) => Ok(Run { values: Vec::new(), halt: Some(Halt::new(0, outside)) }),
            },
            _ => {
                let mut values =
                    Collector::new(keep, |number: &f64| Value::Scalar(*number).to_string());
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
            Some(Halt { cause: Cause::MissingReading, diagnostic, .. }) => {
                return Err(Problem {
                    blame: Blame::Call,
                    ..Problem::in_program(diagnostic, &self.source)
                });
            }
            // No theorem says that Proto's check excludes the other faults, so they refute nothing.
            Some(halt) if halt.diagnostic.code != "undefined" => {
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
            Vec::from_iter(scenario.trace().map(|_| Verdict::Agree { events: run.values.len() }));
        if self.core().is_ok() || self.translation(options).is_ok() {
            let reference = self.reference(scenario, options)?;
            verdicts.push(self.against_core(&reference, scenario, options, &mut |_| {})?);
            verdicts.push(self.against_translation(
                &reference,
                &hfc::engines(options.repairs),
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
        if let (Some(Engine::ProtoCore), Ok(core)) = (engine, self.core()) {
            return core.rules_fired(engine, scenario, options);
        }
        Ok(self.play(scenario, options, &mut |_, _| ())?.fired.names().collect())
    }

    fn explain(
        &self,
        engine: Option<Engine>,
        scenario: &Scenario,
        event: usize,
        options: &Options,
    ) -> Result<Vec<Proof>, Problem> {
        match engine {
            None | Some(Engine::Proto) => {}
            Some(Engine::ProtoCore) => {
                let core =
                    self.core().map_err(|outside| Problem::in_program(outside, &self.source))?;
                return core.explain(engine, scenario, event, options);
            }
            Some(_) => {
                return Err(Problem::usage(
                    "only `proto` and `proto-core` explain a .proto program",
                ));
            }
        }
        let (setup, structure) = (self.setup(options), self.structure(scenario, options)?);
        if scenario.trace().is_some() && event < structure.len() {
            let device = structure.device(event as EventId);
            return Ok(proto::explain_platform(&setup, scenario, device, event));
        }
        let round = proto::explain(&setup, &structure, event).ok().flatten();
        Ok(round.and_then(|round| round.proof).into_iter().collect())
    }

    fn enacted(&self, scenario: &Scenario, options: &Options) -> Result<Option<Scenario>, Problem> {
        Ok(match self.structure(scenario, options)? {
            Cow::Owned(induced) => Some(induced.into()),
            Cow::Borrowed(_) => None,
        })
    }

    fn matches(&self, expected: &str, actual: &str) -> bool {
        let read = |text| proto::read_value(text, &Limits::default());
        match read(expected).zip(read(actual)) {
            Some((expected, actual)) => expected.is_close_to(&actual, TOLERANCE),
            None => expected.split_whitespace().eq(actual.split_whitespace()),
        }
    }
}
