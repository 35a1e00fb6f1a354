//! Arithmetic on fractions of two machine words.
//!
//! A result is reduced only when it would not fit otherwise. Distances all have the denominator
//! 1,000,000, so adding two of them is one machine addition, where lowest terms would cost a gcd.

use std::cmp::Ordering;
use std::ops::Neg;

use num_rational::{BigRational, Ratio, Rational64};
use num_traits::ToPrimitive;

use crate::{Num, Repr};

/// A finite [`Num`] that needs no allocation, in a form that can be copied.
#[derive(Clone, Copy, Debug)]
pub struct Small(pub(crate) Rational64);

impl Small {
    /// The denominator must be positive, and the numerator must not be `i64::MIN`.
    #[inline]
    pub fn from_parts(numerator: i64, denominator: i64) -> Small {
        debug_assert!(denominator > 0 && numerator != i64::MIN);
        Small(Rational64::new_raw(numerator, denominator))
    }

    /// A numerator and a positive denominator, which may have a common factor.
    #[inline]
    pub fn parts(self) -> (i64, i64) {
        self.0.into_raw()
    }

    /// The nearest float.
    #[inline]
    pub fn to_f64(self) -> f64 {
        let (numerator, denominator) = self.parts();
        // Up to 53 bits both convert exactly, so only the division rounds.
        if (numerator.abs() | denominator) >> f64::MANTISSA_DIGITS == 0 {
            numerator as f64 / denominator as f64
        } else {
            self.0.to_f64().unwrap_or(f64::NAN)
        }
    }

    #[inline]
    fn checked(numerator: i64, denominator: i64) -> Option<Small> {
        (numerator != i64::MIN).then(|| Small::from_parts(numerator, denominator))
    }

    /// Nothing if the sum does not fit without being reduced; `Num` then has the answer.
    #[inline(always)]
    pub fn checked_add(self, other: Small) -> Option<Small> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        // Where one denominator divides the other, the larger will do for both.
        let (left, right) = match (b, d) {
            _ if b == d => return Small::checked(a.checked_add(c)?, b),
            (1, _) | (_, 1) => (d, b),
            _ if b < d && d % b == 0 => (d / b, 1),
            _ if d < b && b % d == 0 => (1, b / d),
            _ => (d, b),
        };
        let numerator = a.checked_mul(left)?.checked_add(c.checked_mul(right)?)?;
        Small::checked(numerator, b.checked_mul(left)?)
    }

    /// As [`Small::checked_add`].
    #[inline]
    pub fn checked_mul(self, other: Small) -> Option<Small> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Small::checked(a.checked_mul(c)?, b.checked_mul(d)?)
    }

    #[inline]
    pub(crate) fn sum(self, other: Small) -> Num {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        self.checked_add(other)
            .map_or_else(|| reduced(times(a, d) + times(c, b), times(b, d)), Num::from)
    }

    #[inline]
    pub(crate) fn product(self, other: Small) -> Num {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        self.checked_mul(other).map_or_else(|| reduced(times(a, c), times(b, d)), Num::from)
    }
}

#[inline]
fn times(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

#[cold]
fn reduced(numerator: i128, denominator: i128) -> Num {
    let (numerator, denominator) = Ratio::new(numerator, denominator).into_raw();
    let words = i64::try_from(numerator).ok().zip(i64::try_from(denominator).ok());
    match words.and_then(|(numerator, denominator)| Small::checked(numerator, denominator)) {
        Some(small) => small.into(),
        None => BigRational::new_raw(numerator.into(), denominator.into()).into(),
    }
}

impl From<Small> for Num {
    #[inline]
    fn from(small: Small) -> Num {
        Num(Repr::Small(small.0))
    }
}

impl Num {
    #[inline]
    pub fn to_small(&self) -> Option<Small> {
        if let Repr::Small(small) = self.0 { Some(Small(small)) } else { None }
    }
}

impl Neg for Small {
    type Output = Small;

    #[inline]
    fn neg(self) -> Small {
        Small(-self.0)
    }
}

impl Ord for Small {
    #[inline]
    fn cmp(&self, other: &Small) -> Ordering {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        times(a, d).cmp(&times(c, b))
    }
}

impl PartialOrd for Small {
    #[inline]
    fn partial_cmp(&self, other: &Small) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Small {
    #[inline]
    fn eq(&self, other: &Small) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Small {}
