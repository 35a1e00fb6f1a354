use rstest::rstest;
use semcheck_events::{Options, Scenario, Schedule, Step};
use semcheck_number::Num;

use crate::{outline, structure};

fn open(name: &str, rounds: u64) -> Scenario {
    Scenario::open(name, &Options { rounds: Some(rounds), ..Options::default() }).unwrap()
}

#[rstest]
#[case("line:3", 2, "0[] 1[0] 2[1] 0[0,1] 1[3,1,2] 2[4,2]")]
#[case("complete:3", 1, "0[] 1[0] 2[0,1]")]
#[case("grid:3x2", 1, "0[] 1[0] 2[1] 3[0,1] 4[0,1,2,3] 5[1,2,4]")]
#[case("ring:4", 1, "0[] 1[0] 2[1] 3[0,2]")]
#[case("ring:2", 2, "0[] 1[0] 0[0,1] 1[2,1]")]
#[case("ring:1", 2, "0[] 0[0]")]
#[case("random:1", 2, "0[] 0[0]")]
fn devices_fire_in_order_of_id(#[case] name: &str, #[case] rounds: u64, #[case] events: &str) {
    assert_eq!(outline(structure(&open(name, rounds))), events);
}

#[test]
fn in_lock_step_a_device_hears_only_the_round_before() {
    let options = Options { rounds: Some(2), schedule: Schedule::Lockstep, ..Options::default() };
    let line = Scenario::open("line:3", &options).unwrap();
    assert_eq!(outline(structure(&line)), "0[] 1[] 2[] 0[0,1] 1[0,1,2] 2[1,2]");
    assert!(line.trace().is_none() && line.shrinks().iter().any(|it| it.len() == 1));
}

#[rstest]
fn the_links_of_a_ring_are_as_long_as_its_sides(#[values(2, 3, 7, 1000)] count: u32) {
    let ring = open(&format!("ring:{count}"), 1);
    let [[x, y], [u, v]] = [0, count - 1].map(|it| ring.position(it, &Num::ZERO).unwrap());
    assert!(((x - u).hypot(y - v) - 1.0).abs() < 1e-9);
    assert_eq!(structure(&ring).event(count - 1).inputs.range_to(0), Num::ONE);
}

#[test]
fn a_diagonal_is_rounded_to_six_decimals() {
    let grid = open("grid:3x2", 1);
    let inputs = structure(&grid).event(4).inputs;
    assert_eq!(
        [inputs.range_to(0), inputs.range_to(1)],
        [Num::ratio(1_414_214, 1_000_000), Num::ONE]
    );
    assert_eq!(grid.position(5, &Num::ZERO), Some([2.0, 1.0]));
}

#[test]
fn time_advances_by_rounds_or_by_named_firings() {
    let times = |scenario: Scenario| -> Vec<String> {
        let time = |step| {
            if let Step::Fire { device, time } = step {
                Some(format!("{device}@{time}"))
            } else {
                None
            }
        };
        scenario.trace().unwrap().steps().filter_map(time).collect()
    };
    assert_eq!(times(open("line:2", 2)), ["0@0", "1@0", "0@1", "1@1"]);
    let fire = |order: &[u32]| {
        Scenario::open("line:2", &Options { fire: Some(order.into()), ..Options::default() })
    };
    assert_eq!(times(fire(&[1, 1, 0]).unwrap()), ["1@0", "1@1", "0@2"]);
    assert_eq!(fire(&[2]).unwrap_err().diagnostic.code, "absent-device");
}

#[rstest]
fn a_random_network_is_connected_and_links_those_in_range(
    #[values(2, 7, 60)] count: u32,
    #[values(0, 1, 2)] seed: u64,
) {
    let options = Options { rounds: Some(count.into()), seed, ..Options::default() };
    let network = Scenario::open(&format!("random:{count}"), &options).unwrap();
    let events = structure(&network);
    let last = events.len() as u32 - 1;
    assert_eq!(events.past(last).devices().len(), count as usize);
    let at = |device| network.position(device, &Num::ZERO).unwrap();
    for (_, event) in events.events().rev().take(count as usize) {
        let [x, y] = at(event.device);
        let in_range = |&other: &u32| {
            (at(other)[0] - x).hypot(at(other)[1] - y) <= network.radio_range().unwrap()
        };
        assert!(event.sees.iter().map(|&seen| events.device(seen)).eq((0..count).filter(in_range)));
    }
}

#[test]
fn a_long_trace_is_not_held_whole() {
    let long = open("line:2", 20_000_000);
    assert_eq!((long.len(), long.trace().unwrap().steps().take(3).count()), (40_000_000, 3));
}

#[rstest]
#[case("grid:100000x100000", 5, "limit-events")]
#[case("complete:1000000", 5, "limit-memory")]
#[case("line:99999999999999999999999", 5, "limit-events")]
#[case("line:2", u64::MAX, "limit-events")]
#[case("line:2", 0, "no-events")]
#[case("line:0", 5, "unknown-network")]
#[case("line:-1", 5, "unknown-network")]
#[case("grid:4", 5, "unknown-network")]
#[case("star:4", 5, "unknown-network")]
#[case("no-such-file.ron", 5, "unreadable")]
fn bad_networks(#[case] name: &str, #[case] rounds: u64, #[case] code: &str) {
    let refusal =
        Scenario::open(name, &Options { rounds: Some(rounds), ..Options::default() }).unwrap_err();
    assert_eq!(refusal.diagnostic.code, code);
}
