use rstest::rstest;

use crate::run;

/// Devices 0 and 1 fire in turn, three times each.
#[rstest]
#[case::counter("rep(0) {(n) => n + 1}", "1 1 2 2 3 3")]
#[case::nbr_lags_behind_rep("rep(0) {(x) => sum-hood(nbr{x}) + 1}", "1 1 2 3 4 6")]
#[case::share_does_not("share(0) {(x) => sum-hood(x) + 1}", "1 2 4 7 12 20")]
#[case::arms_are_apart(
    "if (uid() < 1) {sum-hood(nbr{1})} else {sum-hood(nbr{10})}",
    "1 10 1 10 1 10"
)]
#[case::an_arm_forgets(
    "if (rep(0) {(n) => n + 1} = 2) {rep(7) {(n) => n}} else {rep(0) {(n) => n + 1}}",
    "1 1 7 7 1 1"
)]
#[case::a_field_is_restricted(
    "let f = nbr{uid() + 1} in if (uid() < 1) {min-hood(f)} else {min-hood(f)}",
    "1 2 1 2 1 2"
)]
#[case::built_ins_branch("mux(uid() < 1, min-hood, sum-hood)(nbr{uid() + 1})", "1 2 1 2 1 2")]
#[case::each_call_has_its_state(
    "def count(k) { rep(k) {(n) => n + 1} } count(0) + count(100)",
    "102 102 104 104 106 106"
)]
#[case::a_closure_keeps_values(
    "((y) => rep(() => y) {(f) => f}())(rep(0) {(n) => n + 1})",
    "1 1 1 1 1 1"
)]
#[case::a_fold_has_no_past(
    "fold-hood((a, b) => a + b + rep(0) {(n) => n + 1}, nbr{0})",
    "0 1 1 1 1 1"
)]
#[case::a_map_has_no_neighbours(
    "sum-hood(map-hood((a) => sum-hood(nbr{a}), nbr{1}))",
    "1 2 2 2 2 2"
)]
#[case::recursion_aligns_by_depth(
    "def f(n) { if (n < 1) {0} else {sum-hood(nbr{1}) + f(n - 1)} } f(uid() + 1)",
    "1 3 2 3 2 3"
)]
#[case::an_if_aligns_with_its_expansion(
    "mux(uid() < 1,
        () => if (True) {sum-hood(nbr{1})} else {0},
        () => mux(True, () => snd(pair(True, sum-hood(nbr{1}))), () => snd(pair(False, 0)))())()",
    "1 2 2 2 2 2"
)]
#[case::a_let_aligns_with_its_expansion(
    "mux(uid() < 1, () => let x = 1 in sum-hood(nbr{x}), () => ((y) => sum-hood(nbr{y}))(1))()",
    "1 2 2 2 2 2"
)]
#[case::a_field_can_be_misaligned(
    "sum-hood(mux(uid() < 1, () => nbr{1}, () => nbr{2})())",
    "1 misaligned"
)]
#[case::mux_is_strict("mux(True, 1, head(Nil))", "undefined")]
fn two_neighbours_compute(#[case] text: &str, #[case] values: &str) {
    assert_eq!(run(text, "line:2", 3), values);
}

#[test]
fn a_gradient_is_exact() {
    let text = "rep(infinity) {(d) => mux(uid() = 0, 0, min-hood+(nbr{d} +[f,f] nbr-range()))}";
    assert!(run(text, "grid:2x2", 2).ends_with(" 0 1 1 707107/500000"));
}

#[test]
fn injected_code_aligns_with_the_program_s_own() {
    let events = r#"{"events": [
        {"device": 0, "sees": [], "sensors": {"sns-fun": "() => 0"}},
        {"device": 1, "sees": [0], "sensors": {"sns-fun": "() => sum-hood(nbr{5})"}},
        {"device": 2, "sees": [0, 1], "sensors": {"sns-fun": "() => sum-hood(nbr{6})"}}]}"#;
    assert_eq!(run("mux(uid() < 1, () => sum-hood(nbr{5}), sns-fun())()", events, 1), "5 10 6");
}

/// Device 1 last hears 0 at time 1, and the tree lasts until time 3.
#[test]
fn a_message_outlives_its_link_until_it_expires() {
    let trace = r#"{"timeout": 2, "steps": [
        {"Env": {"links": {"0": [1], "1": []}}},
        {"Fire": {"device": 0, "time": 0}}, {"Fire": {"device": 0, "time": 1}},
        {"Env": {"links": {"0": [], "1": []}}},
        {"Fire": {"device": 0, "time": 2}}, {"Fire": {"device": 1, "time": 3}},
        {"Fire": {"device": 1, "time": 4}}]}"#;
    assert_eq!(run("sum-hood+(nbr{rep(0) {(n) => n + 1}})", trace, 1), "0 0 0 2 0");
}

#[test]
fn a_device_is_heard_again_after_its_message_has_expired() {
    let trace = r#"{"timeout": 1, "steps": [
        {"Env": {"links": {"0": [1], "1": []}}},
        {"Fire": {"device": 0, "time": 0}}, {"Fire": {"device": 1, "time": 5}},
        {"Fire": {"device": 0, "time": 6}}, {"Fire": {"device": 1, "time": 6}}]}"#;
    assert_eq!(run("sum-hood+(nbr{1})", trace, 1), "0 0 0 1");
}
