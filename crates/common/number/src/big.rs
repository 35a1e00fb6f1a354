//! Arithmetic on long fractions, which are always in lowest terms.
//!
//! `BigRational`'s own operators reduce the whole result with a binary gcd, one bit at a time.
//! These cancel beforehand, so that a long number and a short one combine in linear time.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::gcd::gcd;

pub(crate) fn add(a: &BigRational, b: &BigRational) -> BigRational {
    let shared = gcd(a.denom(), b.denom());
    let (a_rest, b_rest) = (without(a.denom(), &shared), without(b.denom(), &shared));
    let sum = a.numer() * b_rest + b.numer() * &a_rest;
    if sum.is_zero() {
        return BigRational::zero();
    }
    // Only what the denominators share can cancel.
    let common = gcd(&sum, &shared);
    BigRational::new_raw(without(&sum, &common), a_rest * without(b.denom(), &common))
}

pub(crate) fn multiply(a: &BigRational, b: &BigRational) -> BigRational {
    if a.numer() == b.numer() && a.denom() == b.denom() {
        return a.pow(2);
    }
    let (ab, ba) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    BigRational::new_raw(
        without(a.numer(), &ab) * without(b.numer(), &ba),
        without(a.denom(), &ba) * without(b.denom(), &ab),
    )
}

/// `BigRational::cmp` recurses once per term of a continued fraction, and can overflow the stack.
pub(crate) fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    if a.denom() == b.denom() {
        return a.numer().cmp(b.numer());
    }
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// The denominator must be positive.
pub(crate) fn reduced(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let common = gcd(numerator, denominator);
    BigRational::new_raw(without(numerator, &common), without(denominator, &common))
}

fn without(number: &BigInt, factor: &BigInt) -> BigInt {
    if factor.is_one() { number.clone() } else { number / factor }
}
