//! The reduction sequences of Section 3, in which σ, σ₁ and σ₂ are the devices 0, 1 and 2.

use semcheck_diagnostics::Limits;
use semcheck_fc::{Order, Run};

use crate::{parse, scenario};

/// σ₁ and σ₂ have had one round, and then σ has its first.
const THREE_DEVICES: &str = r#"{"events": [
    {"device": 1, "sees": [], "sensors": {"sns-t": 4, "sns-b": false}},
    {"device": 2, "sees": [], "sensors": {"sns-t": 9, "sns-b": true}},
    {"device": 0, "sees": [0, 1], "sensors": {"sns-t": 7, "sns-b": true}}]}"#;

const F: &str = "(def f (x) (min-hood (nbr x)))";

/// The transitions of the last event, labelled as the paper does.
fn sequence(text: &str, place: &str, rounds: u64) -> Vec<String> {
    let (program, scenario, limits) = (parse(text), scenario(place, rounds), Limits::default());
    let mut run =
        Run::new(&program, scenario.structure(&limits).unwrap(), &limits, Order::LeftToRight);
    let (round, _) = (0..scenario.len()).map(|_| run.explain()).last().unwrap();
    let labelled =
        round.premises.iter().map(|step| match step.judgement.split_once("    under ") {
            Some((tree, context)) => format!("[{context}, {}] {tree}", step.rule),
            None => format!("[{}] {}", step.rule, step.judgement),
        });
    labelled.map(|line| line.replace("FC-", "").replace("sns-", "")).collect()
}

#[test]
fn the_counter() {
    let expected = [
        "[REP, CONG, VAR] → (rep x 0 (+ x·0 1))",
        "[REP, CONG, VAL] → (rep x 0 (+ x·0 1·1))",
        "[REP, OP] → (rep x 0 (+ x·0 1·1)·1)",
        "[REP] → (rep^1 x 0 (+ x·0 1·1)·1)·1",
    ];
    let round = |number| sequence("(rep x 0 (+ x 1))", "line:1", number);
    assert_eq!(round(1), expected);
    assert_eq!(round(2)[3], "[REP] → (rep^2 x 0 (+ x·1 1·1)·2)·2");
    assert_eq!(round(3)[3], "[REP] → (rep^3 x 0 (+ x·2 1·1)·3)·3");
}

#[test]
fn the_lowest_temperature() {
    let alone = r#"{"events": [{"device": 0, "sees": [], "sensors": {"sns-t": 7}}]}"#;
    let expected = [
        "[CONG, CONG, OP] → (min-hood (nbr (t)·7))",
        "[CONG, NBR] → (min-hood (nbr (t)·7)·{0: 7})",
        "[OP] → (min-hood (nbr (t)·7)·{0: 7})·7",
    ];
    assert_eq!(sequence("(min-hood (nbr (sns-t)))", alone, 0), expected);
    let among_others = sequence("(min-hood (nbr (sns-t)))", THREE_DEVICES, 0);
    assert_eq!(among_others[2], "[OP] → (min-hood (nbr (t)·7)·{0: 7, 1: 4, 2: 9})·4");
}

#[test]
fn the_call() {
    let expected = [
        "[CONG, OP] → (f (t)·7)",
        "[FUN, CONG, CONG, VAR] → (f^(min-hood (nbr x·7)) (t)·7)",
        "[FUN, CONG, NBR] → (f^(min-hood (nbr x·7)·{0: 7, 1: 4, 2: 9}) (t)·7)",
        "[FUN, OP] → (f^(min-hood (nbr x·7)·{0: 7, 1: 4, 2: 9}) (t)·7)·4",
    ];
    assert_eq!(sequence(&format!("{F} (f (sns-t))"), THREE_DEVICES, 0), expected);
}

#[test]
fn the_branch() {
    let steps = sequence(&format!("{F} (if (sns-b) (f (sns-t)) 0)"), THREE_DEVICES, 0);
    assert_eq!(steps[0], "[CONG, OP] → (if (b)·True (f (t)) 0)");
    assert_eq!(
        steps[5],
        "[THEN] → (if (b)·True (f^(min-hood (nbr x·7)·{0: 7, 2: 9}) (t)·7)·7 0)·7"
    );
}
