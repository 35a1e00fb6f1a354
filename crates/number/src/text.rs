//! Reading and writing numbers.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Pow, Signed, Zero};

use crate::{Num, Repr, big};

impl Num {
    /// Reads `-2.5`, `7/2`, `infinity`, `-infinity` or `nan`, exactly. The caller bounds the length.
    pub fn parse(text: &str) -> Option<Num> {
        match text.split_once('/') {
            Some((above, below)) => {
                Some(&parse_signed(above.trim())? / &parse_signed(below.trim())?)
            }
            None => parse_signed(text),
        }
    }

    /// As a literal of the language, such as `-2.5`. A third has none.
    pub fn to_literal(&self) -> Option<String> {
        let Some(big) = self.to_big().filter(|big| !big.is_integer()) else {
            return Some(self.to_string());
        };
        let twos = big.denom().trailing_zeros()?;
        let (mut rest, mut fives) = (big.denom() >> twos, 0u64);
        while (&rest % 5u32).is_zero() {
            (rest, fives) = (rest / 5u32, fives + 1);
        }
        if !rest.is_one() {
            return None;
        }
        let places = twos.max(fives) as usize;
        let digits = (big.numer().abs() * BigInt::from(10).pow(places) / big.denom()).to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        Some(format!("{}{whole}.{fraction}", if big.is_negative() { "-" } else { "" }))
    }
}

fn parse_signed(text: &str) -> Option<Num> {
    match text.strip_prefix('-') {
        Some(magnitude) => parse_unsigned(magnitude).map(|number| -&number),
        None => parse_unsigned(text),
    }
}

fn parse_unsigned(text: &str) -> Option<Num> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = match (text, text.split_once('.')) {
        ("infinity", _) => return Some(Num::INFINITY),
        ("nan", _) => return Some(Num::NAN),
        (_, Some((whole, fraction))) if is_digits(whole) && is_digits(fraction) => {
            (whole, fraction)
        }
        (_, None) if is_digits(text) => (text, ""),
        _ => return None,
    };
    let digits = [whole, fraction].concat();
    if digits.len() <= 18 {
        return Some(Num::ratio(digits.parse().ok()?, 10i64.pow(fraction.len() as u32)));
    }
    Some(big::reduced(&digits.parse().ok()?, &BigInt::from(10).pow(fraction.len())).into())
}

impl fmt::Display for Num {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::NegativeInfinity => out.write_str("-infinity"),
            Repr::Small(small) => write!(out, "{}", small.reduced()),
            Repr::Big(big) => write!(out, "{big}"),
            Repr::Infinity => out.write_str("infinity"),
            Repr::Nan => out.write_str("nan"),
        }
    }
}

impl fmt::Debug for Num {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
