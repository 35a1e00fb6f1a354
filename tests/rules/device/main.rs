//! The device semantics, rule by rule.

mod derivations;

use rstest::rstest;
use semcheck_tests::device::{fault_of, run, run_with, scenario};
use semcheck_tests::{claim, claim_failure};
use semcheck_values::{FaultKind, Repairs};

const NOT_LOCAL: FaultKind = FaultKind::IllTyped { expected: "a local value", found: "a field" };

/// The values when two linked devices fire in turn, twice.
fn on_two(program: &str) -> String {
    run(program, &scenario("line:2", 2)).all_values()
}

fn last_tree(program: &str, network: &str, rounds: u64) -> String {
    run(program, &scenario(network, rounds)).last_tree()
}

#[rstest]
#[case::literal("1", "1")]
#[case::builtin("+", "+")]
#[case::def("def f() { 0 } f", "f")]
#[case::lambda("(x) => x", "((x) => x)")]
fn e_loc(#[case] program: &str, #[case] tree: &str) {
    let _claim = claim("E-LOC");
    assert_eq!(last_tree(program, "line:1", 1), tree);
}

#[rstest]
#[case::keeps_aligned_devices(
    "((x) => x)(nbr{uid()})",
    "{0: 0}; {0: 0, 1: 1}; {0: 0, 1: 1}; {0: 0, 1: 1}"
)]
#[case::drops_the_others(
    "mux(uid() < 1, (x) => let y = 0 in x, (x) => x)(nbr{uid()})",
    "{0: 0}; {1: 1}; {0: 0}; {1: 1}"
)]
fn e_fld(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("E-FLD");
    assert_eq!(on_two(program), values);
}

#[test]
fn e_b_app_puts_the_function_last() {
    let _claim = claim("E-B-APP");
    assert_eq!(last_tree("1 + 2", "line:1", 1), "3⟨1, 2, +⟩");
}

#[rstest]
#[case::arguments_align_apart("sum-hood(nbr{1}) + sum-hood(nbr{10})", "11; 22; 22; 22")]
#[case::a_builtin_call_branches("mux(uid() < 1, min-hood, sum-hood)(nbr{uid() + 1})", "1; 2; 1; 2")]
#[case::so_does_a_lifted_one(
    "mux(uid() < 1, +[l,f], -[l,f])(0, nbr{1})",
    "{0: 1}; {1: -1}; {0: 1}; {1: -1}"
)]
#[case::and_equality(
    "mux(uid() < 1, (a, b) => False, =)(nbr{uid()}, nbr{1})",
    "False; True; False; True"
)]
#[case::the_function_aligns_too("min-hood(nbr{mux(uid() < 1, -, +)})(5, 2)", "3; 3; 3; 3")]
fn e_b_app(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("E-B-APP");
    assert_eq!(on_two(program), values);
}

#[rstest]
#[case::repaired(Repairs::ALL, "2")]
#[case::as_published(Repairs::AS_PUBLISHED, "infinity")]
fn a_function_that_returns_a_builtin_has_not_called_it(
    #[case] repairs: Repairs,
    #[case] value: &str,
) {
    let _claim = claim("E-B-APP");
    let program = "mux(uid() < 1, (x) => pick-hood, pick-hood)(nbr{mux(uid() < 1, min-hood+, sum-hood)})(nbr{uid() + 1})";
    assert_eq!(run_with(repairs, program, &scenario("line:2", 1)).last_value(), value);
}

#[test]
fn as_published_callers_of_one_builtin_still_align() {
    let _claim = claim("E-B-APP");
    let program = "mux(uid() < 1, min-hood, sum-hood)(nbr{uid() + 1})";
    assert_eq!(
        run_with(Repairs::AS_PUBLISHED, program, &scenario("complete:3", 1)).all_values(),
        "1; 2; 5"
    );
}

#[test]
fn e_b_app_needs_every_aligned_device() {
    let _claim = claim_failure("E-B-APP", "a field is misaligned");
    let ran =
        run("sum-hood(mux(uid() < 2, () => nbr{1}, () => nbr{2})())", &scenario("complete:3", 1));
    assert_eq!(
        (ran.values.join("; ").as_str(), ran.fault),
        ("1; 2", Some(FaultKind::Misaligned(0)))
    );
}

#[rstest]
fn e_b_app_needs_a_result(
    #[values("not(True, True)", "uid(1)", "map-hood()", "fold-hood(+)")] program: &str,
) {
    let _claim = claim_failure("E-B-APP", "the built-in has no result");
    assert_eq!(fault_of(program), FaultKind::WRONG_ARITY);
}

#[test]
fn e_d_app_puts_the_body_after_the_function() {
    let _claim = claim("E-D-APP");
    assert_eq!(last_tree("def f(x, y) { x - y } f(5, 2)", "line:1", 1), "3⟨5, 2, f, 3⟨5, 2, -⟩⟩");
}

