//! Constants, variables, lambdas, `nbr`, `rep` and `share`.

use rstest::rstest;
use semcheck_denotational::observe;
use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_tests::{claim, claim_failure};
use semcheck_values::FaultKind;

use crate::{ONCE, ONE_ROUND, THRICE, TWO_ROUNDS, denote};

const NOT_LOCAL: FaultKind = FaultKind::IllTyped { expected: "a local value", found: "a field" };
const ERRATUM_1: &str = "((y) => rep(() => y){(f) => f}())(rep(0){(n) => n + 1})";

#[rstest]
#[case::literal("7", "7; 7")]
#[case::builtin("min-hood", "min-hood; min-hood")]
#[case::def("def f() { 1 } f", "f; f")]
fn a_constant_is_the_same_everywhere(#[case] text: &str, #[case] values: &str) {
    let _claim = claim("D-CONST");
    denote(text, ONE_ROUND).gives(values);
}

#[rstest]
#[case::local("let x = uid() + 5 in x", "5; 6")]
#[case::field("let x = nbr{uid()} in x", "{0: 0}; {0: 0, 1: 1}")]
#[case::field_in_a_cluster("mux(uid() < 1, (a) => nbr{9}, (x) => x)(nbr{uid()})", "{0: 9}; {1: 1}")]
fn a_variable_is_restricted_to_the_domain(#[case] text: &str, #[case] values: &str) {
    let _claim = claim("D-VAR");
    denote(text, ONE_ROUND).gives(values);
}

#[test]
fn a_kept_evolution_is_read_outside_its_domain() {
    let _claim = claim_failure("D-VAR", "outside its domain");
    let text = "min-hood(nbr{if (uid() < 1) { let y = 4 in () => y } else { () => 5 }})()";
    denote(text, ONE_ROUND).published().stops(1, "y", FaultKind::OutsideDomain);
}

#[rstest]
#[case::captures("let y = uid() in () => y", ONE_ROUND, "() => 0; () => 1")]
#[case::keeps_the_value_it_was_made_with(ERRATUM_1, THRICE, "1; 1; 1")]
#[case::brings_it_to_a_neighbour(
    "let y = uid() + 4 in min-hood(nbr{() => y})()",
    ONE_ROUND,
    "4; 4"
)]
fn a_lambda_captures_values(#[case] text: &str, #[case] events: &str, #[case] values: &str) {
    let _claim = claim("D-LAMBDA");
    denote(text, events).gives(values);
}

#[test]
fn a_closure_can_be_too_large() {
    let _claim = claim_failure("D-LAMBDA", "too large");
    let over = FaultKind::Limit(Exceeded { limit: Limit::ValueSize, most: 3 });
    denote("rep(() => 0){(f) => () => f()}", THRICE)
        .within(Limits::default().with(Limit::ValueSize, 3))
        .stops(2, "() => f()", over);
}

#[rstest]
#[case::read_at_the_call(ERRATUM_1, THRICE, "1; 2; 3")]
#[case::read_on_the_caller("let y = uid() + 4 in min-hood(nbr{() => y})()", ONE_ROUND, "4; 5")]
#[case::read_at_the_neighbours_too(
    "def k(x) { () => nbr{x} } mux(uid() < 1, k(1), k(2))()",
    ONE_ROUND,
    "{0: 1}; {0: 2, 1: 2}"
)]
#[case::read_all_through_the_past(
    "def k(x) { () => rep(0){(n) => n + x} } mux(rep(0){(n) => n + 1} < 3, k(1), k(10))()",
    THRICE,
    "1; 2; 30"
)]
#[case::read_before_its_turn(
    "fst(rep(Pair(0, () => 0)){(p) => Pair(snd(p)(), let y = rep(0){(n) => n + 1} in () => y)})",
    THRICE,
    "0; 2; 3"
)]
fn as_published_a_lambda_keeps_evolutions(
    #[case] text: &str,
    #[case] events: &str,
    #[case] values: &str,
) {
    let _claim = claim("D-LAMBDA-PUB");
    denote(text, events).published().gives(values);
}

