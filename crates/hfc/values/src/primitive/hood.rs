//! The built-ins that summarise a field.

use std::cmp::Ordering;

use semcheck_diagnostics::{Meter, deep};
use semcheck_number::Num;
use semcheck_syntax::{Hood, Reach};

use super::pure::{arithmetic, extreme};
use super::{Computed, as_bool};
use crate::{Datum, DeviceId, FaultKind, Field, Inputs, Numbers, Reading, Value};

pub fn hood(
    summary: Hood,
    reach: Reach,
    field: &Field,
    device: DeviceId,
    numbers: Numbers,
    meter: &mut Meter,
) -> Computed {
    hood_of(summary, reach, || field.iter(), device, numbers, meter)
}

/// [B-HOOD] A fold in order of device id, so that the lowest id wins a tie.
#[inline]
pub fn hood_of<'a, Entries: Iterator<Item = (DeviceId, &'a Value)>>(
    summary: Hood,
    reach: Reach,
    field: impl Fn() -> Entries,
    device: DeviceId,
    numbers: Numbers,
    meter: &mut Meter,
) -> Computed {
    let counts = |other: DeviceId| reach == Reach::WithSelf || other != device;
    let mut entries = field().filter(|(other, _)| counts(*other)).map(|(_, value)| value);
    let side = match summary {
        Hood::Sum => {
            return entries.try_fold(Value::from(0).rounded(numbers), |sum, next| {
                arithmetic(&sum, next, numbers, meter, |a, b| a + b)
            });
        }
        Hood::Any => {
            return entries.try_fold(false, |any, next| Ok(any | as_bool(next)?)).map(Value::Bool);
        }
        Hood::All => {
            return entries.try_fold(true, |all, next| Ok(all & as_bool(next)?)).map(Value::Bool);
        }
        Hood::Min => Ordering::Less,
        Hood::Max => Ordering::Greater,
    };
    match entries.next() {
        Some(first) => {
            entries.try_fold(first, |best, next| extreme(side, best, next, meter)).cloned()
        }
        None => {
            let own = field().find(|(other, _)| *other == device);
            let (_, own) = own.ok_or(FaultKind::Misaligned(device))?;
            meter.spend(u64::from(own.size() / 8))?;
            Ok(alone(summary, own))
        }
    }
}

/// [B-HOOD-ALONE] What `min-hood+` and `max-hood+` give with no one left: the device's own value,
/// made as unlikely to win as its shape allows.
fn alone(summary: Hood, own: &Value) -> Value {
    let is_min = summary == Hood::Min;
    match own {
        Value::Num(_) => Value::Num(if is_min { Num::INFINITY } else { Num::NEGATIVE_INFINITY }),
        Value::Bool(_) => Value::Bool(is_min),
        Value::Pair(pair) => {
            deep(|| Value::pair(alone(summary, &pair.first), alone(summary, &pair.second)))
        }
        _ => own.clone(),
    }
}

/// [B-PICK-HOOD] Chance is an input, the sensor `pick`, so that every semantics sees the same.
pub fn pick_hood(field: &Field, inputs: &Inputs) -> Computed {
    field.values().nth(picked(field.len(), inputs)?).cloned().ok_or(NO_PICK)
}

/// Which of `size` entries `pick-hood` takes.
pub fn picked(size: usize, inputs: &Inputs) -> Computed<usize> {
    match inputs.sensors.get("pick") {
        None => Ok(0),
        Some(Reading::Data(Datum::Num(pick))) => pick.modulo(size).ok_or(NO_PICK),
        Some(_) => Err(NO_PICK),
    }
}

const NO_PICK: FaultKind =
    FaultKind::IllTyped { expected: "a whole number for `pick`", found: "something else" };
