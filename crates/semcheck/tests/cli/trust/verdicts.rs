use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in, shell};

#[test]
fn cases_are_those_that_ran() {
    let program = "def f(x) { 1 + f(x) } f(0)";
    let report =
        semcheck(&["adequacy", "-e", program, "--max-depth=50", "--cases=1000", "--format=json"])
            .json();
    assert_eq!([&report["cases"], &report["skipped"]], [4, 996]);
}

#[rstest]
#[case("a.hfc", "///@ network: line:1\n1 // @ values: 2", 1)]
#[case("a.fc", ";;@ network: line:1\n;;@ values: 2\n1", 1)]
#[case("a.proto", ";@ network: line:1\n1 ;@ values: 2", 1)]
#[case("a.hfc", "/*\n//@ type: bool\n*/ \"\n//@ type: bool\n\"", 0)]
#[case::no_run_to_meet_it(
    "a.hfc",
    "//@ refused: syntax\n//@ network: line:1\n//@ values: 2\n1 +",
    1
)]
fn a_wrong_expectation_fails_if_it_is_one(
    #[case] name: &str,
    #[case] text: &str,
    #[case] status: i32,
) {
    let ran = semcheck_in(folder_with(&[(name, text)]).path(), &["adequacy", name, "--cases=1"]);
    assert_eq!(
        (ran.status, ran.stderr.contains("unmet-expectation")),
        (status, status == 1),
        "{ran:?}"
    );
}

#[rstest]
fn readings_are_checked_in_safe(#[values("run", "adequacy", "explain")] command: &str) {
    let program = "def mk(x, f) { () => f(pick-hood(nbr{x})) } sns-f()()() + 0";
    let events = json!({"events": [
        {"device": 0, "sees": [], "sensors": {"sns-f": "() => mk(True, (b) => 0)"}},
        {"device": 1, "sees": [0], "sensors": {"sns-f": "() => mk(5, (n) => n)"}},
    ]});
    let ran = semcheck(&[command, "-e", program, "--on", &events.to_string()]);
    assert!(ran.stderr.contains("warning[capture-type-varies]"), "{ran:?}");
}

#[rstest]
fn memory_that_one_file_used_fails_no_other(#[values("--jobs=1", "--jobs=2")] jobs: &str) {
    let folder = folder_with(&[("a.hfc", "def f(x) { 1 + f(x) } f(0)"), ("b.hfc", "1")]);
    let report =
        semcheck_in(folder.path(), &["adequacy", ".", "--max-memory=100", jobs, "--format=json"])
            .json();
    let [first, second] = [0, 1].map(|index| &report["files"][index]);
    assert_eq!([&first["inconclusive"], &second["inconclusive"], &second["cases"]], [4, 0, 100]);
}

#[test]
fn nothing_decided_is_no_pass() {
    let none = semcheck(&["adequacy", "-e", "1", "--cases=0"]);
    assert!(none.status == 1 && none.stdout.contains("no case was run"), "{none:?}");
    let folder = folder_with(&[(
        "empty.json",
        semcheck(&["fuzz", "--cases=1", "--shard=2/2", "--format=json"]).stdout,
    )]);
    assert_eq!(shell(folder.path(), "semcheck fuzz --merge empty.json").0, Some(1));
}

/// Both closures have the tag of the one lambda in `k`, so they align, and each sums 1 and 2.
#[rstest]
#[case("sns-f()()", "sns-f=k(uid() + 1)")]
#[case("snd(sns-f())()", "sns-f=pair(0, k(uid() + 1))")]
#[case("sns-f()()", "sns-f=let x = uid() + 1 in () => sum-hood(nbr{x})")]
#[case("mux(uid() = 0, k(1), sns-f())()", "sns-f=k(2)")]
fn a_closure_from_a_flag_keeps_its_tag(
    #[values("fast", "device", "network", "denotational", "literal")] engine: &str,
    #[case] main: &str,
    #[case] setting: &str,
) {
    let program = format!("def k(x) {{ () => sum-hood(nbr{{x}}) }} {main}");
    let flags =
        ["--on=line:2", "--rounds=2", "--format=json", "--engine", engine, "--sensor", setting];
    assert_eq!(
        semcheck(&[&["run", "-e", &program], &flags[..]].concat()).json(),
        json!({"values": ["1", "3", "3", "3"]})
    );
}

#[rstest]
#[case("/* /* */ // */ 0.10000000000000000001", "10000000000000000001/100000000000000000000")]
#[case("/* /* */ \" */ 0.10000000000000000001", "10000000000000000001/100000000000000000000")]
#[case("\u{200e}0.10000000000000000001f64", "10000000000000000001/100000000000000000000")]
#[case("0.1f32", "1/10")]
#[case("16777217.0", "16777217")]
fn numbers_in_ron_are_exact(#[case] written: &str, #[case] value: &str) {
    let folder = folder_with(&[(
        "a.ron",
        format!("(events: [(device: 0, sees: [], sensors: {{\"sns-num\": {written}}})])"),
    )]);
    let ran =
        semcheck_in(folder.path(), &["run", "-e", "sns-num()", "--on=a.ron", "--format=json"]);
    assert_eq!(ran.json(), json!({"values": [value]}));
}

