//! What a scenario file may hold, before any of it is checked.

use std::fmt;
use std::marker::PhantomData;

use semcheck_inputs::Name;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Deserialize)]
#[serde(rename = "Scenario", deny_unknown_fields)]
#[serde(expecting = "a scenario, with `events`, `steps` or `world`")]
pub struct File {
    pub events: Option<Vec<Event>>,
    pub timeout: Option<Scalar>,
    pub seed: Option<Seed>,
    pub steps: Option<Vec<Step>>,
    pub world: Option<World>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an event, with `device` and `sees`")]
pub struct Event {
    pub device: Id,
    pub sees: Vec<Id>,
    pub time: Option<Scalar>,
    pub position: Option<Pair>,
    pub sensors: Option<Entries<Scalar, Scalar>>,
    pub ranges: Option<Entries<Id, Scalar>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Step {
    Env {
        links: Entries<Id, Vec<Id>>,
        sensors: Option<Entries<Id, Entries<Scalar, Scalar>>>,
        ranges: Option<Entries<Id, Entries<Id, Scalar>>>,
        positions: Option<Entries<Id, Pair>>,
    },
    Fire {
        device: Id,
        time: Scalar,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a world, with `range` and `devices`")]
pub struct World {
    pub range: Scalar,
    pub duration: Option<Scalar>,
    pub period: Option<Scalar>,
    pub tick: Option<Scalar>,
    pub timeout: Option<Scalar>,
    pub loss: Option<Scalar>,
    pub delay: Option<Scalar>,
    pub seed: Option<Id>,
    pub sensors: Option<Entries<Scalar, Schedule>>,
    pub devices: Vec<Device>,
}

/// One device, or `count` of them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a device, with `at`, `path` or `within`")]
pub struct Device {
    pub id: Option<Id>,
    pub count: Option<Id>,
    pub at: Option<Pair>,
    pub path: Option<Entries<Scalar, Pair>>,
    pub within: Option<Pair<Pair>>,
    pub velocity: Option<Pair>,
    pub wander: Option<Scalar>,
    pub period: Option<Scalar>,
    pub phase: Option<Scalar>,
    pub on: Option<Vec<Pair>>,
    pub sensors: Option<Entries<Scalar, Schedule>>,
}

/// A number, a Boolean or a string, as text in the syntax of programs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Scalar(pub Name);

/// A device, an index or a count: a whole number, bare or in quotes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub u32);

/// A whole number of up to 64 bits, bare or in quotes.
pub struct Seed(pub u64);

/// A map that keeps its repeated keys, so that they can be refused.
pub struct Entries<K, V>(pub Vec<(K, V)>);

/// `(a, b)` or `[a, b]`.
pub struct Pair<T = Scalar>(pub T, pub T);

/// One reading, or readings by the times at which they start.
pub enum Schedule {
    Constant(Scalar),
    Changing(Entries<Scalar, Scalar>),
}

impl fmt::Display for Scalar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Hands any scalar to its function as text. `untagged` would do, but loses the error messages.
struct AsText<T> {
    expecting: &'static str,
    scalar: fn(&str) -> Option<T>,
    map: Option<fn(Entries<Scalar, Scalar>) -> T>,
}

impl<'de, T> Visitor<'de> for AsText<T> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.expecting)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        (self.scalar)(text).ok_or_else(|| {
            let start = &text[..text.floor_char_boundary(40)];
            E::invalid_value(Unexpected::Other(&format!("`{start}`")), &self)
        })
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<T, E> {
        self.visit_str(if truth { "True" } else { "False" })
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    /// A number that a float would not give back as written has been put in quotes by now.
    fn visit_f64<E: Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&number.to_string().replace("inf", "infinity").replace("NaN", "nan"))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
        match self.map {
            Some(map) => Entries::deserialize(MapAccessDeserializer::new(entries)).map(map),
            None => Err(Error::invalid_type(Unexpected::Map, &self)),
        }
    }
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Scalar, D::Error> {
        input.deserialize_any(AsText {
            expecting: "a number, a Boolean, or text such as \"Pair(1, 2)\"",
            scalar: |text| Some(Scalar(text.into())),
            map: None,
        })
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Id, D::Error> {
        input.deserialize_any(AsText {
            expecting: "a whole number from 0 to 4294967295",
            scalar: |text| text.trim().parse().ok().map(Id),
            map: None,
        })
    }
}

impl<'de> Deserialize<'de> for Seed {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Seed, D::Error> {
        input.deserialize_any(AsText {
            expecting: "a whole number that is not negative, of up to 64 bits",
            scalar: |text| text.trim().parse().ok().map(Seed),
            map: None,
        })
    }
}

impl<'de> Deserialize<'de> for Schedule {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Schedule, D::Error> {
        input.deserialize_any(AsText {
            expecting: "a reading, or a map from times to readings",
            scalar: |text| Some(Schedule::Constant(Scalar(text.into()))),
            map: Some(Schedule::Changing),
        })
    }
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for Entries<K, V> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Each<K, V>(PhantomData<(K, V)>);

        impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for Each<K, V> {
            type Value = Entries<K, V>;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a map")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let entries = std::iter::from_fn(|| map.next_entry().transpose());
                entries.collect::<Result<_, _>>().map(Entries)
            }
        }

        input.deserialize_map(Each(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Pair<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Both<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Both<T> {
            type Value = Pair<T>;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a list of two items")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Pair<T>, A::Error> {
                match <[T; 2]>::try_from(Vec::deserialize(SeqAccessDeserializer::new(items))?) {
                    Ok([first, second]) => Ok(Pair(first, second)),
                    Err(items) => Err(Error::invalid_length(items.len(), &self)),
                }
            }
        }

        input.deserialize_any(Both(PhantomData))
    }
}