#[rstest]
#[case::one_name_aligns("def f() { sum-hood(nbr{1}) } f()", "1; 2; 2; 2")]
#[case::two_names_do_not(
    "def f() { sum-hood(nbr{1}) } def g() { sum-hood(nbr{1}) } mux(uid() < 1, f, g)()",
    "1; 1; 1; 1"
)]
#[case::one_tag_aligns(
    "mux(uid() < 1, () => sum-hood(nbr{1}), () => sum-hood(nbr{1}))()",
    "1; 2; 2; 2"
)]
#[case::whatever_it_captured("((x) => () => sum-hood(nbr{x}))(uid() + 1)()", "1; 3; 3; 3")]
#[case::two_calls_are_apart("def f(v) { sum-hood(nbr{v}) } f(1) + f(10)", "11; 22; 22; 22")]
#[case::a_closure_keeps_its_values(
    "((y) => rep(() => y) { (f) => f }())(rep(0) { (n) => n + 1 })",
    "1; 1; 1; 1"
)]
#[case::recursion(
    "def sum(n) { if (n = 0) { 0 } else { n + sum(n - 1) } } sum(uid() * 10000)",
    "0; 50005000; 0; 50005000"
)]
fn e_d_app(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("E-D-APP");
    assert_eq!(on_two(program), values);
}

#[test]
fn e_d_app_needs_a_function() {
    let _claim = claim_failure("E-D-APP", "the callee is not a function");
    assert_eq!(fault_of("1(2)"), FaultKind::IllTyped { expected: "a function", found: "a number" });
}

#[rstest]
fn e_d_app_needs_an_argument_for_each_parameter(
    #[values("((x) => x)()", "(() => 1)(2)")] program: &str,
) {
    let _claim = claim_failure("E-D-APP", "the arity is wrong");
    assert_eq!(fault_of(program), FaultKind::WRONG_ARITY);
}

#[rstest]
#[case::hears_a_neighbour("nbr{uid() + 4}", "{0: 4}; {0: 4, 1: 5}; {0: 4, 1: 5}; {0: 4, 1: 5}")]
#[case::own_entry_is_fresh(
    "nbr{rep(0) { (n) => n + 1 }}",
    "{0: 1}; {0: 1, 1: 1}; {0: 2, 1: 1}; {0: 2, 1: 2}"
)]
#[case::nested("sum-hood(nbr{sum-hood(nbr{1})})", "1; 3; 4; 4")]
fn e_nbr(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("E-NBR");
    assert_eq!(on_two(program), values);
}

#[test]
fn e_nbr_makes_the_tree_of_the_paper() {
    let _claim = claim("E-NBR");
    assert_eq!(last_tree("min-hood(nbr{uid()})", "line:2", 1), "0⟨{0: 0, 1: 1}⟨1⟨uid⟩⟩, min-hood⟩");
}

#[test]
fn e_nbr_needs_a_local_body() {
    let _claim = claim_failure("E-NBR", "the body is a field");
    assert_eq!(fault_of("nbr{nbr{7}}"), NOT_LOCAL);
}

#[rstest]
#[case::first(1, "1⟨0, 1⟨0, 1, +⟩⟩")]
#[case::third(3, "3⟨0, 3⟨2, 1, +⟩⟩")]
fn e_rep_makes_the_tree_of_the_paper(#[case] rounds: u64, #[case] tree: &str) {
    let _claim = claim("E-REP");
    assert_eq!(last_tree("rep(0) { (x) => x + 1 }", "line:1", rounds), tree);
}

#[rstest]
#[case::state_is_the_devices_own("rep(uid() * 10) { (n) => n + 1 }", "1; 11; 2; 12")]
#[case::nbr_sends_the_old_state("rep(0) { (n) => max-hood(nbr{n}) + 1 }", "1; 1; 2; 2")]
#[case::the_initial_value_aligns("rep(sum-hood(nbr{10})) { (n) => n + 1 }", "11; 21; 12; 22")]
fn e_rep(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("E-REP");
    assert_eq!(on_two(program), values);
}

#[test]
fn e_rep_starts_afresh_in_a_branch_that_was_left() {
    let _claim = claim("E-REP");
    let program = "def count() { rep(0) { (n) => n + 1 } } if (count() = 2) { 0 } else { count() }";
    assert_eq!(run(program, &scenario("line:1", 4)).all_values(), "1; 0; 1; 2");
}

#[test]
fn e_rep_needs_a_local_initial_value() {
    let _claim = claim_failure("E-REP", "the initial value is a field");
    assert_eq!(fault_of("rep(nbr{0}) { (x) => 1 }"), NOT_LOCAL);
}

#[test]
fn e_rep_needs_a_local_body() {
    let _claim = claim_failure("E-REP", "the body is a field");
    assert_eq!(fault_of("rep(0) { (x) => nbr{x} }"), NOT_LOCAL);
}

#[rstest]
#[case::sends_the_new_state("share(0) { (x) => max-hood(x) + 1 }", "1; 2; 3; 4")]
#[case::only_the_own_entry_starts_at_the_initial_value(
    "share(10) { (x) => sum-hood(x) + 1 }",
    "11; 22; 34; 57"
)]
#[case::both_parts_align(
    "share(sum-hood(nbr{1})) { (x) => min-hood(x) + sum-hood(nbr{10}) }",
    "11; 22; 31; 42"
)]
fn e_share(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("E-SHARE");
    assert_eq!(on_two(program), values);
}

#[test]
fn e_share_needs_a_local_initial_value() {
    let _claim = claim_failure("E-SHARE", "the initial value is a field");
    assert_eq!(fault_of("share(nbr{0}) { (x) => 1 }"), NOT_LOCAL);
}

#[test]
fn e_share_needs_a_local_body() {
    let _claim = claim_failure("E-SHARE", "the body is a field");
    assert_eq!(fault_of("share(0) { (x) => x }"), NOT_LOCAL);
}
