//! The denotational semantics, equation by equation.

mod calls;
mod equations;
mod scale;
mod stages;

use std::sync::Arc;

use semcheck_denotational::{derive, run};
use semcheck_diagnostics::Limits;
use semcheck_events::Structure;
use semcheck_tests::{failed, fired, program};
use semcheck_values::{FaultKind, Linked, Repairs, Setup, Stop};

const ONCE: &str = "0";
const THRICE: &str = "0 0:0 0:1";
/// Device 1 fires after device 0, and hears it.
const ONE_ROUND: &str = "0 1:0";
const TWO_ROUNDS: &str = "0 1:0 0:0,1 1:1,2";

/// Events separated by spaces, each a device and, after a colon, the events that it sees.
fn structure(events: &str) -> Structure {
    let mut structure = Structure::default();
    for event in events.split(' ') {
        let mut numbers = event.split([':', ',']).map(|number| number.parse().unwrap());
        structure.push(numbers.next().unwrap(), numbers, Arc::default());
    }
    structure
}

struct Case {
    program: Linked,
    structure: Structure,
    limits: Limits,
    repairs: Repairs,
}

fn denote(text: &str, events: &str) -> Case {
    let (program, structure) = (program(text), structure(events));
    Case { program, structure, limits: Limits::default(), repairs: Repairs::ALL }
}

impl Case {
    fn published(self) -> Case {
        Case { repairs: Repairs::AS_PUBLISHED, ..self }
    }

    fn within(self, limits: Limits) -> Case {
        Case { limits, ..self }
    }

    fn setup(&self) -> Setup<'_> {
        Setup { program: &self.program, limits: self.limits, repairs: self.repairs }
    }

    fn run(&self) -> (Vec<String>, Result<(), Stop>) {
        let mut values = Vec::new();
        let ending = run(&self.setup(), &self.structure, &mut |_, value| {
            values.push(value.show(&self.program).to_string())
        });
        (values, ending)
    }

    /// The value at each event, separated by semicolons.
    #[track_caller]
    fn gives(&self, expected: &str) {
        let (values, ending) = self.run();
        assert_eq!((values.join("; ").as_str(), ending), (expected, Ok(())));
        for event in 0..self.structure.len() {
            let derivation = derive(&self.setup(), &self.structure, event).unwrap();
            fired(derivation.nodes().map(|node| node.rule.name()));
        }
    }

    /// The run stops at `event`, and at the expression that reads `at`.
    #[track_caller]
    fn stops(&self, event: usize, at: &str, kind: FaultKind) {
        let stop = self.run().1.unwrap_err();
        let place = self.program.quote(stop.fault.at).to_string();
        assert_eq!((stop.event, place.as_str(), *stop.fault.kind), (event, at, kind));
        let derivation = derive(&self.setup(), &self.structure, event).unwrap();
        failed(derivation.nodes().filter(|node| node.outcome.is_err()).last().unwrap().rule.name());
    }
}

#[test]
fn a_derivation_tells_which_seen_events_are_in_each_domain() {
    let case = denote("if (uid() < 1) { 0 } else { 7 }", "0 1:0 2:0,1");
    let derivation = derive(&case.setup(), &case.structure, 2).unwrap();
    let in_arm =
        derivation.nodes().find(|node| node.outcome == Ok(7.into()) && node.premises.is_empty());
    assert_eq!((&*derivation.seen, &*in_arm.unwrap().seen), (&[0, 1][..], &[1][..]));
}
