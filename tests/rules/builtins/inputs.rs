use rstest::rstest;
use semcheck_events::{Options, Scenario, Schedule};
use semcheck_tests::device::{run, scenario};
use semcheck_tests::{claim, claim_failure};
use semcheck_values::FaultKind;

use crate::is_ill_typed;

/// Device 0 fires at 1, 3/2 and 4, and has rebooted by the last. Device 1 fires at 1 and 2.
const TIMED: &str = r#"{"events": [
    {"device": 0, "sees": [], "time": 1},
    {"device": 1, "sees": [0], "time": 1},
    {"device": 0, "sees": [0, 1], "time": 1.5},
    {"device": 1, "sees": [0, 1], "time": 2},
    {"device": 0, "sees": [3], "time": 4}]}"#;

const UNTIMED: &str = r#"{"events": [
    {"device": 0, "sees": []},
    {"device": 1, "sees": [0]},
    {"device": 0, "sees": [0, 1]},
    {"device": 2, "sees": [], "time": 5},
    {"device": 1, "sees": [1, 3]}]}"#;

fn values(program: &str, place: &str) -> String {
    run(program, &scenario(place, 2)).all_values()
}

#[test]
fn b_local_hood() {
    let _claim = claim("B-LOCAL-HOOD");
    assert_eq!(values("local-hood(nbr{uid() + 5})", "line:2"), "5; 6; 5; 6");
    assert_eq!(values("share(1) { (x) => local-hood(x) * 2 }", "line:2"), "2; 2; 4; 4");
}

#[test]
fn b_local_hood_needs_a_field() {
    let _claim = claim_failure("B-LOCAL-HOOD", "the argument is not a field");
    assert!(run("local-hood(1)", &scenario("line:1", 1)).fault.is_some_and(is_ill_typed));
}

#[rstest]
#[case("now()", "line:2", "0; 0; 1; 1")]
#[case("dt()", "line:2", "0; 0; 1; 1")]
#[case("now()", TIMED, "1; 1; 3/2; 2; 4")]
#[case("dt()", TIMED, "0; 0; 1/2; 1; 0")]
#[case("now()", UNTIMED, "0; 1; 2; 5; 6")]
#[case("dt()", UNTIMED, "0; 0; 2; 0; 5")]
#[case::whichever_branch("if (now() > 1) { dt() } else { 9 }", TIMED, "9; 9; 1/2; 1; 0")]
#[case::with_no_past("local-hood(map-hood(dt)) + 0 * now()", TIMED, "0; 0; 1/2; 1; 0")]
fn b_time(#[case] program: &str, #[case] place: &str, #[case] expected: &str) {
    let _claim = claim("B-TIME");
    assert_eq!(values(program, place), expected);
}

#[rstest]
#[case("nbr-lag()", "line:2", "{0: 0}; {0: 0, 1: 0}; {0: 0, 1: 1}; {0: 0, 1: 0}")]
#[case("nbr-lag()", TIMED, "{0: 0}; {0: 0, 1: 0}; {0: 0, 1: 1/2}; {0: 1, 1: 0}; {0: 0, 1: 2}")]
#[case::restricted("if (now() > 1) { sum-hood(nbr-lag()) } else { 9 }", TIMED, "9; 9; 0; 0; 2")]
fn b_nbr_lag(#[case] program: &str, #[case] place: &str, #[case] expected: &str) {
    let _claim = claim("B-NBR-LAG");
    assert_eq!(values(program, place), expected);
}

#[test]
fn in_lock_step_every_message_is_a_round_old() {
    let options = Options { rounds: Some(2), schedule: Schedule::Lockstep, ..Options::default() };
    let ran = run("sum-hood(nbr-lag())", &Scenario::open("line:3", &options).unwrap());
    assert_eq!(ran.all_values(), "0; 0; 0; 1; 2; 1");
}

#[test]
fn b_random_is_the_sensor_if_there_is_one() {
    let _claim = claim("B-RANDOM");
    let events = r#"{"events": [{"device": 0, "sees": [], "sensors": {"random": 0.25}}]}"#;
    assert_eq!(values("random()", events), "1/4");
}

#[test]
fn b_random_draws_once_for_each_event() {
    let _claim = claim("B-RANDOM");
    let under = |seed, program| {
        let options = Options { rounds: Some(100), seed, ..Options::default() };
        run(program, &Scenario::open("line:10", &options).unwrap()).values
    };
    let in_range = "random() = random() and 0 <= random() and random() < 1";
    assert!(under(0, in_range).iter().all(|value| value == "True"));
    let draws: std::collections::BTreeSet<_> =
        [0, 1].iter().flat_map(|&it| under(it, "random()")).collect();
    assert_eq!(draws.len(), 2000);
    // Five standard deviations.
    let heads = under(0, "random() < 0.5").iter().filter(|value| *value == "True").count();
    assert!((420..580).contains(&heads), "{heads}");
}

#[rstest]
fn b_random_needs_a_reading_below_one(#[values("1", "-0.5", "true")] reading: &str) {
    let _claim = claim_failure("B-RANDOM", "the reading is outside [0, 1)");
    let event = format!(r#"{{"device": 0, "sees": [], "sensors": {{"random": {reading}}}}}"#);
    let ran = run("random()", &scenario(&format!(r#"{{"events": [{event}]}}"#), 0));
    assert!(ran.fault.is_some_and(is_ill_typed));
}

#[rstest]
#[case("grid:2x2", "Pair(1, 1)")]
#[case("ring:6", "Pair(1/2, -34641/40000)")]
#[case(r#"{"events": [{"device": 0, "sees": [], "position": ["1/3", -2]}]}"#, "Pair(1/3, -2)")]
#[case(
    r#"{"world": {"range": 1, "duration": 3, "devices": [{"at": [1, 0], "velocity": [0, 0.25]}]}}"#,
    "Pair(1, 1/2)"
)]
fn b_position(#[case] place: &str, #[case] last: &str) {
    let _claim = claim("B-POSITION");
    assert_eq!(run("position()", &scenario(place, 1)).last_value(), last);
}

#[test]
fn b_position_needs_one() {
    let _claim = claim_failure("B-POSITION", "there is no position");
    let ran = run("position()", &scenario("complete:2", 1));
    assert_eq!(ran.fault, Some(FaultKind::MissingPosition));
}
