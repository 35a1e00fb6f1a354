//! What arithmetic on random operands does not reach.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use num_bigint::BigInt;
use num_rational::BigRational;
use rstest::rstest;
use semcheck_number::{Num, Small};

const TEN_TO_THE_20: &str = "100000000000000000000";

fn num(text: &str) -> Num {
    Num::parse(text).unwrap()
}

#[rstest]
fn only_digits_make_a_number(
    #[values("", "-", "+1", "--1", "1.", ".5", "+1.5", "1.-5", "1_000000000000000000000")]
    text: &str,
) {
    assert_eq!(Num::parse(text), None);
}

/// Powers of 10 leave 3, 2, 6, 4, 5, 1 on division by 7, and 20 is 2 past a multiple of 6.
#[rstest]
#[case(TEN_TO_THE_20, 7, Some(2))]
#[case("-100000000000000000000", 7, Some(5))]
#[case(TEN_TO_THE_20, 0, None)]
#[case("3", 0, None)]
#[case("2.5", 7, None)]
#[case("infinity", 7, None)]
fn only_a_whole_number_has_a_remainder(
    #[case] number: &str,
    #[case] size: usize,
    #[case] remainder: Option<usize>,
) {
    assert_eq!(num(number).modulo(size), remainder);
}

#[test]
fn a_long_number_has_a_sign_and_a_length() {
    assert_eq!(&num(TEN_TO_THE_20) * &Num::INFINITY, Num::INFINITY);
    // 2^66 < 10^20 < 2^67, and 3 has two bits.
    assert_eq!((&num(TEN_TO_THE_20) / &num("3")).allocated_bits(), 67 + 2);
}

#[test]
fn the_least_word_can_be_negated() {
    assert_eq!(format!("{:?}", -&Num::from(i64::MIN)), "9223372036854775808");
}

#[test]
fn the_operators_follow_the_order() {
    assert!(num("1/3") < num("1/2") && Num::NAN > Num::INFINITY);
    assert!(Small::from_parts(1, 3) < Small::from_parts(1, 2));
}

#[test]
fn different_numbers_hash_apart() {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    for pair in [["1", "2"], [TEN_TO_THE_20, "100000000000000000001"], ["nan", "infinity"]] {
        let [a, b] = pair.map(|text| hasher.hash_one(num(text)));
        assert_ne!(a, b, "{pair:?}");
    }
}

#[rstest]
#[case::equal((1, 6), (1, 6), (2, 6))]
#[case::whole((2, 1), (1, 6), (13, 6))]
#[case::divides((1, 2), (1, 6), (4, 6))]
#[case::neither((1, 4), (1, 6), (10, 24))]
fn a_small_sum_takes_the_larger_denominator_if_that_will_do(
    #[case] a: (i64, i64),
    #[case] b: (i64, i64),
    #[case] sum: (i64, i64),
) {
    let [a, b] = [a, b].map(|(above, below)| Small::from_parts(above, below));
    assert_eq!([a.checked_add(b), b.checked_add(a)].map(|it| it.map(Small::parts)), [Some(sum); 2]);
}

#[test]
fn small_numbers_are_multiplied_and_negated_as_they_stand() {
    let (a, b) = (Small::from_parts(2, 3), num("3/4").to_small().unwrap());
    assert_eq!((-a).checked_mul(b).map(Small::parts), Some((-6, 12)));
    assert_eq!(num(TEN_TO_THE_20).to_small(), None);
}

/// Two steps of Euclid's algorithm on the leading bits, 3 * 2^60 + 2 and 2 * 2^60 + 2, leave 2. What
/// was left off could make that 0, so there is no third quotient to try.
#[test]
fn cancelling_stops_where_the_leading_bits_run_out() {
    let long = |times: u32| ((BigInt::from(times) << 60) + 2) << 128;
    let (below, rest): (BigInt, BigInt) = (long(3) + 6, long(2));
    let above = &below + rest;
    let exact = BigRational::new(above.clone(), below.clone());
    assert_eq!(num(&format!("{above}/{below}")).to_string(), exact.to_string());
}
