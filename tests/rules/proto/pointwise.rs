//! Pointwise computation, sensors and actuators, and the functions on tuples.

use rstest::rstest;
use semcheck_diagnostics::Limit;
use semcheck_tests::{claim, claim_failure};

use crate::{Case, proto, unchecked};

fn reading(text: &str) -> String {
    format!(
        r#"{{"events": [{{"device": 3, "sees": [], "sensors": {{"sense-1": "{text}", "dt": 2}}}}]}}"#
    )
}

#[rstest]
#[case::the_papers("(+ (- 5 1) (* (/ 6 2) 4))", "16")]
#[case::padded_comparison("(> (tup 1 2 3) (tup 0 5))", "1")]
#[case::padding_is_zero("(= (tup 1 2) (tup 1 2 0))", "1")]
#[case::nested_comparison("(< (tup 1 (tup 2 3)) (tup 1 (tup 2 4)))", "1")]
#[case::one_element_is_a_scalar("(+ (sqrt (tup 16)) (tup 1))", "5")]
#[case::all_passes_a_field("(all 1 (nbr 2))", "{0: 2}")]
#[case::fraction_as_index("(elt (tup 7 8 9) 1.5)", "8")]
#[case::nan_loses_on_the_left("(tup (max nan 1) (min 1 nan))", "(tup 1 nan)")]
fn math_computes(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-MATH");
    proto(program).ends_with(value);
}

#[rstest]
fn math_needs_the_right_types(
    #[values(
        "(+ 1 (tup 1 2))",
        "(max (tup 1 2) 1)",
        "(* (tup 1 2) 3)",
        "(/ 1 (tup 1 2))",
        "(len 1)",
        "(sqrt (tup 1 2))",
        "(+ (tup (tup 1 2) 3) (tup 1 2))",
        "(< 1 +)",
        "(+ pi)",
        "(mux (tup 1 2) 1 1)"
    )]
    program: &str,
) {
    let _claim = claim_failure("P-MATH", "wrong type");
    unchecked(program).stops_with("ill-typed-operation");
}

#[rstest]
fn math_needs_an_index_in_range(
    #[values("(elt t 2)", "(elt t -1)", "(elt t nan)", "(slice t 0 3)", "(slice t 2 1)")]
    call: &str,
) {
    let _claim = claim_failure("P-MATH", "out of range");
    proto(&format!("(let ((t (tup 7 8))) {call})")).stops_with("undefined");
}

#[rstest]
fn math_neither_chooses_nor_stores_functions(#[values("(mux #t 1 +)", "(tup 1 +)")] program: &str) {
    let _claim = claim_failure("P-MATH", "function");
    unchecked(program).stops_with("misplaced-function");
}

#[test]
fn math_bounds_the_size_of_a_value() {
    let _claim = claim_failure("P-MATH", "too large");
    let case = proto("(rep x 0 (tup x x))").rounds(40);
    Case { limits: case.limits.with(Limit::ValueSize, 1000), ..case }.stops_with("limit-value");
}

#[rstest]
#[case::fraction("3/2", "1.5")]
#[case::boolean("True", "1")]
#[case::proto_boolean("#f", "0")]
#[case::pair("Pair(1, Cons(2, Cons(3, Nil)))", "(tup 1 (tup 2 3))")]
#[case::proto_tuple("(tup 1e3 (tup -inf))", "(tup 1000 (tup -inf))")]
fn sense_gives_the_reading(#[case] text: &str, #[case] value: &str) {
    let _claim = claim("P-SENSE");
    proto("(sense 1)").on(&reading(text)).gives(value);
}

#[test]
fn a_reading_replaces_a_universal_sensor() {
    let _claim = claim("P-SENSE");
    proto("(tup (mid) (dt) (speed))").on(&reading("0")).gives("(tup 3 2 0)");
}

#[rstest]
fn sense_needs_a_reading(#[values("(sense 2)", "(sns-num)")] program: &str) {
    let _claim = claim_failure("P-SENSE", "no reading");
    proto(program).on(&reading("0")).stops_with("missing-reading");
}

#[rstest]
fn sense_needs_a_value(#[values("() => 0", "(+ 1 2)", "1 2")] text: &str) {
    let _claim = claim_failure("P-SENSE", "bad reading");
    proto("(sense 1)").on(&reading(text)).stops_with("bad-reading");
}

