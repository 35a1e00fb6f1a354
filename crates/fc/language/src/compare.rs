//! One case of the 2013 calculus: P1, P2, the order of reduction, and the translation.

use std::sync::LazyLock;

use semcheck_diagnostics::{Diagnostic, Limits, Span};
use semcheck_events::{Rng, Scenario};
use semcheck_fc::{Finished, Order, Rule, Stuck};
use semcheck_harness::{Blame, Engine, Options, Problem, parting, property};
use semcheck_search::{Failure, Verdict};
use semcheck_syntax::Program;
use semcheck_types::{Type, has_type};
use semcheck_values::{FaultKind, Repairs, Setup, Value};

use crate::{ANNOTATED, ARGUMENT_ORDER, Fc, PROGRESS, hfc};

static NO_DEFS: LazyLock<Program> =
    LazyLock::new(|| Program::from_text("0", &Limits::default()).expect("0 is a program"));

/// What is checked besides P1.
#[derive(Clone, Debug, Default)]
pub struct Checks {
    /// P2.
    pub domains: bool,
    pub order: bool,
    /// Those that run the translation. If there are any, `device` is among them.
    pub engines: Vec<Engine>,
}

impl Checks {
    pub fn all(repairs: Repairs) -> Checks {
        Checks { domains: true, order: true, engines: hfc::engines(repairs) }
    }
}

/// The values that `annotated` gave, and why it stopped short.
#[derive(Default)]
struct Outputs {
    values: Vec<Value>,
    stuck: Option<Stuck>,
}

impl Fc {
    /// The readings must fit the program. `fired` is told of each rule that is used.
    pub fn compare_by(
        &self,
        checks: &Checks,
        scenario: &Scenario,
        options: &Options,
        fired: &mut dyn FnMut(Rule),
    ) -> Result<Verdict, Problem> {
        let mut run = self.start(scenario, options, Order::LeftToRight)?;
        let random =
            Order::Random(Rng::for_case(options.seed, (self.size ^ scenario.len()) as u64));
        let mut shuffled =
            checks.order.then(|| self.start(scenario, options, random)).transpose()?;
        let mut outputs = Outputs::default();
        for event in 0..scenario.len() {
            let round = run.advance_noting(&mut *fired);
            let other = shuffled.as_mut().map(|run| run.advance());
            if let Some(verdict) = self.refute(checks, &round, other, (scenario, event))? {
                return Ok(verdict);
            }
            match round {
                Ok(finished) => outputs.values.push(finished.value().clone()),
                Err(stuck) => {
                    outputs.stuck = Some(stuck);
                    break;
                }
            }
        }
        if checks.engines.is_empty() {
            return Ok(Verdict::holds(outputs.values.len() + outputs.stuck.iter().count()));
        }
        self.against_translation(&outputs, &checks.engines, scenario, options)
    }

    /// The verdict, if one round settles it. `other` is the same round in another order.
    fn refute(
        &self,
        checks: &Checks,
        round: &Result<Finished, Stuck>,
        other: Option<Result<Finished, Stuck>>,
        (scenario, event): (&Scenario, usize),
    ) -> Result<Option<Verdict>, Problem> {
        let (program, place) =
            (&self.checked.program, || format!("at event {}", scenario.input_index(event)));
        let fails = |property, diagnostic: Diagnostic, claim: &str| {
            let diagnostic =
                diagnostic.note(format!("{}, this is a counterexample to {claim}", place()));
            Ok(Some(Verdict::Fails(Failure::at(event, property, diagnostic))))
        };
        for stuck in
            round.as_ref().err().into_iter().chain(other.iter().filter_map(|it| it.as_ref().err()))
        {
            let halt = self.halt(event, stuck.clone());
            match stuck.fault {
                FaultKind::Limit(_) => return Ok(Some(Verdict::Inconclusive(halt.diagnostic))),
                FaultKind::MissingReading(_) => {
                    let problem = Problem::in_program(halt.diagnostic.note(place()), &self.source);
                    return Err(Problem { blame: Blame::Call, ..problem });
                }
                FaultKind::Undefined(_) => {}
                _ => return fails(PROGRESS, halt.diagnostic, "P1"),
            }
        }
        if checks.domains
            && let Ok(finished) = round
            && let Err(diagnostic) = finished.check_domains(program)
        {
            return fails(property::DOMAIN_ALIGNMENT, diagnostic, "P2");
        }
        match other {
            Some(other)
                if other.as_ref().ok().map(|it| it.tree)
                    != round.as_ref().ok().map(|it| it.tree) =>
            {
                let show = |round: &Result<Finished, Stuck>| {
                    round.as_ref().map_or("is stuck".into(), |it| it.tree.show(program))
                };
                let diagnostic =
                    Diagnostic::error("disagreement", "two orders of reduction end differently")
                        .note(format!("from left to right: {}", show(round)))
                        .note(format!("in another order: {}", show(&other)));
                fails(ARGUMENT_ORDER, diagnostic, "the claim that the order does not matter")
            }
            _ => Ok(None),
        }
    }

