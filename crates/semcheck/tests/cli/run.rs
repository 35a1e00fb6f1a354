use rstest::rstest;
use serde_json::{Value, json};

use crate::{Ran, semcheck};

fn run(program: &str, more: &[&str]) -> Ran {
    semcheck(&[&["run", "--format", "json", "-e", program], more].concat())
}

#[rstest]
fn every_engine_gives_the_values_in_order(
    #[values("fast", "device", "network", "denotational", "literal")] engine: &str,
) {
    let on = ["--on", "line:2", "--rounds", "2", "--engine", engine];
    let program = "share(0) { (x) => max-hood(x) + 1 / 2 }";
    assert_eq!(run(program, &on).json(), json!({"values": ["1/2", "1", "3/2", "2"]}));
    assert_eq!(
        run(program, &[&on[..], &["--last"]].concat()).json(),
        json!({"values": ["3/2", "2"]})
    );
}

#[test]
fn values_follow_the_order_of_the_file() {
    let events = r#"{"events": [{"device": 4, "sees": [1]}, {"device": 4, "sees": []}, {"device": 9000000, "sees": []}]}"#;
    let counter = "rep(0) { (n) => n + 1 }";
    assert_eq!(run(counter, &["--on", events]).json()["values"], json!(["2", "1", "1"]));
    assert_eq!(run(counter, &["--on", events, "--last"]).json()["values"], json!(["2", "1"]));
}

#[test]
fn a_run_that_stops_gives_the_values_before() {
    let ran = run("head(mux(uid() < 2, Cons(7, Nil), Nil))", &["--on", "line:3"]);
    let Value::Object(error) = &ran.json()["error"] else { panic!("{ran:?}") };
    assert_eq!((ran.status, &ran.json()["values"]), (1, &json!(["7", "7"])));
    assert_eq!([&error["code"], &error["event"]], [&json!("undefined"), &json!(2)]);
}

#[rstest]
#[case::value("sns-x()", "sns-x=Pair(3/2, \"a\")", ["Pair(3/2, \"a\")"; 2])]
#[case::over_uid("sns-x()", "sns-x=uid() = 1", ["False", "True"])]
#[case::function("def ten() { 10 } sns-fun()()", "sns-fun=() => ten() + uid()", ["10", "11"])]
#[case::closure_over_uid("sns-fun()()", "sns-fun=let u = uid() in () => u * 2", ["0", "2"])]
#[case::unread("1", "sns-num=True", ["1"; 2])]
fn sensors_are_set_by_flags(
    #[case] program: &str,
    #[case] setting: &str,
    #[case] values: [&str; 2],
) {
    assert_eq!(
        run(program, &["--on", "line:2", "--rounds", "1", "--sensor", setting]).json(),
        json!({"values": values})
    );
}

#[rstest]
#[case::missing("sns-bool()", &[], "missing-reading", "--sensor 'sns-bool=uid() = 0'")]
#[case::wrong_type("sns-num()", &["--sensor", "sns-num=True"], "bad-reading", "]: `sns-num` cannot read `True`: expected")]
#[case::two_types("sns-x()", &["--on", r#"{"events": [{"device": 0, "sees": [], "sensors": {"sns-x": 1}}, {"device": 1, "sees": [], "sensors": {"sns-x": true}}]}"#], "bad-reading", "events[1].sensors.sns-x")]
#[case::fractional_pick("pick-hood(nbr{1})", &["--sensor", "pick=0.5"], "bad-reading", "whole number")]
#[case::no_trace("1", &["--engine", "network", "--on", r#"{"events": [{"device": 0, "sees": []}]}"#], "unsupported", "traces")]
#[case::other_language("1", &["--engine", "annotated"], "usage", "denotational")]
fn a_wrong_call_is_explained(
    #[case] program: &str,
    #[case] flags: &[&str],
    #[case] code: &str,
    #[case] says: &str,
) {
    let ran = run(program, flags);
    assert_eq!((ran.status, &ran.json()["error"]["code"]), (2, &json!(code)));
    assert!(ran.stderr.contains(says), "{ran:?}");
}
