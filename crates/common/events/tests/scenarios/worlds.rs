use rstest::rstest;
use semcheck_events::{Scenario, Step};
use semcheck_number::Num;

use crate::{outline, read, readings, structure};

pub fn world(settings: &str) -> Scenario {
    read(&format!("(world: ({settings}))")).unwrap()
}

#[rstest]
#[case::range_is_inclusive(
    "range: 0.5, duration: 1, devices: [(at: (0, 0)), (at: (0.3, 0.4)), (at: (0.9, 0.4))]",
    "0[] 1[0] 2[]"
)]
#[case::periods_and_phases(
    "range: 1, duration: 3, devices: [(at: (0, 0), phase: 0.5), (id: 7, at: (0, 1), period: 2)]",
    "7[] 0[0] 0[1,0] 7[2,0] 0[2,3]"
)]
#[case::a_reboot_between_two_firings(
    "range: 1, duration: 3, devices: [(at: (0, 0), on: [(0, 1.2), (1.4, infinity)])]",
    "0[] 0[0] 0[]"
)]
#[case::no_firing_while_off(
    "range: 1, duration: 9, devices: [(at: (0, 0), on: [(1, 3)])]",
    "0[] 0[0]"
)]
#[case::messages_last_two_periods(
    "range: 1, duration: 4, devices: [(at: (0, 0), on: [(0, 1)]), (at: (0, 1))]",
    "0[] 1[0] 1[0,1] 1[0,2] 1[3]"
)]
#[case::or_for_ever(
    "range: 1, duration: 4, timeout: infinity, devices: [(at: (0, 0), on: [(0, 1)]), (at: (0, 1))]",
    "0[] 1[0] 1[0,1] 1[0,2] 1[0,3]"
)]
#[case::all_lost(
    "range: 1, duration: 2, loss: 1, devices: [(count: 2, at: (0, 0))]",
    "0[] 1[] 0[0] 1[1]"
)]
#[case::positions_wait_for_the_tick(
    "range: 1, duration: 3, tick: 2, devices: [(at: (0, 0)), (at: (2, 0), velocity: (-1, 0))]",
    "0[] 1[] 0[0] 1[1] 0[2] 1[4,3]"
)]
fn the_events_of_a_world(#[case] settings: &str, #[case] events: &str) {
    let world = world(settings);
    assert_eq!(outline(structure(&world)), events);
    assert_eq!(world.len(), structure(&world).len());
}

#[test]
fn a_reading_holds_from_its_time_and_a_device_overrides_the_world() {
    let world = world(
        r#"range: 1, duration: 4, sensors: {"sns-x": {1: 5}},
           devices: [(at: [0, 0], sensors: {"sns-x": {3: "() => 1", 1.5: 6}})]"#,
    );
    assert_eq!(readings(&world, "sns-x"), "- 5 6 () => 1");
}

#[test]
fn a_neighbour_that_has_left_keeps_its_last_distance() {
    let world =
        world("range: 3, duration: 3, devices: [(at: (0, 0)), (at: (2.5, 0), velocity: (1, 0))]");
    let event = structure(&world).event(4);
    assert_eq!((event.sees, event.inputs.range_to(1)), (&[2, 1][..], Num::ratio(5, 2)));
}

#[rstest]
#[case(0, [1.0, 1.0])]
#[case(3, [3.0, 0.0])]
#[case(4, [5.0, -1.0])]
#[case(9, [5.0, -1.0])]
fn a_path_is_straight_between_its_points(#[case] time: i64, #[case] position: [f64; 2]) {
    let world = world("range: 1, devices: [(path: {4: (5, -1), 2: (1, 1)})]");
    assert_eq!(world.position(0, &time.into()), Some(position));
}

#[test]
fn wanderers_keep_their_speed_and_stay_inside() {
    let world = world("range: 1, devices: [(count: 5, within: ((10, 0), (110, 30)), wander: 1)]");
    for device in 0..5 {
        let at = |time: i64| world.position(device, &time.into()).unwrap();
        assert!(
            (0..500).map(at).all(|[x, y]| (10.0..=110.0).contains(&x) && (0.0..=30.0).contains(&y))
        );
        let strides: Vec<f64> = (0..500)
            .map(|time| (at(time + 1)[0] - at(time)[0]).hypot(at(time + 1)[1] - at(time)[1]))
            .collect();
        assert!(strides.iter().all(|&stride| stride < 1.0001));
        assert!(strides.iter().sum::<f64>() > 470.0);
    }
}

#[test]
fn chance_comes_from_the_seed() {
    let steps = |seed: u32| -> Vec<Step> {
        let crowd = r#"(count: 20, within: ((0, 0), (5, 5)), phase: "random")"#;
        world(&format!("range: 2, seed: {seed}, loss: 0.5, devices: [{crowd}]"))
            .trace()
            .unwrap()
            .steps()
            .collect()
    };
    assert_eq!(steps(1), steps(1));
    assert_ne!(steps(1), steps(2));
}

#[test]
fn about_the_stated_share_of_messages_is_lost() {
    let world = world(
        "range: 1, duration: 2000, timeout: 0, loss: 0.25, devices: [(count: 2, at: (0, 0))]",
    );
    let heard = structure(&world).events().filter(|(_, event)| !event.sees.is_empty()).count();
    assert!((1420..1580).contains(&heard), "{heard} of 2000 arrived");
}
