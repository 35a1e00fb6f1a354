//! The 2013 calculus and core Proto from the command line, and the book's table of differences.

use rstest::rstest;

use crate::{folder_with, root, semcheck, semcheck_in};

const HFC_ENGINES: &[&str] = &["device", "network", "denotational", "fast", "literal"];

/// What the last device of `line:2` gives in each round, or that the program is refused.
fn outcome(language: &str, engine: &str, program: &str, rounds: usize) -> String {
    let rounds = rounds.to_string();
    let mut args = vec!["run", "--language", language, "--engine", engine, "-e", program];
    args.extend(["--on", "line:2", "--rounds", &rounds, "--format", "json"]);
    args.extend(["--sensor", "sense-1=uid() = 0", "--sensor", "sns-bool=uid() = 0"]);
    let ran = semcheck(&args);
    let values = ran.json()["values"].as_array().unwrap().clone();
    let last_device: Vec<_> =
        values.iter().skip(1).step_by(2).map(|it| it.as_str().unwrap()).collect();
    if ran.status != 0 && values.is_empty() { "refused".into() } else { last_device.join(" ") }
}

#[test]
fn the_table_of_differences_is_true() {
    let page = std::fs::read_to_string(root().join("book/src/differences.md")).unwrap();
    let rows: Vec<_> =
        page.lines().filter(|line| line.starts_with('|') && line.contains("**")).collect();
    assert!(rows.len() >= 6);
    for row in rows {
        let cells: Vec<_> = row.split('|').collect();
        let programs: Vec<_> = cells[2].split('`').skip(1).step_by(2).collect();
        let with_total = |sum| format!("(def total (field) ({sum} field)) {}", programs[0]);
        let columns: [(&str, &[&str], String); 4] = [
            ("hfc", HFC_ENGINES, programs[programs.len() - 1].into()),
            ("fc", &["annotated", "device"], with_total("sum-hood")),
            ("proto", &["proto-core"], with_total("fold-hood* + 0")),
            ("proto", &["proto"], with_total("fold-hood* + 0")),
        ];
        for ((language, engines, program), cell) in columns.iter().zip(&cells[3..]) {
            let Some(expected) = cell.split("**").nth(1) else { continue };
            for engine in *engines {
                let actual = outcome(language, engine, program, expected.split(' ').count());
                assert_eq!(actual, expected, "{engine} on {program}");
            }
        }
    }
}

#[rstest]
#[case("fc")]
#[case("proto")]
fn generated_programs_are_well_formed(#[case] language: &str) {
    let folder = folder_with(&[] as &[(&str, &str)]);
    let run = |args: &[&str]| semcheck_in(folder.path(), args);
    assert_eq!(run(&["gen", "--language", language, "--count", "30", "--out", "made"]).status, 0);
    let checked = run(&["types", "made", "--format", "json"]);
    assert_eq!((checked.status, checked.json()["files"].as_array().unwrap().len()), (0, 30));
}

#[rstest]
#[case("fc")]
#[case("proto")]
fn fuzzing_gives_the_same_on_any_number_of_threads(#[case] language: &str) {
    let fuzz = |jobs| {
        semcheck(&[
            "fuzz",
            "--language",
            language,
            "--cases",
            "40",
            "--jobs",
            jobs,
            "--format",
            "json",
        ])
    };
    let (one, two) = (fuzz("1").json(), fuzz("2").json());
    assert_eq!((&one["cases"], &one["disagreements"]), (&40.into(), &0.into()));
    assert_eq!((&one["events"], &one["inconclusive"]), (&two["events"], &two["inconclusive"]));
}

#[rstest]
#[case::missing(&[], "missing-reading", "--sensor 'sense-1=uid() = 0'")]
#[case::of_another_type(&["--sensor", "sense-1=3"], "bad-reading", "`bool`")]
fn a_reading_must_fit(#[case] flags: &[&str], #[case] code: &str, #[case] advice: &str) {
    let ran = semcheck(&[&["run", "--language", "fc", "-e", "(not (sense 1))"], flags].concat());
    assert!(ran.status != 0 && ran.stderr.contains(code) && ran.stderr.contains(advice), "{ran:?}");
}

#[rstest]
#[case("annotated")]
#[case("fast")]
fn dt_is_one_unless_it_is_given(#[case] engine: &str) {
    let events = r#"{"events": [{"device": 0, "sees": []}, {"device": 0, "sees": [0], "sensors": {"dt": "1/2"}}]}"#;
    let program = "(rep x 0 (+ x (dt)))";
    let ran = semcheck(&[
        "run",
        "--language",
        "fc",
        "-e",
        program,
        "--engine",
        engine,
        "--on",
        events,
        "--format",
        "json",
    ]);
    assert_eq!(ran.json()["values"], serde_json::json!(["1", "3/2"]));
}

const SPLIT: &str = "(def f (x) (if (< self dt) x 7)) (f 5)";

#[test]
fn explain_shows_an_annotated_tree_without_the_other_branch() {
    let ran = semcheck(&[
        "explain",
        "--language",
        "fc",
        "-e",
        SPLIT,
        "--on",
        "line:2",
        "--tree",
        "--format",
        "json",
    ])
    .json();
    let annotations: Vec<_> = ran["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["text"].as_str().unwrap())
        .collect();
    assert_eq!(annotations, ["7", "5", "7", "False", "1", "1", "7"]);
}

#[test]
fn explain_finds_the_branch_at_which_two_devices_part() {
    let ran = semcheck(&[
        "explain",
        "--language",
        "fc",
        "-e",
        SPLIT,
        "--on",
        "line:2",
        "--align",
        "0,1",
        "--format",
        "json",
    ])
    .json();
    assert_eq!(ran["partings"][0]["expression"], "(if (< self dt) x 7)");
}
