//! The part of `semcheck adequacy` that holds a program to the claims of its directives.

use semcheck_behaviour::{Bounds, check, stabilises};
use semcheck_diagnostics::Diagnostic;
use semcheck_harness::adequacy::{Outcome, Plan};
use semcheck_harness::claims::Claims;
use semcheck_harness::{Directives, Options, Problem, Program, property};
use semcheck_search::{Campaign, Finding};

use super::Input;

/// Adds to the `outcome` of the program's other checks. One that could not be made is not tried again.
pub(super) fn add(outcome: &mut Outcome, input: &Input, plan: &Plan, campaign: Campaign) {
    let is_due = plan.place.is_none()
        && outcome.error.is_none()
        && !outcome.is_refused
        && !outcome.is_library;
    if is_due
        && let Ok(directives) = Directives::parse(&input.source, input.language.about())
        && directives.expects_of_searches()
    {
        let options = directives.options_of_search(&plan.options);
        let ending = input.clone().load(None, &options).and_then(|loaded| {
            let (program, directives) = (&*loaded.program, &directives);
            Specification { input, program, directives, plan, campaign, outcome }.all(options)
        });
        outcome.error = ending.err();
    }
}

struct Specification<'a> {
    input: &'a Input,
    program: &'a dyn Program,
    directives: &'a Directives,
    plan: &'a Plan,
    campaign: Campaign<'a>,
    outcome: &'a mut Outcome,
}

impl Specification<'_> {
    fn all(&mut self, options: Options) -> Result<(), Problem> {
        let Directives { claims, scope, refuted, stabilises, .. } = self.directives;
        let Plan { cases, ref sensors, .. } = *self.plan;
        if cases == 0 {
            let is_sampled = scope.replay.is_none() && !scope.exhaustive;
            self.outcome.is_partly_checked = is_sampled || stabilises.is_some();
            if is_sampled {
                return Ok(());
            }
        }
        // A search ends at its first counterexample, so one that is known would hide the others.
        // It has to be found, however few cases were asked for.
        let bounds = Bounds { sensors: sensors.clone(), ..Bounds::of(scope.clone(), options) };
        for known in refuted {
            self.claims(&claims.of_kinds(|kind| kind == known.what), Some(known.what), &bounds)?;
        }
        let others = claims.of_kinds(|kind| refuted.iter().all(|known| known.what != kind));
        if !others.is_empty() {
            self.claims(&others, None, &Bounds { cases: Some(cases), ..bounds })?;
        }
        stabilises.iter().filter(|_| cases > 0).try_for_each(|it| self.stabilisation(it))
    }

    /// They must hold, unless they are of a kind that is `known` to fail.
    fn claims(
        &mut self,
        claims: &Claims,
        known: Option<&str>,
        bounds: &Bounds,
    ) -> Result<(), Problem> {
        let command = &format!("check {}{}", self.input.argument, self.plan.options.flags());
        if let Some(kind) = known.filter(|_| claims.is_empty()) {
            self.unmet(format!("it has no claim `{kind}` to violate"), command);
            return Ok(());
        }
        let mut found = check(self.program, claims, bounds, self.campaign)?;
        match (&found.witness, known) {
            (Some(witness), _) => {
                let failure = self.problem("property-fails", &witness.message, command);
                if known == Some(witness.property) {
                    (found.report.disagreements, found.report.counterexamples) = (0, Vec::new());
                    self.outcome.known.push((witness.property, failure));
                } else {
                    self.outcome.failures.push(failure);
                }
            }
            (None, _) if found.report.interrupted => {}
            (None, Some(kind)) => {
                self.unmet(format!("no counterexample to `{kind}` was found"), command)
            }
            (None, None) if found.passes() => {}
            (None, None) => self
                .unmet("its claims could not be checked: too little was decided".into(), command),
        }
        // To `adequacy`, a case that was discarded is one more that showed nothing.
        found.report.inconclusive += found.discarded;
        self.outcome.report.merge(found.report);
        Ok(())
    }

    /// The verdict is that of `semcheck stabilises` with no flags. Fewer cases will do if they give it.
    fn stabilisation(&mut self, expected: &str) -> Result<(), Problem> {
        let Options { limits, dialect, .. } = self.plan.options;
        let flags = Options { limits, dialect, ..Options::default() };
        let options = self.directives.options_of_search(&flags);
        let mut verdict = "";
        for cases in [Some(self.plan.cases), None] {
            let bounds = Bounds { cases, options, ..Bounds::default() };
            let found = stabilises(self.program, &bounds, self.campaign)?;
            verdict = match found.witness {
                Some(_) => "no",
                None if found.passes() => "yes",
                None => "inconclusive",
            };
            self.outcome.report.interrupted |= found.report.interrupted;
            if found.report.interrupted || verdict == expected {
                return Ok(());
            } else if found.witness.is_some() {
                break;
            }
        }
        let command = format!("stabilises {}{}", self.input.argument, flags.flags());
        self.unmet(
            format!("the verdict of `stabilises` is `{verdict}`, not `{expected}`"),
            &command,
        );
        Ok(())
    }

    fn unmet(&mut self, message: String, command: &str) {
        self.outcome.failures.push(self.problem("unmet-expectation", &message, command));
        self.outcome.report.disagreements += 1;
        self.outcome.report.counterexamples.push(Finding {
            property: property::EXPECTATION.into(),
            program: self.program.standalone().into(),
            events: serde_json::json!([]),
            size: self.program.size(),
            message,
            ..Finding::default()
        });
    }

    fn problem(&self, code: &'static str, message: &str, command: &str) -> Problem {
        let help = format!("see it with: semcheck {command}");
        Problem::in_program(Diagnostic::error(code, message).help(help), &self.input.source)
    }
}
