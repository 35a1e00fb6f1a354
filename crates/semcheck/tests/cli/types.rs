use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in};

#[test]
fn a_folder_is_searched_in_depth_and_a_bad_file_stops_no_other() {
    let folder = folder_with(&[
        ("a.hfc", "\n  1 + True"),
        ("b/c.hfc", "def id(x) { x } id(1)"),
        ("notes.txt", "?"),
    ]);
    let ran = semcheck_in(folder.path(), &["types", ".", "--format", "json"]);
    let files = &ran.json()["files"];
    assert_eq!((ran.status, files.as_array().unwrap().len()), (1, 2));
    assert_eq!([&files[0]["type"], &files[0]["errors"][0]["line"]], [&json!(null), &json!(2)]);
    let good = json!({"path": "./b/c.hfc", "type": "num", "defs": {"id": "(r1) -> r1"}, "errors": [], "warnings": []});
    assert_eq!(files[1], good);
}

#[rstest]
#[case("hm", 1)]
#[case("safe", 0)]
#[case("mono", 0)]
fn the_system_decides(#[case] system: &str, #[case] status: i32) {
    let program = "let f = nbr{1} in if (True) { sum-hood(f) } else { 0 }";
    assert_eq!(semcheck(&["types", "-e", program, "--system", system]).status, status);
}

#[rstest]
fn errata_2_and_5_are_warned_of(
    #[values("2-captured-field-function", "5-hidden-type")] erratum: &str,
) {
    let ran = semcheck(&["types", &format!("corpus/errata/{erratum}.hfc"), "--format", "json"]);
    assert_eq!((ran.status, ran.json()["files"][0]["warnings"].as_array().unwrap().len()), (0, 1));
}
