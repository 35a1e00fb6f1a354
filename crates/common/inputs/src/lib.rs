//! What a device senses at an event, in a form that depends on no program or language.
//!
//! Internal to semcheck: no stable API.

mod datum;
mod formula;
mod senses;

use std::fmt;
use std::sync::Arc;

use semcheck_diagnostics::Limits;
use semcheck_number::Num;

pub use datum::Datum;
pub use formula::{NoEvent, formula_in};
pub use senses::{RANDOM, Reads, Senses};

pub type DeviceId = u32;
pub type Name = smol_str::SmolStr;

/// σ: the readings of the sensors, the distances to other devices, and where the device is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inputs {
    pub sensors: Sensors,
    /// Sorted by device.
    pub ranges: Vec<(DeviceId, Num)>,
    pub position: Option<[Num; 2]>,
}

impl Inputs {
    /// 1 where none is given.
    #[inline]
    pub fn range_to(&self, device: DeviceId) -> Num {
        let found = self.ranges.binary_search_by_key(&device, |(other, _)| *other);
        found.map_or(Num::ONE, |index| self.ranges[index].1.clone())
    }
}

/// Readings by name, sorted, and cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sensors(Arc<[(Name, Reading)]>);

impl Sensors {
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Reading> {
        let index = self.0.binary_search_by(|(known, _)| known.as_str().cmp(name)).ok()?;
        Some(&self.0[index].1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Name, Reading)> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Of two readings with one name, the later wins.
impl FromIterator<(Name, Reading)> for Sensors {
    fn from_iter<I: IntoIterator<Item = (Name, Reading)>>(readings: I) -> Sensors {
        let mut readings: Vec<_> = readings.into_iter().collect();
        readings.reverse();
        readings.sort_by(|(a, _), (b, _)| a.cmp(b));
        readings.dedup_by(|(a, _), (b, _)| a == b);
        Sensors(readings.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    Data(Datum),
    /// Anything else. Only a program can give it a meaning, and only one that reads it has to.
    Text(Arc<str>),
}

impl Reading {
    pub fn parse(text: &str, limits: &Limits) -> Reading {
        Datum::parse(text, limits).map_or_else(|| Reading::Text(text.into()), Reading::Data)
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Reading::Data(Datum::Num(number)) if number.is_whole())
    }

    /// Whether it will do for the sensor [`RANDOM`].
    pub fn is_chance(&self) -> bool {
        matches!(self, Reading::Data(Datum::Num(number)) if (Num::ZERO..Num::ONE).contains(number))
    }
}

impl From<Num> for Reading {
    fn from(number: Num) -> Reading {
        Reading::Data(Datum::Num(number))
    }
}

impl From<bool> for Reading {
    fn from(truth: bool) -> Reading {
        Reading::Data(Datum::Bool(truth))
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reading::Data(datum) => write!(out, "{datum}"),
            Reading::Text(text) => out.write_str(text),
        }
    }
}
