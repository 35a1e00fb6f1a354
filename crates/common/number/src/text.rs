//! Reading and writing numbers.

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

use crate::{Num, Repr, big};

/// Past this, a power of ten would take too long to work out.
const MOST_EXPONENT: u64 = 1_000_000;

/// A table shows a number as it is up to this many characters, and otherwise this many digits.
const SHORT_LENGTH: usize = 12;
const SHORT_DIGITS: usize = 7;

/// Data may have `+1`, `.5` or `5.`, which no program may. This spells them as a program would.
pub fn in_full(text: &str) -> Cow<'_, str> {
    let text = text.trim().trim_start_matches('+');
    let Some((whole, rest)) = text.split_once('.') else { return text.into() };
    let has_fraction = rest.starts_with(|it: char| it.is_ascii_digit());
    match (whole.ends_with(|it: char| it.is_ascii_digit()), has_fraction) {
        (false, true) => format!("{whole}0.{rest}").into(),
        (true, false) => format!("{whole}.0{rest}").into(),
        _ => text.into(),
    }
}

impl Num {
    /// About how long the number that `text` spells is, to be checked against a limit before it is read.
    pub fn least_bits(text: &str) -> u64 {
        let exponents = text.split('/').filter_map(|part| split_exponent(part.trim()));
        let zeros = exponents.map(|(_, exponent)| exponent.unsigned_abs());
        zeros.fold(text.len() as u64, u64::saturating_add).saturating_sub(40).saturating_mul(10) / 3
    }

    /// Reads `-2.5`, `1e-3`, `7/2`, `infinity`, `-infinity` or `nan`, exactly. The caller bounds
    /// [`Num::least_bits`].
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
        let Some(big) = self.to_big().filter(|big| !big.is_integer() && self.as_float().is_none())
        else {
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

    /// For people: a long fraction as a decimal of a few digits, after `≈` unless it is exact.
    /// Nothing for a number that is short or whole.
    pub fn short(&self) -> Option<String> {
        let is_long = self.allocated_bits() > 0 || self.to_string().len() > SHORT_LENGTH;
        if !is_long || self.is_whole() {
            return None;
        }
        // A float's exponent has a limit, so most of a very long one is taken out first.
        let big = self.to_big()?;
        let zeros = (big.numer().bits() as i64 - big.denom().bits() as i64) / 500 * 150;
        let float = (self / &Num::parse(&format!("1e{zeros}"))?).to_f64();
        let whole_digits = float.abs().log10() as usize + 1;
        let is_plain = zeros == 0 && (1e-5..1e15).contains(&float.abs());
        let digits = if is_plain { SHORT_DIGITS.max(whole_digits + 1) } else { SHORT_DIGITS };
        let rounded = format!("{float:.0$e}", digits - 1);
        let (mantissa, exponent) = split_exponent(&rounded)?;
        let text = match is_plain {
            true => rounded.parse::<f64>().ok()?.to_string(),
            false => format!("{}e{}", mantissa.parse::<f64>().ok()?, exponent + zeros),
        };
        Some(if Num::parse(&text)? == *self { text } else { format!("≈{text}") })
    }
}

fn parse_signed(text: &str) -> Option<Num> {
    match text.strip_prefix('-') {
        Some(magnitude) => parse_scaled(magnitude).map(|number| -&number),
        None => parse_scaled(text),
    }
}

/// An exponent too long for a word counts as the largest.
fn split_exponent(text: &str) -> Option<(&str, i64)> {
    let (digits, exponent) = text.split_once(['e', 'E'])?;
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_number = digits.ends_with(|last: char| last.is_ascii_digit()) && is_digits(magnitude);
    is_number.then(|| (digits, exponent.parse().unwrap_or(i64::MAX)))
}

fn parse_scaled(text: &str) -> Option<Num> {
    let Some((digits, exponent)) = split_exponent(text) else { return parse_unsigned(text) };
    let zeros = Some(exponent.unsigned_abs()).filter(|zeros| *zeros <= MOST_EXPONENT)?;
    let scale = Num::from(BigRational::from_integer(BigInt::from(10).pow(zeros)));
    parse_unsigned(digits).map(|it| if exponent < 0 { &it / &scale } else { &it * &scale })
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn parse_unsigned(text: &str) -> Option<Num> {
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
            Repr::Float(float) => write!(out, "{float}"),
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
