//! A Proto program under the rules of its 2011 core.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use semcheck_diagnostics::{Diagnostic, Limits, Proof, Source};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_harness::explain::{Answer, Execution, Fold, Moment, Outline};
use semcheck_harness::{
    self as harness, About, Collector, Engine, Halt, Keep, Language, Options, Problem, Run,
    SensorSetting, parting,
};
use semcheck_number::Num;
use semcheck_proto::{Dialect, Value};
use semcheck_proto_core::{
    Halted, Observer, Program, Transition, explain, run_structure, run_trace,
};
use semcheck_search::Verdict;
use semcheck_sexpr::Sexpr;
use semcheck_values::{DeviceId, Sensors};

use crate::compare::Scalars;
use crate::{CORE_AGREEMENT, PROTO_CORE, ProtoLanguage, dialect, hfc, program};

/// A program in the syntax of the core, whether or not full Proto accepts it.
pub struct Core {
    source: Source,
    size: usize,
    by_the_documents: Program,
    by_mit: Program,
}

impl Core {
    pub fn new(source: &Source, limits: &Limits) -> Result<Core, Diagnostic> {
        Core::from_forms(source, &semcheck_sexpr::read(&source.text, limits)?)
    }

    pub(super) fn from_forms(source: &Source, forms: &[Sexpr]) -> Result<Core, Diagnostic> {
        let by_the_documents = Program::compile(forms)?;
        let by_mit = by_the_documents.updating_at_once();
        Ok(Core {
            source: source.clone(),
            size: semcheck_sexpr::size(forms),
            by_the_documents,
            by_mit,
        })
    }

    /// On the platform, unless there is no trace or messages expire, for which it has no rule.
    fn play(
        &self,
        scenario: &Scenario,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Result<(), Halted>, Problem> {
        let program =
            if dialect(options) == Dialect::Mit { &self.by_mit } else { &self.by_the_documents };
        if scenario.world().is_some_and(|world| world.delay != Num::ZERO) {
            return Err(Problem::usage("`proto-core` cannot play a world with a `delay`"));
        }
        Ok(match scenario.trace().filter(|trace| trace.timeout.is_none()) {
            Some(trace) => run_trace(program, trace, &options.limits, observer),
            None => run_structure(
                program,
                scenario.structure(&options.limits)?,
                &options.limits,
                observer,
            ),
        })
    }

    pub fn proofs(&self, execution: &Execution, event: usize) -> Result<Vec<Proof>, Problem> {
        explain(event, |observer| self.play(execution.scenario, execution.options, observer))
    }

    /// The results, with `fired` told of each rule that is used.
    pub(super) fn scalars(
        &self,
        scenario: &Scenario,
        options: &Options,
        fired: &mut dyn FnMut(&'static str),
    ) -> Result<Scalars, Problem> {
        struct Noting<'a>(Vec<f64>, &'a mut dyn FnMut(&'static str));

        impl Observer for Noting<'_> {
            fn transition(&mut self, Transition { rule, under, .. }: Transition<'_>) {
                under.iter().chain([&rule]).for_each(|rule| self.1(rule.name()));
            }

            fn result(&mut self, _: DeviceId, number: f64) -> ControlFlow<()> {
                self.0.push(number);
                ControlFlow::Continue(())
            }
        }

        let mut noting = Noting(Vec::new(), fired);
        let halt = self.play(scenario, options, &mut noting)?.err().map(halt);
        Ok(Scalars { values: noting.0, halt })
    }

    /// Holds the platform rules to the device rules on the trace's event structure.
    pub(super) fn against_itself(
        &self,
        scenario: &Scenario,
        options: &Options,
        fired: &mut dyn FnMut(&'static str),
    ) -> Result<Verdict, Problem> {
        let is_played = scenario.trace().is_some_and(|trace| trace.timeout.is_none())
            && scenario.world().is_none();
        if !is_played {
            return Ok(Verdict::Inconclusive(
                Halt::unsupported("the core's platform does not play this scenario").diagnostic,
            ));
        }
        let structure = scenario.structure(&options.limits)?.clone().into();
        let (platform, device) = (
            self.scalars(scenario, options, fired)?,
            self.scalars(&structure, options, &mut |_| {})?,
        );
        Ok(match (platform.first_difference(&device, 0.0), &platform.halt) {
            (Some(event), _) => {
                let sides = [("on its platform", &platform), ("on the event structure", &device)];
                let sides =
                    sides.map(|(how, run)| (PROTO_CORE, format!("{how} {}", run.outcome(event))));
                Verdict::Fails(parting(CORE_AGREEMENT, event, scenario, sides))
            }
            (None, Some(halt)) => Verdict::Inconclusive(halt.diagnostic.clone()),
            (None, None) => Verdict::holds(platform.values.len()),
        })
    }
}

fn halt(Halted { event, failure }: Halted) -> Halt {
    Halt::new(event, failure.diagnostic)
}

impl harness::Program for Core {
    fn language(&self) -> &'static About {
        ProtoLanguage::DOCUMENTS.about()
    }

    fn source(&self) -> &Source {
        &self.source
    }

    fn size(&self) -> usize {
        self.size
    }

    fn engines(&self, _: &Options) -> Vec<Engine> {
        vec![PROTO_CORE]
    }

    /// A sensor that has no reading is not active.
    fn sensor_choices(&self, _: &mut Rng) -> Vec<SensorChoices> {
        Vec::new()
    }

    fn run(
        &self,
        _: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        let mut values =
            Collector::new(keep, |number: &f64, out| write!(out, "{}", Value::Scalar(*number)));
        let ending =
            self.play(scenario, options, &mut |device, number| values.push(device, &number))?;
        Ok(values.finish(ending.err().map(halt)))
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        self.against_itself(scenario, options, &mut |_| {})
    }

    fn rules_fired(
        &self,
        _: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        let mut fired = BTreeSet::new();
        self.scalars(scenario, options, &mut |rule| _ = fired.insert(rule))?;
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
        program::matches(expected, actual)
    }

    fn derivation(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        execution.by_proofs(engine, moment, fold, |event| self.proofs(execution, event))
    }
}
