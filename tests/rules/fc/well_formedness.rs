//! The check for Section 5.

use rstest::rstest;
use semcheck_tests::{claim, claim_failure};

use crate::check;

const ILL_FORMED: &str = "ill-formed";
const DISTANCE_TO: &str =
    "(def distance-to (source) (rep d infinity (mux source 0 (min-hood (+ (nbr d) (nbr-range))))))";

fn main_type(text: &str) -> String {
    check(text).unwrap().main_type().to_string()
}

/// That of the last def.
fn signature(defs: &str) -> String {
    check(&format!("{defs} 0")).unwrap().signatures().last().unwrap().1
}

fn refusal(text: &str) -> (&'static str, &str) {
    check(text).unwrap_err()
}

#[test]
fn a_parameter_may_be_either() {
    let _claim = claim("FC-WF-ATOM");
    assert_eq!(signature("(def same (x) x)"), "(field?(s1)) -> field?(s1)");
    assert_eq!(signature("(def keep (w) (rep x w x))"), "(s1) -> s1");
}

#[rstest]
#[case("(+ 1 2)", "num")]
#[case("(< 1 (nbr-range))", "field(bool)")]
#[case("(mux (nbr true) 1 2)", "field(num)")]
fn one_field_makes_an_operator_pointwise(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-WF-OP");
    assert_eq!(main_type(text), expected);
}

#[rstest]
#[case("(def f (x) (any-hood x))", "(field(bool)) -> bool")]
#[case("(def f (x y) (pick-hood (+ x y)))", "(field?(num), field?(num)) -> num")]
#[case("(def f (x y) (sum-hood (+ (+ x y) (rep z y z))))", "(field(num), num) -> num")]
fn a_summary_takes_a_field(#[case] def: &str, #[case] expected: &str) {
    let _claim = claim("FC-WF-HOOD");
    assert_eq!(signature(def), expected);
}

#[test]
fn a_summary_takes_no_local_value() {
    let _claim = claim_failure("FC-WF-HOOD", "argument is local");
    assert_eq!(refusal("(min-hood (+ 1 2))"), (ILL_FORMED, "(+ 1 2)"));
}

#[test]
fn right_f_two() {
    let _claim = claim("FC-WF-NBR");
    assert_eq!(
        signature("(def right-f-two (x) (min-hood (nbr (min-hood (nbr x)))))"),
        "(s1) -> s1"
    );
}

#[test]
fn wrong_f_two() {
    let _claim = claim_failure("FC-WF-NBR", "argument is a field");
    let text = "(def wrong-f-two (x) (min-hood (min-hood (nbr (nbr x))))) 0";
    assert_eq!(refusal(text), (ILL_FORMED, "(nbr x)"));
}

#[rstest]
#[case(
    "(def right-nbr-if (x y z) (min-hood (- (nbr (if (sense 1) x y)) (nbr z))))",
    "(num, num, num) -> num"
)]
#[case("(def f (g x) (if g (sum-hood x) 0))", "(bool, field(num)) -> num")]
fn a_branch_gives_a_local_value(#[case] def: &str, #[case] expected: &str) {
    let _claim = claim("FC-WF-IF");
    assert_eq!(signature(def), expected);
}

#[rstest]
#[case(
    "(def wrong-nbr-if (x y z) (min-hood (- (if (sense 1) (nbr x) (nbr y)) (nbr z)))) 0",
    "(nbr x)"
)]
#[case("(if true 1 (nbr-range))", "(nbr-range)")]
fn a_branch_gives_no_field(#[case] text: &str, #[case] at: &str) {
    let _claim = claim_failure("FC-WF-IF", "branch is a field");
    assert_eq!(refusal(text), (ILL_FORMED, at));
}

#[test]
fn a_guard_is_no_field() {
    let _claim = claim_failure("FC-WF-IF", "guard is a field");
    assert_eq!(refusal("(if (nbr true) 1 2)"), (ILL_FORMED, "(nbr true)"));
}

#[test]
fn rep_keeps_local_values() {
    let _claim = claim("FC-WF-REP");
    assert_eq!(signature(DISTANCE_TO), "(bool) -> num");
}

