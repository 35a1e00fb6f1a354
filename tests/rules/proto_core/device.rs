//! The rules of Figure 3, and the compiler's slots.

use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_proto_core::{Program, explain, run_structure};
use semcheck_tests::{claim, claim_failure};

use crate::{compile, results, run_within, scenario, stops};

const ILL_TYPED: &str = "ill-typed-operation";

/// Two devices, of which the second has sensor 1 on, and is 2.5 away from the first.
const PAIR: &str = r#"{"events": [
    {"device": 0, "sees": [], "sensors": {"sense-1": false, "sense-2": 1, "sense-3": 0}},
    {"device": 1, "sees": [0], "sensors": {"sense-1": true}, "ranges": {"0": "5/2"}}]}"#;

#[rstest]
#[case("(+ (+ 1 2) (+ 3 4))", "(+ 3 (+ 3 4))")]
#[case("(mux (+ 0 1) (+ 1 1) (+ 1 2))", "(mux (+ 0 1) 2 (+ 1 2))")]
#[case("(mux (+ 0 1) 2 (+ 1 2))", "(mux (+ 0 1) 2 3)")]
#[case("(if (+ 0 1) (+ 1 1) 3)", "(if 1 (+ 1 1) 3)")]
#[case("(rep x (+ 0 1) (+ 1 1))", "(rep x 1 (+ 1 1))")]
fn contexts_fix_the_order(#[case] text: &str, #[case] after_one_step: &str) {
    let _claim = claim("PC-CTX");
    let (program, scenario, limits) = (compile(text), scenario("line:1", 1), Limits::default());
    let steps = explain(0, |observer| {
        scenario.structure(&limits).map(|it| run_structure(&program, it, &limits, observer))
    });
    assert_eq!(
        steps.unwrap()[0].judgement,
        format!("⟨0⟩ {text} → {after_one_step}    under PC-CTX")
    );
    run_within(text, &scenario, &limits).unwrap();
}

#[rstest]
#[case("(sense 1)", [0.0, 1.0])]
#[case("(sense (+ 1 1))", [1.0, 0.0])]
#[case("(sense 3)", [0.0, 0.0])]
fn a_sensor_is_active_or_not(#[case] text: &str, #[case] expected: [f64; 2]) {
    let _claim = claim("PC-SNS");
    assert_eq!(results(text, PAIR, 0), expected);
}

#[test]
fn a_sensor_is_named_by_a_number() {
    let _claim = claim_failure("PC-SNS", "argument is a field");
    assert_eq!(stops("(sense (nbr 1))"), ILL_TYPED);
}

#[rstest]
#[case::outer("(rep x 1 (+ x (rep y 0 x)))", [1.0, 1.0, 2.0, 4.0])]
#[case::shadowed("(rep x 1 (+ (rep x 10 x) x))", [1.0, 11.0, 21.0, 31.0])]
fn a_variable_has_its_slot(#[case] text: &str, #[case] expected: [f64; 4]) {
    let _claim = claim("PC-VAR");
    assert_eq!(results(text, "line:1", 4), expected);
}

#[test]
fn the_first_round_only_initialises() {
    let _claim = claim("PC-REP-I");
    assert_eq!(results("(rep x 7 (nbr (nbr x)))", "line:1", 1), [7.0]);
}

#[test]
fn the_initial_value_is_a_number() {
    let _claim = claim_failure("PC-REP-I", "initial value is a field");
    assert_eq!(stops("(rep x (nbr 1) 0)"), ILL_TYPED);
}

#[test]
fn an_inner_rep_starts_a_round_later() {
    let _claim = claim("PC-REP-E");
    assert_eq!(results("(rep x 9 (rep y 0 (+ y 1)))", "line:1", 4), [9.0, 0.0, 1.0, 2.0]);
}

