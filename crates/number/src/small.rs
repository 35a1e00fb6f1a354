//! Arithmetic on fractions of two machine words.
//!
//! A result is reduced only when it would not fit otherwise. Distances all have the denominator
//! 1,000,000, so adding two of them is one machine addition, where lowest terms would cost a gcd.

use std::cmp::Ordering;

use num_rational::{BigRational, Ratio, Rational64};

use crate::{Num, Repr};

#[inline]
pub(crate) fn add(a: &Rational64, b: &Rational64) -> Num {
    let (coarse, fine) = if a.denom() <= b.denom() { (a, b) } else { (b, a) };
    let scale = match (*coarse.denom(), *fine.denom()) {
        (coarse, fine) if coarse == fine => 1,
        (1, fine) => fine,
        (coarse, fine) if fine % coarse == 0 => fine / coarse,
        (coarse, fine) => return fraction(cross(a, b) + cross(b, a), product(coarse, fine)),
    };
    fraction(product(*coarse.numer(), scale) + i128::from(*fine.numer()), (*fine.denom()).into())
}

#[inline]
pub(crate) fn multiply(a: &Rational64, b: &Rational64) -> Num {
    fraction(product(*a.numer(), *b.numer()), product(*a.denom(), *b.denom()))
}

#[inline]
pub(crate) fn compare(a: &Rational64, b: &Rational64) -> Ordering {
    cross(a, b).cmp(&cross(b, a))
}

#[inline]
fn cross(a: &Rational64, b: &Rational64) -> i128 {
    product(*a.numer(), *b.denom())
}

#[inline]
fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// The denominator must be positive.
#[inline]
fn fraction(numerator: i128, denominator: i128) -> Num {
    Num::small(numerator, denominator).unwrap_or_else(|| reduced(numerator, denominator))
}

#[cold]
fn reduced(numerator: i128, denominator: i128) -> Num {
    let (numerator, denominator) = Ratio::new(numerator, denominator).into_raw();
    Num::small(numerator, denominator)
        .unwrap_or_else(|| BigRational::new_raw(numerator.into(), denominator.into()).into())
}

impl Num {
    #[inline]
    fn small(numerator: i128, denominator: i128) -> Option<Num> {
        let numerator = i64::try_from(numerator).ok().filter(|&numerator| numerator != i64::MIN)?;
        Some(Num(Repr::Small(Rational64::new_raw(numerator, denominator.try_into().ok()?))))
    }
}
