//! Drives the device semantics, and reports the rules that it used.

use std::sync::Arc;

use semcheck_device::{Derivation, Firings, Recorder, ValueTree};
use semcheck_events::{Options, Scenario};
use semcheck_values::{FaultKind, Linked, Numbers, Repairs, Setup};

use crate::{failed, fired, program, said};

/// A stock network fired for some rounds, or a scenario in JSON.
pub fn scenario(place: &str, rounds: u64) -> Scenario {
    let options =
        Options { rounds: (!place.starts_with('{')).then_some(rounds), ..Options::default() };
    Scenario::open(place, &options).unwrap_or_else(|refusal| panic!("{}", refusal.diagnostic))
}

/// What an untyped program did at each event, up to its first fault.
pub struct Ran {
    pub values: Vec<String>,
    pub fault: Option<FaultKind>,
    program: Linked,
    last_tree: Option<Arc<ValueTree>>,
}

pub fn run(text: &str, scenario: &Scenario) -> Ran {
    run_with(Repairs::ALL, text, scenario)
}

pub fn run_with(repairs: Repairs, text: &str, scenario: &Scenario) -> Ran {
    run_under(repairs, Numbers::Exact, text, scenario)
}

pub fn run_in_floats(text: &str, scenario: &Scenario) -> Ran {
    run_under(Repairs::ALL, Numbers::Float, text, scenario)
}

fn run_under(repairs: Repairs, numbers: Numbers, text: &str, scenario: &Scenario) -> Ran {
    let program = program(text);
    let setup = Setup { repairs, numbers, ..Setup::new(&program) };
    let structure = scenario.structure(&setup.limits).expect("a test's scenario is small");
    let (mut firings, mut recorder) = (Firings::new(&setup, structure), Recorder::default());
    let (mut values, mut fault, mut last_tree) = (Vec::new(), None, None);
    while values.len() < structure.len() && fault.is_none() {
        match firings.fire_next(&mut recorder) {
            Ok(tree) => values.push(last_tree.insert(tree).root.show(&program).to_string()),
            Err(stop) => fault = Some(*stop.fault.kind),
        }
        recorder.take().iter().for_each(|derivation| report(derivation, &program));
    }
    Ran { values, fault, program, last_tree }
}

/// The value on a lone device in its first round.
pub fn value_of(text: &str) -> String {
    run(text, &scenario("line:1", 1)).last_value()
}

/// The fault on a lone device in its first round.
pub fn fault_of(text: &str) -> FaultKind {
    run(text, &scenario("line:1", 1)).fault.expect("the run should stop")
}

impl Ran {
    pub fn last_tree(&self) -> String {
        self.last_tree.as_ref().expect("some event has a tree").show(&self.program).to_string()
    }

    pub fn last_value(mut self) -> String {
        assert_eq!(self.fault, None);
        self.values.pop().expect("a scenario has an event")
    }

    /// The values, separated by `; `.
    pub fn all_values(self) -> String {
        assert_eq!(self.fault, None);
        self.values.join("; ")
    }
}

fn report(derivation: &Derivation, program: &Linked) {
    fired(derivation.rules_fired(program));
    if let Some(stuck) = derivation.stuck_at()
        && let Err(fault) = &stuck.outcome
    {
        let error = said(&fault.diagnostic(program));
        let said = format!("{error}, after premise {}", stuck.premises.len());
        for rule in stuck.rule.map(|rule| rule.name()).into_iter().chain(stuck.builtin_rules()) {
            failed(rule, &said);
        }
    }
}
