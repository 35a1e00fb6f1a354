use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use rstest::rstest;
use semcheck_events::arbitrary::{self, every_structure};
use semcheck_events::{Coherence, Rng, Scenario, Shape, Structure};
use semcheck_inputs::{Name, Reading, Reads};

use crate::{outline, read, readings, structure};

fn sensor_choices() -> Vec<(Name, Vec<Reading>)> {
    vec![("sns-x".into(), vec![Reading::Data(1.into()), Reading::Text("() => 2".into())])]
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Writing it out and reading it back puts it through every check that a user's file gets.
fn assert_valid(scenario: &Scenario) {
    // A structure saves its draws as readings.
    let reads = Reads { random: scenario.trace().is_some(), ..Reads::ALL };
    let reread = read(&scenario.to_json(reads).to_string()).unwrap();
    let parts = |scenario| -> Vec<_> {
        let events = structure(scenario).events();
        events.map(|(_, it)| (it.device, it.sees, it.inputs, it.when().time)).collect()
    };
    assert_eq!((parts(&reread), reread.trace()), (parts(scenario), scenario.trace()));
    assert!(!readings(scenario, "sns-x").contains('-'));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn traces_are_valid_and_meet_the_coherence_condition(trace in arbitrary::traces(Shape::default(), &sensor_choices())) {
        let scenario = Scenario::from(trace.clone());
        assert_valid(&scenario);
        prop_assert_eq!(structure(&scenario), &Coherence::of(&trace).structure());
    }

    #[test]
    fn structures_are_valid_and_within_their_shape(events in arbitrary::structures(Shape { devices: 3, events: 9 }, &sensor_choices())) {
        prop_assert!(events.len() <= 9 && events.devices().len() <= 3);
        assert_valid(&events.into());
    }
}

#[rstest]
fn shrinks_are_valid_and_come_to_an_end(
    #[values(0, 1, 2, 3, 4, 5)] seed: u64,
    #[values(true, false)] as_trace: bool,
) {
    let (rng, shape) = (&mut Rng::new(seed), Shape { devices: 4, events: 8 });
    let mut scenario: Scenario = if as_trace {
        arbitrary::trace(rng, &shape, &sensor_choices()).into()
    } else {
        arbitrary::structure(rng, &shape, &sensor_choices()).into()
    };
    scenario.shrinks().iter().for_each(assert_valid);
    // The last candidate is the most timid, so this is about the longest chain that there is.
    for _ in 0..500 {
        let Some(smaller) = scenario.shrinks().pop() else { break };
        scenario = smaller;
    }
    assert_eq!((outline(structure(&scenario)).as_str(), scenario.shrinks().len()), ("0[]", 0));
}

#[test]
fn a_failure_shrinks_to_the_least_that_shows_it() {
    let hears_another = |events: &Structure| {
        events
            .events()
            .any(|(id, event)| event.sees.len() > usize::from(events.previous(id).is_some()))
    };
    let outcome = TestRunner::new(seeded(50)).run(
        &arbitrary::structures(Shape::default(), &sensor_choices()),
        |events| {
            prop_assert!(!hears_another(&events));
            Ok(())
        },
    );
    let Err(TestError::Fail(_, least)) = outcome else { panic!("some event hears another device") };
    assert!(["0[] 1[0]", "1[] 0[0]"].contains(&outline(&least).as_str()));
    assert!(
        least.event(0).inputs == least.event(1).inputs && least.event(0).inputs.ranges.is_empty()
    );
}

#[test]
fn the_hard_cases_all_turn_up() {
    let generate = |index| {
        arbitrary::structure(&mut Rng::for_case(0, index), &Shape::default(), &sensor_choices())
    };
    let all: Vec<Structure> = (0..500).map(generate).collect();
    let share = |holds: &dyn Fn(&Structure, u32) -> bool| {
        let events = all.iter().flat_map(|it| (0..it.len() as u32).map(move |id| (it, id)));
        events.clone().filter(|&(it, id)| holds(it, id)).count() as f64 / events.count() as f64
    };
    let hears =
        |it: &Structure, id| it.event(id).sees.iter().any(|&seen| it.device(seen) != it.device(id));
    let restarts = |it: &Structure, id| {
        it.previous(id).is_none() && (0..id).any(|other| it.device(other) == it.device(id))
    };
    let out_of_order = |it: &Structure, id| {
        let older = |before: &u32| {
            it.event(id)
                .sees
                .iter()
                .any(|now| it.device(*now) == it.device(*before) && now < before)
        };
        it.previous(id).is_some_and(|previous| it.event(previous).sees.iter().any(older))
    };
    let reading_changes = |it: &Structure, id| {
        it.previous(id).is_some_and(|previous| {
            it.event(previous).inputs.sensors != it.event(id).inputs.sensors
        })
    };
    assert!(share(&hears) > 0.6);
    assert!(
        share(&restarts) > 0.04 && share(&reading_changes) > 0.04 && share(&out_of_order) > 0.01
    );
    assert!(share(&|it, id| it.device(id) > 4) > 0.04);
}

#[test]
fn every_small_structure_is_listed() {
    let listed = |devices, events| -> Vec<String> {
        every_structure(&Shape { devices, events }, &[]).map(|it| outline(&it)).collect()
    };
    // One device: each event starts a chain, or continues one that has not been continued.
    assert_eq!(listed(1, 3).len(), 1 + 2 + 5);
    let pairs = ["0[] 0[]", "0[] 0[0]", "0[] 1[]", "0[] 1[0]", "1[] 0[0]", "1[] 1[]", "1[] 1[0]"];
    assert_eq!(listed(2, 2), [&["0[]", "1[]"][..], &pairs].concat());
    let with_readings: Vec<_> =
        every_structure(&Shape { devices: 2, events: 2 }, &sensor_choices()).collect();
    assert_eq!(with_readings.len(), 2 * 2 + 7 * 4);
    with_readings.into_iter().for_each(|it| assert_valid(&it.into()));
}