    fn against_translation(
        &self,
        ours: &Outputs,
        engines: &[Engine],
        scenario: &Scenario,
        options: &Options,
    ) -> Result<Verdict, Problem> {
        let (program, typing) = match self.translation(&options.limits) {
            Ok(translation) => translation,
            Err(too_large) => return Ok(Verdict::Inconclusive(too_large)),
        };
        let setup = hfc::setup_of(options, program);
        let mut theirs = hfc::compare_with(&setup, &Type::Num, engines, |engine, emit| {
            hfc::run_in_comparison(engine, &setup, scenario, emit)
        });
        // Mutual recursion translates to defs that have no type, so the values are typed without them.
        theirs.ill_typed =
            theirs.device.values.iter().position(|it| !has_type(it, &typing.main, &NO_DEFS));
        let verdict = theirs.verdict(&setup, typing, scenario, &self.source)?;
        let our_outcome = |event| {
            ours.values.get(event).map(Ok).or(ours.stuck.as_ref().map(|stuck| Err(stuck.fault)))
        };
        let their_outcome =
            |event| theirs.device.at(event).map(|outcome| outcome.map_err(|fault| *fault.kind));
        let first_difference =
            (0..=ours.values.len()).find(|&event| our_outcome(event) != their_outcome(event));
        let (Verdict::Holds { .. }, Some(event)) = (&verdict, first_difference) else {
            return Ok(verdict);
        };
        let words = |outcome: Option<Result<&Value, FaultKind>>| match outcome {
            Some(Ok(value)) => format!("gives {}", value.show_data()),
            Some(Err(fault)) => format!("stops ({})", fault.diagnostic(program).message),
            None => "gives nothing".into(),
        };
        let sides =
            [(ANNOTATED, words(our_outcome(event))), (hfc::DEVICE, words(their_outcome(event)))];
        let mut disagreement = parting(property::ADEQUACY, event, scenario, sides);
        disagreement.diagnostic.places.extend(self.innermost_difference(&setup, scenario, event));
        Ok(Verdict::Fails(disagreement))
    }

    /// The first annotation that `device` does not work out for the same piece of text.
    fn innermost_difference(
        &self,
        setup: &Setup,
        scenario: &Scenario,
        event: usize,
    ) -> Option<(Span, String)> {
        let options =
            Options { limits: setup.limits, numbers: Some(setup.numbers), ..Options::default() };
        let mut run = self.start(scenario, &options, Order::LeftToRight).ok()?;
        (0..event).try_for_each(|_| run.advance().map(drop)).ok()?;
        let observed =
            semcheck_device::observe(setup, scenario.structure(&setup.limits).ok()?, event);
        let mut observed = observed.iter().filter(|it| it.value.function_name().is_none());
        run.advance().ok()?.tree.annotations(&self.checked.program).into_iter().find_map(
            |(span, ours)| {
                let theirs = &observed.find(|it| setup.program.span(it.expr) == span)?.value;
                let label = || {
                    format!(
                        "innermost difference: {} against {}",
                        ours.show_data(),
                        theirs.show_data()
                    )
                };
                (ours != theirs).then(|| (span, label()))
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use semcheck_diagnostics::Source;

    use super::*;
    use semcheck_harness::Program as _;

    fn load(text: &str) -> Fc {
        Fc::new(&Source::new("", text), &Limits::default()).unwrap()
    }

    fn failure(fc: &Fc) -> Failure {
        let scenario = Scenario::open("line:2", &Default::default()).unwrap();
        match fc.compare(&scenario, &Options::default()).unwrap() {
            Verdict::Fails(disagreement) => disagreement,
            other => panic!("expected a failure, not {other:?}"),
        }
    }

    #[test]
    fn a_wrong_translation_is_caught_at_the_innermost_expression() {
        let text = "(+ 1 (min-hood (nbr (self))))";
        let (mut fc, wrong) = (load(text), load(&text.replace("min", "max")));
        fc.translation = wrong.translation(&Limits::default()).cloned().into();
        let Failure { property, event, diagnostic, .. } = failure(&fc);
        assert_eq!((property, event), (property::ADEQUACY, 1));
        assert_eq!(&text[diagnostic.span().unwrap().range()], "(min-hood (nbr (self)))");
    }

    #[test]
    fn mutual_recursion_and_a_polymorphic_result_go_together() {
        let fc = load("(def f (n) (if (< n 1) Nil (g n))) (def g (n) (f (- n 1))) (f 2)");
        let scenario = Scenario::open("line:1", &Default::default()).unwrap();
        assert!(matches!(fc.compare(&scenario, &Options::default()), Ok(Verdict::Holds { .. })));
    }

    #[test]
    fn a_check_that_let_a_stuck_program_through_is_caught() {
        let mut fc = load("0");
        fc.checked.program =
            semcheck_fc::Program::from_text("(nbr (nbr 1))", &Limits::default()).unwrap();
        assert_eq!(failure(&fc).property, PROGRESS);
    }
}
