//! Puts a comparison into words.

use semcheck_diagnostics::{Diagnostic, Source, abridge};
use semcheck_events::{EventId, Scenario, Structure};
use semcheck_harness::{Blame, Problem, property};
use semcheck_search::{Failure, Verdict};
use semcheck_syntax::{ExprId, Program};
use semcheck_types::Typing;
use semcheck_values::{Fault, Setup, Value};

use crate::compare::same_value;
use crate::engines::{halt, observe};
use crate::{Comparison, DEVICE, Difference, Ending};

const LONGEST_VALUE_SHOWN: usize = 300;

impl Comparison {
    /// Fails if the run stopped for want of a reading.
    pub fn verdict(
        &self,
        setup: &Setup<'_>,
        typing: &Typing,
        scenario: &Scenario,
        source: &Source,
    ) -> Result<Verdict, Problem> {
        let program = setup.program;
        let stopped = halt(&self.device.ending, program, typing);
        let Some((property, event)) = self.failure() else {
            return match (stopped, &self.over_limit) {
                (Some(halt), _) if halt.lacks_reading() => {
                    let diagnostic = halt
                        .diagnostic
                        .note(format!("at event {}", scenario.input_index(halt.event)));
                    Err(Problem { blame: Blame::Call, diagnostic, source: Some(source.clone()) })
                }
                (_, Some(stop)) => Ok(Verdict::Inconclusive(stop.fault.diagnostic(program))),
                _ => Ok(Verdict::Holds { events: self.events(), literal: self.literal }),
            };
        };
        let structure = scenario.structure(&setup.limits)?;
        let device = structure.device(event.min(structure.len() - 1) as EventId);
        let place = format!(
            "at event {} (device {device})",
            scenario.input_index(event.min(structure.len() - 1))
        );
        let diagnostic =
            match (&self.difference, self.device.values.get(event), &self.device.ending) {
                (Some(difference), ..) if property == property::ADEQUACY => {
                    self.parting(difference, setup, structure, &place)
                }
                (_, None, Ending::Stopped(stop)) => {
                    let mut diagnostic = stop.fault.diagnostic(program);
                    diagnostic.message =
                        format!("the run is stuck {place}: {}", diagnostic.message);
                    diagnostic.note(format!(
                        "this is a counterexample to Theorem 6.1 ({})",
                        property.replace('-', " ")
                    ))
                }
                (_, value, _) => Diagnostic::error(
                    "ill-typed-value",
                    format!("the value {place} does not have the program's type"),
                )
                .at(
                    program.span(program.main),
                    format!(
                        "has the type `{}`, but {}",
                        typing.main,
                        outcome(value.map(Ok), program)
                    ),
                )
                .note("this is a counterexample to Theorem 6.1 (type preservation)"),
            };
        Ok(Verdict::Fails(Failure::at(event, property, diagnostic)))
    }

    fn parting(
        &self,
        difference: &Difference,
        setup: &Setup<'_>,
        structure: &Structure,
        place: &str,
    ) -> Diagnostic {
        let (program, engine) = (setup.program, difference.engine);
        let (ours, theirs) =
            (self.device.at(difference.event), difference.outcome.as_ref().map(Result::as_ref));
        let both = |ours, theirs| {
            format!("`device` {}, `{engine}` {}", outcome(ours, program), outcome(theirs, program))
        };
        let diagnostic = Diagnostic::error(
            "disagreement",
            format!("the engines part {place}: {}", both(ours, theirs)),
        );
        let inner = |engine| {
            observe(engine, setup, structure, difference.event)
                .filter(|_| difference.event < structure.len())
        };
        let Some((their_steps, our_steps)) =
            inner(engine).and_then(|steps| Some((steps, inner(DEVICE)?)))
        else {
            return point_at(diagnostic, program.main, both(ours, theirs), program);
        };
        let agreed = our_steps
            .iter()
            .zip(&their_steps)
            .take_while(|(a, b)| same_value(&a.value, &b.value, setup))
            .count();
        let (ours, theirs) = (
            our_steps
                .get(agreed)
                .map(|step| (step.expr, Ok(&step.value)))
                .or_else(|| as_step(ours)),
            their_steps
                .get(agreed)
                .map(|step| (step.expr, Ok(&step.value)))
                .or_else(|| as_step(theirs)),
        );
        let expr = ours.or(theirs).map_or(program.main, |(expr, _)| expr);
        point_at(
            diagnostic,
            expr,
            format!("innermost difference: {}", both(ours.map(|it| it.1), theirs.map(|it| it.1))),
            program,
        )
    }
}

/// A fault, as the last thing that an engine did.
fn as_step<'a>(
    outcome: Option<Result<&'a Value, &'a Fault>>,
) -> Option<(ExprId, Result<&'a Value, &'a Fault>)> {
    outcome?.err().map(|fault| (fault.at, Err(fault)))
}

fn point_at(diagnostic: Diagnostic, expr: ExprId, label: String, program: &Program) -> Diagnostic {
    if program.is_injected(expr) {
        diagnostic
            .note(format!("in `{}`, which arrived through a sensor: {label}", program.quote(expr)))
    } else {
        diagnostic.at(program.span(expr), label)
    }
}

fn outcome(outcome: Option<Result<&Value, &Fault>>, program: &Program) -> String {
    match outcome {
        Some(Ok(value)) => format!("gives {}", abridge(value.show(program), LONGEST_VALUE_SHOWN)),
        Some(Err(fault)) => format!("stops ({})", fault.kind.diagnostic(program).message),
        None => "gives nothing".into(),
    }
}
