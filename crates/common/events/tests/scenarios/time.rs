//! Times, positions and draws.

use rstest::rstest;
use semcheck_events::{Options, Rng, Scenario, Shape, arbitrary};
use semcheck_inputs::{Reads, Senses};

use crate::{read, structure};

/// All that a program could read of each event's clock, chance and place.
fn sensed(scenario: &Scenario) -> Vec<String> {
    let events = structure(scenario).events().map(|(_, it)| {
        format!("{} {} {} {:?}", it.now(), it.has_time(), it.random(), it.inputs.position)
    });
    events.collect()
}

#[test]
fn a_saved_scenario_replays_under_any_seed() {
    let reseeded = Options { seed: 99, ..Options::default() };
    for case in 0..100 {
        let (rng, shape) = (&mut Rng::for_case(3, case), &Shape::default());
        let whole: Scenario = match case % 2 {
            0 => arbitrary::trace(rng, shape, &[]).into(),
            _ => arbitrary::structure(rng, shape, &[]).into(),
        };
        for scenario in whole.simpler().iter().step_by(7).chain([&whole]) {
            let saved = scenario.to_json(Reads::ALL).to_string();
            assert_eq!(sensed(&Scenario::open(&saved, &reseeded).unwrap()), sensed(scenario));
        }
    }
}

#[test]
fn what_a_program_does_not_read_is_not_saved() {
    let line =
        Scenario::open("line:1", &Options { rounds: Some(1), ..Options::default() }).unwrap();
    let saved = |reads| structure(&line).to_json(reads).to_string();
    assert_eq!(saved(Reads::NONE), r#"[{"device":0,"sees":[]}]"#);
    assert_eq!(
        saved(Reads { time: true, ..Reads::NONE }),
        r#"[{"device":0,"sees":[],"time":"0"}]"#
    );
    assert!(!line.to_json(Reads::NONE).to_string().contains("position"));
}

#[test]
fn the_past_of_an_event_keeps_what_it_sensed() {
    let line = Scenario::open("line:4", &Options { seed: 5, ..Options::default() }).unwrap();
    let past = Scenario::from(structure(&line).past(8));
    assert!(past.len() < 9);
    assert_eq!(sensed(&past).last(), sensed(&line).get(8));
}

#[rstest]
#[case(r#""time": 2}, {"device": 1, "sees": [0], "time": 1"#, "time-goes-back", "events[1].time")]
#[case(
    r#""time": 2}, {"device": 1, "sees": [0]}, {"device": 2, "sees": [1], "time": 2.5"#,
    "time-goes-back",
    "events[2].time"
)]
#[case(r#""time": "infinity""#, "bad-number", "events[0].time")]
#[case(r#""position": [0, "nan"]"#, "bad-number", "events[0].position[1]")]
fn bad_times_and_positions(#[case] rest: &str, #[case] code: &str, #[case] place: &str) {
    let refusal = read(&format!(r#"{{"events": [{{"device": 0, "sees": [], {rest}}}]}}"#));
    let diagnostic = refusal.unwrap_err().diagnostic;
    assert_eq!(diagnostic.code, code);
    assert!(diagnostic.message.starts_with(place), "{}", diagnostic.message);
}
