//! The words of a refusal, and the text that it points at.

use rstest::rstest;
use semcheck_diagnostics::{Diagnostic, Limit, Limits};
use semcheck_events::{Options, Scenario};

use crate::{read, readings};

fn words(text: &str) -> String {
    read(text).unwrap_err().diagnostic.render(None, false)
}

#[rstest]
#[case("(events: [], timeout: 1)", "belongs beside `steps`")]
#[case("(events: [(device: 0, sees: [1])])", "numbered 0 to 0")]
#[case(r#"{"events": [{"device": -1, "sees": []}]}"#, "a whole number from 0")]
#[case(r#"{"steps": [{"Env": {"links": 3}}]}"#, "expected a map")]
#[case(r#"{"world": {"range": 1, "devices": [{"at": 3}]}}"#, "a list of two items")]
#[case("(world: (range: 1, delay: -1, devices: []))", "not negative")]
#[case("(world: (range: 1, delay: infinity, devices: []))", "a finite number")]
#[case("(world: (range: 1, devices: [(path: {0: (0, 0)}, wander: 1)]))", "with a path has no")]
#[case("(world: (range: 1, devices: [(path: {0: (0, 0)}, velocity: (1, 0))]))", "with a path has")]
fn a_refusal_says(#[case] text: &str, #[case] says: &str) {
    assert!(words(text).contains(says), "{}", words(text));
}

/// Each event sees the next, and the last sees event 1, so event 0 is not on the cycle.
#[rstest]
#[case(2, "1, 2, 1")]
#[case(9, "1, 2, 3, 4, 5, 6, 7, 8, 9, 1")]
#[case(12, "1, 2, 3, 4, ..., 10, 11, 12, 1")]
fn a_cycle_is_listed_by_its_ends(#[case] last: u32, #[case] listed: &str) {
    let events = (0..=last).map(|id| format!("(device: {id}, sees: [{}]),", id % last + 1));
    let refusal = read(&format!("(events: [{}])", events.collect::<String>())).unwrap_err();
    assert_eq!(refusal.diagnostic.message.rsplit(": ").next(), Some(listed));
}

#[rstest]
#[case("grid:4", None, "needs a width and a height")]
#[case("line:3", Some(vec![7]), "the devices are 0 to 2")]
#[case("complete:10", None, "10 devices, 90 links and 50 events")]
fn a_refusal_of_a_stock_network_says(
    #[case] name: &str,
    #[case] fire: Option<Vec<u32>>,
    #[case] says: &str,
) {
    let limits = Limits::default().with(Limit::Events, 20);
    let refusal = Scenario::open(name, &Options { fire, limits, ..Options::default() });
    assert!(refusal.unwrap_err().diagnostic.render(None, false).contains(says));
}

#[test]
fn a_json_file_that_is_no_scenario_is_marked() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("three.json"), "3").unwrap();
    let options = Options { folder: folder.path().into(), ..Options::default() };
    let refusal = Scenario::open("three.json", &options).unwrap_err().diagnostic;
    assert_eq!((refusal.code, refusal.places.len()), ("scenario-shape", 1));
}

#[rstest]
#[case::after_comments(r#"/* " */ (events: [/**/(device: 0, sees: [], sensors: {"a": 7})])"#)]
#[case::after_an_attribute(
    r#"#![enable(implicit_some)] (events: [(device: 0, sees: [], sensors: {"a": 7})])"#
)]
#[case::inside_names(
    r#"Scenario(events: Some([Event(device: 0, sees: [], sensors: Some({"a": 7}))]))"#
)]
#[case::inside_a_step(
    r#"(steps: [Env(links: {0: []}, sensors: {0: {"a": 7}}), Fire(device: 0, time: 0)])"#
)]
#[case::inside_double_brackets(
    r#"(steps: [Env((links: {0: []}, sensors: {0: {"a": 7}})), Fire((device: 0, time: 0))])"#
)]
#[case::after_a_raw_string(
    r###"(events: [(device: 0, sees: [], sensors: {"b": r##"}"#}"##,"a": 7})])"###
)]
fn a_reading_is_found_in_its_file(#[case] text: &str) {
    let scenario = read(text).unwrap();
    let refusal = scenario.refuse(&scenario.readings()[0].2, Diagnostic::error("code", "no"));
    assert_eq!(refusal.source.unwrap().slice(refusal.diagnostic.span().unwrap()), r#""a": 7"#);
}

#[test]
fn what_is_inside_a_raw_string_is_left_as_written() {
    let text = r##"(events: [(device: 0, sees: [], sensors: {r"a": r#"Pair("1e3", True)"#})])"##;
    assert_eq!(readings(&read(text).unwrap(), "a"), r#"Pair("1e3", True)"#);
}
