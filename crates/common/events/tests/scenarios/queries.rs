//! What a scenario tells of itself.

use semcheck_events::{Nearby, Options, Scenario, Structure, Trace};
use semcheck_number::Num;

use crate::{read, structure};

fn stock(name: &str) -> Scenario {
    Scenario::open(name, &Options { rounds: Some(2), ..Options::default() }).unwrap()
}

#[test]
fn a_scenario_is_stock_or_written() {
    let (named, written) = (stock("line:1"), read("(events: [(device: 0, sees: [])])").unwrap());
    assert_eq!([named.is_stock, written.is_stock], [true, false]);
}

#[test]
fn only_what_has_no_event_is_empty() {
    let line = stock("line:1");
    assert!(!structure(&line).is_empty() && !line.trace().unwrap().is_empty());
    assert!(Structure::default().is_empty() && Trace::new(None, Vec::new()).is_empty());
}

/// The events are `0[] 1[0] 0[0,1] 1[2,1]`.
#[test]
fn an_event_is_last_seen_by_its_latest_neighbour_or_itself() {
    assert_eq!(structure(&stock("line:2")).last_seen_at(), [2, 3, 3, 3]);
}

#[test]
fn a_random_network_moves_each_point_of_a_square_grid_by_up_to_seven_tenths() {
    let network = stock("random:9");
    let points = [0, 1, 2, 3, 4, 5, 6, 7, 8].map(|id| network.position(id, &Num::ZERO).unwrap());
    assert!(points.as_flattened().iter().all(|part| (0.0..0.7).contains(&part.fract())));
    let mut cells = points.map(|[x, y]| 3 * y as u32 + x as u32);
    assert!(!cells.is_sorted(), "the ids are shuffled");
    cells.sort();
    assert_eq!(cells, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn points_that_are_far_apart_are_never_compared() {
    let points = [[-20.0, 0.0], [-10.0, 0.0], [0.0, 10.0], [0.0, 20.0]];
    assert!(Nearby::new(&points, 1.0).most_links() <= 4);
}
