//! A counterexample that was saved fails again, with nothing beside it.

use rstest::rstest;

use crate::{folder_with, semcheck, semcheck_in};

/// `check` must fail on the file that it saves, which is moved to a folder of its own.
fn assert_replays_alone(files: &[(&str, &str)], args: &[&str], saved: &str) {
    let folder = folder_with(files);
    let found = semcheck_in(folder.path(), &[&["check", "--out=out"], args].concat());
    assert_eq!(found.status, 1, "{found:?}");
    let text = std::fs::read(folder.path().join("out").join(saved)).unwrap();
    let elsewhere = folder_with(&[(saved, text)]);
    for command in ["check", "adequacy"] {
        let again = semcheck_in(elsewhere.path(), &[command, saved, "--format=json"]);
        assert_eq!(again.json()["counterexamples"][0]["property"], "always", "{again:?}");
    }
}

#[rstest]
#[case::in_place_of_a_built_in("(timer)", &[("timer.proto", "(def timer () -1)")])]
#[case::in_a_folder("(lib/low)", &[("lib/low.proto", "(all (def low () -1)) (unknown)")])]
#[case::with_helpers_of_one_name("(- (a) (b))", &[
    ("a.proto", "(def own () 1) (def a () (own))"),
    ("b.proto", "(def own () 2) (def b () (+ (own) (c)))"),
    ("c.proto", "(defstruct box 0 it) (def c () (box-it (new-box 0)))"),
])]
fn a_proto_program_takes_its_files_along(#[case] main: &str, #[case] files: &[(&str, &str)]) {
    let files = [&[("main.proto", main)], files].concat();
    assert_replays_alone(&files, &["main.proto", "--always=value != -1"], "always.proto");
}

#[test]
fn protos_chance_is_drawn_as_it_was() {
    let args = ["r.proto", "--always=value < 0.999", "--seed=3"];
    assert_replays_alone(&[("r.proto", "(rnd 0 1)")], &args, "always.proto");
}

#[test]
fn a_claim_keeps_its_lines() {
    let claim = "--always=value >= 0 // never negative\n\nand value < 3";
    assert_replays_alone(&[("a.hfc", "7")], &["a.hfc", claim], "always.hfc");
}

#[rstest]
#[case::patience("rep(0) { (n) => n + 1 }", "value < 400", "--patience=500")]
#[case::numbers("0.1 + 0.2", "value = 0.3", "--numbers=float")]
fn a_case_is_judged_as_it_was_found(
    #[case] program: &str,
    #[case] claim: &str,
    #[case] flag: &str,
) {
    let check =
        ["check", "-e", program, "--always", claim, "--from=cold", "--devices=1", "--format=json"];
    let found = semcheck(&[&check[..], &[flag]].concat()).json();
    let case = found["counterexamples"][0]["replay"].to_string();
    let again = semcheck(&[&check[..], &["--replay", &case]].concat());
    assert_eq!(again.json()["disagreements"], 1, "{again:?}");
}

#[rstest]
#[case(r#"{"patience": 0}"#)]
#[case(r#"{"numbers": "double"}"#)]
#[case(r#"{"tolerance": -1}"#)]
fn a_case_with_bad_settings_is_refused(#[case] settings: &str) {
    let start = r#""environment": {"links": {"0": []}}, "runs": [{"cycle": [[0]]}]"#;
    let case = format!(r#"{{{start}, "settings": {settings}}}"#);
    let ran = semcheck(&["stabilises", "-e", "1", "--replay", &case]);
    assert!(ran.status == 2 && ran.stderr.contains("bad-case"), "{ran:?}");
}

#[test]
fn the_programs_of_a_report_say_that_they_ran_in_floats() {
    let args = ["equiv", "-e", "0.1 + 0.2", "-e", "0.3", "--numbers=float", "--format=json"];
    let found = &semcheck(&args).json()["counterexamples"][0];
    let [a, b] = ["program", "other_program"].map(|key| found[key].as_str().unwrap());
    assert_eq!(semcheck(&["equiv", "-e", a, "-e", b, "--cases=5"]).status, 1);
}
