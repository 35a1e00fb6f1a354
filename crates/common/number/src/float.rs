//! 64-bit floats, as a form of number and as the arithmetic of a whole run.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::float::FloatCore;

use crate::{Num, Repr};

/// What `--numbers` chooses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbers {
    #[default]
    Exact,
    /// Each literal, input and result is rounded to the nearest float.
    Float,
}

impl Numbers {
    pub const ALL: [Numbers; 2] = [Numbers::Exact, Numbers::Float];

    pub fn name(self) -> &'static str {
        match self {
            Numbers::Exact => "exact",
            Numbers::Float => "float",
        }
    }

    pub fn named(name: &str) -> Option<Numbers> {
        Numbers::ALL.into_iter().find(|it| it.name() == name)
    }

    /// [B-FLOAT]
    #[inline]
    pub fn round(self, number: Num) -> Num {
        match self {
            Numbers::Exact => number,
            Numbers::Float => Num::float(number.to_f64()),
        }
    }
}

impl Num {
    /// A number that prints as its shortest decimal. Arithmetic with it rounds, and gives another.
    #[inline]
    pub fn float(float: f64) -> Num {
        match float {
            // Adding 0 turns -0 into the one zero.
            _ if float.is_finite() => Num(Repr::Float(float + 0.0)),
            _ if float.is_nan() => Num::NAN,
            _ => Num::infinity_of_sign(float > 0.0),
        }
    }

    /// The fraction that `float` stands for.
    pub(crate) fn exactly(float: f64) -> Num {
        if float.is_finite() { fraction(float).into() } else { Num::float(float) }
    }

    /// Its value, if it is finite and was made by [`Num::float`].
    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        if let Repr::Float(float) = self.0 { Some(float) } else { None }
    }

    /// Both as floats, if either is one.
    #[inline]
    pub(crate) fn floats_with(&self, other: &Num) -> Option<(f64, f64)> {
        self.as_float().or(other.as_float()).map(|_| (self.to_f64(), other.to_f64()))
    }
}

/// A finite float, in lowest terms.
pub(crate) fn fraction(float: f64) -> BigRational {
    let (mantissa, exponent, sign) = float.integer_decode();
    if mantissa == 0 {
        return BigRational::default();
    }
    let twos = mantissa.trailing_zeros();
    let odd = BigInt::from((mantissa >> twos) as i64 * i64::from(sign));
    let exponent = i32::from(exponent) + twos as i32;
    BigRational::new_raw(odd << exponent.max(0), BigInt::from(1) << (-exponent).max(0))
}
