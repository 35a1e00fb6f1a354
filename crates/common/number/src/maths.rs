//! Mathematics beyond the four operations.

use crate::{Num, Repr};

impl Num {
    pub fn abs(&self) -> Num {
        if *self < Num::ZERO { -self } else { self.clone() }
    }

    /// A number that is not finite is its own floor.
    pub fn floor(&self) -> Num {
        match &self.0 {
            Repr::Small(small) => small.numer().div_euclid(*small.denom()).into(),
            Repr::Big(big) => big.floor().into(),
            Repr::Float(float) => Num::float(float.floor()),
            _ => self.clone(),
        }
    }

    pub fn ceil(&self) -> Num {
        -&(-self).floor()
    }

    /// `self - divisor * floor(self / divisor)`; `nan` if the divisor is 0 or either is not finite.
    pub fn remainder(&self, divisor: &Num) -> Num {
        if !(self.is_finite() && divisor.is_finite()) || *divisor == Num::ZERO {
            return Num::NAN;
        }
        let Some((a, b)) = self.floats_with(divisor) else {
            return self - &(divisor * &(self / divisor).floor());
        };
        // `%` is exact, so the result is rounded once, and not at each step of the formula.
        let rest = a % b;
        Num::float(if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest })
    }

    pub fn sqrt(&self) -> Num {
        self.through(libm::sqrt)
    }

    pub fn exp(&self) -> Num {
        self.through(libm::exp)
    }

    /// To the base e.
    pub fn log(&self) -> Num {
        self.through(libm::log)
    }

    pub fn sin(&self) -> Num {
        self.through(libm::sin)
    }

    pub fn cos(&self) -> Num {
        self.through(libm::cos)
    }

    pub fn pow(&self, exponent: &Num) -> Num {
        self.through(|base| libm::pow(base, exponent.to_f64()))
    }

    /// The angle of the point whose coordinates are `x` and then this.
    pub fn atan2(&self, x: &Num) -> Num {
        self.through(|y| libm::atan2(y, x.to_f64()))
    }

    /// `libm` gives the same bits on every machine, which the standard library does not promise.
    fn through(&self, function: impl Fn(f64) -> f64) -> Num {
        let result = function(self.to_f64());
        if self.as_float().is_some() { Num::float(result) } else { Num::exactly(result) }
    }
}
