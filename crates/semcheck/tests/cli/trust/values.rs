use rstest::rstest;
use serde_json::{Value, json};

use crate::{folder_with, semcheck, semcheck_in};

fn values(arguments: &[&str]) -> Value {
    semcheck(&[&["run", "--format=json"], arguments].concat()).json()["values"].take()
}

#[rstest]
#[case::timed(
    r#"{"events": [{"device": 0, "sees": [], "time": 0}, {"device": 1, "sees": [0], "time": 0.25},
        {"device": 0, "sees": [0, 1], "time": 3}]}"#,
    ["(tup 1 0)", "(tup 1 0.25)", "(tup 3 2.75)"]
)]
#[case::untimed(
    r#"{"events": [{"device": 0, "sees": []}, {"device": 1, "sees": [0]}, {"device": 0, "sees": [0, 1]}]}"#,
    ["(tup 1 0)"; 3]
)]
fn proto_follows_the_times_of_an_event_structure(#[case] on: &str, #[case] expected: [&str; 3]) {
    let program = "(tup (dt) (max-hood (nbr-lag)))";
    assert_eq!(values(&["--language=proto", "-e", program, "--on", on]), json!(expected));
}

#[rstest]
fn a_difference_in_proto_is_a_real_one(
    #[values("(dt)", "(+ 1 (max-hood (nbr-lag)))", "(all (mov (tup 1)) (+ 1 (speed)))")]
    program: &str,
) {
    let ran = semcheck(&["equiv", "--language=proto", "-e", program, "-e", "1"]);
    let on = ran.stdout.split("--on '").nth(1).unwrap().split('\'').next().unwrap();
    let replayed = values(&["--language=proto", "-e", program, "--on", on]);
    assert_ne!(replayed.as_array().unwrap().last().unwrap(), "1", "{ran:?}");
}

#[rstest]
#[case(&["--always=value = 1"], 1)]
#[case(&["--always=value = 1", "--exhaustive"], 2)]
#[case(&["--always=value = 1", "--exhaustive", "--devices=1", "--sensor=dt=1"], 0)]
#[case(&["--always=value = 7", "--readings=dt=7", "--cases=9"], 0)]
#[case(&["--always=value = 7", "--readings=dt=7", "--exhaustive", "--devices=1"], 0)]
fn in_a_search_dt_follows_the_clock_unless_it_is_given(
    #[case] flags: &[&str],
    #[case] status: i32,
) {
    let ran = semcheck(&[&["check", "--language=proto", "-e", "(dt)"], flags].concat());
    assert_eq!(ran.status, status, "{ran:?}");
}

#[rstest]
#[case(".5", "1/2")]
#[case("-.5e1", "-5")]
#[case("5.e1", "50")]
#[case("+.10000000000000000001", "10000000000000000001/100000000000000000000")]
fn a_number_may_lack_a_side_of_its_point(#[case] number: &str, #[case] value: &str) {
    let on = format!(r#"(events: [(device: 0, sees: [], sensors: {{"sns-num": {number}}})])"#);
    let folder = crate::folder_with(&[("a.ron", on)]);
    let (path, setting) = (folder.path().join("a.ron"), format!("--sensor=sns-num={number}"));
    let program = ["-e", "sns-num()", "--on", path.to_str().unwrap()];
    assert_eq!(values(&program), json!([value]));
    assert_eq!(values(&[&program[..], &[&setting]].concat()), json!([value]));
}

#[test]
fn the_numbers_of_a_case_are_exact() {
    let case = r#"{"environment": {"links": {"0": []}, "sensors": {"0": {"sns-num": 0.10000000000000000001}}},
        "runs": [{"cycle": [[0]], "pace": 0.5}]}"#;
    let claim = "--always=value = 1/10 + 1e-20";
    let ran = semcheck(&["check", "-e", "sns-num()", claim, "--replay", case]);
    assert_eq!(ran.status, 0, "{ran:?}");
}

#[rstest]
#[case::time("if (dt() = 1/2) { sum-hood(nbr{1}) } else { 0 * sum-hood(nbr{1}) }", "time")]
#[case::position(
    "if (fst(position()) < uid()) { sum-hood(nbr{1}) } else { 0 * sum-hood(nbr{1}) }",
    "position"
)]
fn a_variant_is_told_apart_with_all_that_the_program_reads(
    #[case] program: &str,
    #[case] key: &str,
) {
    let ran = semcheck(&[
        "equiv",
        "-e",
        program,
        "--as=if-does-not-split",
        "--cases=200",
        "--format=json",
    ]);
    let events = ran.json()["counterexamples"][0]["events"].take();
    assert!(events.as_array().unwrap().iter().any(|event| event.get(key).is_some()), "{ran:?}");
    let on = json!({ "events": events }).to_string();
    let run = ["-e", program, "--on", &on];
    assert_ne!(values(&run), values(&[&run[..], &["--as=if-does-not-split"]].concat()));
}

/// The second region is at first 0.01 from the first, and from time 10 on is 9 away, or nowhere.
#[rstest]
#[case(1, "9")]
#[case(0, "inf")]
fn protos_distance_recovers_however_short_a_link(#[case] far: u8, #[case] distance: &str) {
    let world = format!(
        r#"(world: (range: 10, duration: 30, devices: [
            (at: (0, 0), sensors: {{"sense-1": 1, "sense-2": 0}}),
            (at: (0.01, 0), sensors: {{"sense-1": 0, "sense-2": {{0: 1, 10: 0}}}}),
            (at: (0, 9), sensors: {{"sense-1": 0, "sense-2": {{0: 0, 10: {far}}}}})]))"#
    );
    let program = "(distance (sense 1) (sense 2))";
    let folder = folder_with(&[("a.proto", program), ("world.ron", &world)]);
    let args = ["run", "a.proto", "--on=world.ron", "--last", "--format=json"];
    assert_eq!(
        semcheck_in(folder.path(), &args).json()["values"],
        json!([distance, distance, distance])
    );
}
