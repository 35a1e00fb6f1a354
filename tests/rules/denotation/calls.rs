//! Calls: clusters, built-ins, defs and closures.

use rstest::rstest;
use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_syntax::Pure;
use semcheck_tests::{claim, claim_failure};
use semcheck_values::FaultKind;

use crate::{LITERAL, ONCE, ONE_ROUND, THRICE, TWO_ROUNDS, denote};

#[rstest]
#[case::one_name("mux(uid() < 1, sum-hood, sum-hood)(nbr{uid() + 1})", "1; 3")]
#[case::two_builtins("mux(uid() < 1, min-hood, sum-hood)(nbr{uid() + 1})", "1; 2")]
#[case::two_defs("def f() { nbr{1} } def g() { nbr{1} } mux(uid() < 1, f, g)()", "{0: 1}; {1: 1}")]
#[case::two_calls_of_one_def(
    "def f(x) { sum-hood(nbr{x}) } Pair(f(1), f(10))",
    "Pair(1, 10); Pair(2, 20)"
)]
#[case::a_cluster_within_a_cluster(
    "def f() { if (True) { sum-hood(nbr{1}) } else { 0 } } if (uid() < 1) { f() } else { f() }",
    "1; 1"
)]
#[case::a_function_that_returns_a_builtin_is_not_it(
    "mux(uid() < 1, (x) => pick-hood, pick-hood)(nbr{mux(uid() < 1, min-hood+, sum-hood)})(nbr{uid() + 1})",
    "1; 2"
)]
fn a_call_splits_the_domain_by_name(#[case] text: &str, #[case] values: &str) {
    let _claim = claim("D-APP");
    denote(text, ONE_ROUND).gives(values);
}

#[test]
fn only_a_function_can_be_called() {
    let _claim = claim_failure("D-APP", "not a function");
    let fault = FaultKind::IllTyped { expected: "a function", found: "a number" };
    denote("uid()()", ONCE).stops(0, "uid()()", fault);
}

#[rstest]
#[case::pure("uid() * 2 + 1", "1; 3; 1; 3")]
#[case::relational_sensor("sum-hood(nbr-range())", "0; 1; 1; 1")]
#[case::lifted("max-hood(nbr{uid()} +[f,l] 10)", "10; 11; 11; 11")]
#[case::fold_in_order_of_id("fold-hood(-, nbr{uid() + 5})", "5; -1; -1; -1")]
#[case::map_of_no_field("sum-hood(map-hood(() => 3))", "3; 6; 6; 6")]
#[case::map_with_a_closure(
    "let k = 3 in sum-hood(map-hood((a, b) => a * k - b, nbr{2}, nbr{1}))",
    "5; 10; 10; 10"
)]
#[case::map_has_no_past(
    "sum-hood(map-hood((x) => rep(x){(n) => n + 1}, nbr{uid()}))",
    "1; 3; 3; 3"
)]
#[case::fold_has_no_neighbours("fold-hood((a, b) => sum-hood(nbr{7}), nbr{0})", "0; 7; 7; 7")]
fn a_builtin_works_event_by_event(#[case] text: &str, #[case] values: &str) {
    let _claim = claim("D-BUILTIN");
    denote(text, TWO_ROUNDS).gives(values);
    denote(text, TWO_ROUNDS).published().gives(values);
}

#[test]
fn a_field_must_cover_the_cluster() {
    let _claim = claim_failure("D-BUILTIN", "misaligned");
    let erratum_2 = "def wrap(g) { () => sum-hood(g()) }
        mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()";
    denote(erratum_2, ONE_ROUND).stops(1, "sum-hood(g())", FaultKind::Misaligned(0));
}

