//! The transitions of the network semantics that lead to an event.

use std::collections::VecDeque;
use std::fmt;

use semcheck_diagnostics::{Diagnostic, shorten};
use semcheck_events::{Environment, Step, Trace};
use semcheck_inputs::DeviceId;
use semcheck_network::{Configuration, Fire, Stamped, Transition};

use super::{Answer, Execution, Fold, Line, Moment, Outline};
use crate::{Halt, Problem, list};

/// A device semantics whose messages carry their results.
pub trait Values: Fire<Fault = Diagnostic> {
    /// As `semcheck run` prints it.
    fn value(&self, message: &Self::Message) -> String;
}

const MOST_TRANSITIONS: usize = 24;
const LONGEST_VALUE: usize = 120;
const LONGEST_TREE: usize = 100;

/// The last transitions up to some event, each with the lines that belong beneath it.
#[derive(Default)]
struct History {
    left_out: usize,
    transitions: VecDeque<Line>,
    /// Ψ(δ) after the last.
    inbox: Vec<Line>,
    fault: Option<Diagnostic>,
}

impl Execution<'_> {
    /// `show` prints a message.
    pub fn transitions<S: Values>(
        &self,
        semantics: &S,
        show: impl Fn(&S::Message, &mut fmt::Formatter) -> fmt::Result,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        let trace = self.scenario.trace().ok_or_else(|| {
            Problem::usage("the network semantics runs on traces, and this is an event structure")
        })?;
        let (event, mut history) =
            self.at(moment, |event| history(semantics, &show, trace, event))?;
        let gap = (history.left_out > 0)
            .then(|| line(None, format!("({} earlier transitions)", history.left_out)));
        if let (Fold::AtDepth(0), Some(last)) = (fold, history.transitions.back_mut()) {
            last.folded = history.inbox.drain(..).count();
        }
        let lines = gap.into_iter().chain(history.transitions).chain(history.inbox).collect();
        self.answer(event, Outline::fitted(lines, fold), history.fault)
    }
}

fn history<S: Values>(
    semantics: &S,
    show: impl Fn(&S::Message, &mut fmt::Formatter) -> fmt::Result,
    trace: &Trace,
    last: usize,
) -> Result<History, Halt> {
    let mut network = Configuration::seeded(trace.seed);
    let (mut history, mut event) = (History::default(), 0);
    for step in trace.steps() {
        let outcome = network.step(semantics, trace.timeout.as_ref(), step.clone());
        let is_shown = event + MOST_TRANSITIONS > last;
        history.push(is_shown.then(|| transition(semantics, &network, &step, &outcome)));
        match (step, outcome) {
            (Step::Env(_), _) => {}
            (_, Err(fault)) if event < last => return Err(Halt::new(event, fault)),
            (_, Ok(_)) if event < last => event += 1,
            (Step::Fire { device, .. }, outcome) => {
                history.inbox = inbox(&show, &network, device);
                history.fault = outcome.err();
                break;
            }
        }
    }
    Ok(history)
}

impl History {
    fn push(&mut self, shown: Option<Line>) {
        self.left_out += usize::from(shown.is_none());
        self.transitions.extend(shown);
        if self.transitions.len() > MOST_TRANSITIONS {
            self.transitions.pop_front();
            self.left_out += 1;
        }
    }
}

fn line(rule: Option<&'static str>, text: String) -> Line {
    Line { rules: rule.into_iter().collect(), text, ..Line::default() }
}

fn transition<S: Values>(
    semantics: &S,
    network: &Configuration<S::Message>,
    step: &Step,
    outcome: &Result<Transition<S::Message>, Diagnostic>,
) -> Line {
    let environment = network.environment();
    let text = match (step, outcome) {
        (Step::Env(_), _) => topology(environment),
        (Step::Fire { device, time }, Ok(Transition::Fire { sent, .. })) => {
            let receivers = environment.node(*device).into_iter().flat_map(|node| &node.heard_by);
            let (root, receivers) =
                (shorten(semantics.value(&sent.message), LONGEST_VALUE), list("device", receivers));
            format!("at time {time}, device {device} gets {root} and sends its tree to {receivers}")
        }
        (Step::Fire { device, time }, _) => {
            format!("at time {time}, device {device} gets no value")
        }
    };
    line(outcome.as_ref().ok().map(Transition::rule), text)
}

fn topology(Environment { nodes }: &Environment) -> String {
    let links = nodes.iter().flat_map(|node| {
        node.heard_by.iter().map(move |receiver| format!("{} → {receiver}", node.device))
    });
    let devices = list("device", nodes.iter().map(|node| node.device));
    format!("the network has {devices}, with {}", list("link", links))
}

fn inbox<M>(
    show: impl Fn(&M, &mut fmt::Formatter) -> fmt::Result,
    network: &Configuration<M>,
    device: DeviceId,
) -> Vec<Line> {
    let own = network.status().filter(|(owner, _)| *owner == device);
    let entry = |(sender, sent): (DeviceId, &Stamped<M>)| Line {
        depth: 1,
        text: format!(
            "Ψ({device})({sender}) = {}",
            shorten(fmt::from_fn(|out| show(&sent.message, out)), LONGEST_TREE)
        ),
        note: Some(format!("sent at time {}", sent.stamp)),
        ..Line::default()
    };
    own.flat_map(|(_, inbox)| inbox.messages()).map(entry).collect()
}
