//! Branching and state.

use rstest::rstest;
use semcheck_proto::Dialect;
use semcheck_tests::{claim, claim_failure};

use crate::{proto, unchecked};

#[test]
fn if_discards_the_other_arms_tree() {
    let _claim = claim("P-IF");
    let case = proto("(if (rep b #f #t) (+ 1 (if #f 2 3)) (if #t 4 5))").rounds(2);
    assert_eq!(
        case.memories(),
        ["(false, b := 0), (false, (true))", "(true, b := 1), (true, (false))"]
    );
}

#[test]
fn if_restarts_an_arm_that_was_left() {
    let _claim = claim("P-IF");
    proto("(if (= (timer) 2) -1 (rep n 0 (+ n 1)))").gives("0|1|-1|0|1");
}

#[rstest]
#[case("(if (nbr #t) 1 2)", "misplaced-field")]
#[case("(if (tup 1 2) 1 2)", "ill-typed-operation")]
fn if_needs_a_scalar_test(#[case] program: &str, #[case] code: &str) {
    let _claim = claim_failure("P-IF", "test is no scalar");
    unchecked(program).stops_with(code);
}

#[test]
fn if_gives_no_field() {
    let _claim = claim_failure("P-IF", "field");
    unchecked("(min-hood (if #t (nbr 1) (nbr 2)))").stops_with("misplaced-field");
}

#[test]
fn if_gives_no_function() {
    let _claim = claim_failure("P-IF", "function");
    unchecked("((if #t min max) 1 2)").stops_with("misplaced-function");
}

#[test]
fn rep_init_does_not_run_the_update() {
    let _claim = claim("P-REP-INIT");
    let memory = proto("(rep x (min-hood (nbr 4)) (elt (tup) 0))").rounds(1).memories();
    assert_eq!(memory, ["(false, x := 4, nbr(4))"]);
}

#[rstest]
#[case("(rep x (nbr 1) 0)", "misplaced-field")]
#[case("(rep x + 0)", "misplaced-function")]
fn rep_init_stores_only_data(#[case] program: &str, #[case] code: &str) {
    let _claim = claim_failure("P-REP-INIT", "not data");
    unchecked(program).stops_with(code);
}

#[test]
fn rep_init_has_no_place_in_a_fold() {
    let _claim = claim_failure("P-REP-INIT", "in a fold");
    unchecked("(fold-hood (fun (a x) (timer)) 0 0)").stops_with("stateful-fold");
}

#[rstest]
#[case::counter("(rep x 0 (+ x 1))", "0|1|2|3|4")]
#[case::the_papers("(rep x 0 (if (= x 0) (rep y 0 (+ 1 y)) 0))", "0|0|1|0|0")]
#[case::forgets_the_state_of_the_init("(rep x (rep y 50 y) (rep z 0 (+ z 1)))", "50|0|1|2|3")]
fn rep_update_evolves(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("P-REP-UPDATE");
    proto(program).gives(values);
}

/// Section 5.2. Device 0 has the 1 from round 1, but exports it in round 2; each further hop
/// then takes a round, although devices fire in the order in which the value travels.
#[test]
fn rep_update_exports_the_old_value() {
    let _claim = claim("P-REP-UPDATE");
    let case = proto("(rep x (= (mid) 0) (fold-hood* max 0 (nbr x)))").on("line:3").rounds(3);
    case.gives("1|0|0 | 1|1|0 | 1|1|1");
    assert_eq!(case.memories()[4], "(true, x := 1, nbr(0))");
}

#[test]
fn rep_update_does_not_hear_an_initial_round() {
    let _claim = claim("P-REP-UPDATE");
    let case = proto("(rep x (sum-hood (nbr 10)) (sum-hood (nbr 1)))").on("line:2").rounds(2);
    case.gives("10|20 | 1|2");
}

#[test]
fn rep_update_stores_only_data() {
    let _claim = claim_failure("P-REP-UPDATE", "not data");
    unchecked("(rep x 0 (nbr x))").stops_with("misplaced-field");
}

#[test]
fn letfed_init_gives_each_variable_a_subtree() {
    let _claim = claim("P-LETFED-INIT");
    let memory = proto("(letfed ((a 1 a) (b (once 2) b)) (nbr (+ a b)))").rounds(1).memories();
    assert_eq!(memory, ["(false, a := 1, b := 2, (), ((false, first := 2)), nbr(3))"]);
}

