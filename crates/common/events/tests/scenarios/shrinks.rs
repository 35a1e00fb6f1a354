//! Each kind of cut is among a scenario's shrinks.

use rstest::rstest;

use crate::{read, structure};

fn events(list: &str) -> String {
    format!("(events: [{list}])")
}

#[rstest]
#[case::a_past(
    "(device: 0, sees: []), (device: 0, sees: []), (device: 0, sees: [0]), (device: 0, sees: [])",
    "(device: 0, sees: []), (device: 0, sees: [0])"
)]
#[case::as_if_an_event_had_not_happened(
    "(device: 0, sees: [], sensors: {a: 1}), (device: 0, sees: [0]), (device: 1, sees: [1])",
    "(device: 0, sees: [], sensors: {a: 1}), (device: 1, sees: [0])"
)]
#[case::a_link(
    "(device: 0, sees: []), (device: 1, sees: [0]), (device: 2, sees: [0, 1])",
    "(device: 0, sees: []), (device: 1, sees: [0]), (device: 2, sees: [0])"
)]
#[case::half_a_gap_between_ids("(device: 8, sees: [])", "(device: 4, sees: [])")]
#[case::the_ranges_to_one_device(
    "(device: 0, sees: [], ranges: {1: 2, 2: 3, 3: 4})",
    "(device: 0, sees: [], ranges: {1: 2, 3: 4})"
)]
#[case::one_reading_everywhere(
    "(device: 0, sees: [], sensors: {a: 1, b: 5}), (device: 0, sees: [], sensors: {a: 2, b: 5})",
    "(device: 0, sees: [], sensors: {a: 2, b: 5}), (device: 0, sees: [], sensors: {a: 2, b: 5})"
)]
fn a_structure_shrinks_to(#[case] whole: &str, #[case] smaller: &str) {
    let [whole, smaller] = [whole, smaller].map(|list| read(&events(list)).unwrap());
    // An event keeps its draw, whatever its new number.
    let saved = |scenario: &semcheck_events::Scenario| {
        structure(scenario).to_json(semcheck_inputs::Reads::NONE)
    };
    assert!(whole.shrinks().iter().any(|shrunk| saved(shrunk) == saved(&smaller)));
}

/// A letter is an environment that reads it, and a digit is a firing at that time.
fn steps(marks: &str) -> String {
    let step = |mark: char| match mark {
        '0'..='9' => format!("Fire(device: 0, time: {mark}),"),
        _ => format!(r#"Env(links: {{0: []}}, sensors: {{0: {{"a": "{mark}"}}}}),"#),
    };
    format!("(steps: [{}])", marks.chars().map(step).collect::<String>())
}

#[rstest]
#[case::a_half("a1234567", "a123")]
#[case::one_step("a1234567", "a124567")]
#[case::a_half_but_for_its_last_environment("a1b23456", "b3456")]
#[case::plain_times("a359", "a012")]
fn a_trace_shrinks_to(#[case] whole: &str, #[case] smaller: &str) {
    let [whole, smaller] = [whole, smaller].map(|marks| read(&steps(marks)).unwrap());
    assert!(whole.shrinks().iter().any(|shrunk| shrunk.trace() == smaller.trace()));
}
