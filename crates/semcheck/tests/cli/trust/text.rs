use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in, shell};

const HOSTILE: &str = "a\x1b]0;b\x07\u{9b}\u{202e}\x7f";

#[rstest]
fn a_call_that_is_wrong_still_gives_json(
    #[values(&["run", "--format", "json"][..], &["--format=json", "rnu"], &["fuzz", "--cases", "x", "--format=json"], &["conform", "--format=json"])]
    arguments: &[&str],
) {
    let ran = semcheck(arguments);
    assert_eq!((ran.status, &ran.json()["error"]["code"]), (2, &json!("usage")));
    assert!(ran.stderr.contains(ran.json()["error"]["message"].as_str().unwrap()), "{ran:?}");
}

#[rstest]
fn control_characters_never_reach_the_terminal(
    #[values(
        "run",
        "run --format=json",
        "types",
        "explain",
        "adequacy --cases=1",
        "equiv -e 1",
        "run --on"
    )]
    command: &str,
    #[values("", " + 1")] ending: &str,
) {
    let name = format!("{HOSTILE}.hfc");
    let folder = folder_with(&[(&name, format!("\"{HOSTILE}\"{ending}"))]);
    let ran =
        semcheck_in(folder.path(), &Vec::from_iter(command.split(' ').chain([name.as_str()])));
    assert!(!(ran.stdout + &ran.stderr).contains(['\x1b', '\x07', '\u{9b}', '\u{202e}', '\x7f']));
}

#[test]
fn json_keeps_a_string_whole() {
    let text = format!("\"{HOSTILE}\"");
    assert_eq!(
        semcheck(&["run", "-e", &text, "--on=line:1", "--last", "--format=json"]).json(),
        json!({"values": [text]})
    );
}

#[rstest]
fn a_replay_names_the_same_file(#[values(HOSTILE, "-a\nb\t'%s\\c")] stem: &str) {
    let folder = folder_with(&[(&format!("{stem}.hfc"), "//@ network: line:1\n//@ values: 2\n1")]);
    let ran = semcheck_in(folder.path(), &["adequacy", "."]);
    let command = ran.stderr.split("replay it with: ").nth(1).unwrap().lines().next().unwrap();
    assert!(shell(folder.path(), command).1.contains("gives 1, not 2"), "{command}");
}

#[rstest]
#[case("echo 7 | semcheck run - --on line:1 --last")]
#[case("echo '(+ 3 4)' | semcheck run - --language fc --on line:1 --last")]
#[case(
    r#"echo '{"events": [{"device": 7, "sees": []}]}' | semcheck run -e 'uid()' --on /dev/stdin"#
)]
#[case("echo '(events: [(device: 7, sees: [])])' | semcheck run -e 'uid()' --on -")]
fn standard_input_is_read(#[case] line: &str) {
    let output = shell(folder_with(&[("a", "")]).path(), &format!("{line} --format json")).1;
    assert_eq!(output, "{\"values\":[\"7\"]}\n");
}

#[rstest]
#[case("notes.txt", 0)]
#[case("b.hfc", 2)]
fn a_dangling_link_matters_only_if_it_is_named_like_a_program(
    #[case] name: &str,
    #[case] status: i32,
) {
    let folder = folder_with(&[("a.hfc", "1")]);
    assert_eq!(
        shell(folder.path(), &format!("ln -s nowhere {name}; semcheck types .")).0,
        Some(status)
    );
}

#[rstest]
#[case("x.fc.txt", "(+ 1", "`--language fc`")]
#[case("x.txt", "(+ 1 2)", "`--language fc`")]
#[case("x", "(letfed ((n 0 (+ n 1))) n)", "`--language proto`")]
fn a_program_in_another_language_is_pointed_to_the_flag(
    #[values("run", "types", "adequacy")] command: &str,
    #[case] name: &str,
    #[case] text: &str,
    #[case] flag: &str,
) {
    let ran = semcheck_in(folder_with(&[(name, text)]).path(), &[command, name]);
    assert!(ran.stderr.contains(flag), "{ran:?}");
}

#[rstest]
#[case("hfc", "def unused() { sns-num() } 1")]
#[case("fc", "(def unused () (sense 1)) 1")]
fn a_counterexample_shows_no_sensor_of_an_unused_def(#[case] language: &str, #[case] text: &str) {
    let name = format!("a.{language}");
    let ran = semcheck_in(
        folder_with(&[(&name, text)]).path(),
        &["equiv", &name, "-e", "2", "--format=json"],
    );
    assert_eq!(ran.json()["counterexamples"][0]["events"], json!([{"device": 0, "sees": []}]));
}

#[test]
fn a_merge_says_why_a_shard_has_no_report() {
    let line =
        "semcheck fuzz --csaes 1 --format json >1.json 2>/dev/null; semcheck fuzz --merge 1.json";
    let output = shell(folder_with(&[("a", "")]).path(), line).1;
    assert!(output.contains("unexpected argument '--csaes'"), "{output}");
}
