//! The four operations: exact on rationals, and as in IEEE 754 on the rest.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Num, Repr, Small, big};

impl Add for &Num {
    type Output = Num;

    #[inline]
    fn add(self, other: &Num) -> Num {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => Small(*a).sum(Small(*b)),
            _ => self.add_any(other),
        }
    }
}

impl Mul for &Num {
    type Output = Num;

    #[inline]
    fn mul(self, other: &Num) -> Num {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => Small(*a).product(Small(*b)),
            _ => self.multiply_any(other),
        }
    }
}

impl Neg for &Num {
    type Output = Num;

    #[inline]
    fn neg(self) -> Num {
        match &self.0 {
            Repr::NegativeInfinity => Num::INFINITY,
            Repr::Small(small) => Num(Repr::Small(-small)),
            Repr::Big(big) => (-&**big).into(),
            Repr::Float(float) => Num::float(-float),
            Repr::Infinity => Num::NEGATIVE_INFINITY,
            Repr::Nan => Num::NAN,
        }
    }
}

impl Sub for &Num {
    type Output = Num;

    #[inline]
    fn sub(self, other: &Num) -> Num {
        self.add(&-other)
    }
}

impl Div for &Num {
    type Output = Num;

    fn div(self, other: &Num) -> Num {
        match self.floats_with(other) {
            Some((a, b)) => Num::float(a / b),
            None => self.mul(&other.reciprocal()),
        }
    }
}

impl Num {
    fn add_any(&self, other: &Num) -> Num {
        if let Some((a, b)) = self.floats_with(other) {
            return Num::float(a + b);
        }
        match (self.is_finite(), other.is_finite()) {
            (true, true) => {
                self.to_big().zip(other.to_big()).map_or(Num::NAN, |(a, b)| big::add(&a, &b).into())
            }
            (true, false) => other.clone(),
            (false, true) => self.clone(),
            (false, false) if self == other => self.clone(),
            (false, false) => Num::NAN,
        }
    }

    fn multiply_any(&self, other: &Num) -> Num {
        if let Some((a, b)) = self.floats_with(other) {
            return Num::float(a * b);
        }
        if self.is_finite() && other.is_finite() {
            let both = self.to_big().zip(other.to_big());
            return both.map_or(Num::NAN, |(a, b)| big::multiply(&a, &b).into());
        }
        match (self.sign(), other.sign()) {
            (None | Some(Ordering::Equal), _) | (_, None | Some(Ordering::Equal)) => Num::NAN,
            (a, b) => Num::infinity_of_sign(a == b),
        }
    }

    /// There is one zero, and it counts as positive: `x / 0` has the sign of `x`.
    fn reciprocal(&self) -> Num {
        match &self.0 {
            Repr::Small(small) if *small.numer() == 0 => Num::INFINITY,
            Repr::Small(small) => Num(Repr::Small(small.recip())),
            Repr::Big(big) => big.recip().into(),
            Repr::Float(float) => Num::float(float.recip()),
            Repr::Infinity | Repr::NegativeInfinity => Num::ZERO,
            Repr::Nan => Num::NAN,
        }
    }
}
