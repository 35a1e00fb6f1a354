//! The transitions of the network semantics that lead to an event.

use std::collections::VecDeque;

use semcheck_events::{Environment, Step, Trace};
use semcheck_harness::Problem;
use semcheck_network::{Configuration, Message, Transition};
use semcheck_syntax::Program;
use semcheck_values::{DeviceId, Fault, Stop};

use crate::case::{Answer, HfcCase, Moment};
use crate::outline::{Fold, Line, Outline};
use crate::words::{list, shorten, value};

const MOST_TRANSITIONS: usize = 24;
const LONGEST_TREE: usize = 100;

/// The last transitions up to some event, each with the lines that belong beneath it.
#[derive(Default)]
struct History {
    left_out: usize,
    transitions: VecDeque<Line>,
    /// Ψ(δ) after the last.
    inbox: Vec<Line>,
    fault: Option<Fault>,
}

impl HfcCase<'_> {
    pub(crate) fn transitions(
        &self,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        let trace = self.case.scenario.trace().ok_or_else(|| {
            Problem::usage("the network semantics runs on traces, and this is an event structure")
        })?;
        let (event, mut history) = self.at(moment, |event| self.history(trace, event))?;
        let gap = (history.left_out > 0)
            .then(|| line(None, format!("({} earlier transitions)", history.left_out)));
        if let (Fold::AtDepth(0), Some(last)) = (fold, history.transitions.back_mut()) {
            last.folded = history.inbox.drain(..).count();
        }
        let lines = gap.into_iter().chain(history.transitions).chain(history.inbox).collect();
        self.answer(event, Outline { lines }, history.fault.as_ref())
    }

    fn history(&self, trace: &Trace, last: usize) -> Result<History, Stop> {
        let (setup, mut network) = (self.setup(), Configuration::default());
        let (mut history, mut event) = (History::default(), 0);
        for step in trace.steps() {
            let outcome = network.step(&setup, trace.timeout.as_ref(), step.clone());
            let is_shown = event + MOST_TRANSITIONS > last;
            history.push(is_shown.then(|| transition(setup.program, &network, &step, &outcome)));
            match (step, outcome) {
                (Step::Env(_), _) => {}
                (_, Err(fault)) if event < last => return Err(Stop { event, fault }),
                (_, Ok(_)) if event < last => event += 1,
                (Step::Fire { device, .. }, outcome) => {
                    history.inbox = inbox(setup.program, &network, device);
                    history.fault = outcome.err();
                    break;
                }
            }
        }
        Ok(history)
    }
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

fn transition(
    program: &Program,
    network: &Configuration,
    step: &Step,
    outcome: &Result<Transition, Fault>,
) -> Line {
    let environment = network.environment();
    let text = match (step, outcome) {
        (Step::Env(_), _) => topology(environment),
        (Step::Fire { device, time }, Ok(Transition::Fire { sent, .. })) => {
            let receivers = environment.node(*device).into_iter().flat_map(|node| &node.heard_by);
            let (root, receivers) = (value(program, &sent.tree.root), list("device", receivers));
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

fn inbox(program: &Program, network: &Configuration, device: DeviceId) -> Vec<Line> {
    let own = network.status().filter(|(owner, _)| *owner == device);
    let entry = |(sender, message): (DeviceId, &Message)| Line {
        depth: 1,
        text: format!(
            "Ψ({device})({sender}) = {}",
            shorten(message.tree.show(program), LONGEST_TREE)
        ),
        note: Some(format!("sent at time {}", message.stamp)),
        ..Line::default()
    };
    own.flat_map(|(_, inbox)| inbox.messages()).map(entry).collect()
}