#[test]
fn a_report_of_an_unknown_language_is_not_merged() {
    let report =
        semcheck(&["fuzz", "--cases=1", "--format=json"]).stdout.replace(":\"hfc\"", ":\"lisp\"");
    let ran =
        semcheck_in(folder_with(&[("1.json", report)]).path(), &["fuzz", "--merge", "1.json"]);
    assert!(ran.status == 2 && ran.stderr.contains("there is no language"), "{ran:?}");
}

#[rstest]
fn a_flag_takes_the_numbers_that_a_file_does(
    #[values(("hfc", "sns-num()", "sns-num"), ("fc", "(sense 1)", "sense-1"), ("proto", "(sense 1)", "sense-1"))]
    reader: (&str, &str, &str),
    #[values("1e3", "+1E3", "10000e-1")] number: &str,
) {
    let (language, program, sensor) = reader;
    let setting = format!("--sensor={sensor}={number}");
    let ran = semcheck(&[
        "run",
        "--language",
        language,
        "-e",
        program,
        &setting,
        "--on=line:1",
        "--last",
        "--format=json",
    ]);
    assert_eq!(ran.json()["values"], json!(["1000"]), "{ran:?}");
}

#[rstest]
#[case::another_kind("//@ violates: always\n//@ always: value = 2\n//@ eventually: value = 3\n1")]
#[case::one_of_two(
    "//@ violates: always\n//@ violates: settles\n//@ always: value = 2\n//@ settles\n//@ devices: 1\n1"
)]
#[case::no_such_claim("//@ violates: settles\n1")]
#[case::values_of_defs_alone("//@ network: line:1\n//@ values: 2\ndef f() { 1 }")]
#[case::claims_of_defs_alone("//@ always: False\ndef f() { 1 }")]
#[case::claims_of_a_refused_file("//@ refused: syntax\n//@ settles\n1 +")]
#[case::blinks("//@ stabilises: yes\nrep(0) { (x) => 1 - x }")]
#[case::blinks_for_certain("//@ stabilises: inconclusive\nrep(0) { (x) => 1 - x }")]
fn no_directive_passes_unchecked(#[case] text: &str) {
    let folder = folder_with(&[("a.hfc", text), ("b.hfc", "1")]);
    let report =
        semcheck_in(folder.path(), &["adequacy", ".", "--cases=2", "--format=json"]).json();
    assert_eq!([0, 1].map(|file| report["files"][file]["disagreements"].clone()), [1, 0]);
}

#[rstest]
#[case("//@ network: line:1\n//@ values: 2\n1", "--on=line:1")]
#[case("//@ always: False\n1", "--on=line:1")]
#[case("//@ network: line:1\n//@ always: False\n1", "--cases=0")]
fn directives_that_a_flag_passes_over_are_reported(#[case] text: &str, #[case] flag: &str) {
    let ran = semcheck(&["adequacy", "-e", text, flag]);
    assert!(ran.status == 0 && ran.stderr.contains("warning[not-checked]"), "{ran:?}");
}

/// Only the last run has a past, from which the program keeps 0.
#[rstest]
fn every_run_of_a_case_is_tried(
    #[values(&["check", "--eventually=value = 1"][..], &["stabilises"])] command: &[&str],
) {
    let environment = |reading| json!({"links": {"0": []}, "sensors": {"0": {"sns-num": reading}}});
    let past = json!({"steps": [{"Env": environment(0)}, {"Fire": {"device": 0, "time": 0}}]});
    let runs = json!([{"cycle": [[0]]}, {"cycle": [[0]]}, {"cycle": [[0]], "past": past}]);
    let case = json!({"environment": environment(1), "runs": runs}).to_string();
    let rest = ["-e", "rep(sns-num()) { (x) => x }", "--replay", &case, "--format=json"];
    assert_eq!(semcheck(&[command, &rest].concat()).json()["disagreements"], 1);
}

#[test]
fn an_exhaustive_verdict_names_its_assumptions() {
    let flags = ["--always=value = 0", "--assume=uid() = 0", "--exhaustive", "--devices=2"];
    let ran = semcheck(&[&["check", "-e", "uid()"], &flags[..]].concat());
    assert!(ran.stdout.contains("2 devices that meets the assumptions"), "{ran:?}");
}

