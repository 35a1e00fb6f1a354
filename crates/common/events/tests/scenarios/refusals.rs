use rstest::rstest;

use crate::read;

/// The code, the place that starts the message, and the text under the caret.
fn refusal(text: &str) -> (&'static str, String, String) {
    let refusal = read(text).expect_err("the scenario is refused");
    let (diagnostic, source) = (refusal.diagnostic, refusal.source.unwrap());
    assert!(diagnostic.render(Some(&source), false).contains(diagnostic.code));
    let place = diagnostic.message.split_once(": ").map_or("", |(place, _)| place);
    (diagnostic.code, place.into(), source.slice(diagnostic.span().unwrap_or_default()).into())
}

#[rstest]
#[case("(device: 0, sees: [1]), (device: 1, sees: [0])", "cycle", "[1].sees[0]", "0")]
#[case("(device: 0, sees: [0])", "cycle", "[0].sees[0]", "0")]
#[case("(device: 0, sees: []), (device: 1, sees: [0, 2])", "dangling-index", "[1].sees[1]", "2")]
#[case(
    "(device: 0, sees: []), (device: 0, sees: [0]), (device: 1, sees: [0, 1])",
    "two-neighbours",
    "[2].sees[1]",
    "1"
)]
#[case("(device: 0, sees: []), (device: 1, sees: [0, 0])", "two-neighbours", "[1].sees[1]", "0")]
#[case(
    "(device: 0, sees: []), (device: 0, sees: [0]), (device: 0, sees: [0])",
    "two-successors",
    "[2].sees[0]",
    "0"
)]
#[case("(device: 0, sees: [], sensor: {})", "scenario-shape", "[0].sensor", "sensor: {}")]
#[case("(device: 0)", "scenario-shape", "[0]", "(device: 0)")]
#[case("(device: -1, sees: [])", "scenario-shape", "[0].device", "device: -1")]
#[case("(device: 4294967296, sees: [])", "scenario-shape", "[0].device", "device: 4294967296")]
#[case("(device: 0, sees: [0.5])", "scenario-shape", "[0].sees[0]", "0.5")]
#[case(
    r#"(device: 0, sees: [], sensors: {"a": [1]})"#,
    "scenario-shape",
    "[0].sensors.a",
    r#""a": [1]"#
)]
#[case(r#"(device: 0, sees: [], ranges: {1: 2, "1": 3})"#, "duplicate-key", "[0].ranges.1", "1: 2")]
#[case("(device: 0, sees: [], ranges: {1: -2})", "bad-number", "[0].ranges.1", "1: -2")]
#[case("(device: 0, sees: [], ranges: {1: nan})", "bad-number", "[0].ranges.1", "1: nan")]
#[case(r#"(device: 0, sees: [], ranges: {1: "far"})"#, "bad-number", "[0].ranges.1", r#"1: "far""#)]
#[case(
    "(device: 0, sees: [], ranges: {1: 1e999999999})",
    "limit-number",
    "[0].ranges.1",
    "1: 1e999999999"
)]
fn bad_events(#[case] events: &str, #[case] code: &str, #[case] place: &str, #[case] marked: &str) {
    assert_eq!(
        refusal(&format!("(events: [{events}])")),
        (code, format!("events{place}"), marked.into())
    );
}

