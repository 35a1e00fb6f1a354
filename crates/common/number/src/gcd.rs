//! Lehmer's greatest common divisor, which takes some thirty bits off in each pass over the digits.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Several steps of Euclid's algorithm: each row gives a remainder in terms of the two numbers.
type Steps = [[i64; 2]; 2];

pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    let (larger, smaller) = if a >= b { (a, b) } else { (b, a) };
    if let Some(word) = smaller.to_u64() {
        return gcd_with_word(larger, word).into();
    }
    let (mut larger, mut smaller) = (smaller.clone(), larger % smaller);
    loop {
        (larger, smaller) = shortened(&larger, &smaller);
        match smaller.to_u64() {
            Some(word) => return gcd_with_word(&larger, word).into(),
            None => (smaller, larger) = (larger % &smaller, smaller),
        }
    }
}

fn gcd_with_word(long: &BigUint, word: u64) -> BigUint {
    match word {
        0 => long.clone(),
        1 => word.into(),
        _ => word.gcd(&(long % word).iter_u64_digits().next().unwrap_or(0)).into(),
    }
}

/// Follows Euclid's algorithm for as long as the leading bits decide its quotients.
fn shortened(larger: &BigUint, smaller: &BigUint) -> (BigUint, BigUint) {
    let (mut a, mut b) = (larger.to_u64_digits(), smaller.to_u64_digits());
    b.resize(a.len(), 0);
    while let Some(steps) = leading_bits(&a, &b).and_then(certain_steps) {
        apply(steps, &mut a, &mut b);
        while a.last() == Some(&0) {
            a.pop();
            b.pop();
        }
    }
    (from_digits(&a), from_digits(&b))
}

/// The first 62 bits of `a`, and the bits of `b` in the same places.
fn leading_bits(a: &[u64], b: &[u64]) -> Option<(i64, i64)> {
    let top = |digits: &[u64]| {
        digits.last_chunk().map(|&[low, high]| u128::from(high) << 64 | u128::from(low))
    };
    let (a, b) = (top(a)?, top(b)?);
    let shift = 128 - 62 - a.leading_zeros();
    Some(((a >> shift) as i64, (b >> shift) as i64))
}

/// A quotient is certain if it is the same whatever the bits that were left off.
fn certain_steps((mut a, mut b): (i64, i64)) -> Option<Steps> {
    let [mut upper, mut lower] = [[1, 0], [0, 1]];
    while b + lower[0] != 0 && b + lower[1] != 0 {
        let quotient = (a + upper[0]) / (b + lower[0]);
        if quotient != (a + upper[1]) / (b + lower[1]) {
            break;
        }
        (upper, lower) = (lower, [upper[0] - quotient * lower[0], upper[1] - quotient * lower[1]]);
        (a, b) = (b, a - quotient * b);
    }
    (upper[1] != 0).then_some([upper, lower])
}

fn apply(steps: Steps, a: &mut [u64], b: &mut [u64]) {
    let mut carries = [0i128; 2];
    for (a, b) in a.iter_mut().zip(b) {
        let (x, y) = (i128::from(*a), i128::from(*b));
        let sums = [0, 1].map(|row| {
            carries[row] + i128::from(steps[row][0]) * x + i128::from(steps[row][1]) * y
        });
        [*a, *b] = sums.map(|sum| sum as u64);
        carries = sums.map(|sum| sum >> 64);
    }
}

fn from_digits(digits: &[u64]) -> BigUint {
    BigUint::new(digits.iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]).collect())
}
