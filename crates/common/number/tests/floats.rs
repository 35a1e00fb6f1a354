//! Floats among the exact numbers, exponents, and numbers for people.

use std::hash::{BuildHasher, RandomState};

use rstest::rstest;
use semcheck_number::{Num, Numbers};

fn number(text: &str) -> Num {
    Num::parse(text).unwrap()
}

#[test]
fn a_float_is_the_fraction_that_it_stands_for() {
    let (tenth, fraction) = (Num::float(0.1), number("3602879701896397/36028797018963968"));
    assert!(tenth == fraction && tenth > number("0.1"));
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(&tenth), hasher.hash_one(&fraction));
    assert_eq!(Num::float(-0.0).to_string(), "0");
}

/// Halfway between two floats, and just off it, with parts that no float holds.
#[rstest]
#[case("9007199254740993", "9007199254740992")]
#[case("9007199254740995", "9007199254740996")]
#[case("27021597764222980/3", "9007199254740994")]
#[case("1e309", "infinity")]
#[case("-1e-400", "0")]
fn rounding_is_to_the_nearest(#[case] exact: &str, #[case] float: &str) {
    assert_eq!(Numbers::Float.round(number(exact)).to_string(), float);
}

#[test]
fn the_least_float_is_not_lost() {
    assert_eq!(Numbers::Float.round(number("3e-324")).to_f64().to_bits(), 1);
}

#[test]
fn an_exponent_counts_towards_the_length() {
    assert!(Num::least_bits("1/1e-99999") > 300_000 && Num::least_bits("1e9") == 0);
    assert!(Num::least_bits("1e99999999999999999999999") > 1 << 60);
    for text in ["1e", "e1", "1e1.5", "infinitye1", "1.e1", "1e99999999999"] {
        assert_eq!(Num::parse(text), None, "{text}");
    }
}

#[rstest]
#[case("22/7", None)]
#[case("1e30", None)]
#[case("nan", None)]
#[case("707107/500000", Some("1.414214"))]
#[case("-2000000/3000001", Some("≈-0.6666664"))]
#[case("1234567891/1000", Some("≈1234567.9"))]
#[case("1/3000000000000", Some("≈3.333333e-13"))]
#[case("1e20/3", Some("≈3.333333e19"))]
#[case("1/3e400", Some("≈3.333333e-401"))]
#[case("-1e400/3", Some("≈-3.333333e399"))]
fn long_fractions_are_shortened(#[case] exact: &str, #[case] short: Option<&str>) {
    assert_eq!(number(exact).short().as_deref(), short);
}
