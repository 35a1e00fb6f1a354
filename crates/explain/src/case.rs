//! A program on a scenario, and the event that a question is about.

use std::borrow::Cow;
use std::fmt;

use semcheck_diagnostics::Diagnostic;
use semcheck_events::{EventId, Scenario, Structure};
use semcheck_harness::fc::Fc;
use semcheck_harness::hfc::{Bound, Ending, Hfc, halt};
use semcheck_harness::{Blame, Cause, Engine, Halt, Options, Problem, Subject};
use semcheck_syntax::{ExprId, Program};
use semcheck_values::{DeviceId, Fault, Setup, Stop};
use serde::Serialize;

use crate::words::{LONGEST_EXPRESSION, expression, list, shorten};

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub subject: &'a dyn Subject,
    pub scenario: &'a Scenario,
    pub options: &'a Options,
}

/// How the user names an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// The last event, or the one at which the run stops.
    Last,
    /// By its place in the scenario.
    Event(usize),
    LastOf(DeviceId),
}

/// An event, numbered as in the scenario.
#[derive(Clone, Debug, Serialize)]
pub struct Occasion {
    pub event: usize,
    pub device: DeviceId,
    /// How many times its device has fired, this time included.
    pub round: usize,
    pub sees: Vec<usize>,
}

pub struct Answer<T> {
    pub occasion: Occasion,
    pub content: T,
    /// Why the event has no value, if it has none.
    pub stop: Option<Problem>,
}

impl<'a> Case<'a> {
    pub fn structure(&self) -> Result<&'a Structure, Problem> {
        Ok(self.scenario.structure(&self.options.limits)?)
    }

    /// Asks about the events that really take place, which a Proto program can change.
    pub fn as_enacted<T>(
        &self,
        ask: impl FnOnce(&Case) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let enacted = self.subject.enacted(self.scenario, self.options)?;
        ask(&Case { scenario: enacted.as_ref().unwrap_or(self.scenario), ..*self })
    }

    /// The event's place in the order of evaluation.
    pub fn find(&self, moment: Moment) -> Result<usize, Problem> {
        let (structure, events) = (self.structure()?, self.scenario.len());
        let last = events.checked_sub(1).ok_or_else(|| no_event("the scenario has no events"))?;
        match moment {
            Moment::Last => Ok(last),
            Moment::Event(number) => (0..events)
                .find(|&event| self.scenario.input_index(event) == number)
                .ok_or_else(|| no_event(format!("there is no event {number}: the last is {last}"))),
            Moment::LastOf(device) => (0..events)
                .rfind(|&event| structure.device(event as EventId) == device)
                .ok_or_else(|| no_event(format!("device {device} never fires in this scenario"))),
        }
    }

    pub fn occasion(&self, event: usize) -> Result<Occasion, Problem> {
        let structure = self.structure()?;
        let fired = structure.event(event as EventId);
        let earlier = structure.events().take(event).filter(|(_, it)| it.device == fired.device);
        let mut sees: Vec<usize> =
            fired.sees.iter().map(|&seen| self.scenario.input_index(seen as usize)).collect();
        sees.sort_unstable();
        let event = self.scenario.input_index(event);
        Ok(Occasion { event, device: fired.device, round: earlier.count() + 1, sees })
    }

    /// `wanted` if it takes the program, and by default the first that does.
    pub fn engine(&self, wanted: Option<Engine>) -> Result<Engine, Problem> {
        let engines = self.subject.engines(self.options);
        wanted.or(engines.first().copied()).filter(|it| engines.contains(it)).ok_or_else(|| {
            Problem::usage(format!("with these flags, the program has {}", list("engine", engines)))
        })
    }

    /// The error that `semcheck run` would give.
    pub fn problem(&self, Halt { event, cause, diagnostic }: Halt) -> Problem {
        let diagnostic = match cause {
            Cause::Unsupported => diagnostic,
            _ => diagnostic.note(format!("at event {}", self.scenario.input_index(event))),
        };
        let is_wrong_call = matches!(cause, Cause::Unsupported | Cause::MissingReading);
        let blame = if is_wrong_call { Blame::Call } else { Blame::Subject };
        Problem { blame, ..Problem::in_program(diagnostic, self.subject.source()) }
    }

    /// For a `feature` that the 2013 calculus has too, by its translation. The scenario must be
    /// the enacted one.
    pub(crate) fn higher_order_or_translated(&self, feature: &str) -> Result<HfcCase<'a>, Problem> {
        let Some(fc) = self.subject.downcast::<Fc>() else { return self.higher_order(feature) };
        fc.check_readings(self.scenario)?;
        let (program, typing) = fc
            .translation(&self.options.limits)
            .map_err(|it| Problem::in_program(it, &fc.source))?;
        let bound = Bound { program: Cow::Borrowed(program), typing: Cow::Borrowed(typing) };
        Ok(HfcCase { case: *self, structure: self.structure()?, bound })
    }

    /// The text of `expr` in the program's own language.
    pub(crate) fn quote(&self, program: &Program, expr: ExprId) -> String {
        match self.subject.downcast::<Fc>() {
            Some(fc) => shorten(fc.source.slice(program.span(expr)), LONGEST_EXPRESSION),
            None => expression(program, expr),
        }
    }

    /// For a `feature` that only the higher-order calculus has.
    pub(crate) fn higher_order(&self, feature: &str) -> Result<HfcCase<'a>, Problem> {
        let hfc = self.subject.downcast::<Hfc>();
        let hfc =
            hfc.ok_or_else(|| Problem::usage(format!("only .hfc programs have {feature}")))?;
        let bound = hfc.bind(self.scenario, &self.options.limits)?;
        Ok(HfcCase { case: *self, structure: self.structure()?, bound })
    }
}

pub(crate) fn no_event(message: impl Into<String>) -> Problem {
    Problem::in_call(Diagnostic::error("no-such-event", message))
}

/// A case in the higher-order calculus, ready to run.
pub(crate) struct HfcCase<'a> {
    pub case: Case<'a>,
    pub structure: &'a Structure,
    pub bound: Bound<'a>,
}

impl HfcCase<'_> {
    pub fn setup(&self) -> Setup<'_> {
        self.case.options.setup(&self.bound.program)
    }

    pub fn problem(&self, stop: Stop) -> Problem {
        let halt = halt(&Ending::Stopped(stop), &self.bound.program, &self.bound.typing);
        self.case.problem(halt.expect("a stop is a halt"))
    }

    /// Asks about the event that `moment` names. `ask` fails if an earlier event has no value.
    pub fn at<T>(
        &self,
        moment: Moment,
        ask: impl Fn(usize) -> Result<T, Stop>,
    ) -> Result<(usize, T), Problem> {
        let event = self.case.find(moment)?;
        let answer = match ask(event) {
            Err(stop) if moment == Moment::Last => ask(stop.event).map(|it| (stop.event, it)),
            answer => answer.map(|it| (event, it)),
        };
        answer.map_err(|stop| self.problem(stop))
    }

    pub fn answer<T>(
        &self,
        event: usize,
        content: T,
        fault: Option<&Fault>,
    ) -> Result<Answer<T>, Problem> {
        let stop = fault.map(|fault| self.problem(Stop { event, fault: fault.clone() }));
        Ok(Answer { occasion: self.case.occasion(event)?, content, stop })
    }
}

impl fmt::Display for Occasion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Occasion { event, device, round, sees } = self;
        let sees = list("event", sees);
        write!(out, "Event {event} is round {round} of device {device}. It sees {sees}.")
    }
}
