use rstest::rstest;
use semcheck_diagnostics::Diagnostic;
use semcheck_events::Priority;
use semcheck_inputs::{Reading, Sensors};

use crate::{outline, read, readings, structure};

const TRACE: &str = r#"{"timeout": 4, "steps": [
  {"Env": {"links": {"0": [1], "1": []}, "sensors": {"0": {"sns-on": "True"}}, "ranges": {"1": {"0": "3/2"}}}},
  {"Fire": {"device": 0, "time": 0}}, {"Fire": {"device": 1, "time": "1/10"}}]}"#;

#[rstest]
#[case::plain(
    r#"(timeout: 4, steps: [Env(links: {0: [1], 1: []}, sensors: {0: {"sns-on": true}}, ranges: {1: {0: 1.5}}),
       Fire(device: 0, time: 0), Fire(device: 1, time: 0.1)])"#
)]
#[case::as_serde_would_write_it(
    r#"Trace(timeout: Some(4), steps: [
       Env((links: {"0": [1], "1": []}, sensors: Some({"0": {"sns-on": "True"}}), ranges: {"1": {"0": "3/2"}})),
       Fire((device: 0, time: 0)), Fire((device: 1, time: 1e-1))])"#
)]
#[case::bare_words_comments_and_commas(
    "\u{feff}#![enable(implicit_some)]\r\n// \"é\r\n(steps: [ /* ( */\r\n\tEnv(links: {1: [1], 0: [1, 1,],}, \
     sensors: {0: {sns-on: True}}, ranges: {1: {0: 1.50}}),\r\n Fire(time: 0, device: 0), Fire(device: 1, time: .1),], timeout: 4.0,)"
)]
#[case::json_in_a_ron_file(&format!(" {TRACE}"))]
fn ron_reads_like_json(#[case] text: &str) {
    assert_eq!(read(text).unwrap().trace(), read(TRACE).unwrap().trace());
}

#[rstest]
#[case("0.1", "1/10")]
#[case("-2.50", "-5/2")]
#[case("16777217.5", "33554435/2")]
#[case("0.10000000000000000001", "10000000000000000001/100000000000000000000")]
#[case("123456789012345678901234567890", "123456789012345678901234567890")]
#[case("2.5E+30", "2500000000000000000000000000000")]
#[case("1e-3", "1/1000")]
#[case("false", "False")]
#[case(r#""-infinity""#, "-infinity")]
#[case(r#""pair(0.5, \"1e3\")""#, r#"Pair(1/2, "1e3")"#)]
#[case(r#""() => 0""#, "() => 0")]
fn readings_are_exact(#[case] written: &str, #[case] read_as: &str) {
    let json = format!(
        r#"{{"events": [{{"device": 0, "sees": [], "sensors": {{"sns-x": {written}}}}}]}}"#
    );
    let ron = format!(r#"(events: [Event(device: 0, sees: [], sensors: {{"sns-x": {written}}})])"#);
    for text in [json, ron] {
        assert_eq!(readings(&read(&text).unwrap(), "sns-x"), read_as);
    }
}

const OUT_OF_ORDER: &str = r#"(events: [
  (device: 5, sees: []),
  (device: 0, sees: [3, 0], sensors: {"sns-x": 1}),
  (device: 9, sees: [], sensors: {"sns-x": 1}),
  (device: 0, sees: [], sensors: {"sns-x": 1, "sns-y": "what"}),
])"#;

#[test]
fn events_are_sorted_with_the_start_of_the_file_first() {
    let scenario = read(OUT_OF_ORDER).unwrap();
    assert_eq!(outline(structure(&scenario)), "5[] 0[] 0[1,0] 9[]");
    assert_eq!([0, 1, 2, 3].map(|event| scenario.input_index(event)), [0, 3, 1, 2]);
    assert_eq!(scenario.devices(), [0, 5, 9]);
    assert_eq!(outline(&structure(&scenario).past(2)), "5[] 0[] 0[1,0]");
    assert_eq!(outline(&structure(&scenario).past(3)), "9[]");
}

#[test]
fn a_long_chain_listed_backwards_needs_no_deep_stack() {
    let events = (1..20_000).map(|next| format!(r#"{{"device":0,"sees":[{next}]}},"#));
    let text = format!(r#"{{"events":[{}{{"device":0,"sees":[]}}]}}"#, events.collect::<String>());
    assert_eq!(read(&text).unwrap().input_index(0), 19_999);
}

#[rstest]
#[case(OUT_OF_ORDER, 2, "events[3].sensors.sns-y", r#""sns-y": "what""#)]
#[case(TRACE, 1, "steps[0].Env.sensors.0.sns-on", r#""sns-on": "True""#)]
#[case(
    r#"(world: (range: 1, devices: [(at: (0, 0), sensors: {"sns-x": {0: 1, 0.5: 2, 1: 1}})]))"#,
    2,
    "world.devices[0].sensors.sns-x.0.5",
    "0.5: 2"
)]
fn a_reading_can_be_refused_at_its_place(
    #[case] text: &str,
    #[case] distinct: usize,
    #[case] place: &str,
    #[case] marked: &str,
) {
    let scenario = read(text).unwrap();
    let found = scenario.readings();
    assert_eq!((found.len(), found[distinct - 1].2.as_str()), (distinct, place));
    let refusal = scenario.refuse(place, Diagnostic::error("code", "no"));
    assert_eq!(refusal.diagnostic.message, format!("{place}: no"));
    assert_eq!(refusal.source.unwrap().slice(refusal.diagnostic.span().unwrap()), marked);
}

#[rstest]
fn added_readings_go_over_or_under(
    #[values(
        r#"(events: [(device: 0, sees: [], sensors: {"sns-x": 7}), (device: 1, sees: [])])"#,
        r#"(steps: [Env(links: {0: [], 1: []}, sensors: {0: {"sns-x": 7}}), Fire(device: 0, time: 0), Fire(device: 1, time: 0)])"#,
        r#"(world: (range: 1, duration: 1, devices: [(at: (0, 0), sensors: {"sns-x": 7}), (at: (0, 1))]))"#
    )]
    text: &str,
) {
    let own_id = |device: u32| {
        Sensors::from_iter([("sns-x".into(), Reading::Data(i64::from(device).into()))])
    };
    let scenario = read(text).unwrap();
    assert_eq!(readings(&scenario, "sns-x"), "7 -");
    assert_eq!(readings(&scenario.with_sensors(own_id, Priority::Over), "sns-x"), "0 1");
    assert_eq!(readings(&scenario.with_sensors(own_id, Priority::Under), "sns-x"), "7 1");
}
