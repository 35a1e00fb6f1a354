//! Field evolutions and domains: partial maps from events.

use std::rc::Rc;

use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_syntax::LambdaId;
use semcheck_values::{Fault, FunctionName, Value};

/// Φ
pub type Evolution = Partial<Value>;

/// E. An undefined entry is an event of which it cannot be said whether it belongs.
pub type Domain = Partial<()>;

pub type Entry<T = Value> = Result<T, Undefined>;

/// Made from its entries, in the order of the events.
#[derive(Clone, Debug, PartialEq)]
pub struct Partial<T>(Rc<[(EventId, Entry<T>)]>);

/// Why there is no value at an event.
#[derive(Clone, Debug, PartialEq)]
pub enum Undefined {
    /// It calls D₀. A later unfolding may have a value here.
    NotYetUnfolded,
    /// No unfolding has one.
    Stuck(Rc<Stuck>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stuck {
    pub rule: &'static str,
    /// One of the ways to fail that the rule lists.
    pub way: &'static str,
    pub fault: Fault,
}

impl<T: Clone> Partial<T> {
    pub fn get(&self, event: EventId) -> Option<Entry<T>> {
        let position = self.0.binary_search_by_key(&event, |(known, _)| *known).ok()?;
        Some(self.0[position].1.clone())
    }

    /// For an event that is known to have an entry.
    pub fn at(&self, event: EventId) -> Entry<T> {
        self.get(event).expect("the event is in the domain")
    }

    /// In the order of the events.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (EventId, &Entry<T>)> {
        self.0.iter().map(|(event, entry)| (*event, entry))
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flat_map(|(_, entry)| entry)
    }

    /// The events whose value `belongs`.
    pub fn events_where(&self, belongs: impl Fn(&T) -> bool) -> Domain {
        let members = self.entries().filter(|(_, entry)| entry.as_ref().map_or(true, &belongs));
        members.map(|(event, entry)| (event, entry.clone().map(drop))).collect()
    }
}

impl<T> FromIterator<(EventId, Entry<T>)> for Partial<T> {
    fn from_iter<I: IntoIterator<Item = (EventId, Entry<T>)>>(entries: I) -> Self {
        Partial(entries.into_iter().collect())
    }
}

impl Evolution {
    /// Equal, down to the text of each closure and what it has captured or keeps.
    pub fn is_identical(&self, other: &Evolution) -> bool {
        self == other && self.values().zip(other.values()).all(|(a, b)| has_same_code(a, b))
    }
}

/// What a function runs: its name and, for a closure, which copy of the lambda it is and which
/// evolutions it keeps.
pub type Code = (FunctionName, Option<(LambdaId, Option<u32>)>);

pub fn code(value: &Value) -> Option<Code> {
    let closure = match value {
        Value::Closure(closure) => Some((closure.lambda, closure.evolutions)),
        _ => None,
    };
    Some((value.function_name()?, closure))
}

/// Of two values that are `==`.
fn has_same_code(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Pair(a), Value::Pair(b)) | (Value::Cons(a), Value::Cons(b)) => {
            deep(|| has_same_code(&a.first, &b.first) && has_same_code(&a.second, &b.second))
        }
        (Value::Field(a), Value::Field(b)) => {
            a.values().zip(b.values()).all(|(a, b)| has_same_code(a, b))
        }
        (Value::Closure(f), Value::Closure(g)) => {
            let mut captured = f.captured.iter().zip(&g.captured);
            code(a) == code(b) && deep(|| captured.all(|(a, b)| has_same_code(a, b)))
        }
        _ => true,
    }
}
