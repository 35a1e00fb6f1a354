//! Scenarios: a trace is played by the platform rules, and an event structure by the device rules
//! alone, since it says what each round has received.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use semcheck_diagnostics::{Limits, Proof};
use semcheck_events::{Environment, EventId, Step, Structure, Trace};
use semcheck_inputs::DeviceId;

use crate::store::{active_sensors, distances};
use crate::term::Slot;
use crate::{Failure, Message, Network, Program, State, Store, Transition, Watch};

/// A longer sequence of transitions is cut short.
const MOST_TRANSITIONS_SHOWN: usize = 2000;

/// Is told what happens in a run.
pub trait Observer {
    /// A round is about to start.
    fn start(&mut self, _state: &State) {}

    fn transition(&mut self, _transition: Transition<'_>) {}

    /// A round is over, and its messages are delivered. The run ends here on a `Break`.
    fn result(&mut self, device: DeviceId, number: f64) -> ControlFlow<()>;
}

impl<F: FnMut(DeviceId, f64)> Observer for F {
    fn result(&mut self, device: DeviceId, number: f64) -> ControlFlow<()> {
        self(device, number);
        ControlFlow::Continue(())
    }
}

/// The first event that has no value.
#[derive(Clone, Debug)]
pub struct Halted {
    pub event: usize,
    pub failure: Failure,
}

/// The platform never forgets a message, so the trace's timeout is ignored.
pub fn run_trace(
    program: &Program,
    trace: &Trace,
    limits: &Limits,
    observer: &mut dyn Observer,
) -> Result<(), Halted> {
    let (mut network, mut event) = (Network::new(program, limits), 0);
    for step in trace.steps() {
        let halted = |failure| Halted { event, failure };
        match step {
            Step::Env(environment) => {
                change(&mut network, &environment, &mut |it| observer.transition(it))
                    .map_err(halted)?
            }
            Step::Fire { device, .. } => {
                network.state(device).into_iter().for_each(|state| observer.start(state));
                let result = fire(&mut network, device, &mut |it| observer.transition(it))
                    .map_err(halted)?;
                if result.is_some_and(|number| observer.result(device, number).is_break()) {
                    break;
                }
                event += 1;
            }
        }
    }
    Ok(())
}

fn change(network: &mut Network, environment: &Environment, watch: Watch) -> Result<(), Failure> {
    environment.nodes.iter().for_each(|node| network.join(node.device));
    for node in &environment.nodes {
        network.relink(node.device, node.heard_by.clone(), distances(&node.inputs), watch);
        network.signal(node.device, active_sensors(&node.inputs), watch);
    }
    let leaving: Vec<_> =
        network.devices().filter(|&device| environment.node(device).is_none()).collect();
    leaving.iter().for_each(|&device| network.relink(device, Vec::new(), BTreeMap::new(), watch));
    leaving.into_iter().try_for_each(|device| network.remove(device, watch))
}

fn fire(network: &mut Network, device: DeviceId, watch: Watch) -> Result<Option<f64>, Failure> {
    while network.device(device, watch)? {}
    let result = network.reload(device, watch)?;
    for neighbour in network.links(device).to_vec() {
        network.receive(device, neighbour, watch);
    }
    Ok(result)
}

pub fn run_structure(
    program: &Program,
    structure: &Structure,
    limits: &Limits,
    observer: &mut dyn Observer,
) -> Result<(), Halted> {
    let last_seen_at = structure.last_seen_at();
    let mut left_by: BTreeMap<EventId, (BTreeMap<Slot, f64>, Rc<Message>)> = BTreeMap::new();
    for (id, event) in structure.events() {
        let others = event.sees.iter().filter(|&&seen| structure.device(seen) != event.device);
        let store = Store {
            sensors: active_sensors(event.inputs),
            variables: structure
                .previous(id)
                .map(|own| left_by[&own].0.clone())
                .unwrap_or_default(),
            distances: distances(event.inputs),
            incoming: others
                .map(|seen| (structure.device(*seen), left_by[seen].1.clone()))
                .collect(),
            outgoing: Message::new(),
        };
        let mut state = State::new(program, store, limits);
        observer.start(&state);
        let result = finish(&mut state, &mut |it| observer.transition(it))
            .map_err(|failure| Halted { event: id as usize, failure })?;
        if observer.result(event.device, result).is_break() {
            break;
        }
        left_by.insert(id, (state.store.variables, Rc::new(state.store.outgoing)));
        for done in
            event.sees.iter().chain([&id]).filter(|&&seen| last_seen_at[seen as usize] == id)
        {
            left_by.remove(done);
        }
    }
    Ok(())
}

fn finish(state: &mut State, watch: Watch) -> Result<f64, Failure> {
    while !state.is_final() {
        state.step(watch)?;
    }
    state.restart()
}

/// The transitions of one event of a `run`, from the end of the event before it. There are none if
/// the run does not get that far.
pub fn explain<E>(
    event: usize,
    run: impl FnOnce(&mut dyn Observer) -> Result<Result<(), Halted>, E>,
) -> Result<Vec<Proof>, E> {
    let mut recorder =
        Recorder { events_to_go: event, start: None, lines: Vec::new(), left_out: 0 };
    let outcome = run(&mut recorder)?;
    if let (Some(last), 1..) = (recorder.lines.last_mut(), recorder.left_out) {
        last.judgement += &format!(" (the next {} transitions are not shown)", recorder.left_out);
    }
    match outcome {
        Err(Halted { failure, event: stuck_at }) if stuck_at == event => {
            recorder.add(failure.rule.name(), format!("is stuck: {}", failure.diagnostic.message))
        }
        _ => {}
    }
    Ok(recorder.lines)
}

struct Recorder {
    events_to_go: usize,
    /// The state in which the round starts, until its first transition is shown.
    start: Option<String>,
    lines: Vec<Proof>,
    left_out: usize,
}

impl Recorder {
    fn add(&mut self, rule: &'static str, outcome: String) {
        let judgement = self.start.take().unwrap_or_default() + &outcome;
        self.lines.push(Proof { rule, judgement, premises: Vec::new() });
    }
}

impl Observer for Recorder {
    fn start(&mut self, state: &State) {
        if self.events_to_go == 0 {
            self.start = Some(format!("{} {} ", state.store, state.expression()));
        }
    }

    fn transition(&mut self, Transition { rule, under, outcome }: Transition<'_>) {
        match self.events_to_go {
            0 if self.lines.len() >= MOST_TRANSITIONS_SHOWN => self.left_out += 1,
            0 if under.is_empty() => self.add(rule.name(), outcome()),
            0 => {
                let under: Vec<_> = under.iter().map(|rule| rule.name()).collect();
                self.add(rule.name(), format!("{}    under {}", outcome(), under.join(", ")));
            }
            _ => {}
        }
    }

    fn result(&mut self, _: DeviceId, _: f64) -> ControlFlow<()> {
        self.events_to_go.checked_sub(1).map_or(ControlFlow::Break(()), |fewer| {
            self.events_to_go = fewer;
            ControlFlow::Continue(())
        })
    }
}
