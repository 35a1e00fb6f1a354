//! Functions and variables.

use rstest::rstest;
use semcheck_diagnostics::Limit;
use semcheck_tests::{claim, claim_failure};

use crate::{Case, proto, unchecked};

#[test]
fn var_found_takes_the_nearest() {
    let _claim = claim("P-VAR-FOUND");
    proto("(def x 1) (def x 2) x").ends_with("2");
}

#[test]
fn var_look_back_does_not_enter_subtrees() {
    let _claim = claim("P-VAR-LOOK-BACK");
    proto("(def x 1) (let ((x 2)) x) (def y 3) x").ends_with("1");
}

#[rstest]
#[case::out_of_a_branch("(let ((x 1)) (if #t x 0))", "1")]
#[case::where_the_function_was_made(
    "(let ((k 3)) (def add (y) (+ k y)) (let ((k 100)) (add 1)))",
    "4"
)]
#[case::case_matters("(let ((a 1)) (let ((A 2)) (tup a A)))", "(tup 1 2)")]
fn var_look_up_is_lexical(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-VAR-LOOK-UP");
    proto(program).ends_with(value);
}

#[rstest]
#[case::variable("(let ((f (nbr (mid)))) (if (> (mid) 0) (sum-hood (+ f 10)) 0))")]
#[case::parameter("(def g (f) (if (> (mid) 0) (sum-hood (+ f 10)) 0)) (g (nbr (mid)))")]
#[case::captured("(def f (nbr (mid))) (def g () (sum-hood (+ f 10))) (if (> (mid) 0) (g) 0)")]
fn var_look_up_field_restricts(#[case] program: &str) {
    let _claim = claim("P-VAR-LOOK-UP-FIELD");
    proto(program).on("complete:3").ends_with("0|23|23");
}

#[test]
fn def_var_assigns_and_returns() {
    let _claim = claim("P-DEF-VAR");
    let case = proto("(+ (def k 12) k)").rounds(1);
    assert_eq!([case.values(), case.memories()], [["24"], ["k := 12"]]);
}

#[test]
fn let_makes_a_subtree() {
    let _claim = claim("P-LET");
    let case = proto("(let ((x 1)) (+ x x))").rounds(1);
    assert_eq!([case.values(), case.memories()], [["2"], ["(x := 1)"]]);
}

#[test]
fn let_keeps_the_memory_of_its_body() {
    let _claim = claim("P-LET");
    proto("(let ((a 1) (b 2)) (rep n 0 (+ n a b)))").gives("0|3|6|9|12");
}

#[rstest]
#[case::recursion("(def fact (n) (if (= n 0) 1 (* n (fact (- n 1))))) (fact 5)", "120")]
#[case::mutual(
    "(def even (n) (if n (odd (- n 1)) #t)) (def odd (n) (if n (even (- n 1)) #f)) (even 7)",
    "0"
)]
#[case::redefined("(def f () 1) (def g () (f)) (def f () 2) (tup (g) (f))", "(tup 1 2)")]
#[case::hides_a_special_form("(def loop (true) (+ true 1)) (loop 2)", "3")]
#[case::leaves_the_prelude_alone("(def sqrt (x) 0) (vlen (tup 3 4))", "5")]
fn def_fun_binds(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-DEF-FUN");
    proto(program).ends_with(value);
}

#[rstest]
#[case::bound("(let ((f (fun (x) (+ x 1)))) (f (f 1)))", "3")]
#[case::returned("(def adder (k) (fun (x) (+ x k))) ((adder 10) 1)", "11")]
#[case::outlives_its_scope("(fold-hood* (let ((x 2)) (fun (a b) (min a b x))) Inf (nbr 5))", "2")]
fn anon_fun_closes_over_its_scope(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("P-ANON-FUN");
    proto(program).ends_with(value);
}

#[test]
fn apply_fun_opens_no_subtree() {
    let _claim = claim("P-APPLY-FUN");
    let memory = proto("(def f (x) (nbr x)) (f 1) (f 2)").rounds(1).memories();
    assert_eq!(memory, ["f := <fun f>, nbr(1), nbr(2)"]);
}

#[test]
fn apply_fun_recurses_ten_thousand_deep() {
    let _claim = claim("P-APPLY-FUN");
    proto("(def f (n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 10000)").rounds(2).gives("10000|10000");
}

#[test]
fn apply_fun_needs_a_function() {
    let _claim = claim_failure("P-APPLY-FUN", "not a function");
    unchecked("(1 2)").stops_with("ill-typed-operation");
}

#[rstest]
fn apply_fun_needs_every_argument(#[values("((fun (x) x))", "((fun (x) x) 1 2)")] program: &str) {
    let _claim = claim_failure("P-APPLY-FUN", "arity");
    unchecked(program).stops_with("wrong-arity");
}

#[test]
fn apply_fun_stops_an_endless_recursion() {
    let _claim = claim_failure("P-APPLY-FUN", "too deep");
    let case = proto("(def f () (f)) (f)");
    Case { limits: case.limits.with(Limit::CallDepth, 50), ..case }.stops_with("limit-depth");
}

#[test]
fn finished_calls_do_not_count_as_depth() {
    let case = proto("(+ (id 1) (id 1) (id 1))");
    Case { limits: case.limits.with(Limit::CallDepth, 1), ..case }.ends_with("3");
}