#[rstest]
#[case::called_directly("head(Nil)", 0)]
#[case::in_an_unused_argument("((x) => 1)(head(Nil))", 0)]
#[case::in_an_unused_initial_value(
    "rep(if (rep(0){(n) => n + 1} < 2) { 0 } else { head(Nil) }){(x) => x}",
    1
)]
fn a_builtin_can_be_undefined(#[case] text: &str, #[case] event: usize) {
    let _claim = claim_failure("D-BUILTIN", "no result");
    denote(text, THRICE).stops(event, "head(Nil)", FaultKind::Undefined(Pure::Head));
}

#[rstest]
#[case::plain("def minus(a, b) { a - b } minus(5, uid())", "5; 4")]
#[case::recursive("def f(n) { if (n < 1) { 1 } else { n * f(n - 1) } } f(uid() + 3)", "6; 24")]
#[case::aligned_level_by_level(
    "def f(n) { if (n < 1) { 0 } else { sum-hood(nbr{1}) + f(n - 1) } } f(2 * uid() + 1)",
    "1; 4"
)]
fn a_def_is_the_limit_of_its_unfoldings(#[case] text: &str, #[case] values: &str) {
    let _claim = claim("D-DEF");
    denote(text, ONE_ROUND).gives(values);
}

#[test]
fn a_def_needs_its_arguments() {
    let _claim = claim_failure("D-DEF", "wrong arity");
    denote("def f(x) { x } f()", ONCE).stops(0, "f()", FaultKind::WRONG_ARITY);
}

#[test]
fn endless_recursion_is_in_no_unfolding() {
    let _claim = claim_failure("D-DEF", "endless");
    let over = FaultKind::Limit(Exceeded { limit: Limit::CallDepth, most: 50 });
    denote("def f(x) { f(x) } f(1)", ONCE)
        .within(Limits::default().with(Limit::CallDepth, 50))
        .stops(0, "f(x)", over);
}

#[rstest]
#[case::gathers_each_events_own_value(
    "def k(x) { () => nbr{x} } mux(uid() < 1, k(1), k(2))()",
    "{0: 1}; {0: 1, 1: 2}"
)]
#[case::gathers_by_position("let a = 7 in let b = uid() in (() => a - b)()", "7; 6")]
#[case::two_copies_are_one_function(
    "mux(uid() < 1, (a) => nbr{a}, (b) => nbr{b})(uid() + 5)",
    "{0: 5}; {0: 5, 1: 6}"
)]
#[case::even_if_spelt_differently(
    "mux(uid() < 1, () => let a = uid() in nbr{a}, () => ((b) => nbr{b})(uid()))()",
    "{0: 0}; {0: 0, 1: 1}"
)]
#[case::with_their_loops(
    "mux(uid() < 1, () => share(sum-hood(nbr{1})){(a) => sum-hood(a)},
                    () => share(sum-hood(nbr{1})){(b) => sum-hood(b)})()",
    "1; 3"
)]
#[case::each_keeps_its_own_text(
    "mux(uid() < 1, () => (a) => a, () => (b) => b)()",
    "(a) => a; (b) => b"
)]
fn a_closure_runs_over_its_cluster(#[case] text: &str, #[case] values: &str) {
    let _claim = claim("D-CLOSURE");
    denote(text, ONE_ROUND).gives(values);
}

/// `keep` runs on each device apart, and the closures that it makes are called together.
#[test]
fn a_captured_argument_keeps_all_its_devices() {
    let _claim = claim("D-DEF");
    let text = "def keep(x) { () => sum-hood(x) } def drop(x) { 0 }
        mux(uid() < 1, mux(uid() < 1, keep, drop)(nbr{1}), mux(uid() < 1, drop, keep)(nbr{1}))()";
    denote(text, ONE_ROUND).gives("1; 2");
    let as_published = denote(text, ONE_ROUND).published();
    as_published.stops_by(LITERAL, 1, "sum-hood(x)", FaultKind::Misaligned(0));
}

#[test]
fn a_closure_needs_its_arguments() {
    let _claim = claim_failure("D-CLOSURE", "wrong arity");
    denote("let f = (x) => x in f(1, 2)", ONCE).stops(0, "f(1, 2)", FaultKind::WRONG_ARITY);
}
