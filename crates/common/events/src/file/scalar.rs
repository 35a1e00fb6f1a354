//! The numbers, readings and maps that every form of file has.

use std::fmt::Display;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_inputs::{Datum, Inputs, Name, Reading};
use semcheck_number::{Num, in_full};

use super::model::{Entries, Id, Pair, Scalar};
use crate::refusal::Flaw;

/// Which numbers will do.
#[derive(Clone, Copy)]
pub enum Bound {
    Finite,
    /// `infinity` included.
    NotNegative,
    FiniteNotNegative,
    Positive,
    Probability,
}

impl Bound {
    fn check(self, number: &Num) -> Result<(), &'static str> {
        let finite = number.is_finite();
        let (holds, wanted) = match self {
            Bound::Finite => (finite, "a finite number"),
            Bound::NotNegative => {
                ((Num::ZERO..=Num::INFINITY).contains(number), "a number that is not negative")
            }
            Bound::FiniteNotNegative => {
                (finite && *number >= Num::ZERO, "a finite number that is not negative")
            }
            Bound::Positive => (finite && *number > Num::ZERO, "a finite number above 0"),
            Bound::Probability => ((Num::ZERO..=Num::ONE).contains(number), "a number from 0 to 1"),
        };
        if holds { Ok(()) } else { Err(wanted) }
    }
}

pub struct Reader<'a> {
    pub limits: &'a Limits,
    /// A long file repeats a few readings, and parsing one is slow.
    readings: FxHashMap<Name, Reading>,
    no_inputs: Arc<Inputs>,
}

impl Reader<'_> {
    pub fn new(limits: &Limits) -> Reader<'_> {
        Reader { limits, readings: FxHashMap::default(), no_inputs: Arc::default() }
    }

    pub fn number(&self, text: &Scalar, bound: Bound, place: impl Display) -> Result<Num, Flaw> {
        let number = self.exact(&text.0).map_err(|flaw| flaw.within(&place))?;
        let checked =
            number.ok_or("a number").and_then(|number| bound.check(&number).map(|()| number));
        checked.map_err(|wanted| {
            let found = &text.0[..text.0.floor_char_boundary(40)];
            Flaw::new(
                "bad-number",
                place.to_string(),
                format!("expected {wanted}, found `{found}`"),
            )
        })
    }

    pub fn position(&self, Pair(x, y): &Pair) -> Result<[Num; 2], Flaw> {
        Ok([self.number(x, Bound::Finite, "[0]")?, self.number(y, Bound::Finite, "[1]")?])
    }

    /// A number of the language. An exponent after a fraction scales the whole of it.
    fn exact(&self, text: &str) -> Result<Option<Num>, Flaw> {
        let text = &*in_full(text);
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let numeric = digits.bytes().all(|byte| byte.is_ascii_digit() || b"-./ ".contains(&byte));
        let (true, Ok(exponent)) = (numeric, exponent.parse::<i64>()) else {
            return Ok(matches!(text, "infinity" | "-infinity" | "nan")
                .then(|| Num::parse(text))
                .flatten());
        };
        let decimals = exponent.unsigned_abs().saturating_add(digits.len() as u64);
        self.limits.check(Limit::NumberBits, decimals.saturating_mul(3))?;
        if exponent == 0 {
            return Ok(Num::parse(digits));
        }
        let scale = Num::parse(&format!("1e{exponent}"));
        Ok(Num::parse(digits).zip(scale).map(|(number, scale)| &number * &scale))
    }

    pub fn reading(&mut self, text: &Scalar) -> Result<Reading, Flaw> {
        if let Some(number) = self.exact(&text.0)? {
            return Ok(Reading::Data(Datum::Num(number)));
        }
        let known = self.readings.entry(text.0.clone());
        Ok(known.or_insert_with(|| Reading::parse(&text.0, self.limits)).clone())
    }

    /// `place` gives the place of the part called `sensors` or `ranges`.
    pub fn inputs(
        &mut self,
        sensors: Option<&Entries<Scalar, Scalar>>,
        ranges: Option<&Entries<Id, Scalar>>,
        position: Option<[Num; 2]>,
        place: impl Fn(&str) -> String,
    ) -> Result<Arc<Inputs>, Flaw> {
        self.limits.check_memory()?;
        let sensors = each(sensors, |name, text| Ok((name.0.clone(), self.reading(text)?)))
            .map_err(|flaw| flaw.within(place("sensors")))?;
        let ranges =
            each(ranges, |device, text| Ok((device.0, self.number(text, Bound::NotNegative, "")?)))
                .map_err(|flaw| flaw.within(place("ranges")))?;
        if sensors.is_empty() && ranges.is_empty() && position.is_none() {
            return Ok(self.no_inputs.clone());
        }
        Ok(Arc::new(Inputs { sensors: sensors.into_iter().collect(), ranges, position }))
    }
}

/// Reads the entries of a map in the order of their keys, which must differ.
pub fn each<'a, K: Ord + Display, V, T>(
    entries: Option<&'a Entries<K, V>>,
    mut read: impl FnMut(&'a K, &'a V) -> Result<T, Flaw>,
) -> Result<Vec<T>, Flaw> {
    let mut sorted: Vec<_> = entries.iter().flat_map(|entries| &entries.0).collect();
    sorted.sort_by_key(|(key, _)| key);
    if let Some([(key, _), _]) = sorted.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(Flaw::new("duplicate-key", key.to_string(), format!("`{key}` is given twice")));
    }
    sorted
        .into_iter()
        .map(|(key, value)| read(key, value).map_err(|flaw| flaw.within(key)))
        .collect()
}