#[rstest]
#[case::padded("(mov (tup 2))", "mov", "(tup 2) sets (tup 2 0 0)")]
#[case::cut("(mov (tup 1 2 3 4))", "mov", "(tup 1 2 3 4) sets (tup 1 2 3)")]
#[case::last_wins("(blue 1) (blue 2)", "blue", "2 sets 2")]
#[case::bundled("(probe 7 1)", "probe", "7 sets (tup 7 1)")]
#[case::truncated("(flex -9)", "flex", "-9 sets -1.5707963267948966")]
fn act_sets_and_echoes(#[case] program: &str, #[case] name: &str, #[case] effect: &str) {
    let _claim = claim("P-ACT");
    let effects =
        proto(program).texts(|it| format!("{} sets {}", it.value, it.actuators.get(name).unwrap()));
    assert_eq!(effects[0], effect);
}

#[test]
fn act_takes_no_field() {
    let _claim = claim_failure("P-ACT", "field");
    unchecked("(blue (nbr 1))").stops_with("misplaced-field");
}

#[test]
fn act_needs_a_velocity_to_move() {
    let _claim = claim_failure("P-ACT", "wrong type");
    unchecked("(mov (tup (tup 1 2)))").stops_with("ill-typed-operation");
}

#[rstest]
#[case::not_evaluated(
    "(null (tup (elt (tup) 3) (sense 9) (mov (tup 1 1))))",
    "(tup 0 0 (tup 0 0))"
)]
#[case::endless("(def f (x) (tup 1 (+ 1 (f x)))) (null (f 0))", "(tup 0 0)")]
#[case::of_a_parameter(
    "(def zero (x) (null x)) (tup (zero 3) (zero (tup 1 2)))",
    "(tup 0 (tup 0 0))"
)]
#[case::of_a_field("(null (nbr-vec))", "{0: (tup 0 0 0)}")]
#[case::of_a_stream("(null (seq (tup (tup 1 2) #t)))", "(tup (tup 0 0) 0)")]
fn null_gives_zeros(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-NULL");
    proto(program).ends_with(value);
}

#[test]
fn a_function_has_no_null() {
    let _claim = claim_failure("P-NULL", "function");
    unchecked("(null +)").stops_with("misplaced-function");
}

#[test]
fn spread_keeps_the_order() {
    let _claim = claim("P-SPREAD");
    proto("(apply (fun (a b c) (tup a b c)) (tup 1 2 3))").ends_with("(tup 1 2 3)");
}

#[test]
fn spread_needs_a_tuple() {
    let _claim = claim_failure("P-SPREAD", "not a tuple");
    unchecked("(apply + 1)").stops_with("ill-typed-operation");
}

#[rstest]
#[case::own_state("(map (fun (k) (rep n 0 (+ n k))) (tup 1 10))", "(tup 4 40)")]
#[case::own_exports("(map (fun (k) (sum-hood (nbr k))) (tup 1 10))", "(tup 2 20)")]
#[case::lengths_differ("(map nbr (slice (tup 1 2) 0 (mid))) (sum-hood (nbr 7))", "14")]
fn map_keeps_its_calls_apart(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-MAP");
    proto(program).on("line:2").ends_with(&format!("{value} | {value}"));
}

#[test]
fn map_needs_a_tuple() {
    let _claim = claim_failure("P-MAP", "not a tuple");
    unchecked("(map neg 1)").stops_with("ill-typed-operation");
}

#[rstest]
#[case::from_the_left("(fold tup 0 (tup 1 2))", "(tup (tup 0 1) 2)")]
#[case::of_nothing("(fold + 5 (nul-tup))", "5")]
#[case::into_a_field("(fold + (nbr 1) (tup 1 2))", "{0: 4}")]
fn fold_accumulates(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-FOLD");
    proto(program).ends_with(value);
}

#[test]
fn fold_needs_a_tuple() {
    let _claim = claim_failure("P-FOLD", "not a tuple");
    unchecked("(fold + 0 1)").stops_with("ill-typed-operation");
}

#[test]
fn fold_gives_no_function() {
    let _claim = claim_failure("P-FOLD", "function");
    unchecked("(fold (fun (f x) max) min (tup 1))").stops_with("misplaced-function");
}

#[test]
fn chance_comes_from_the_seed() {
    let draws = |seed| Case { seed, ..proto("(rnd 2 3)").on("line:2") }.values();
    let mut distinct = [draws(1), draws(2)].concat();
    assert!(distinct.iter().all(|draw| (2.0..3.0).contains(&draw.parse::<f64>().unwrap())));
    distinct.sort();
    distinct.dedup();
    assert_eq!((draws(1), distinct.len()), (draws(1), 20));
}

#[rstest]
#[case("(* -1 0)", "0")]
#[case("2.50", "2.5")]
#[case("1e30", "1e30")]
#[case("(tup (/ 0 0) -Inf #t (tup))", "(tup nan -inf 1 (tup))")]
#[case("(def f () 1)", "<fun f>")]
fn values_print(#[case] program: &str, #[case] text: &str) {
    assert_eq!(proto(program).values()[0], text);
}
