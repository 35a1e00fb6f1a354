//! Limits that are hard to reach, limits that do not exist, and what `literal` refuses.

use rstest::rstest;
use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_syntax::Pure;
use semcheck_tests::claim;
use semcheck_values::FaultKind;

use crate::scale::taking_turns;
use crate::{Case, LITERAL, ONCE, ONE_ROUND, SOLVER, THRICE, denote};

const DOWN: &str = "def down(k) { if (k < 1) { 0 } else { down(k - 1) } }";

/// D₁ to D₄₀ are all undefined at device 1.
#[test]
fn equal_unfoldings_are_not_yet_the_limit() {
    let _claim = claim("D-DEF");
    denote(&format!("{DOWN} down(40 * uid()) + uid()"), ONE_ROUND).gives("0; 1");
}

#[test]
fn a_fault_behind_a_deep_call_is_found() {
    let text = "def f(k) { if (k < 1) { head(Nil) } else { f(k - 1) } } f(40) + tail(Nil)";
    denote(text, ONCE).stops(0, "head(Nil)", FaultKind::Undefined(Pure::Head));
}

#[test]
fn a_stuck_event_ends_the_unfoldings() {
    let text = "def f() { f() + f() } if (uid() < 1) { head(Nil) } else { f() }";
    denote(text, ONE_ROUND).stops(0, "head(Nil)", FaultKind::Undefined(Pure::Head));
}

/// Device 1 is aligned with device 0, though it finds its function long before device 0 does.
#[test]
fn a_cluster_waits_for_the_functions_of_its_neighbours() {
    let text = format!("{DOWN} mux(down(40 - 40 * uid()) = 0, sum-hood, min-hood)(nbr{{1}})");
    denote(&text, ONE_ROUND).gives("1; 2");
}

/// In the limit `n` is one behind `t`. It is not in the early stages.
#[rstest]
#[case::endless("def f() { f() }")]
#[case::endless_and_branching("def f() { f() + f() }")]
fn a_call_that_never_returns_in_an_early_stage_costs_little(#[case] def: &str) {
    let text = format!(
        "{def} let t = rep(0){{(m) => m + 1}} in rep(0){{(n) => if (n + 1 = t) {{ t }} else {{ f() }}}}"
    );
    denote(&text, THRICE).within(Limits::default().with(Limit::Work, 5000)).gives("1; 2; 3");
}

/// The stages differ only in which copy of the lambda is where.
#[test]
fn stages_differ_while_the_text_of_a_closure_does() {
    let text = "fst(snd(rep(Pair(0, Pair((a) => a, (b) => b))){(p) =>
        Pair(0, Pair(snd(snd(p)), fst(snd(p))))}))";
    denote(text, THRICE).gives("(b) => b; (a) => a; (b) => b");
}

#[test]
fn as_published_kept_fields_differ_while_the_text_of_a_closure_does() {
    let text = "Pair(let x = nbr{(a) => a} in (() => pick-hood(x))(),
                     let x = nbr{(b) => b} in (() => pick-hood(x))())";
    denote(text, ONCE).published().gives("Pair((a) => a, (b) => b)");
}

#[track_caller]
fn is_refused(case: Case) {
    let (values, ending) = case.within(Limits::default().with(Limit::Work, 20_000)).run(LITERAL);
    let over = FaultKind::Limit(Exceeded { limit: Limit::Work, most: 20_000 });
    assert_eq!((values.len(), *ending.unwrap_err().fault.kind), (0, over));
}

#[rstest]
#[case::many_events("7", 20_000)]
#[case::many_stages("rep(0){(n) => n + 1}", 200)]
#[case::wide_recursion("def f(n) { if (n < 1) { 0 } else { f(n - 1) + f(n - 1) } } f(60)", 2)]
#[case::inside_a_fold("def f(a, b) { f(a, b) + f(a, b) } fold-hood(f, nbr{1})", 2)]
#[case::long_numbers("def f(n) { f(n * n) } f(3)", 1)]
#[case::nested_loops(&format!("{}1{}", "rep(0){(x) => ".repeat(40), "}".repeat(40)), 1)]
fn what_is_too_large_is_refused(#[case] text: &str, #[case] events: u32) {
    is_refused(taking_turns(text, events));
}

/// At event 1, `y` is 1 in R₁, 2 in R₂, and so on. The solver's least fixpoint is undefined there.
#[test]
fn as_published_the_stages_may_have_no_limit() {
    let case = denote("rep(() => 0){(f) => let y = f() + 1 in () => y}()", THRICE).published();
    let stop = case.run(SOLVER).1.unwrap_err();
    assert_eq!((stop.event, *stop.fault.kind), (1, FaultKind::OutsideDomain));
    is_refused(case);
}
