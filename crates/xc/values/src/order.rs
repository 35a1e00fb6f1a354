//! The equality and the order of the calculus, and the keys of processes.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use semcheck_diagnostics::{Meter, deep};

use crate::{Computed, FaultKind, Local};

#[derive(Clone, Copy, PartialEq)]
enum Functions {
    Tie,
    ByName,
}

/// The sorts of the first two parts that cannot be compared, having different types.
type Misfit = (&'static str, &'static str);

fn compare(a: &Local, b: &Local, functions: Functions) -> Result<Ordering, Misfit> {
    Ok(match (a, b) {
        (Local::Num(a), Local::Num(b)) => a.cmp(b),
        (Local::Bool(a), Local::Bool(b)) => a.cmp(b),
        (Local::Str(a), Local::Str(b)) => a.cmp(b),
        (Local::Pair(a), Local::Pair(b)) | (Local::Cons(a), Local::Cons(b)) => {
            let part = |at: usize| deep(|| compare(&a.parts[at], &b.parts[at], functions));
            let first = part(0)?;
            if first.is_eq() { part(1)? } else { first }
        }
        (Local::Nil | Local::Cons(_), Local::Nil | Local::Cons(_)) => {
            matches!(a, Local::Cons(_)).cmp(&matches!(b, Local::Cons(_)))
        }
        _ => match (a.name(), b.name()) {
            (Ok(a), Ok(b)) if functions == Functions::ByName => a.cmp(&b),
            (Ok(_), Ok(_)) => Ordering::Equal,
            _ => return Err((a.sort(), b.sort())),
        },
    })
}

fn ill_typed((expected, found): Misfit) -> FaultKind {
    FaultKind::IllTyped { expected, found }
}

/// Values of different types are ordered by the names of their sorts.
fn compare_any(a: &Local, b: &Local, functions: Functions) -> Ordering {
    compare(a, b, functions).unwrap_or_else(|(a, b)| a.cmp(b))
}

impl Local {
    /// `=`: structural, with functions compared by name alone.
    pub fn equals(&self, other: &Local) -> Computed<bool> {
        compare(self, other, Functions::ByName).map(Ordering::is_eq).map_err(ill_typed)
    }

    /// The one total order on the values of a type. All functions tie.
    #[inline]
    pub fn order(&self, other: &Local) -> Computed<Ordering> {
        match (self, other) {
            (Local::Num(a), Local::Num(b)) => Ok(a.cmp(b)),
            _ => compare(self, other, Functions::Tie).map_err(ill_typed),
        }
    }
}

/// The name of a process. Two are equal when `=` says so; their order is only for looking them up.
#[derive(Clone, Debug)]
pub struct Key(pub Local);

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        compare_any(&self.0, &other.0, Functions::ByName)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}

/// In the total order, without repeats by `=`. Of equal keys the first stays, and ties keep their order.
pub fn in_order(mut keys: Vec<Local>, meter: &mut Meter) -> Computed<Vec<Local>> {
    meter.spend(keys.iter().map(|key| 1 + u64::from(key.size() / 8)).sum())?;
    let mut known = BTreeSet::new();
    keys.retain(|key| known.insert(Key(key.clone())));
    keys.sort_by(|a, b| compare_any(a, b, Functions::Tie));
    keys.windows(2).try_for_each(|pair| pair[0].order(&pair[1]).map(drop))?;
    Ok(keys)
}
