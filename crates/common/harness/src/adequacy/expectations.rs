//! Holds a program to what its directives say.

use std::collections::{BTreeMap, BTreeSet};

use semcheck_diagnostics::{Diagnostic, Limits, Source, Span};
use semcheck_events::Scenario;
use semcheck_search::Failure;

use crate::directives::{Expected, OwnScenario};
use crate::{Directives, Engine, Halt, Keep, Language, Options, Problem, Program, Run, property};

fn unmet(span: Span, message: String) -> Diagnostic {
    Diagnostic::error("unmet-expectation", message).at(span, "expected here")
}

/// `type`, `refused` and `warns`.
pub(super) fn unmet_statically(
    directives: &Directives,
    language: &dyn Language,
    source: &Source,
    limits: &Limits,
) -> Vec<Diagnostic> {
    let check = |system| language.check(source, system, limits);
    let codes = |found: &[Diagnostic]| found.iter().map(|it| it.code).collect::<Vec<_>>();
    let mut found = Vec::new();
    for Expected { what: (system, code), span } in &directives.refusals {
        let who = system.map_or("the check".into(), |system| format!("`{system}`"));
        match codes(&check(*system).errors).as_slice() {
            [] => found.push(unmet(*span, format!("{who} accepts the program"))),
            given if given.contains(&code.as_str()) => {}
            [other, ..] => found.push(unmet(
                *span,
                format!("{who} refuses the program with `{other}`, not `{code}`"),
            )),
        }
    }
    if directives.types.is_empty() && directives.warnings.is_empty() {
        return found;
    }
    let published = check(None);
    let absent = directives
        .warnings
        .iter()
        .filter(|it| !codes(&published.warnings).contains(&it.what.as_str()));
    found.extend(absent.map(|it| unmet(it.span, format!("there is no warning `{}`", it.what))));
    let mut others = language.about().systems.for_running.iter().skip(1).map(|&it| check(Some(it)));
    let typed = if published.errors.is_empty() {
        published
    } else {
        others.find(|it| it.errors.is_empty()).unwrap_or(published)
    };
    for Expected { what: (def, expected), span } in &directives.types {
        let actual = match def {
            Some(def) => typed.defs.iter().find(|(name, _)| name == def).map(|(_, ty)| ty),
            None => typed.main.as_ref(),
        };
        let squeezed = |text: &str| text.replace(' ', "");
        match actual {
            Some(actual) if squeezed(actual) == squeezed(expected) => {}
            Some(actual) => {
                found.push(unmet(*span, format!("the type is `{actual}`, not `{expected}`")))
            }
            None => found.push(unmet(
                *span,
                format!("`{}` has no type", def.as_deref().unwrap_or("the program")),
            )),
        }
    }
    found
}

/// What a file expects of a run, although it has none; and `why` it has none.
pub(super) fn unmet_for_want_of_a_run(directives: &Directives, why: &str) -> Option<Diagnostic> {
    let of_scenario = directives.scenarios.iter().find_map(OwnScenario::first_expectation);
    match of_scenario.or(directives.violates.first().map(|it| it.span)) {
        Some(span) => Some(unmet(span, format!("{why}, so it has no run to meet this"))),
        None => directives.expects_of_searches().then(|| {
            Diagnostic::error("unmet-expectation", format!("{why}, so it cannot meet its claims"))
        }),
    }
}

/// `rules` and `violates`, which any of the file's own scenarios can meet.
pub(super) fn unmet_overall(
    directives: &Directives,
    fired: &BTreeSet<&str>,
    violated: &[&str],
) -> Vec<Diagnostic> {
    let idle = directives.rules.iter().filter(|rule| !fired.contains(rule.what.as_str()));
    let upheld = directives.violates.iter().filter(|property| !violated.contains(&property.what));
    idle.map(|rule| {
        unmet(rule.span, format!("{} never fires on the file's own scenarios", rule.what))
    })
    .chain(upheld.map(|property| {
        unmet(property.span, format!("{} holds on the file's own scenarios", property.what))
    }))
    .collect()
}

/// `values`, `expect` and `stops`, under every engine that takes the scenario.
pub(super) fn unmet_by_run(
    own: &OwnScenario,
    program: &dyn Program,
    scenario: &Scenario,
    options: &Options,
) -> Result<Option<Failure>, Problem> {
    if own.values.is_none() && own.last.is_empty() && own.stops.is_none() {
        return Ok(None);
    }
    let engines =
        own.engine.map_or_else(|| program.engines_that_must_agree(options), |engine| vec![engine]);
    for &engine in &engines {
        let run = program.run(engine, scenario, options, Keep::All)?;
        if engine != engines[0] && run.halt.as_ref().is_some_and(Halt::is_unsupported) {
            continue;
        }
        let ran = Ran { own, program, scenario, engine, run };
        if let Some((event, diagnostic)) =
            ran.wrong_value().or_else(|| ran.wrong_ending()).or_else(|| ran.wrong_last_value())
        {
            return Ok(Some(Failure::at(event, property::EXPECTATION, diagnostic)));
        }
    }
    Ok(None)
}

struct Ran<'a> {
    own: &'a OwnScenario,
    program: &'a dyn Program,
    scenario: &'a Scenario,
    engine: Engine,
    run: Run,
}

/// The event at which an expectation is not met, and how.
type Miss = Option<(usize, Diagnostic)>;

impl Ran<'_> {
    fn wrong_value(&self) -> Miss {
        let Expected { what: expected, span } = self.own.values.as_ref()?;
        self.run.values.iter().enumerate().find_map(|(event, (device, actual))| {
            let index = self.scenario.input_index(event);
            let expected = expected
                .get(index)?
                .as_ref()
                .filter(|expected| !self.program.matches(expected, actual))?;
            let message = format!(
                "`{}` gives {actual}, not {expected}, at event {index} (device {device})",
                self.engine
            );
            Some((event, unmet(*span, message)))
        })
    }

    fn wrong_ending(&self) -> Miss {
        let (engine, reached) = (self.engine, self.run.values.len());
        let actual =
            self.run.halt.as_ref().map(|halt| {
                (halt.diagnostic.code.to_string(), self.scenario.input_index(halt.event))
            });
        if actual.as_ref() != self.own.stops.as_ref().map(|stops| &stops.what) {
            let span = self.own.stops.as_ref().map_or(self.own.span, |stops| stops.span);
            let message = match actual.zip(self.run.halt.as_ref()) {
                Some(((code, event), halt)) => format!(
                    "`{engine}` stops with `{code}` at event {event}: {}",
                    halt.diagnostic.message
                ),
                None => format!("`{engine}` does not stop"),
            };
            return Some((reached, unmet(span, message)));
        }
        let values = self.own.values.as_ref().filter(|values| values.what.len() != reached)?;
        Some((
            reached.saturating_sub(1),
            unmet(
                values.span,
                format!("`{engine}` gives {reached} values, not {}", values.what.len()),
            ),
        ))
    }

    fn wrong_last_value(&self) -> Miss {
        let events = self.run.values.iter().enumerate();
        let last: BTreeMap<_, _> =
            events.map(|(event, (device, value))| (*device, (event, value))).collect();
        self.own.last.iter().find_map(|Expected { what: (device, expected), span }| {
            match last.get(device) {
                Some((_, actual)) if self.program.matches(expected, actual) => None,
                Some((event, actual)) => Some((
                    *event,
                    unmet(
                        *span,
                        format!(
                            "`{}` leaves device {device} with {actual}, not {expected}",
                            self.engine
                        ),
                    ),
                )),
                None => Some((0, unmet(*span, format!("device {device} never fires")))),
            }
        })
    }
}
