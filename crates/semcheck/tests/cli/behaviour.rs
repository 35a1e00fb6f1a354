//! `equiv` and `stabilises`.

use rstest::rstest;
use serde_json::{Value, json};

use crate::{folder_with, semcheck, semcheck_in};

const GOSSIP: &str = "share(sns-num()) { (low) => min(sns-num(), min-hood(low)) }";

const FILTER: &str = "rep(0) { (x) => (x + 1) / 2 }";

fn last_value(program: &Value, events: &Value) -> Value {
    let on = json!({ "events": events }).to_string();
    let ran = semcheck(&["run", "-e", program.as_str().unwrap(), "--on", &on, "--format", "json"]);
    ran.json()["values"].as_array().unwrap().last().unwrap().clone()
}

#[rstest]
#[case::at_some_event(&["equiv", "-e", GOSSIP, "-e", "sns-num()"], "equivalence", "other_program", "events")]
#[case::in_the_end(
    &["equiv", "-e", GOSSIP, "-e", "sns-num()", "--eventually"],
    "eventual-equivalence",
    "other_program",
    "events"
)]
#[case::by_history(&["stabilises", "-e", GOSSIP], "stabilisation", "program", "other_events")]
fn a_counterexample_replays(
    #[case] args: &[&str],
    #[case] property: &str,
    #[case] program: &str,
    #[case] events: &str,
) {
    let ran = semcheck(&[args, &["--format", "json"]].concat());
    let report = ran.json();
    let found = &report["counterexamples"][0];
    assert_eq!(
        (ran.status, &report["disagreements"], &found["property"]),
        (1, &json!(1), &json!(property))
    );
    assert_ne!(
        last_value(&found["program"], &found["events"]),
        last_value(&found[program], &found[events])
    );
}

#[rstest]
#[case::alike(&["equiv", "-e", "uid() + uid()", "-e", "2 * uid()"], 0)]
#[case::recovers(&["stabilises", "-e", "sum-hood(nbr{1})"], 0)]
#[case::never_settles(&["stabilises", "-e", "rep(0) { (n) => n + 1 }", "--patience", "8"], 1)]
#[case::ill_typed(&["equiv", "-e", "1", "-e", "1 + True"], 1)]
#[case::one_program(&["equiv", "-e", "1"], 2)]
#[case::no_such_file(&["stabilises", "absent.hfc"], 2)]
#[case::no_devices(&["stabilises", "-e", "1", "--devices", "0"], 2)]
#[case::fc(&["stabilises", "-e", "(self)", "--language", "fc"], 0)]
#[case::proto(&["stabilises", "-e", "(rep x 0 (- 1 x))", "--language", "proto"], 1)]
#[case::proto_alike(&["equiv", "--eventually", "--language", "proto", "-e", "(rep x 0 1)", "-e", "1"], 0)]
#[case::from_a_history(&["stabilises", "-e", "rep(0) { (n) => n }"], 0)]
#[case::from_anywhere(&["stabilises", "-e", "rep(0) { (n) => n }", "--from", "anywhere"], 1)]
#[case::a_filter(&["stabilises", "-e", FILTER, "--patience", "40"], 1)]
#[case::a_filter_within_a_tolerance(&["stabilises", "-e", FILTER, "--patience", "40", "--tolerance", "1e-4"], 0)]
#[case::close(&["equiv", "--eventually", "-e", FILTER, "-e", "1", "--patience", "40", "--tolerance", "1e-4"], 0)]
#[case::not_close(&["equiv", "--eventually", "-e", "1.001", "-e", "1", "--tolerance", "1e-4"], 1)]
#[case::endless_recursion(&["stabilises", "-e", "def f(x) { 1 + f(x) } f(0)", "--max-depth", "2000"], 1)]
#[case::bad_reading(&["stabilises", "-e", "sns-num()", "--sensor", "sns-num=True"], 2)]
fn exit_status(#[case] args: &[&str], #[case] status: i32) {
    let ran = semcheck(&[args, &["--cases", "5"]].concat());
    assert_eq!(ran.status, status, "{ran:?}");
}

#[test]
fn a_counterexample_is_saved_and_drawn_but_overwrites_nothing() {
    let folder = folder_with(&[("taken/equivalence-1.json", "mine")]);
    let save = |out| {
        semcheck_in(folder.path(), &["equiv", "-e", "sum-hood(nbr{1})", "-e", "1", "--out", out])
    };
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!((save("found").status, save("taken").status), (1, 2));
    assert!(read("found/equivalence-1-b.svg").contains("<svg"));
    assert_eq!(read("taken/equivalence-1.json"), "mine");
    let replay =
        ["run", "-e", "sum-hood(nbr{1})", "--on", "found/equivalence-1.json", "--format", "json"];
    assert_eq!(semcheck_in(folder.path(), &replay).json()["values"], json!(["1", "2"]));
}

/// Each round takes it a thousandth of the way to its one limit.
#[test]
fn a_slow_filter_is_no_counterexample() {
    let program = "import \"std\" low-pass(0.001, sns-num())";
    let flags = ["--tolerance", "0.1", "--cases", "200", "--numbers", "float", "--format", "json"];
    let ran = semcheck(&[&["stabilises", "-e", program], &flags[..]].concat());
    assert_eq!(ran.json()["counterexamples"], json!([]));
}
