//! The engine `literal`: what it refuses, and its place beside the others.

use rstest::rstest;
use serde_json::{Value, json};

use crate::{folder_with, semcheck, semcheck_in};

const COUNTER: &str = "rep(0){(n) => n + 1}";

fn json_of(args: &[&str]) -> (i32, Value) {
    let ran = semcheck(&[args, &["--format", "json"]].concat());
    (ran.status, ran.json())
}

#[rstest]
#[case::run(&["run", "--engine", "literal"])]
#[case::stages(&["explain", "--stages"])]
fn nested_loops_are_refused_by_name(#[case] command: &[&str]) {
    let nested = format!("{}1{}", "rep(0){(x) => ".repeat(1200), "}".repeat(1200));
    let (status, report) = json_of(&[command, &["-e", &nested, "--max-work", "100000"]].concat());
    assert_eq!((status, &report["error"]["code"]), (1, &json!("limit-work")));
}

#[rstest]
#[case::small("3", 1)]
#[case::too_many_stages("400", 0)]
#[case::too_many_events("5000", 0)]
fn a_case_that_is_too_large_is_decided_without_it(#[case] rounds: &str, #[case] confirmed: u64) {
    let (status, report) =
        json_of(&["adequacy", "-e", COUNTER, "--on", "line:1", "--rounds", rounds]);
    assert_eq!(
        (status, &report["cases"], &report["inconclusive"], &report["literal"]),
        (0, &json!(1), &json!(0), &json!(confirmed))
    );
}

#[rstest]
#[case::most_of_the_corpus(&["adequacy", "corpus/blocks", "--cases", "2"], 2)]
#[case::a_tenth_of_a_campaign(&["fuzz", "--cases", "300"], 10)]
fn it_confirms_its_share(#[case] command: &[&str], #[case] one_in: u64) {
    let (_, report) = json_of(command);
    let [cases, confirmed] = ["cases", "literal"].map(|key| report[key].as_u64().unwrap());
    assert!(confirmed * one_in > cases && confirmed <= cases, "{confirmed} of {cases}");
}

#[test]
fn a_report_from_before_it_merges_with_a_new_one() {
    let [mut old, new] =
        ["1/2", "2/2"].map(|shard| json_of(&["fuzz", "--cases", "60", "--shard", shard]).1);
    old.as_object_mut().unwrap().remove("literal");
    old["properties"].as_array_mut().unwrap().retain(|it| it["name"] != "abstraction");
    let folder = folder_with(&[("old.json", &old.to_string()), ("new.json", &new.to_string())]);
    let merge = ["fuzz", "--merge", "old.json", "new.json", "--format", "json"];
    let merged = semcheck_in(folder.path(), &merge).json();
    assert_eq!((&merged["cases"], &merged["literal"]), (&json!(60), &new["literal"]));
    let tested = |report: &Value, name: &Value| {
        let properties = report["properties"].as_array().unwrap();
        properties.iter().find(|it| it["name"] == *name).and_then(|it| it["tested"].as_u64())
    };
    for name in new["properties"].as_array().unwrap().iter().map(|it| &it["name"]) {
        let sum = tested(&old, name).unwrap_or(0) + tested(&new, name).unwrap();
        assert_eq!(tested(&merged, name), Some(sum), "{name}");
    }
}
