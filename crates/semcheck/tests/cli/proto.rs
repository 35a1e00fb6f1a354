//! `.proto` files under each command.

use rstest::rstest;
use serde_json::{Value, json};

use crate::{folder_with, semcheck, shell};

fn json_of(command: &str, program: &str, flags: &[&str]) -> (i32, Value) {
    let ran = semcheck(
        &[&[command, "--language", "proto", "--format", "json", "-e", program], flags].concat(),
    );
    (ran.status, ran.json())
}

#[rstest]
#[case("documents", ["0", "1"])]
#[case("mit", ["1", "2"])]
fn the_dialect_decides_the_first_round(#[case] dialect: &str, #[case] values: [&str; 2]) {
    let flags = ["--on", "line:1", "--rounds", "2", "--dialect", dialect];
    assert_eq!(json_of("run", "(rep x 0 (+ x 1))", &flags), (0, json!({ "values": values })));
}

#[rstest]
#[case::stuck("(elt (tup 7) (mid))", 1, "undefined", 1)]
#[case::no_reading("(sense 1)", 2, "missing-reading", 0)]
fn a_run_says_where_it_stops(
    #[case] program: &str,
    #[case] status: i32,
    #[case] code: &str,
    #[case] event: usize,
) {
    let (exit, output) = json_of("run", program, &[]);
    assert_eq!(
        (exit, &output["error"]["code"], &output["error"]["event"]),
        (status, &json!(code), &json!(event))
    );
}

#[test]
fn names_are_sought_beside_the_program_and_then_on_the_path() {
    let folder = folder_with(&[
        ("app/main.proto", "(+ (near) (far))"),
        ("app/near.proto", "(def near () 1)"),
        ("lib/near.proto", "(def near () 2)"),
        ("lib/far.proto", "(def far () 10)"),
    ]);
    let line = "PROTO_PATH=lib semcheck run app/main.proto --on line:1 --last --format json";
    let output: Value = serde_json::from_str(&shell(folder.path(), line).1).unwrap();
    assert_eq!(output["values"], json!(["11"]));
}

#[test]
fn adequacy_holds_a_file_to_its_values() {
    let (status, output) = json_of(
        "adequacy",
        ";@ network: line:1\n;@ expect: {0: 1.4143}\n(sqrt 2)",
        &["--cases", "0"],
    );
    assert_eq!((status, &output["counterexamples"][0]["property"]), (1, &json!("expectation")));
}

#[test]
fn explain_finds_the_branch_at_which_devices_part() {
    let (_, output) =
        json_of("explain", "(timer)\n (when (mid) 1)", &["--on", "line:2", "--align", "0,1"]);
    let choices = json!([{ "device": 1, "chose": "then" }, { "device": 0, "chose": "else" }]);
    let parting =
        json!({ "expression": "(when (mid) 1)", "line": 2, "column": 2, "choices": choices });
    assert_eq!(output["partings"], json!([parting]));
}

#[test]
fn explain_sees_what_movement_leaves() {
    let (_, output) = json_of("explain", "(mov (tup (mid)))", &["--on", "line:2", "--rounds", "2"]);
    assert_eq!((&output["event"], &output["sees"]), (&json!(3), &json!([1])));
}

#[test]
fn a_picture_shows_where_devices_have_moved() {
    let picture = |program| {
        let ran = semcheck(&[
            "draw",
            "--language",
            "proto",
            "-e",
            program,
            "--picture",
            "space",
            "--title",
            "same",
        ]);
        assert_eq!(ran.status, 0, "{ran:?}");
        ran.stdout
    };
    assert_eq!(picture("(mov (tup 0 0)) 1"), picture("1"));
    assert_ne!(picture("(mov (tup 0 (mid))) 1"), picture("1"));
}

#[test]
fn only_proto_takes_a_delay() {
    let world = r#"{"world": {"range": 1, "delay": 0.5, "devices": [{"at": [0, 0]}]}}"#;
    assert_eq!(semcheck(&["run", "-e", "1", "--on", world]).status, 2);
    assert_eq!(json_of("run", "1", &["--on", world]).0, 0);
}

const ONLY_MITS: &str = "(sum-hood (if (is-self) (cos pi) (nbr 5)))";

#[rstest]
fn each_command_takes_mits_forms_only_in_that_dialect(
    #[values("types", "run", "explain", "draw", "adequacy")] command: &str,
) {
    let ran = |program: &str, flags: &[&str]| {
        semcheck(&[&[command, "--language", "proto", "-e", program], flags].concat())
    };
    let refused = ran(ONLY_MITS, &[]);
    assert!(refused.status == 1 && refused.stderr.contains("`--dialect mit`"), "{refused:?}");
    assert_eq!(ran(ONLY_MITS, &["--dialect", "mit"]).status, 0);
    assert_eq!(ran(&format!(";@ dialect: mit\n{ONLY_MITS}"), &[]).status, 0);
    assert_eq!(ran(&format!(";@ network: line:2\n;@ dialect: mit\n{ONLY_MITS}"), &[]).status, 0);
}

#[test]
fn a_scenario_in_the_other_dialect_is_refused() {
    let head = ";@ dialect: mit\n;@ network: line:1\n;@ network: line:2\n;@ dialect: documents";
    assert_eq!(json_of("adequacy", &format!("{head}\n(coord)"), &[]).0, 1);
}

#[test]
fn a_check_that_was_cut_short_is_no_pass() {
    let ran = semcheck(&["types", "--language", "proto", "-e", "(elect)", "--max-steps", "20"]);
    assert!(
        ran.status == 1 && ran.stdout.is_empty() && ran.stderr.contains("not checked"),
        "{ran:?}"
    );
}

#[test]
fn a_replaced_function_is_not_compared_with_ours() {
    let folder = folder_with(&[("main.proto", "(neg 1)"), ("neg.proto", "(def neg (x) 7)")]);
    assert_eq!(shell(folder.path(), "semcheck adequacy main.proto --cases 4").0, Some(0));
}

#[test]
fn leds_are_reported_beside_the_values() {
    let program = "(if (= (mid) (timer)) (red 1) (blue 0.5)) 0";
    let red = json!({"red": "1", "green": "0", "blue": "0"});
    let blue = json!({"red": "0", "green": "0", "blue": "0.5"});
    let flags = ["--on", "line:2", "--rounds", "2", "--last"];
    assert_eq!(json_of("run", program, &flags[..4]).1["leds"], json!([red, blue, blue, red]));
    assert_eq!(json_of("run", program, &flags).1["leds"], json!([blue, red]));
}

#[rstest]
#[case::dots("space", "line:3")]
#[case::cells("space", "grid:30x2")]
#[case::events("events", "line:3")]
fn leds_colour_a_picture(#[case] picture: &str, #[case] on: &str) {
    let program = "(select (mid) (red 1) (all (red 1) (green (inf))) (blue 1))";
    let flags = ["--picture", picture, "--on", on, "--rounds", "1"];
    let svg =
        semcheck(&[&["draw", "--language", "proto", "-e", program], &flags[..]].concat()).stdout;
    for colour in ["#ff0000", "#ffff00", "#0000ff"] {
        // Once for the device, and once in the legend.
        assert_eq!(svg.matches(&format!("fill=\"{colour}\"")).count(), 2, "{colour}");
    }
}
