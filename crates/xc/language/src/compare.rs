//! Adequacy and type soundness on one case.

use semcheck_diagnostics::{Diagnostic, abridge};
use semcheck_events::Scenario;
use semcheck_harness::property::{ADEQUACY, TYPE_PRESERVATION};
use semcheck_harness::{Engine, Halt, Options, parting};
use semcheck_search::{Failure, Verdict};
use semcheck_xc_values::{Emit, Fault, FaultKind, NValue, Stop};

use crate::program::Typed;
use crate::{DENOTATIONAL, DEVICE, FAST, NETWORK};

const LONGEST_VALUE: usize = 300;

/// What an engine gave, event by event, and what stopped it.
#[derive(Default)]
pub(crate) struct Outputs {
    pub values: Vec<NValue>,
    pub fault: Option<Fault>,
}

/// Nothing if the run had ended before the event.
type Outcome<'a> = Option<Result<&'a NValue, &'a Fault>>;

impl Outputs {
    pub fn of(run: impl FnOnce(Emit<'_>) -> Option<Result<(), Stop>>) -> Option<Outputs> {
        let mut values = Vec::new();
        let ending = run(&mut |_, value| values.push(value.clone()))?;
        Some(Outputs { values, fault: ending.err().map(|stop| stop.fault) })
    }

    pub fn at(&self, event: usize) -> Outcome<'_> {
        let fault = self.fault.as_ref().filter(|_| event == self.values.len());
        self.values.get(event).map(Ok).or(fault.map(Err))
    }

    pub fn over_limit(&self) -> Option<&Fault> {
        self.fault.as_ref().filter(|fault| fault.is_limit())
    }

    /// How many events were evaluated.
    pub fn events(&self) -> usize {
        self.values.len() + usize::from(self.fault.is_some())
    }

    /// The first event at which the two differ, before either is over a limit.
    pub fn parts_from(&self, other: &Outputs) -> Option<usize> {
        let say = |it: &Outputs| it.over_limit().map_or(usize::MAX, |_| it.values.len());
        let decided = say(self).min(say(other)).min(self.events().max(other.events()));
        (0..decided).find(|&event| match (self.at(event), other.at(event)) {
            (Some(Err(ours)), Some(Err(theirs))) => match (*ours.kind, *theirs.kind) {
                (FaultKind::IllTyped { .. }, FaultKind::IllTyped { .. }) => false,
                (ours, theirs) => ours != theirs,
            },
            (ours, theirs) => ours != theirs,
        })
    }
}

impl Typed {
    pub fn outputs(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
    ) -> Option<Outputs> {
        Outputs::of(|emit| self.run(engine, scenario, options, emit))
    }

    /// Fails if the run stops for want of a reading.
    pub fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Halt> {
        let reference = self.outputs(DEVICE, scenario, options).unwrap_or_default();
        let verdicts =
            [self.is_sound(&reference, scenario), self.agrees(&reference, scenario, options)];
        let failures = verdicts.iter().cloned().filter_map(Verdict::failure);
        let halt =
            reference.fault.as_ref().map(|it| Halt::new(reference.values.len(), self.describe(it)));
        match (failures.min_by_key(|failure| failure.event), halt, verdicts) {
            (Some(failure), ..) => Ok(Verdict::Fails(failure)),
            (_, Some(halt), _) if halt.lacks_reading() => Err(halt),
            (.., [_, agreement]) => Ok(agreement),
        }
    }

    /// Every other engine is compared with `device`, and so with each other.
    pub fn agrees(&self, reference: &Outputs, scenario: &Scenario, options: &Options) -> Verdict {
        let (mut over_limit, mut failures) = (reference.over_limit().cloned(), Vec::new());
        for engine in [DENOTATIONAL, FAST, NETWORK] {
            let Some(other) = self.outputs(engine, scenario, options) else { continue };
            over_limit = over_limit.or_else(|| other.over_limit().cloned());
            failures.extend(reference.parts_from(&other).map(|event| {
                let sides = [(DEVICE, reference), (engine, &other)];
                parting(
                    ADEQUACY,
                    event,
                    scenario,
                    sides.map(|(by, it)| (by, self.say(it.at(event)))),
                )
            }));
        }
        match (failures.into_iter().min_by_key(|failure| failure.event), over_limit) {
            (Some(failure), _) => Verdict::Fails(failure),
            (None, Some(fault)) => Verdict::Inconclusive(self.describe(&fault)),
            (None, None) => Verdict::holds(reference.events()),
        }
    }

    /// Each entry of each result has the program's type, and no operation meets a wrong one.
    pub fn is_sound(&self, run: &Outputs, scenario: &Scenario) -> Verdict {
        let (program, ty) = (&self.program, &self.typing.main);
        let wrong = run.values.iter().position(|value| !ty.admits(value, program));
        let (event, diagnostic) = match (wrong, &run.fault) {
            (Some(event), _) => {
                let message = format!("a program of type `{ty}` {}", self.say(run.at(event)));
                (
                    event,
                    program.point(Diagnostic::error("ill-typed-value", message), program.main, ""),
                )
            }
            (_, Some(fault)) if matches!(*fault.kind, FaultKind::IllTyped { .. }) => {
                (run.values.len(), self.describe(fault))
            }
            (_, Some(fault)) if fault.is_limit() => {
                return Verdict::Inconclusive(self.describe(fault));
            }
            _ => return Verdict::holds(run.events()),
        };
        let mut diagnostic = diagnostic.note("this is a counterexample to type soundness");
        diagnostic.message += &format!(", at event {}", scenario.input_index(event));
        Verdict::Fails(Failure::at(event, TYPE_PRESERVATION, diagnostic))
    }

    pub fn say(&self, outcome: Outcome<'_>) -> String {
        match outcome {
            Some(Ok(value)) => {
                format!("gives {}", abridge(value.show(&self.program), LONGEST_VALUE))
            }
            Some(Err(fault)) => format!("stops ({})", fault.kind.diagnostic(&self.program).message),
            None => "gives nothing".into(),
        }
    }
}
