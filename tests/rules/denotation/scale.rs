//! The solver on deep recursion and long histories.

use std::sync::Arc;

use semcheck_denotational::derive;
use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_events::Structure;
use semcheck_values::FaultKind;

use crate::{Case, ONCE, ONE_ROUND, SOLVER, denote};

/// Two devices that take turns and hear each other.
pub fn taking_turns(text: &str, events: u32) -> Case {
    let mut structure = Structure::default();
    for event in 0..events {
        structure.push(event % 2, event.saturating_sub(2)..event, Arc::default());
    }
    Case { structure, ..denote(text, ONCE) }
}

#[test]
fn recursion_runs_ten_thousand_deep() {
    let text = "def f(n) { if (n < 1) { sum-hood(nbr{1}) } else { 1 + f(n - 1) } } f(10000)";
    assert_eq!(denote(text, ONE_ROUND).run(SOLVER), (vec!["10001".into(), "10002".into()], Ok(())));
}

#[test]
fn wide_recursion_runs_out_of_steps() {
    let text = "def f(n) { if (n < 1) { 0 } else { f(n - 1) + f(n - 1) } } f(60)";
    let case = denote(text, ONCE).within(Limits::default().with(Limit::Steps, 1000));
    let over = FaultKind::Limit(Exceeded { limit: Limit::Steps, most: 1000 });
    assert_eq!(*case.run(SOLVER).1.unwrap_err().fault.kind, over);
}

/// The program takes 20 steps an event. It would take more if anything were worked out twice.
#[test]
fn the_work_at_an_event_does_not_grow_with_its_past() {
    let text =
        "rep(0){(a) => rep(0){(b) => share(0){(c) => mux(True, () => max-hood(c) + 1, uid)()}}}";
    let limits = Limits::default().with(Limit::Steps, 20);
    let (values, ending) = taking_turns(text, 3000).within(limits).run(SOLVER);
    assert_eq!((values[2999].as_str(), ending), ("3000", Ok(())));
}

#[test]
fn an_old_event_is_remembered_while_something_sees_it() {
    let mut case = taking_turns("sum-hood(nbr{rep(0){(n) => n + 1}})", 200);
    case.structure.push(2, [4, 199], Arc::default());
    let (values, ending) = case.within(Limits::default().with(Limit::Steps, 9)).run(SOLVER);
    assert_eq!((values[200].as_str(), ending), ("104", Ok(())));
}

#[test]
fn a_deep_derivation_is_made_and_dropped() {
    let case = denote("def f(n) { if (n < 1) { 0 } else { f(n - 1) } } f(5000)", ONCE);
    assert!(derive(&case.setup(), &case.structure, 0).unwrap().nodes().count() > 5000);
}

/// The program has 19 expressions on its way, whichever copy a device takes.
#[test]
fn copies_of_a_lambda_share_what_is_remembered() {
    let copy = "() => rep(sum-hood(nbr{sum-hood(nbr{1})})){(x) => x}";
    let case = taking_turns(&format!("mux(uid() < 1, {copy}, {copy})()"), 4);
    case.within(Limits::default().with(Limit::Steps, 19)).gives_by(SOLVER, "1; 3; 1; 3");
}