#[rstest]
#[case::alone("nbr{7}", ONCE, "{0: 7}")]
#[case::own_entry_is_fresh(
    "nbr{rep(0){(n) => n + 1}}",
    TWO_ROUNDS,
    "{0: 1}; {0: 1, 1: 1}; {0: 2, 1: 1}; {0: 2, 1: 2}"
)]
#[case::only_what_is_seen("nbr{uid()}", "0 1:0 2:1", "{0: 0}; {0: 0, 1: 1}; {1: 1, 2: 2}")]
#[case::an_old_event("nbr{rep(0){(n) => n + 1}}", "0 0:0 1:0", "{0: 1}; {0: 2}; {0: 1, 1: 1}")]
#[case::inside_the_domain(
    "mux(uid() < 1, () => nbr{1}, () => nbr{2})()",
    ONE_ROUND,
    "{0: 1}; {1: 2}"
)]
fn nbr_reads_the_neighbour_events(#[case] text: &str, #[case] events: &str, #[case] values: &str) {
    let _claim = claim("D-NBR");
    denote(text, events).gives(values);
}

#[test]
fn nbr_needs_a_local_body() {
    let _claim = claim_failure("D-NBR", "not local");
    denote("nbr{nbr{1}}", ONCE).stops(0, "nbr{nbr{1}}", NOT_LOCAL);
}

#[rstest]
#[case::counts("rep(0){(n) => n + 1}", THRICE, "1; 2; 3")]
#[case::for_each_device("rep(0){(n) => n + 1}", TWO_ROUNDS, "1; 1; 2; 2")]
#[case::starts_again_after_a_reboot("rep(0){(n) => n + 1}", "0 0:0 0 0:2", "1; 2; 1; 2")]
#[case::neighbours_see_the_old_value(
    "rep(0){(n) => sum-hood(nbr{n}) + 1}",
    TWO_ROUNDS,
    "1; 1; 2; 3"
)]
#[case::nested("rep(0){(a) => rep(a){(b) => a + b + 1}}", THRICE, "1; 3; 7")]
#[case::starts_again_after_leaving_the_domain(
    "let t = rep(0){(n) => n + 1} in if (t = 3) { 0 } else { rep(10 * t){(n) => n + 1} }",
    "0 0:0 0:1 0:2",
    "11; 12; 0; 41"
)]
fn rep_is_a_fixpoint(#[case] text: &str, #[case] events: &str, #[case] values: &str) {
    let _claim = claim("D-REP");
    denote(text, events).gives(values);
}

#[rstest]
#[case::neighbours_see_the_new_value("share(1){(x) => sum-hood(x)}", TWO_ROUNDS, "1; 2; 3; 5")]
#[case::starts_again_after_a_reboot("share(1){(x) => sum-hood(x)}", "0 1:0 0:1", "1; 2; 3")]
#[case::inside_the_domain(
    "if (uid() < 1) { 0 } else { share(1){(x) => sum-hood(x) + 1} }",
    TWO_ROUNDS,
    "0; 2; 0; 3"
)]
fn share_is_a_fixpoint(#[case] text: &str, #[case] events: &str, #[case] values: &str) {
    let _claim = claim("D-SHARE");
    denote(text, events).gives(values);
}

/// A loop that is the whole program, and is stuck at once on a field.
fn stops_on_a_field(text: &str) {
    let case = denote(text, ONCE);
    case.stops(0, &case.program.quote(case.program.main).to_string(), NOT_LOCAL);
}

#[test]
fn rep_needs_a_local_start() {
    let _claim = claim_failure("D-REP", "initial value not local");
    stops_on_a_field("rep(nbr{1}){(x) => 1}");
}

#[test]
fn rep_needs_a_local_body() {
    let _claim = claim_failure("D-REP", "body not local");
    stops_on_a_field("rep(1){(x) => nbr{x}}");
}

#[test]
fn share_needs_a_local_start() {
    let _claim = claim_failure("D-SHARE", "initial value not local");
    stops_on_a_field("share(nbr{1}){(x) => 1}");
}

#[test]
fn share_needs_a_local_body() {
    let _claim = claim_failure("D-SHARE", "body not local");
    stops_on_a_field("share(1){(x) => x}");
}

#[rstest]
#[case::arguments_function_body_call("((x) => x)(3)", "3, (x) => x, 3, 3")]
#[case::start_body_loop("rep(5){(x) => 6}", "5, 6, 6")]
#[case::without_what_map_hood_runs("map-hood(() => 4)", "() => 4, map-hood, {0: 4}")]
#[case::up_to_a_fault("pair(1, head(Nil))", "1, Nil, head")]
fn observations_come_in_the_order_of_evaluation(#[case] text: &str, #[case] values: &str) {
    let case = denote(text, ONCE);
    let observed = observe(&case.setup(), &case.structure, 0);
    let observed: Vec<_> =
        observed.iter().map(|it| it.value.show(&case.program).to_string()).collect();
    assert_eq!(observed.join(", "), values);
}
