//! A program on a scenario, and the event that a question is about.

use std::fmt;

use semcheck_diagnostics::{Diagnostic, Proof};
use semcheck_events::{EventId, Scenario, Structure};
use semcheck_inputs::DeviceId;
use serde::Serialize;

use super::{Fold, Outline};
use crate::{Blame, Engine, Halt, Keep, Options, Problem, Program, list};

#[derive(Clone, Copy)]
pub struct Execution<'a> {
    pub program: &'a dyn Program,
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
pub struct EventSummary {
    pub event: usize,
    pub device: DeviceId,
    /// How many times its device has fired, this time included.
    pub round: usize,
    pub sees: Vec<usize>,
}

#[derive(Serialize)]
pub struct Answer<T> {
    #[serde(flatten)]
    pub event: EventSummary,
    #[serde(flatten)]
    pub content: T,
    /// Why the event has no value, if it has none.
    #[serde(rename = "error", skip_serializing_if = "Option::is_none")]
    pub stop: Option<Problem>,
}

impl<'a> Execution<'a> {
    pub fn structure(&self) -> Result<&'a Structure, Problem> {
        Ok(self.scenario.structure(&self.options.limits)?)
    }

    /// Asks about the events that really take place, which some programs can change.
    pub fn as_enacted<T>(
        &self,
        ask: impl FnOnce(&Execution) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let enacted = self.program.enacted(self.scenario, self.options)?;
        ask(&Execution { scenario: enacted.as_ref().unwrap_or(self.scenario), ..*self })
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

    fn summary(&self, event: usize) -> Result<EventSummary, Problem> {
        let structure = self.structure()?;
        let fired = structure.event(event as EventId);
        let earlier = structure.events().take(event).filter(|(_, it)| it.device == fired.device);
        let mut sees: Vec<usize> =
            fired.sees.iter().map(|&seen| self.scenario.input_index(seen as usize)).collect();
        sees.sort_unstable();
        let event = self.scenario.input_index(event);
        Ok(EventSummary { event, device: fired.device, round: earlier.count() + 1, sees })
    }

    /// `wanted` if it takes the program, and by default the first that does.
    pub fn engine(&self, wanted: Option<Engine>) -> Result<Engine, Problem> {
        let engines = self.program.engines(self.options);
        wanted.or(engines.first().copied()).filter(|it| engines.contains(it)).ok_or_else(|| {
            Problem::usage(format!("with these flags, the program has {}", list("engine", engines)))
        })
    }

    /// The error that `semcheck run` would give.
    pub fn problem(&self, halt: Halt) -> Problem {
        let is_wrong_call = halt.is_unsupported() || halt.lacks_reading();
        let blame = if is_wrong_call { Blame::Call } else { Blame::Checked };
        let diagnostic = match halt.is_unsupported() {
            true => halt.diagnostic,
            false => {
                halt.diagnostic.note(format!("at event {}", self.scenario.input_index(halt.event)))
            }
        };
        Problem { blame, ..Problem::in_program(diagnostic, self.program.source()) }
    }

    /// For an engine that runs first and explains after. `proofs` gives a derivation of an event, in
    /// the order of evaluation, or one proof for each step of its reduction; if it is stuck, what it has.
    pub fn by_proofs(
        &self,
        wanted: Option<Engine>,
        moment: Moment,
        fold: Fold,
        proofs: impl FnOnce(usize) -> Result<Vec<Proof>, Problem>,
    ) -> Result<Answer<Outline>, Problem> {
        self.as_enacted(|enacted| {
            let (engine, asked) = (self.engine(wanted)?, enacted.find(moment)?);
            let run = self.program.run(engine, self.scenario, self.options, Keep::Last)?;
            let (event, halt) = match run.halt.filter(|halt| halt.event <= asked) {
                None => (asked, None),
                Some(halt) if halt.is_unsupported() => return Err(self.problem(halt)),
                Some(halt) if halt.event == asked || moment == Moment::Last => {
                    (halt.event, Some(halt))
                }
                Some(halt) => return Err(self.problem(halt)),
            };
            enacted.answer(event, Outline::of(&proofs(event)?, fold), halt.map(|it| it.diagnostic))
        })
    }

    /// Asks about the event that `moment` names. `ask` fails if an earlier event has no value.
    pub fn at<T>(
        &self,
        moment: Moment,
        ask: impl Fn(usize) -> Result<T, Halt>,
    ) -> Result<(usize, T), Problem> {
        let event = self.find(moment)?;
        let answer = match ask(event) {
            Err(halt) if moment == Moment::Last => ask(halt.event).map(|it| (halt.event, it)),
            answer => answer.map(|it| (event, it)),
        };
        answer.map_err(|halt| self.problem(halt))
    }

    /// `stop` says why the event has no value, if it has none.
    pub fn answer<T>(
        &self,
        event: usize,
        content: T,
        stop: Option<Diagnostic>,
    ) -> Result<Answer<T>, Problem> {
        let stop = stop.map(|why| self.problem(Halt::new(event, why)));
        Ok(Answer { event: self.summary(event)?, content, stop })
    }
}

pub fn no_event(message: impl Into<String>) -> Problem {
    Problem::in_call(Diagnostic::error("no-such-event", message))
}

impl fmt::Display for EventSummary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let EventSummary { event, device, round, sees } = self;
        let sees = list("event", sees);
        write!(out, "Event {event} is round {round} of device {device}. It sees {sees}.")
    }
}
