//! The rules of Figure 2.

use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::Rng;
use semcheck_fc::{Order, Run};
use semcheck_tests::{claim, claim_failure};

use crate::{parse, run_within, scenario, stops, values};

const ILL_TYPED: &str = "ill-typed-operation";

#[rstest]
#[case::state_is_kept("[0]", "1; 2")]
#[case::a_reboot_loses_it("[]", "1; 1")]
fn a_round_starts_from_the_last_tree(#[case] sees: &str, #[case] expected: &str) {
    let _claim = claim("FC-ROUND");
    let events =
        format!(r#"{{"events": [{{"device": 0, "sees": []}}, {{"device": 0, "sees": {sees}}}]}}"#);
    assert_eq!(values("(rep x 0 (+ x 1))", &events, 0), expected);
}

#[rstest]
#[case("-2.5", "-5/2")]
#[case("1/3", "1/3")]
#[case("-infinity", "-infinity")]
#[case("true", "True")]
#[case("#f", "False")]
#[case("Nil", "Nil")]
fn a_value_is_its_own_annotation(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-VAL");
    assert_eq!(values(text, "line:1", 1), expected);
}

#[rstest]
#[case::by_position("(def f (a b) (- a b)) (f 5 3)", "2; 2; 2")]
#[case::innermost("(def f (x) (+ (rep x 10 x) x)) (f 1)", "11; 11; 11")]
#[case::whole_field("(def f (x) (sum-hood x)) (f (nbr 1))", "1; 2; 3")]
#[case::restricted_field("(def f (x) (if (= self 1) 0 (sum-hood x))) (f (nbr 1))", "1; 0; 2")]
fn a_variable_is_looked_up(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-VAR");
    assert_eq!(values(text, "complete:3", 1), expected);
}

#[rstest]
#[case::last_values("(nbr (rep n 0 (+ n 1)))", "{0: 1}; {0: 1, 1: 1}; {0: 2, 1: 1}; {0: 2, 1: 2}")]
#[case::each_its_own("(- (sum-hood (nbr 10)) (sum-hood (nbr 1)))", "9; 18; 18; 18")]
fn nbr_gathers_annotations(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-NBR");
    assert_eq!(values(text, "line:2", 2), expected);
}

#[test]
fn nbr_needs_a_local_value() {
    let _claim = claim_failure("FC-NBR", "argument is a field");
    assert_eq!(stops("(nbr (nbr 1))"), (ILL_TYPED, "(nbr (nbr 1))"));
}

#[rstest]
#[case("(- 1 (self))", "1; 0")]
#[case("(- 10 (nbr (uid)))", "{0: 10}; {0: 10, 1: 9}")]
#[case("(= (nbr (self)) (nbr 1))", "{0: False}; {0: False, 1: True}")]
#[case("(mux (nbr (= self 0)) 7 (nbr-range))", "{0: 7}; {0: 7, 1: 0}")]
#[case("(nbr-range)", "{0: 0}; {0: 1, 1: 0}")]
#[case("(if (= self 0) 5 (sum-hood (nbr-range)))", "5; 0")]
#[case("(min-hood+ (nbr self))", "infinity; 0")]
#[case("(pick-hood (nbr (+ self 3)))", "3; 3")]
#[case("(dt)", "1; 1")]
fn an_operator_is_applied(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-OP");
    assert_eq!(values(text, "line:2", 1), expected);
}

#[test]
fn operators_read_sensors() {
    let _claim = claim("FC-OP");
    let event = r#"{"events": [{"device": 0, "sees": [], "sensors": {"dt": "1/2", "sense-3": 4, "sns-num": 20}}]}"#;
    assert_eq!(values("(+ (* dt (sense 3)) (sns-num))", event, 0), "22");
}

#[rstest]
#[case("(not (+ 1 true))", "(+ 1 true)")]
#[case("(min-hood 1)", "(min-hood 1)")]
fn an_operator_needs_arguments_of_its_type(#[case] text: &str, #[case] at: &str) {
    let _claim = claim_failure("FC-OP", "ill-typed");
    assert_eq!(stops(text), (ILL_TYPED, at));
}

#[test]
fn the_empty_list_has_no_head() {
    let _claim = claim_failure("FC-OP", "undefined");
    assert_eq!(stops("(head Nil)").0, "undefined");
}

#[test]
fn a_sensor_needs_a_reading() {
    let _claim = claim_failure("FC-OP", "missing reading");
    assert_eq!(stops("(not (sense 1))"), ("missing-reading", "(sense 1)"));
}

const COUNTERS: &str = "(def count () (rep n 0 (+ n 1)))";

#[test]
fn then_erases_the_second_branch() {
    let _claim = claim("FC-THEN");
    assert_eq!(
        values(&format!("{COUNTERS} (if (= (count) 3) 0 (count))"), "line:1", 5),
        "1; 2; 0; 1; 2"
    );
}

#[test]
fn else_erases_the_first_branch() {
    let _claim = claim("FC-ELSE");
    assert_eq!(
        values(&format!("{COUNTERS} (if (!= (count) 3) (count) 0)"), "line:1", 5),
        "1; 2; 0; 1; 2"
    );
}

#[rstest]
#[case("(if 1 2 3)")]
#[case("(if (nbr true) 2 3)")]
fn a_guard_is_a_boolean(#[case] text: &str) {
    let _claim = claim_failure("FC-THEN", "guard is not a Boolean");
    assert_eq!(stops(text), (ILL_TYPED, text));
}

#[test]
fn then_gives_no_field() {
    let _claim = claim_failure("FC-THEN", "result is a field");
    assert_eq!(stops("(if true (nbr 1) 2)").0, ILL_TYPED);
}

#[test]
fn else_gives_no_field() {
    let _claim = claim_failure("FC-ELSE", "result is a field");
    assert_eq!(stops("(if false 1 (nbr 2))").0, ILL_TYPED);
}

#[rstest]
#[case::branches_split("(if (= self 1) (sum-hood (nbr 1)) (sum-hood (nbr 1)))", "1; 1; 2")]
#[case::mux_does_not("(mux (= self 1) (sum-hood (nbr 1)) (sum-hood (nbr 1)))", "1; 2; 3")]
#[case::nor_does_the_guard("(if (< (sum-hood (nbr 1)) 2) 0 self)", "0; 1; 2")]
#[case::the_other_branch_waits("(if true 1 (head Nil))", "1; 1; 1")]
fn contexts_align_the_neighbours(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-CONG");
    assert_eq!(values(text, "complete:3", 1), expected);
}

#[test]
fn arguments_may_be_interleaved() {
    let _claim = claim("FC-CONG");
    let (program, limits) = (parse("(+ (- 1 2) (- 3 4))"), Limits::default());
    let scenario = scenario("line:1", 1);
    let sequence = |seed| {
        let order = Order::Random(Rng::new(seed));
        Run::new(&program, scenario.structure(&limits).unwrap(), &limits, order).explain().0
    };
    let sequences: Vec<_> = (0..200).map(sequence).collect();
    let reaches =
        |tree| sequences.iter().flat_map(|it| &it.premises).any(|it| it.judgement.contains(tree));
    assert!(reaches("(+ (- 1·1 2) (- 3 4·4))") && reaches("(+ (- 1 2) (- 3·3 4·4)·-1)"));
    assert!(sequences.iter().all(|it| it.premises.len() == 7 && it.judgement.ends_with("→* -2")));
    assert_eq!(values("(+ (- 1 2) (- 3 4))", "line:1", 1), "-2");
}

#[rstest]
#[case::updates_at_once("(rep x 0 (+ x 1))", "1; 2; 3")]
#[case::from_a_variable("(def from (w) (rep x w (+ x w))) (from (rep n 0 (+ n 1)))", "2; 4; 7")]
#[case::from_a_pair("(fst (rep p (pair 0 1) (pair (snd p) (+ (fst p) (snd p)))))", "1; 1; 2")]
#[case::nested("(rep x 0 (+ x (rep y x (+ y 1))))", "1; 3; 6")]
fn rep_keeps_its_superscript(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-REP");
    assert_eq!(values(text, "line:1", 3), expected);
}

#[test]
fn rep_starts_from_a_local_value() {
    let _claim = claim_failure("FC-REP", "state is a field");
    assert_eq!(stops("(def f (w) (rep x w 0)) (f (nbr 1))"), (ILL_TYPED, "(rep x w 0)"));
}

#[test]
fn rep_keeps_a_local_value() {
    let _claim = claim_failure("FC-REP", "state is a field");
    assert_eq!(stops("(rep x 0 (nbr x))"), (ILL_TYPED, "(rep x 0 (nbr x))"));
}

#[rstest]
#[case::own_state(
    "(def count () (rep n 0 (+ n 1))) (pair (count) (count))",
    "Pair(1, 1); Pair(1, 1); Pair(2, 2); Pair(2, 2)"
)]
#[case::own_messages("(def all (x) (sum-hood (nbr x))) (+ (all 1) (all 10))", "11; 22; 22; 22")]
#[case::aligned_by_depth(
    "(def f (n) (+ (sum-hood (nbr 1)) (if (< n 1) 0 (f (- n 1))))) (f self)",
    "1; 3; 2; 3"
)]
#[case::mutual(
    "(def even (n) (if (= n 0) true (odd (- n 1)))) (def odd (n) (not (even n))) (even self)",
    "True; False; True; False"
)]
fn a_call_runs_in_its_superscript(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-FUN");
    assert_eq!(values(text, "line:2", 2), expected);
}

#[test]
fn recursion_may_be_deep() {
    let _claim = claim("FC-FUN");
    assert_eq!(
        values("(def f (n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 10000)", "line:1", 2),
        "10000; 10000"
    );
}

#[test]
fn only_calls_in_progress_count_towards_the_depth() {
    let _claim = claim_failure("FC-FUN", "too deep");
    let run = |text| {
        run_within(text, &scenario("line:1", 1), &Limits::default().with(Limit::CallDepth, 2))
    };
    assert_eq!(run("(def g () 1) (def f () (+ (g) (g))) (+ (f) (f))").unwrap(), "4");
    assert_eq!(run("(def f () (f)) (f)").unwrap_err().code, "limit-depth");
}

#[test]
fn steps_are_limited() {
    let run = |most| {
        run_within("(+ 1 2)", &scenario("line:1", 2), &Limits::default().with(Limit::Steps, most))
    };
    assert_eq!((run(3).unwrap().as_str(), run(2).unwrap_err().code), ("3; 3", "limit-steps"));
}