#[test]
fn rep_keeps_no_field() {
    let _claim = claim_failure("FC-WF-REP", "update is a field");
    assert_eq!(refusal("(rep x 0 (nbr x))"), (ILL_FORMED, "(nbr x)"));
}

#[rstest]
#[case("(def f (a b) (+ a 1)) (f 1 (nbr 1))", "num")]
#[case("(def f (a b) (+ a 1)) (+ (f 1 1) (f (nbr 1) 1))", "field(num)")]
#[case("(def f (n) (+ (if (< n 1) 0 (min-hood (f (- n 1)))) (nbr n))) (f 2)", "field(num)")]
#[case("(def f (a b) (+ a (f b a))) (f 1 (nbr 1))", "field(num)")]
fn a_call_takes_its_shape_from_its_arguments(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-WF-CALL");
    assert_eq!(main_type(text), expected);
}

#[rstest]
#[case("(def wrong-distance-to (x) (distance-to (nbr x))) 0", "(nbr x)")]
#[case("(def f (a b c) (if a 0 (f b c a))) (f true true (nbr true))", "(nbr true)")]
#[case(
    "(def f (a) (g a)) (def g (a) (h a)) (def h (a) (if a 0 (f a))) (f (nbr true))",
    "(nbr true)"
)]
fn a_call_may_need_a_local_value(#[case] text: &str, #[case] at: &str) {
    let _claim = claim_failure("FC-WF-CALL", "needs a local value");
    assert_eq!(refusal(&format!("{DISTANCE_TO} {text}")), (ILL_FORMED, at));
}

#[test]
fn a_call_may_need_a_field() {
    let _claim = claim_failure("FC-WF-CALL", "needs a field");
    let defs = "(def f (a b) (min-hood (+ a b))) (def g (c) (f 1 c))";
    assert_eq!(refusal(&format!("{defs} (+ (g (nbr 1)) (g 2))")), (ILL_FORMED, "2"));
}

#[test]
fn a_def_is_checked_though_nothing_calls_it() {
    let _claim = claim("FC-WF-DEF");
    assert_eq!(signature("(def f (x) (nbr x))"), "(s1) -> field(s1)");
}

#[test]
fn a_parameter_is_not_both() {
    let _claim = claim_failure("FC-WF-DEF", "no shapes fit");
    assert_eq!(refusal("(def f (x) (+ (min-hood x) (nbr x))) 0"), (ILL_FORMED, "x"));
}

#[rstest]
#[case("(def same (x) x) (pair (same 1) (same true))", "pair(num, bool)")]
#[case(
    "(def wrap (x) (pair x (cons x Nil))) (pair (fst (wrap 1)) (snd (wrap true)))",
    "pair(num, list(bool))"
)]
#[case("(rep l Nil (cons (dt) (tail l)))", "list(num)")]
#[case("(def s () (sense 1)) (if (s) (s) (sense 2))", "bool")]
#[case("(and (= (sns-num) (head Nil)) (not (sns-bool)))", "bool")]
fn data_have_principal_types(#[case] text: &str, #[case] expected: &str) {
    let _claim = claim("FC-WF-DATA");
    assert_eq!(main_type(text), expected);
}

#[rstest]
#[case("(if 1 2 3)", "1")]
#[case("(if true 2 false)", "false")]
#[case("(rep x 0 (= x 1))", "(= x 1)")]
#[case("(sum-hood (nbr true))", "(nbr true)")]
#[case("(rep l (cons 1 2) l)", "(cons 1 2)")]
#[case::a_sensor_has_one_type("(def s () (fst (sense 1))) (if (s) (+ 1 (s)) 0)", "(s)")]
fn data_must_fit(#[case] text: &str, #[case] at: &str) {
    let _claim = claim_failure("FC-WF-DATA", "mismatch");
    assert_eq!(refusal(text), ("type-mismatch", at));
}

#[test]
fn no_type_contains_itself() {
    let _claim = claim_failure("FC-WF-DATA", "infinite type");
    assert_eq!(refusal("(rep l Nil (cons l l))").0, "infinite-type");
}

#[test]
fn types_that_double_are_refused() {
    let defs: String = (0..40).map(|n| format!("(def f{} (x) (f{n} (pair x x)))", n + 1)).collect();
    assert_eq!(refusal(&format!("(def f0 (x) x) {defs} 0")).0, "limit-type-size");
}
