//! Determinism and type soundness, which are about programs of XC itself.

use semcheck_diagnostics::Diagnostic;
use semcheck_events::{EventId, Rng, Scenario, Structure};
use semcheck_harness::Options;
use semcheck_harness::fuzz::{Tally, Witness};
use semcheck_inputs::DeviceId;
use semcheck_search::{Failure, Shrinker, Verdict};
use semcheck_xc_device::{Fact, Firings, Observer};
use semcheck_xc_generate::{Case, shrink};
use semcheck_xc_syntax::{ExprId, Program};
use semcheck_xc_types::System;

use super::{TYPE_SOUNDNESS, fails_alike};
use crate::compare::Outputs;
use crate::program::Typed;
use crate::{DENOTATIONAL, DEVICE, FAST};

pub(super) const EXERCISES: [&str; 5] = [
    "two devices part at a call",
    "a device is sent an entry of its own",
    "a closure is received",
    "a process spreads",
    "a process meets its border",
];

/// Counts the rules that are used, and notes which of the [`EXERCISES`] take place.
#[derive(Default)]
struct Census {
    device: DeviceId,
    rules: Vec<(&'static str, u64)>,
    exercised: [bool; EXERCISES.len()],
}

impl Observer for Census {
    fn enter(&mut self, rule: &'static str, _: ExprId, _: impl Iterator<Item = DeviceId>) {
        match self.rules.iter_mut().find(|(known, _)| std::ptr::eq(*known, rule)) {
            Some((_, count)) => *count += 1,
            None => self.rules.push((rule, 1)),
        }
    }

    fn note(&mut self, facts: impl Iterator<Item = Fact>) {
        for fact in facts {
            match fact {
                Fact::Parted { .. } => self.exercised[0] = true,
                Fact::Received { from, sent } if from != self.device => {
                    self.exercised[1] |= sent.entry(self.device).is_some();
                    self.exercised[2] |= sent.at(self.device).name().is_ok();
                }
                Fact::Status { from, invites, .. } if from != self.device => {
                    self.exercised[if invites { 3 } else { 4 }] = true;
                }
                _ => {}
            }
        }
    }
}

/// What `device` gives.
pub(super) fn counted_run(
    typed: &Typed,
    scenario: &Scenario,
    options: &Options,
    tally: &mut Tally,
) -> Outputs {
    let Ok(structure) = scenario.structure(&options.limits) else {
        return typed.outputs(DEVICE, scenario, options).unwrap_or_default();
    };
    let (mut firings, mut census) =
        (Firings::new(typed.setup(options), structure), Census::default());
    let outputs = Outputs::of(|emit| {
        Some(structure.events().try_for_each(|(id, event)| {
            census.device = event.device;
            firings.fire(id, &mut census).map(|value| emit(event.device, &value))
        }))
    });
    census.rules.into_iter().for_each(|(rule, count)| tally.rule(rule, count));
    EXERCISES
        .into_iter()
        .zip(census.exercised)
        .filter(|it| it.1)
        .for_each(|it| tally.exercised(it.0));
    outputs.unwrap_or_default()
}

pub(super) fn test(
    property: &str,
    typed: &Typed,
    reference: &Outputs,
    scenario: &Scenario,
    options: &Options,
) -> Verdict {
    if property == TYPE_SOUNDNESS {
        return typed.is_sound(reference, scenario);
    }
    match (typed.agrees(reference, scenario, options), scenario.structure(&options.limits)) {
        (holds @ Verdict::Holds { .. }, Ok(structure)) => {
            in_another_order(typed, reference, structure, options).map_or(holds, Verdict::Fails)
        }
        (verdict, _) => verdict,
    }
}

/// Runs the events that have values in another causal order, by an engine that the case decides.
fn in_another_order(
    typed: &Typed,
    reference: &Outputs,
    structure: &Structure,
    options: &Options,
) -> Option<Failure> {
    let events = reference.values.len();
    let (mut rng, mut reordered) = (Rng::new(events as u64), Structure::default());
    let (mut new_ids, mut old_ids) = (vec![None::<EventId>; events], Vec::new());
    while old_ids.len() < events {
        let is_ready = |&id: &usize| {
            new_ids[id].is_none()
                && structure
                    .event(id as EventId)
                    .sees
                    .iter()
                    .all(|&it| new_ids[it as usize].is_some())
        };
        let ready = Vec::from_iter((0..events).filter(is_ready).take(8));
        let next = *rng.pick(&ready).max(rng.pick(&ready));
        let event = structure.event(next as EventId);
        let sees = Vec::from_iter(event.sees.iter().filter_map(|&seen| new_ids[seen as usize]));
        new_ids[next] =
            Some(reordered.push_at(event.device, sees, event.inputs.clone(), event.when()));
        old_ids.push(next);
    }
    let engine = [DEVICE, DENOTATIONAL, FAST][typed.program.exprs().len() % 3];
    let actual = typed.outputs(engine, &reordered.into(), options)?;
    let expected = Outputs {
        values: old_ids.iter().map(|&id| reference.values[id].clone()).collect(),
        fault: None,
    };
    let at = expected.parts_from(&actual)?;
    let (event, usual, other) = (old_ids[at], typed.say(expected.at(at)), typed.say(actual.at(at)));
    let message =
        format!("event {event} {usual}, but under `{engine}` in the order {old_ids:?} it {other}");
    Some(Failure { event, ..Failure::new("", "the order matters", message) })
}

pub(super) fn retest(
    property: &str,
    program: Program,
    system: System,
    scenario: &Scenario,
    options: &Options,
) -> Result<Verdict, Diagnostic> {
    let typed = Typed::new(program, system, &options.limits)?;
    Ok(match typed.with_readings_of(scenario, system, &options.limits) {
        Ok(typed) => {
            let reference = typed.outputs(DEVICE, scenario, options).unwrap_or_default();
            let halt = reference
                .fault
                .as_ref()
                .map(|it| semcheck_harness::Halt::new(0, typed.describe(it)));
            match halt.filter(|halt| halt.lacks_reading()) {
                Some(halt) => Verdict::Inconclusive(halt.diagnostic),
                None => test(property, &typed, &reference, scenario, options),
            }
        }
        Err(problem) => Verdict::Inconclusive(problem.diagnostic),
    })
}

pub(super) fn witness(
    case: Case,
    system: System,
    failure: &Failure,
    shrinker: &Shrinker,
    options: &Options,
) -> Witness {
    let mut message = failure.diagnostic.message.clone();
    let Case { program, scenario } = shrink(case, shrinker, |Case { program, scenario }| {
        fails_alike(failure, &mut message, || {
            let program = Program::resolve(program, &options.limits).ok()?;
            retest(failure.property, program, system, scenario, options).ok()
        })
    });
    super::witness(format!("{program:#}"), program.size(), scenario, message, failure)
}
