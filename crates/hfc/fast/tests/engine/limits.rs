use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits};

use crate::{run, run_within};

#[rstest]
#[case::alone("def f(n) { if (n = 0) {0} else {f(n - 1) + 1} } f(10000)", "10000 10000")]
#[case::together(
    "def f(n) { if (n = 0) {0} else {f(n - 1) + sum-hood(nbr{1})} } f(10000)",
    "10000 20000"
)]
fn deep_recursion_runs(#[case] text: &str, #[case] values: &str) {
    assert_eq!(run(text, "line:2", 1), values);
}

#[test]
fn deep_nesting_runs() {
    assert_eq!(run(&format!("0{}", " + 1".repeat(2000)), "line:1", 1), "2000");
}

/// With its frames nested all the way, `d40` would need 2^40 slots.
#[test]
fn frames_do_not_double_with_each_def() {
    let link = |n| format!("def d{}(go) {{ if (go) {{d{n}(go) + d{n}(go)}} else {{7}} }}", n + 1);
    let chain: String = (0..40).map(link).collect();
    let text = format!("def d0(go) {{ sum-hood(nbr{{1}}) }} {chain} d40(False) + d6(True)");
    assert_eq!(run(&text, "line:2", 1), "71 135");
}

#[rstest]
#[case::by_name("def f(n) { f(n) } f(0)", "limit-depth")]
#[case::by_value("((f) => f(f))((f) => f(f))", "limit-depth")]
#[case::through_a_hood("def f(n) { sum-hood(map-hood(f, nbr{n})) } f(0)", "limit-depth")]
#[case::wide("def f(n) { if (n = 0) {0} else {f(n - 1) + f(n - 1)} } f(60)", "limit-steps")]
#[case::squared("rep(2/3) {(x) => x * x}", "limit-number")]
#[case::closures(
    "fst(pair(0, rep(() => 0) {(f) => (let g = f in () => f() + g())}))",
    "limit-value"
)]
fn a_limit_stops_the_run(#[case] text: &str, #[case] code: &str) {
    let limits = Limits::default().with(Limit::CallDepth, 5000).with(Limit::Steps, 100_000);
    let ending = run_within(limits.with(Limit::NumberBits, 1000), text, "line:1", 40);
    assert!(ending.ends_with(code), "{ending}");
}

/// The call, `mux(True, _, _)` with its two lambdas, and `snd(pair(True, 1))` make 12 expressions.
#[rstest]
#[case(12, "1")]
#[case(11, "limit-steps")]
fn an_if_costs_the_steps_of_its_expansion(#[case] steps: u64, #[case] ending: &str) {
    let limits = Limits::default().with(Limit::Steps, steps);
    assert_eq!(run_within(limits, "if (True) {1} else {2}", "line:1", 1), ending);
}
