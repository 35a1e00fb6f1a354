//! The denotational semantics, equation by equation. The rules that a test claims are those of
//! `literal`, and the solver must give the same.

mod calls;
mod equations;
mod limits;
mod scale;
mod stages;

use std::sync::Arc;

use semcheck_denotational::derive;
use semcheck_diagnostics::Limits;
use semcheck_events::Structure;
use semcheck_literal::Undefined;
use semcheck_tests::{failed, fired, program};
use semcheck_values::{Emit, FaultKind, Linked, Repairs, Setup, Stop};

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

type Engine = fn(&Setup, &Structure, Emit) -> Result<(), Stop>;
const LITERAL: Engine = semcheck_literal::run;
const SOLVER: Engine = semcheck_denotational::run;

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
        Setup { limits: self.limits, repairs: self.repairs, ..Setup::new(&self.program) }
    }

    fn run(&self, engine: Engine) -> (Vec<String>, Result<(), Stop>) {
        let mut values = Vec::new();
        let ending = engine(&self.setup(), &self.structure, &mut |_, value| {
            values.push(value.show(&self.program).to_string())
        });
        (values, ending)
    }

    /// The value at each event, separated by semicolons.
    #[track_caller]
    fn gives(&self, expected: &str) {
        self.gives_by(LITERAL, expected);
        self.gives_by(SOLVER, expected);
        semcheck_literal::denote(&self.setup(), &self.structure, &|rule| fired([rule])).unwrap();
    }

    #[track_caller]
    fn gives_by(&self, engine: Engine, expected: &str) {
        let (values, ending) = self.run(engine);
        assert_eq!((values.join("; ").as_str(), ending), (expected, Ok(())));
    }

    /// The run stops at `event`, and at the expression that reads `at`.
    #[track_caller]
    fn stops(&self, event: usize, at: &str, kind: FaultKind) {
        self.stops_by(LITERAL, event, at, kind);
        self.stops_by(SOLVER, event, at, kind);
        let main = semcheck_literal::denote(&self.setup(), &self.structure, &|_| {}).unwrap();
        if let Err(Undefined::Stuck(stuck)) = main.at(event as u32) {
            failed(stuck.rule, stuck.way);
        }
    }

    #[track_caller]
    fn stops_by(&self, engine: Engine, event: usize, at: &str, kind: FaultKind) {
        let stop = self.run(engine).1.unwrap_err();
        let place = self.program.quote(stop.fault.at).to_string();
        assert_eq!((stop.event, place.as_str(), *stop.fault.kind), (event, at, kind));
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
