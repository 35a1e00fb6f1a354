//! The built-ins that read what an event senses.

use semcheck_number::Num;
use semcheck_syntax::{Builtin, SensorId};

use super::{Computed, Site};
use crate::{DeviceId, FaultKind, Numbers, Reading, Senses, Value};

/// The one sensor that can go without a reading. Only a translation from the 2013 calculus has it.
pub const ROUND_LENGTH: &str = "dt";

/// The result of `uid`, `now`, `dt`, `random` or `position`.
pub fn sensed(
    builtin: Builtin,
    device: DeviceId,
    senses: &dyn Senses,
    numbers: Numbers,
) -> Computed {
    let exact = match builtin {
        Builtin::Uid => uid(device),
        Builtin::Now | Builtin::Dt => time(builtin, device, senses),
        Builtin::Random => random(senses)?,
        Builtin::Position => position(senses)?,
        _ => return Err(FaultKind::WRONG_ARITY),
    };
    Ok(exact.rounded(numbers))
}

/// [B-UID]
fn uid(device: DeviceId) -> Value {
    i64::from(device).into()
}

/// [B-TIME] `dt` looks back to the device's previous event, whichever branch that took.
fn time(builtin: Builtin, device: DeviceId, senses: &dyn Senses) -> Value {
    Value::Num(if builtin == Builtin::Now { senses.now() } else { senses.lag(device) })
}

/// [B-RANDOM] One draw for each event, however often it is read.
fn random(senses: &dyn Senses) -> Computed {
    match senses.random() {
        ref reading @ Reading::Data(ref chance) if reading.is_chance() => Ok(chance.into()),
        _ => Err(FaultKind::IllTyped {
            expected: "a number in [0, 1) for `random`",
            found: "something else",
        }),
    }
}

/// [B-POSITION]
fn position(senses: &dyn Senses) -> Computed {
    let [x, y] = senses.inputs().position.clone().ok_or(FaultKind::MissingPosition)?;
    Ok(Value::pair(Value::Num(x), Value::Num(y)))
}

/// [B-NBR-RANGE]
pub(super) fn nbr_range(site: Site<'_>) -> Value {
    to_each_neighbour(site, |device| site.senses.inputs().range_to(device))
}

/// [B-NBR-LAG]
pub(super) fn nbr_lag(site: Site<'_>) -> Value {
    to_each_neighbour(site, |device| site.senses.lag(device))
}

/// The device is at 0 from itself, whatever the input says.
fn to_each_neighbour(site: Site<'_>, measure: impl Fn(DeviceId) -> Num) -> Value {
    let entry = |&device: &DeviceId| {
        let measured = if device == site.device { Num::ZERO } else { measure(device) };
        (device, Value::Num(site.numbers.round(measured)))
    };
    Value::Field(site.aligned.iter().map(entry).collect())
}

/// [B-SENSOR]
pub(super) fn sense(sensor: SensorId, site: Site<'_>) -> Computed {
    let reading = site.program.read(sensor, site.senses.inputs()).or_else(|| {
        (site.program[sensor] == ROUND_LENGTH).then(|| round_length(site.device, site.senses))
    });
    Ok(reading.ok_or(FaultKind::MissingReading(sensor))?.rounded(site.numbers))
}

/// The `dt` of the 2013 calculus, which is 1 at a boot and where an event has no time.
pub fn round_length(device: DeviceId, senses: &dyn Senses) -> Value {
    let is_known = senses.has_time() && senses.time_heard(device).is_some();
    Value::Num(if is_known { senses.lag(device) } else { Num::ONE })
}
