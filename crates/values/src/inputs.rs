//! What a device senses at an event, in a form that does not depend on the program.

use std::fmt;
use std::sync::Arc;

use semcheck_diagnostics::{Limits, deep};
use semcheck_number::Num;
use semcheck_syntax::{Literal, Name, Term, TermKind, parse_term};

use crate::{DeviceId, Value};

/// σ: the readings of the sensors, and the distances to other devices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inputs {
    pub sensors: Sensors,
    /// Sorted by device.
    pub ranges: Vec<(DeviceId, Num)>,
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
    /// A local value with no function in it.
    Data(Value),
    /// Anything else. Only a program can give it a meaning, and only one that reads it has to.
    Text(Arc<str>),
}

impl Reading {
    pub fn parse(text: &str, limits: &Limits) -> Reading {
        let number = Some(text).filter(|text| text.len() < 40).and_then(Num::parse).map(Value::Num);
        let data = number.or_else(|| parse_term(text, limits).ok().as_ref().and_then(data));
        data.map_or_else(|| Reading::Text(text.into()), Reading::Data)
    }
}

fn data(term: &Term) -> Option<Value> {
    let TermKind::Call { function, args } = &term.kind else {
        return if let TermKind::Literal(literal) = &term.kind {
            Some(literal.into())
        } else {
            None
        };
    };
    let (TermKind::Name(name), [first, second]) = (&function.kind, args.as_slice()) else {
        return None;
    };
    deep(|| match (name.as_str(), &first.kind, &second.kind) {
        ("/", TermKind::Literal(Literal::Num(a)), TermKind::Literal(Literal::Num(b))) => {
            Some(Value::Num(a / b))
        }
        ("Pair" | "pair", ..) => Some(Value::pair(data(first)?, data(second)?)),
        ("Cons" | "cons", ..) => {
            let tail = data(second).filter(|tail| matches!(tail, Value::Nil | Value::Cons(_)))?;
            Some(Value::cons(data(first)?, tail))
        }
        _ => None,
    })
}

impl fmt::Display for Reading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reading::Data(value) => value.write(out, None),
            Reading::Text(text) => out.write_str(text),
        }
    }
}