#[test]
fn the_update_is_stored() {
    let _claim = claim("PC-REP-F");
    assert_eq!(results("(rep x 0 (+ x 1))", "line:2", 3), [0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
}

#[test]
fn the_update_is_a_number() {
    let _claim = claim_failure("PC-REP-F", "update is a field");
    assert_eq!(stops("(rep x 0 (nbr x))"), ILL_TYPED);
}

#[rstest]
#[case::only_one_is_true("(if 2 10 20)", [20.0; 5])]
#[case::resets_the_first("(if (!= (count) 2) (count) 9)", [0.0, 1.0, 9.0, 0.0, 1.0])]
#[case::resets_the_second("(if (= (count) 2) 9 (count))", [0.0, 1.0, 9.0, 0.0, 1.0])]
#[case::resets_nothing_else("(+ (count) (+ (if 1 0 (count)) (count)))", [0.0, 2.0, 4.0, 6.0, 8.0])]
#[case::inside_a_call("(def f (n) (if (= n 2) 9 (count))) (f (count))", [0.0, 1.0, 9.0, 0.0, 1.0])]
fn a_branch_resets_the_other(#[case] text: &str, #[case] expected: [f64; 5]) {
    let _claim = claim("PC-IF");
    assert_eq!(results(&format!("(def count () (rep n 0 (+ n 1))) {text}"), "line:1", 5), expected);
}

#[test]
fn a_guard_is_a_number() {
    let _claim = claim_failure("PC-IF", "guard is a field");
    assert_eq!(stops("(if (nbr 1) 1 2)"), ILL_TYPED);
}

#[rstest]
#[case("(mux 2 10 20)", [20.0; 4])]
#[case("(mux (= (rep n 0 (+ n 1)) 2) 9 (rep n 0 (+ n 1)))", [0.0, 1.0, 9.0, 3.0])]
fn mux_resets_nothing(#[case] text: &str, #[case] expected: [f64; 4]) {
    let _claim = claim("PC-MUX");
    assert_eq!(results(text, "line:1", 4), expected);
}

#[test]
fn mux_takes_numbers() {
    let _claim = claim_failure("PC-MUX", "argument is a field");
    assert_eq!(stops("(mux 1 2 (nbr 3))"), ILL_TYPED);
}

#[rstest]
#[case::without_its_own("(fold-hood* + 0 (nbr 5))", [0.0, 5.0])]
#[case::by_slot("(- (fold-hood* + 0 (nbr 5)) (fold-hood* + 0 (nbr 1)))", [0.0, 4.0])]
#[case::not_across_branches("(if (sense 1) (fold-hood* + 0 (nbr 5)) (fold-hood* + 0 (nbr 5)))", [0.0, 0.0])]
fn nbr_reads_its_slot(#[case] text: &str, #[case] expected: [f64; 2]) {
    let _claim = claim("PC-NBR");
    assert_eq!(results(text, PAIR, 0), expected);
}

#[test]
fn nbr_sends_a_number() {
    let _claim = claim_failure("PC-NBR", "argument is a field");
    assert_eq!(stops("(nbr (nbr 1))"), ILL_TYPED);
}

#[rstest]
#[case("(fold-hood* + 0 (nbr-range))", PAIR, [0.0, 2.5])]
#[case("(fold-hood* + 0 (nbr-range))", "line:2", [0.0, 1.0])]
#[case("(if (sense 1) (fold-hood* + 0 (nbr-range)) 7)", PAIR, [7.0, 0.0])]
fn nbr_range_reads_slot_zero(#[case] text: &str, #[case] place: &str, #[case] expected: [f64; 2]) {
    let _claim = claim("PC-NBR-RNG");
    assert_eq!(results(text, place, 1), expected);
}

#[test]
fn a_fold_takes_the_lowest_device_first() {
    let _claim = claim("PC-FHOOD-R");
    let text =
        "(def digits (a b) (+ (* a 10) b)) (fold-hood* digits 9 (nbr (fold-hood* + 1 (nbr 1))))";
    assert_eq!(results(text, "complete:3", 1), [9.0, 91.0, 912.0]);
}

#[test]
fn a_fold_takes_a_field() {
    let _claim = claim_failure("PC-FHOOD-R", "not a field");
    assert_eq!(stops("(fold-hood* + 0 1)"), ILL_TYPED);
}

#[test]
fn a_fold_starts_from_a_number() {
    let _claim = claim_failure("PC-FHOOD-R", "initial value is a field");
    let text = "(fold-hood* + (if (sense 1) (nbr 0) 0) (nbr 1))";
    assert_eq!(run_within(text, &scenario(PAIR, 0), &Limits::default()), Err(ILL_TYPED));
}

#[test]
fn an_empty_field_leaves_the_initial_value() {
    let _claim = claim("PC-FHOOD-F");
    assert_eq!(results("(fold-hood* min inf (nbr 1))", "line:1", 1), [f64::INFINITY]);
}

#[test]
fn a_fold_ends_in_a_number() {
    let _claim = claim_failure("PC-FHOOD-F", "initial value is a field");
    assert_eq!(stops("(fold-hood* + (nbr 0) (nbr 1))"), ILL_TYPED);
}

#[rstest]
#[case("(/ (* 3 (- 1 2)) 2)", -1.5)]
#[case("(+ (< 1 2) (+ (< 2 2) (< 3 2)))", 1.0)]
#[case("(+ (> 1 2) (+ (> 2 2) (* 5 (> 3 2))))", 5.0)]
#[case("(+ (<= 1 2) (+ (<= 2 2) (<= 3 2)))", 2.0)]
#[case("(+ (* 5 (>= 1 2)) (+ (>= 2 2) (>= 3 2)))", 2.0)]
#[case("(- (= #t 1) (!= #f 0))", 1.0)]
#[case("(max .5 -1e3)", 0.5)]
#[case("(fold-hood* + 0 (- 10 (nbr-range)))", 7.5)]
#[case("(fold-hood* + 0 (- (nbr 10) (* (nbr-range) 2)))", 5.0)]
fn operators_compute(#[case] text: &str, #[case] expected: f64) {
    let _claim = claim("PC-MATH");
    assert_eq!(results(text, PAIR, 0)[1], expected);
}

#[test]
fn fields_need_one_domain() {
    let _claim = claim_failure("PC-MATH", "domains differ");
    let text = "(fold-hood* + 0 (+ (nbr 1) (if (sense 1) (nbr 2) (nbr 3))))";
    assert_eq!(run_within(text, &scenario(PAIR, 0), &Limits::default()), Err("misaligned"));
}

#[rstest]
#[case::by_position("(def f (a b) (- a b)) (f 5 3)", 2.0)]
#[case::a_field("(def f (a b) (fold-hood* + b a)) (f (nbr 1) (+ 1 1))", 3.0)]
#[case::slots_for_each_call(
    "(def f (a) (fold-hood* + 0 (nbr a))) (def g (a) (f a)) (+ (g 1) (g 10))",
    11.0
)]
#[case::replacing_the_prelude("(def f () (min 1 2)) (def min (a b) 7) (f)", 7.0)]
#[case::deep("(def f (n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 10000)", 10_000.0)]
fn a_call_becomes_its_body(#[case] text: &str, #[case] expected: f64) {
    let _claim = claim("PC-DEF");
    assert_eq!(results(text, PAIR, 0)[1], expected);
}