#[test]
fn letfed_init_stores_only_data() {
    let _claim = claim_failure("P-LETFED-INIT", "not data");
    unchecked("(letfed ((a + a)) 0)").stops_with("misplaced-function");
}

#[test]
fn letfed_init_has_no_place_in_a_fold() {
    let _claim = claim_failure("P-LETFED-INIT", "in a fold");
    unchecked("(fold-hood (fun (a x) (letfed () 0)) 0 0)").stops_with("stateful-fold");
}

#[rstest]
#[case::side_by_side("(letfed ((a 0 b) (b 1 (+ a b))) b)", "1|1|2|3|5")]
#[case::body_keeps_its_state("(letfed ((a 0 a)) (timer))", "0|1|2|3|4")]
#[case::updates_keep_theirs(
    "(letfed ((a (rep y 50 y) (timer)) (b 0 (* 10 (timer)))) (+ a b))",
    "50|0|11|22|33"
)]
fn letfed_update_evolves(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("P-LETFED-UPDATE");
    proto(program).gives(values);
}

#[test]
fn letfed_update_stores_only_data() {
    let _claim = claim_failure("P-LETFED-UPDATE", "not data");
    unchecked("(letfed ((a 0 (nbr a))) 0)").stops_with("misplaced-field");
}

#[rstest]
#[case::counter("(rep x 0 (+ x 1))", Dialect::Mit, "1|2|3|4|5")]
#[case::the_papers("(rep x 0 (if (= x 0) (rep y 0 (+ 1 y)) 0))", Dialect::Mit, "1|0|1|0|1")]
#[case::no_time_in_the_update(
    "(letfed ((a 9 (dt))) (+ a (* 10 (dt))))",
    Dialect::Mit,
    "0|11|11|11|11"
)]
#[case::nor_in_the_first_round("(let ((s (dt))) (rep t 0 (+ t s)))", Dialect::Mit, "0|1|2|3|4")]
#[case::but_in_a_later_one(
    "(when (> (timer) 1) (letfed ((a 9 (dt))) (+ a (* 10 (dt)))))",
    Dialect::Mit,
    "0|0|10|11|11"
)]
#[case::a_stream_starts_at_once("(loop (tup (dt) #t))", Dialect::Documents, "1|1|1|1|1")]
fn first_update_updates_at_once(
    #[case] program: &str,
    #[case] dialect: Dialect,
    #[case] values: &str,
) {
    let _claim = claim("P-FIRST-UPDATE");
    proto(program).dialect(dialect).gives(values);
}

#[test]
fn first_update_stores_only_data() {
    let _claim = claim_failure("P-FIRST-UPDATE", "not data");
    unchecked("(rep x (nbr 1) 0)").dialect(Dialect::Mit).stops_with("misplaced-field");
}

#[rstest]
#[case::a_timer("(loop (tup (timer) (< (timer) 2)))", "0|1|2|0|1|2")]
#[case::a_seq(
    "(seq (tup (timer) (< (timer) 1)))",
    "(tup 0 1)|(tup 1 1)|(tup 0 0)|(tup 1 0)|(tup 0 0)|(tup 1 0)"
)]
#[case::every_round("(loop (tup (timer) #f))", "0|0|0|0|0|0")]
#[case::nested("(loop (tup (loop (tup (timer) (< (timer) 1))) (< (timer) 2)))", "0|1|0|0|1|0")]
fn afresh_restarts_a_lone_stream(
    #[case] program: &str,
    #[case] values: &str,
    #[values(Dialect::Documents, Dialect::Mit)] dialect: Dialect,
) {
    let _claim = claim("P-AFRESH");
    proto(program).dialect(dialect).rounds(6).gives(values);
}

#[test]
fn afresh_parts_no_neighbours() {
    let _claim = claim("P-AFRESH");
    proto("(loop (tup (sum-hood (nbr 1)) (mid)))").on("line:2").rounds(3).gives("1|2 | 2|2 | 2|2");
}

/// In both, the timer is part of the update, and so starts in the second round.
#[rstest]
#[case("(rep r 0 (+ r (timer)))")]
#[case("(fold-time + 0 (timer))")]
#[case("(let ((so-far 0)) (fold-time (fun (a b) (+ a b)) 0 (+ so-far (timer))))")]
fn fold_time_is_its_rep(#[case] program: &str) {
    proto(program).gives("0|0|1|3|6");
}

#[test]
fn fold_time_is_also_a_value() {
    proto("(let ((over-time fold-time)) (over-time + 0 2))").gives("0|2|4|6|8");
}
