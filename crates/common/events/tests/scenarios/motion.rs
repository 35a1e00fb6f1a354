//! Where the devices of a world are, when they fire, and how far away they seem.

use rstest::rstest;
use semcheck_events::{Point, Scenario, Step};
use semcheck_number::Num;

use crate::structure;
use crate::worlds::world;

fn at(world: &Scenario, device: u32, time: i64) -> Point {
    world.position(device, &time.into()).unwrap()
}

fn stride(world: &Scenario, device: u32, time: i64) -> Point {
    [0, 1].map(|axis| at(world, device, time + 1)[axis] - at(world, device, time)[axis])
}

fn times(world: &Scenario) -> Vec<f64> {
    let time = |step| if let Step::Fire { time, .. } = step { Some(time.to_f64()) } else { None };
    world.trace().unwrap().steps().filter_map(time).collect()
}

#[test]
fn a_world_lasts_five_of_its_periods_and_a_device_may_have_its_own() {
    let world = world("range: 1, period: 3, devices: [(id: 4, at: (0, 0), period: 4, phase: 0.5)]");
    assert_eq!(times(&world), [0.5, 4.5, 8.5, 12.5]);
    assert_eq!((world.devices(), world.world().unwrap().period(4)), (vec![4], Some(&4.into())));
}

#[test]
fn random_phases_fill_the_first_period() {
    let crowd = "(count: 50, at: (0, 0), phase: random)";
    let times = times(&world(&format!("range: 1, period: 9, duration: 9, devices: [{crowd}]")));
    assert!(times.len() == 50 && times[0] < 1.0 && times[49] > 8.0, "{times:?}");
}

#[rstest]
#[case::as_of_the_last_tick("tick: 3, devices: [(at: (0, 0), velocity: (1, 2))]", [3.0, 6.0])]
#[case::along_a_path("devices: [(path: {1: (0, 0), 9: (8, 16)})]", [3.0, 6.0])]
#[case::far_out("devices: [(at: (1000000000, 0))]", [1e9, 0.0])]
fn the_position_at_time_4_is(#[case] settings: &str, #[case] position: Point) {
    assert_eq!(at(&world(&format!("range: 1, {settings}")), 0, 4), position);
}

#[rstest]
#[case::still("(at: (0, 0))", 1)]
#[case::moving("(at: (0, 0), velocity: (1, 0))", 5)]
fn only_a_world_that_moves_is_sampled_at_each_tick(#[case] device: &str, #[case] samples: usize) {
    let world = world(&format!("range: 1, devices: [{device}]"));
    let steps = world.trace().unwrap().steps();
    assert_eq!(steps.filter(|step| matches!(step, Step::Env(_))).count(), samples);
}

fn crowd(motion: &str) -> Scenario {
    world(&format!("range: 1, devices: [(count: 20, within: ((30, 30), (330, 330)), {motion})]"))
}

#[test]
fn a_crowd_starts_inside_its_rectangle_whether_or_not_it_wanders() {
    let (still, wandering) = (crowd(""), crowd("wander: 1"));
    for (device, axis) in (0..20).flat_map(|device| [(device, 0), (device, 1)]) {
        let start = at(&still, device, 0)[axis];
        assert!((30.0..330.0).contains(&start));
        assert!((at(&wandering, device, 0)[axis] - start).abs() < 1e-9);
    }
}

#[test]
fn wanderers_set_off_at_their_speed_in_all_directions() {
    let world = crowd("wander: 0.01");
    let strides: Vec<Point> = (0..20).map(|device| stride(&world, device, 0)).collect();
    assert!(strides.iter().all(|[x, y]| (x.hypot(*y) - 0.01).abs() < 1e-9));
    for signs in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
        assert!(strides.iter().any(|stride| stride.map(f64::signum) == signs));
    }
}

/// A leg is a tenth of the width and height together, so 60. A wall changes only a stride's signs.
#[test]
fn a_wanderer_takes_a_new_heading_after_each_leg() {
    let world = crowd("wander: 1");
    let keeps_heading = |device, [a, b]: [i64; 2]| {
        (stride(&world, device, a)[0].abs() - stride(&world, device, b)[0].abs()).abs() < 1e-9
    };
    let count = |times| (0..20).filter(|&device| keeps_heading(device, times)).count();
    assert!(count([0, 59]) >= 18 && count([59, 60]) == 0);
}

/// Device 1 sends at time 0.5 and is out of range at time 1, when its message is still alive.
#[test]
fn ranges_follow_those_in_range_and_stay_for_those_that_left() {
    let world = world(
        "range: 3, timeout: 0.9, devices: [(at: (0, 0)),
           (at: (2.5, 0), velocity: (1, 0), phase: 0.5), (at: (0, 2), velocity: (0, -0.5))]",
    );
    let event = structure(&world).event(3);
    assert_eq!(event.sees, [2]);
    assert_eq!(event.inputs.ranges, [(1, Num::ratio(5, 2)), (2, Num::ratio(3, 2))]);
}