#[test]
fn only_calls_in_progress_count_towards_the_depth() {
    let _claim = claim_failure("PC-DEF", "too deep");
    let run = |text| {
        run_within(text, &scenario("line:1", 1), &Limits::default().with(Limit::CallDepth, 2))
    };
    assert_eq!(run("(def g () 1) (def f () (+ (g) (g))) (+ (f) (f))"), Ok(vec![4.0]));
    assert_eq!(run("(def f () (f)) (f)"), Err("limit-depth"));
}

#[rstest]
#[case("(let ((x 1)) x)", "(let ((x 1)) x)")]
#[case("(+ 1 2 3)", "(+ 1 2 3)")]
#[case("(+ 1 (mid))", "(mid)")]
#[case("(def k 1) k", "(def k 1)")]
#[case("(def + (a b) a) 1", "+")]
#[case("(def f () 1) (def f () 2) (f)", "(def f () 2)")]
#[case("(def f (min) (min 1 2)) (f 1)", "(min 1 2)")]
#[case("(def f () (rep x 0 (f))) (f)", "(rep x 0 (f))")]
#[case("(def f () (g)) (def g () (nbr (f))) (f)", "(g)")]
#[case("(def f (a b) (rep x a b)) (fold-hood* f 0 (nbr 1))", "f")]
fn the_rest_of_proto_is_unsupported(#[case] text: &str, #[case] at: &str) {
    let error =
        Program::compile(&semcheck_sexpr::read(text, &Limits::default()).unwrap()).unwrap_err();
    assert_eq!((error.code, &text[error.span().unwrap().range()]), ("unsupported", at));
}
