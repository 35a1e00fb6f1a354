//! Readings and ranges, as an engine looks them up.

use semcheck_diagnostics::Limits;
use semcheck_inputs::{Datum, Inputs, Reading, Sensors};
use semcheck_number::Num;

fn reading(text: &str) -> Reading {
    Reading::parse(text, &Limits::default())
}

#[test]
fn sensors_are_sorted_and_the_later_of_two_readings_wins() {
    let given = [("b", "1"), ("a", "() => 0"), ("b", "0.5")];
    let sensors: Sensors = given.iter().map(|&(name, text)| (name.into(), reading(text))).collect();
    let listed: Vec<_> = sensors.iter().map(|(name, it)| format!("{name}: {it}")).collect();
    assert_eq!(listed, ["a: () => 0", "b: 1/2"]);
    assert_eq!([sensors.get("b"), sensors.get("c")], [Some(&Num::ratio(1, 2).into()), None]);
    assert_eq!([sensors.is_empty(), Sensors::default().is_empty()], [false, true]);
}

#[test]
fn a_range_that_is_not_given_is_1() {
    let inputs = Inputs { ranges: vec![(2, 5.into()), (7, 3.into())], ..Inputs::default() };
    assert_eq!([2, 4, 7].map(|device| inputs.range_to(device)), [5, 1, 3].map(Num::from));
}

#[test]
fn only_a_number_can_be_whole() {
    assert_eq!(["4/2", "1/2", "True"].map(|text| reading(text).is_whole()), [true, false, false]);
    assert_eq!([reading("True"), reading("2")], [true.into(), Reading::Data(Datum::from(2))]);
}
