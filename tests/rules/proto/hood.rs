//! Neighbourhood computation.

use rstest::rstest;
use semcheck_tests::{claim, claim_failure};

use crate::{proto, unchecked};

#[test]
fn nbr_has_the_devices_own_present_value() {
    let _claim = claim("P-NBR");
    let case = proto("(nbr (+ (* 10 (timer)) (mid)))").on("line:2").rounds(2);
    case.gives("{0: 0} | {0: 0, 1: 1} | {0: 10, 1: 1} | {0: 10, 1: 11}");
}

#[rstest]
#[case("(nbr (nbr 1))", "misplaced-field")]
#[case("(nbr +)", "misplaced-function")]
fn nbr_shares_only_data(#[case] program: &str, #[case] code: &str) {
    let _claim = claim_failure("P-NBR", "not data");
    unchecked(program).stops_with(code);
}

#[test]
fn nbr_has_no_place_in_a_fold() {
    let _claim = claim_failure("P-NBR", "in a fold");
    unchecked("(fold-hood (fun (a x) (min-hood (nbr x))) 0 0)").stops_with("stateful-fold");
}

const PLACED: &str = r#"{"events": [{"device": 7, "sees": []}, {"device": 1, "sees": []},
    {"device": 4, "sees": [0, 1], "ranges": {"1": "3/2", "7": 2},
     "sensors": {"metric-7": "(tup 5 6 0 -2 0)"}}]}"#;

#[rstest]
#[case("(nbr-range)", "{1: 1.5, 4: 0, 7: 2}")]
#[case("(nbr-vec)", "{1: (tup -1.5 0 0), 4: (tup 0 0 0), 7: (tup 0 -2 0)}")]
#[case("(/ (nbr-bearing) (pi))", "{1: 1, 4: 0, 7: -0.5}")]
#[case("(nbr-lag)", "{1: 0, 4: 0, 7: 5}")]
#[case("(nbr-delay)", "{1: 0, 4: 0, 7: 6}")]
#[case("(is-self)", "{1: 0, 4: 1, 7: 0}")]
#[case("(if (> (mid) 1) (sum-hood (nbr-range)) 0)", "2")]
fn metric_measures_the_aligned(#[case] program: &str, #[case] field: &str) {
    let _claim = claim("P-METRIC");
    proto(program).on(PLACED).ends_with(field);
}

#[rstest]
#[case::written("(local (mid))", "{1: 4, 4: 4, 7: 4}")]
#[case::inserted("(sum-hood (mid))", "12")]
fn local_spreads_a_value(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-LOCAL");
    proto(program).on(PLACED).ends_with(value);
}

#[test]
fn local_takes_only_data() {
    let _claim = claim_failure("P-LOCAL", "not data");
    unchecked("(local +)").stops_with("misplaced-function");
}

#[rstest]
#[case::two_fields("(- (nbr (mid)) (nbr-range))", "{1: -0.5, 4: 4, 7: 5}")]
#[case::field_and_local("(- 10 (nbr (mid)))", "{1: 9, 4: 6, 7: 3}")]
#[case::tuples("(2nd (tup 0 (nbr (mid))))", "{1: 1, 4: 4, 7: 7}")]
#[case::map("(1st (map (fun (x) (if (> x 1) x 0)) (nbr (tup (mid)))))", "{1: 0, 4: 4, 7: 7}")]
#[case::fold_over_two_fields("(position (nbr (mid)) (nbr (tup 7 4)))", "{1: -1, 4: 1, 7: 0}")]
fn field_math_is_pointwise(#[case] program: &str, #[case] field: &str) {
    let _claim = claim("P-FIELD-MATH");
    proto(program).on(PLACED).ends_with(field);
}

#[test]
fn field_math_makes_no_field_of_functions() {
    let _claim = claim_failure("P-FIELD-MATH", "function");
    unchecked("(apply (fun (x) +) (nbr (tup 1)))").stops_with("misplaced-function");
}

#[rstest]
#[case::in_order("(fold-hood* (fun (a x) (+ (* 10 a) x)) 9 (nbr (mid)))", "9147")]
#[case::branches_leave_no_trace(
    "(fold-hood (fun (a x) (if (> x 1) (+ a x) a)) 0 (mid)) (sum-hood (nbr 1))",
    "3"
)]
#[case::a_field_means_its_entry("(fold-hood (fun (a x) (+ a (* x (nbr-range)))) 0 (mid))", "15.5")]
#[case::an_outer_field_stays_whole(
    "(def f (nbr 1)) (fold-hood (fun (a x) (if #t (sum-hood f) 0)) 0 0)",
    "3"
)]
fn fhood_r_folds_each_entry(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-FHOOD-R");
    proto(program).on(PLACED).ends_with(value);
}

#[test]
fn fhood_r_needs_a_function() {
    let _claim = claim_failure("P-FHOOD-R", "not a function");
    unchecked("(fold-hood-plus* 1 (nbr 1))").stops_with("ill-typed-operation");
}

#[rstest]
fn fhood_r_folds_only_data(
    #[values("(fold-hood* (fun (a x) +) 0 0)", "(fold-hood* + + 0)")] program: &str,
) {
    let _claim = claim_failure("P-FHOOD-R", "function");
    unchecked(program).stops_with("misplaced-function");
}

#[test]
fn fhood_f_gives_the_summary() {
    let _claim = claim("P-FHOOD-F");
    proto("(fold-hood-plus* (fun (a x) 999) (nbr 5))").ends_with("5");
}

/// The disc of radius 1.5 is shared by two at each end of the line, and by three in the middle.
#[rstest]
#[case::as_a_field("(sum-hood (/ (infinitesimal) (pi)))", "1.875|3|1.875")]
#[case::in_a_fold("(fold-hood (fun (a x) (+ a (/ (infinitesimal) (pi)))) 0 0)", "1.875|3|1.875")]
#[case::in_a_branch("(when (mid) (int-hood (/ (nbr-range) (pi))))", "0|1.125|0.75")]
fn infinitesimal_is_each_neighbours_area(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("P-METRIC");
    proto(program).on("line:3").ends_with(values);
}
