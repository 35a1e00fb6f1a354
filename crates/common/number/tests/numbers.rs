//! `Num` against the table of IEEE 754, and against `BigRational`'s own arithmetic.

use std::hash::{BuildHasher, RandomState};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rstest::rstest;
use semcheck_number::Num;

fn num(text: &str) -> Num {
    Num::parse(text).unwrap()
}

fn apply(a: &Num, operator: char, b: &Num) -> Num {
    match operator {
        '+' => a + b,
        '-' => a - b,
        '*' => a * b,
        _ => a / b,
    }
}

#[rstest]
#[case("1", '/', "0", "infinity")]
#[case("-1/2", '/', "0", "-infinity")]
#[case("0", '/', "0", "nan")]
#[case("1", '/', "-0", "infinity")]
#[case("-infinity", '/', "0", "-infinity")]
#[case("-3", '/', "infinity", "0")]
#[case("infinity", '/', "infinity", "nan")]
#[case("infinity", '-', "infinity", "nan")]
#[case("infinity", '+', "infinity", "infinity")]
#[case("0", '*', "infinity", "nan")]
#[case("-100000000000000000000", '*', "infinity", "-infinity")]
#[case("100000000000000000000", '-', "infinity", "-infinity")]
#[case("100000000000000000000", '*', "0", "0")]
#[case("0.1", '+', "0.2", "3/10")]
#[case("1/3", '+', "1/6", "1/2")]
#[case("1", '/', "-2", "-1/2")]
#[case("9223372036854775807", '+', "1", "9223372036854775808")]
#[case("-9223372036854775807", '-', "1", "-9223372036854775808")]
#[case("-9223372036854775808", '/', "-1", "9223372036854775808")]
fn an_operation_gives(#[case] a: &str, #[case] op: char, #[case] b: &str, #[case] result: &str) {
    assert_eq!(apply(&num(a), op, &num(b)).to_string(), result);
}

/// These operands give results that a float holds exactly, so the processor is an oracle.
#[test]
fn every_special_case_is_as_in_ieee_754() {
    let floats = [f64::NEG_INFINITY, -2.0, -0.5, 0.0, 0.5, 2.0, f64::INFINITY, f64::NAN];
    for (a, b) in floats.into_iter().flat_map(|a| floats.map(|b| (a, b))) {
        for (operator, result) in [('+', a + b), ('-', a - b), ('*', a * b), ('/', a / b)] {
            let exact = apply(&Num::rounded(a), operator, &Num::rounded(b));
            assert_eq!(exact, Num::rounded(result), "{a} {operator} {b}");
        }
    }
}

#[test]
fn the_order_is_total_with_nan_on_top() {
    let long = "100000000000000000000";
    let rising = ["-infinity", &format!("-{long}"), "-1/3", "0", "2.5", long, "infinity", "nan"];
    let rising = rising.map(num);
    for (i, a) in rising.iter().enumerate() {
        for (j, b) in rising.iter().enumerate() {
            assert_eq!((a.cmp(b), a == b), (i.cmp(&j), i == j), "{a} and {b}");
        }
    }
}

#[test]
fn a_whole_number_is_whole_however_it_was_reached() {
    let seven = &num("3.25") + &num("3.75");
    assert!(seven.is_whole() && !num("3.25").is_whole());
    assert_eq!((seven.to_i64(), seven.modulo(4), (-&seven).modulo(4)), (Some(7), Some(3), Some(1)));
    assert_eq!(seven.to_literal().unwrap(), "7");
    assert_eq!(Num::rounded(2f64.sqrt()).to_string(), "707107/500000");
}

/// Small numbers, and those next to the powers of two at which a word or a product overflows.
fn edge() -> impl Strategy<Value = BigInt> {
    let power = prop::sample::select(vec![0, 2, 31, 32, 62, 63, 64, 127]);
    (power, -3..=3, any::<bool>()).prop_map(|(power, offset, negative)| {
        ((BigInt::from(1) << power) + offset) * if negative { -1 } else { 1 }
    })
}

fn long() -> impl Strategy<Value = BigInt> {
    let digit = prop_oneof![4 => any::<u32>(), 1 => Just(0), 1 => Just(u32::MAX)];
    prop::collection::vec(digit, 1..14).prop_map(|digits| num_bigint::BigUint::new(digits).into())
}

fn ratio(above: BigInt, below: BigInt) -> BigRational {
    BigRational::new(above, if below.is_zero() { 1.into() } else { below })
}

/// Runs the steps on both kinds of number, so that later ones meet fractions left unreduced.
fn check_chain(steps: Vec<(usize, BigRational)>) -> Result<(), TestCaseError> {
    let (mut ours, mut exact) = (Num::ONE, BigRational::from_integer(1.into()));
    let hasher = RandomState::new();
    for (operator, operand) in steps {
        let other = Num::from(operand.clone());
        prop_assert_eq!(ours.cmp(&other), exact.cmp(&operand));
        (ours, exact) = match operator {
            0 => (&ours + &other, exact + operand),
            1 => (&ours - &other, exact - operand),
            2 if !operand.is_zero() => (&ours / &other, exact / operand),
            _ => (&ours * &other, exact * operand),
        };
        let direct = Num::from(exact.clone());
        prop_assert_eq!(ours.to_string(), exact.to_string());
        prop_assert_eq!(&ours, &direct);
        prop_assert_eq!(hasher.hash_one(&ours), hasher.hash_one(&direct));
        prop_assert_eq!(ours.is_whole(), exact.is_integer());
        prop_assert_eq!(Some(ours.to_f64()), exact.to_f64());
        let fits = |part: &BigInt| part.bits() < 64;
        prop_assert_eq!(ours.allocated_bits() == 0, fits(exact.numer()) && fits(exact.denom()));
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn arithmetic_is_exact_around_the_edges_of_a_word(
        steps in prop::collection::vec((0..4usize, edge(), edge()), 1..5),
    ) {
        check_chain(steps.into_iter().map(|(op, a, b)| (op, ratio(a, b))).collect())?;
    }

    #[test]
    fn long_chains_of_small_fractions_are_exact(
        steps in prop::collection::vec((0..4usize, -12..13i32, 1..13i32), 1..50),
    ) {
        check_chain(steps.into_iter().map(|(op, a, b)| (op, ratio(a.into(), b.into()))).collect())?;
    }

    #[test]
    fn long_common_factors_cancel(a in long(), b in long(), c in long(), shared in long()) {
        let (first, second) = (ratio(a.clone(), &b * &shared), ratio(c.clone(), &a * &shared));
        let steps = [(3, first.clone()), (0, second.clone()), (1, first), (3, second)];
        check_chain(steps.into_iter().chain([(3, ratio(shared * c, b))]).collect())?;
    }

    #[test]
    fn a_literal_reads_back(digits in "-?[0-9]{1,25}(\\.[0-9]{1,25})?") {
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let scale = BigInt::from(10).pow(fraction.len() as u32);
        let exact = ratio([whole, fraction].concat().parse().unwrap(), scale);
        prop_assert_eq!(num(&digits).to_string(), exact.to_string());
        prop_assert_eq!(num(&num(&digits).to_literal().unwrap()), num(&digits));
    }
}
