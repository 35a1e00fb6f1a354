//! Exact rationals with `infinity`, `-infinity` and `nan`, and floats for the runs that ask for them.
//!
//! Internal to semcheck: no stable API.

mod arithmetic;
mod big;
mod float;
mod gcd;
mod maths;
mod small;
mod text;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::{BigRational, Rational64};
use num_traits::{Signed, ToPrimitive};

pub use float::Numbers;
pub use small::Small;
pub use text::in_full;

/// A number of the calculus. Its order is total: `nan` equals itself and is above `infinity`.
#[derive(Clone)]
pub struct Num(Repr);

#[derive(Clone)]
enum Repr {
    NegativeInfinity,
    /// Held without allocation, and **not always in lowest terms**. The denominator is positive,
    /// and the numerator is never `i64::MIN`, so negation cannot overflow.
    Small(Rational64),
    /// In lowest terms, and too long to be small.
    Big(Arc<BigRational>),
    /// Finite, and never -0. It equals the fraction that it stands for.
    Float(f64),
    Infinity,
    Nan,
}

impl Num {
    pub const ZERO: Num = Num(Repr::Small(Rational64::new_raw(0, 1)));
    pub const ONE: Num = Num(Repr::Small(Rational64::new_raw(1, 1)));
    pub const INFINITY: Num = Num(Repr::Infinity);
    pub const NEGATIVE_INFINITY: Num = Num(Repr::NegativeInfinity);
    pub const NAN: Num = Num(Repr::Nan);

    pub fn ratio(numerator: i64, denominator: i64) -> Num {
        &Num::from(numerator) / &Num::from(denominator)
    }

    /// A measured quantity, such as a distance, rounded to six decimals and exact from then on.
    #[inline]
    pub fn rounded(measure: f64) -> Num {
        let millionths = measure * 1e6;
        if millionths.abs() < 9e18 {
            // This is `f64::round`, without its call into the C library.
            let whole = millionths as i64;
            let nearest = whole + (2.0 * (millionths - whole as f64)) as i64;
            return Num(Repr::Small(Rational64::new_raw(nearest, 1_000_000)));
        }
        Num::exactly(measure)
    }

    /// The shortest decimal that reads back as `float`.
    pub fn from_float(float: f64) -> Num {
        Num::parse(&float.to_string()).unwrap_or_else(|| Num::rounded(float))
    }

    fn infinity_of_sign(positive: bool) -> Num {
        if positive { Num::INFINITY } else { Num::NEGATIVE_INFINITY }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        matches!(self.0, Repr::Small(_) | Repr::Big(_) | Repr::Float(_))
    }

    pub fn is_whole(&self) -> bool {
        match &self.0 {
            Repr::Small(_) => self.to_i64().is_some(),
            Repr::Big(big) => big.is_integer(),
            Repr::Float(float) => float.fract() == 0.0,
            _ => false,
        }
    }

    /// The number as an `i64`, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Repr::Small(small) if small.numer() % small.denom() == 0 => Some(small.to_integer()),
            Repr::Float(float) => Num::exactly(*float).to_i64(),
            _ => None,
        }
    }

    /// The nearest float, and never -0.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::NegativeInfinity => f64::NEG_INFINITY,
            Repr::Small(small) => Small(*small).to_f64(),
            Repr::Big(big) => big.to_f64().unwrap_or(f64::NAN) + 0.0,
            Repr::Float(float) => *float,
            Repr::Infinity => f64::INFINITY,
            Repr::Nan => f64::NAN,
        }
    }

    /// The remainder in `0..size` of a whole number.
    pub fn modulo(&self, size: usize) -> Option<usize> {
        use num_integer::Integer;
        match self.to_i64() {
            Some(whole) => whole.checked_rem_euclid(size as i64).map(|rest| rest as usize),
            None if self.is_whole() && size > 0 => {
                self.to_big()?.numer().mod_floor(&size.into()).to_usize()
            }
            None => None,
        }
    }

    /// The length of its numerator and denominator together; 0 if it needs no allocation.
    #[inline]
    pub fn allocated_bits(&self) -> u64 {
        match &self.0 {
            Repr::Big(big) => big.numer().bits() + big.denom().bits(),
            _ => 0,
        }
    }

    /// In lowest terms.
    fn to_big(&self) -> Option<Cow<'_, BigRational>> {
        match &self.0 {
            Repr::Small(small) => {
                let (numerator, denominator) = small.reduced().into_raw();
                Some(Cow::Owned(BigRational::new_raw(numerator.into(), denominator.into())))
            }
            Repr::Big(big) => Some(Cow::Borrowed(big)),
            Repr::Float(float) => Some(Cow::Owned(float::fraction(*float))),
            _ => None,
        }
    }

    /// How it compares with zero; nothing for `nan`.
    fn sign(&self) -> Option<Ordering> {
        match &self.0 {
            Repr::NegativeInfinity => Some(Ordering::Less),
            Repr::Small(small) => Some(small.numer().cmp(&0)),
            Repr::Big(big) if big.is_negative() => Some(Ordering::Less),
            Repr::Big(_) | Repr::Infinity => Some(Ordering::Greater),
            Repr::Float(float) => float.partial_cmp(&0.0),
            Repr::Nan => None,
        }
    }

    fn compare_any(&self, other: &Num) -> Ordering {
        if !(self.is_finite() && other.is_finite()) {
            return self.rank().cmp(&other.rank());
        }
        self.to_big().zip(other.to_big()).map_or(Ordering::Equal, |(a, b)| big::compare(&a, &b))
    }

    #[inline]
    fn rank(&self) -> u8 {
        match self.0 {
            Repr::NegativeInfinity => 0,
            Repr::Small(_) | Repr::Big(_) | Repr::Float(_) => 1,
            Repr::Infinity => 2,
            Repr::Nan => 3,
        }
    }
}

impl From<i64> for Num {
    #[inline]
    fn from(whole: i64) -> Num {
        match whole {
            i64::MIN => BigRational::from_integer(BigInt::from(whole)).into(),
            _ => Num(Repr::Small(Rational64::new_raw(whole, 1))),
        }
    }
}

impl From<BigRational> for Num {
    fn from(big: BigRational) -> Num {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(numerator), Some(denominator)) if numerator != i64::MIN => {
                Num(Repr::Small(Rational64::new_raw(numerator, denominator)))
            }
            _ => Num(Repr::Big(Arc::new(big))),
        }
    }
}

impl Ord for Num {
    #[inline]
    fn cmp(&self, other: &Num) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => Small(*a).cmp(&Small(*b)),
            (Repr::Float(a), Repr::Float(b)) => a.total_cmp(b),
            _ => self.compare_any(other),
        }
    }
}

impl PartialEq for Num {
    #[inline]
    fn eq(&self, other: &Num) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => Small(*a) == Small(*b),
            (Repr::Big(a), Repr::Big(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Repr::Float(_), _) | (_, Repr::Float(_)) => self.cmp(other).is_eq(),
            _ => !self.is_finite() && self.rank() == other.rank(),
        }
    }
}

impl Eq for Num {}

impl Hash for Num {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(small) => small.reduced().into_raw().hash(state),
            Repr::Big(big) => (big.numer(), big.denom()).hash(state),
            Repr::Float(float) => Num::exactly(*float).hash(state),
            _ => self.rank().hash(state),
        }
    }
}

impl PartialOrd for Num {
    #[inline]
    fn partial_cmp(&self, other: &Num) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