#[rstest]
fn the_stack_that_typing_one_file_used_fails_no_other(#[values("a.hfc", "a.xc")] name: &str) {
    let deep = format!("{}1{}", "(".repeat(60_000), ")".repeat(60_000));
    let folder = folder_with(&[(name, deep.as_str()), ("b.hfc", "1")]);
    let args = ["types", ".", "--max-nesting=1000000", "--max-memory=60", "--format=json"];
    let files = semcheck_in(folder.path(), &args).json()["files"].take();
    assert_eq!([&files[0]["errors"][0]["code"], &files[1]["type"]], ["limit-memory", "num"]);
}

#[rstest]
#[case("hfc", "//@ property: causality\nuid()")]
#[case("xc", "//@ property: determinism\nuid()")]
#[case("fc", ";@ property: adequacy\n;@ network: line:2\n1")]
#[case("proto", ";@ property: nonsense\n;@ network: line:2\n1")]
fn a_property_that_was_not_tested_is_reported(#[case] language: &str, #[case] text: &str) {
    let ran = semcheck(&["adequacy", "--language", language, "-e", text, "--cases=1"]);
    assert!(ran.stderr.contains("is not tested"), "{ran:?}");
}

#[rstest]
#[case("4000000", "4000003", 1)]
#[case("4000000", "4000000", 0)]
#[case("(sqrt 2)", "1.414214", 0)]
fn only_fractions_are_rounded_in_proto(
    #[case] program: &str,
    #[case] value: &str,
    #[case] status: i32,
) {
    let text = format!(";@ network: line:1\n;@ rounds: 1\n;@ values: {value}\n{program}");
    assert_eq!(
        semcheck(&["adequacy", "--language=proto", "-e", &text, "--cases=0"]).status,
        status
    );
}

#[test]
fn equiv_says_that_it_passes_over_the_leds() {
    let ran = semcheck(&["equiv", "--language=proto", "-e", "(red 1)", "-e", "1", "--cases=1"]);
    assert!(ran.status == 0 && ran.stderr.contains("not the LEDs"), "{ran:?}");
}

#[rstest]
#[case("hfc", "//@ always: value >= 0 // never negative\n//@     and value < 3\n7")]
#[case("proto", ";@ always: value >= 0 // never negative\n;@     and value < 3\n7")]
fn a_comment_in_a_directive_ends_with_its_line(#[case] language: &str, #[case] program: &str) {
    let report =
        semcheck(&["check", "--language", language, "-e", program, "--format=json"]).json();
    assert_eq!(report["counterexamples"][0]["property"], "always");
}

#[test]
fn adequacy_says_that_a_program_was_checked_in_part() {
    let defs = (1..40)
        .map(|n| format!("(def f{n} (x) (+ (f{m} (* 2 x)) (f{m} (+ 1 (* 2 x)))))", m = n - 1));
    let program = format!("(def f0 (x) x) {} (if 1 0 (f39 1))", String::from_iter(defs));
    let args = ["adequacy", "--language=proto", "-e", &program, "--cases=1", "--max-steps=10000"];
    let ran = semcheck(&args);
    assert!(ran.stderr.contains("warning[partly-checked]"), "{ran:?}");
}

#[test]
fn a_set_of_readings_is_checked_in_safe() {
    let program = "def mk(x, f) { () => f(pick-hood(nbr{x})) } sns-f()()() + 0";
    let readings = "--readings=sns-f=() => mk(True, (b) => 0), () => mk(5, (n) => n)";
    let ran = semcheck(&["stabilises", "-e", program, readings, "--cases=1"]);
    assert!(ran.stderr.contains("warning[capture-type-varies]"), "{ran:?}");
}

/// Each stabilises, but later than the patience, and its values hardly move until then.
#[rstest]
#[case("rep(0) { (n) => mux(sns-b(), 500, max(0, n - 1)) } > 0")]
#[case("import \"std\" lately(sns-b(), 500)")]
#[case("import \"std\" low-pass(0.0000001, mux(sns-b(), 1, 0))")]
fn a_tolerance_refutes_no_slow_program(#[case] program: &str) {
    let flags =
        ["--tolerance=0.01", "--numbers=float", "--cases=40", "--patience=40", "--format=json"];
    let report = semcheck(&[&["stabilises", "-e", program], &flags[..]].concat()).json();
    assert_eq!(report["disagreements"], 0, "{report}");
}

/// Two neighbours that a change has left with different values swap them in every round.
#[rstest]
fn a_swing_that_needs_a_change_and_lock_step_is_found(
    #[values(
        "share(False) { (x) => sns-s() or any-hood+(x) }",
        "share(infinity) { (x) => min(uid(), min-hood+(x)) }",
        "share(False) { (x) => mux(sns-s(), local-hood(x), all-hood+(x)) }"
    )]
    program: &str,
    #[values("0", "1", "7")] seed: &str,
) {
    let args = ["check", "-e", program, "--settles", "--seed", seed, "--format=json"];
    assert_eq!(semcheck(&args).json()["counterexamples"][0]["property"], "settles");
}