#[rstest]
#[case(r#"{"Fire": {"device": 2, "time": 5}}"#, "absent-device", "Fire.device", r#""device": 2"#)]
#[case(r#"{"Fire": {"device": 0, "time": 4.5}}"#, "time-goes-back", "Fire.time", r#""time": 4.5"#)]
#[case(
    r#"{"Fire": {"device": 0, "time": "infinity"}}"#,
    "bad-number",
    "Fire.time",
    r#""time": "infinity""#
)]
#[case(r#"{"Fire": {"device": 0, "when": 6}}"#, "scenario-shape", "Fire.when", r#""when": 6"#)]
#[case(r#"{"Env": {"links": {"0": [0, 3]}}}"#, "absent-device", "Env.links.0[1]", "3")]
#[case(r#"{"Env": {"links": {"0": [], "0": []}}}"#, "duplicate-key", "Env.links.0", r#""0": []"#)]
#[case(
    r#"{"Env": {"links": {}, "sensors": {"1": {}}}}"#,
    "absent-device",
    "Env.sensors.1",
    r#""1": {}"#
)]
#[case(
    r#"{"Env": {"links": {"0": []}, "ranges": {"0": {"1": -1}}}}"#,
    "bad-number",
    "Env.ranges.0.1",
    r#""1": -1"#
)]
fn bad_steps(#[case] step: &str, #[case] code: &str, #[case] place: &str, #[case] marked: &str) {
    let start = r#"{"Env": {"links": {"0": []}}}, {"Fire": {"device": 0, "time": 5}}"#;
    let text = format!(r#"{{"steps": [{start}, {step}]}}"#);
    assert_eq!(refusal(&text), (code, format!("steps[2].{place}"), marked.into()));
}

#[rstest]
#[case("(at: (0, 0), period: 0)", "bad-number", "[0].period")]
#[case("(at: (0, 1e300))", "bad-number", "[0].at[1]")]
#[case("(at: (0, 0, 0))", "scenario-shape", "[0].at")]
#[case("(period: 1)", "scenario-shape", "[0]")]
#[case("(at: (0, 0), wander: 1)", "scenario-shape", "[0].wander")]
#[case("(path: {})", "scenario-shape", "[0].path")]
#[case(r#"(path: {1: (0, 0), "2/2": (1, 1)})"#, "duplicate-key", "[0].path.2/2")]
#[case("(at: (0, 0), on: [(0, 2), (1, 3)])", "time-goes-back", "[0].on[1]")]
#[case("(count: 3, at: (0, 0)), (id: 2, at: (0, 0))", "duplicate-key", "[1]")]
fn bad_devices(#[case] devices: &str, #[case] code: &str, #[case] place: &str) {
    let (found, at, _) = refusal(&format!("(world: (range: 1, devices: [{devices}]))"));
    assert_eq!((found, at), (code, format!("world.devices{place}")));
}

#[rstest]
#[case("", "no-events")]
#[case("// nothing", "no-events")]
#[case(r#"{"events": []}"#, "no-events")]
#[case("(steps: [Env(links: {0: []})])", "no-events")]
#[case("(world: (range: 1, devices: []))", "no-events")]
#[case("{}", "scenario-shape")]
#[case("(events: [], steps: [])", "scenario-shape")]
#[case("(events: [], timeout: 1)", "scenario-shape")]
#[case("(steps: [], timeout: -1)", "bad-number")]
#[case("(steps: [Frie(device: 0, time: 0)])", "scenario-shape")]
#[case(r#"{"events": [], "events": []}"#, "duplicate-key")]
#[case("(events: [(device: 0, device: 1, sees: [])])", "duplicate-key")]
#[case("{“events”: []}", "scenario-syntax")]
#[case(r#"{"events": [{"device": 0, "sees": []}]} ]"#, "scenario-syntax")]
#[case("(events: [(device: 0, sees: [])", "scenario-syntax")]
#[case("(world: (range: 1, devices: [(count: 4000000000, at: (0, 0))]))", "limit-memory")]
#[case("(world: (range: 1, devices: [(count: 30000, at: (0, 0))]))", "limit-memory")]
#[case("(world: (range: 1, duration: 1e40, devices: [(at: (0, 0))]))", "limit-events")]
#[case("(world: (range: 1, period: 1e-9, duration: 1, devices: [(at: (0, 0))]))", "limit-events")]
#[case("(world: (range: 1, tick: 1e-20, loss: 0.5, devices: [(at: (0, 0))]))", "bad-number")]
fn bad_files(#[case] text: &str, #[case] code: &str) {
    assert_eq!(refusal(text).0, code);
}

#[rstest]
#[case(r#"{"evnets": []}"#, "events")]
#[case("(events: [(device: 0, sees: [], range: {})])", "ranges")]
#[case("(steps: [fire(device: 0, time: 0)])", "Fire")]
fn a_misspelt_key_gets_a_near_one(#[case] text: &str, #[case] near: &str) {
    assert_eq!(read(text).unwrap_err().diagnostic.helps, [format!("did you mean `{near}`?")]);
}

#[rstest]
#[case("{“events”: []}", "straight double quotes")]
#[case("{ // the events\n}", "no comments")]
#[case(r#"{"timeout": Infinity}"#, r#""infinity""#)]
#[case("```json\n{}\n```", "Markdown")]
fn a_common_slip_gets_a_hint(#[case] text: &str, #[case] hint: &str) {
    assert!(read(text).unwrap_err().diagnostic.helps[0].contains(hint));
}

#[test]
fn a_syntax_error_has_its_line_and_column() {
    let refusal = read("{\"events\": [\n  {\"device\"; 0}]}").unwrap_err();
    let start = refusal.diagnostic.span().unwrap().start;
    assert_eq!(refusal.source.unwrap().line_and_column(start), (2, 12));
}

#[rstest]
fn deep_brackets_are_refused(
    #[values(r#"{"events": "#, "(events: [(sensors: {\"a\": ")] start: &str,
    #[values("[", "(")] bracket: &str,
) {
    assert!(refusal(&format!("{start}{}", bracket.repeat(100_000))).0.starts_with("scenario-"));
}
