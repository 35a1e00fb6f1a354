//! The built-ins that call no function.
//!
//! An engine decides which devices are aligned and restricts the arguments to them; these
//! functions then compute the result. `map-hood` and `fold-hood` evaluate, so each engine has its own.

mod hood;
mod pure;

use semcheck_diagnostics::Meter;
use semcheck_number::Num;
use semcheck_syntax::{Builtin, Hood, Lift, Pure, Reach, SensorId};

pub use hood::{hood, hood_of, pick_hood, picked};
pub use pure::{pure, pure_of};

use crate::{DeviceId, FaultKind, Field, Inputs, Linked, Value};

type Computed<T = Value> = Result<T, FaultKind>;

/// Where a built-in is called.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub program: &'a Linked,
    pub device: DeviceId,
    pub inputs: &'a Inputs,
    /// The device and its aligned neighbours, sorted: the domain of each field among the
    /// arguments. Only `nbr-range` and the lifted built-ins look at it.
    pub aligned: &'a [DeviceId],
}

pub fn apply(builtin: Builtin, args: &[Value], site: Site<'_>, meter: &mut Meter) -> Computed {
    match (builtin, args) {
        (Builtin::Pure(operation), _) => pure(operation, args, meter),
        (Builtin::Lifted(operation, lift), _) => lifted(operation, lift, args, site.aligned, meter),
        (Builtin::Hood(summary, reach), [field]) => {
            hood(summary, reach, as_field(field)?, site.device, meter)
        }
        (Builtin::PickHood, [field]) => pick_hood(as_field(field)?, site.inputs),
        (Builtin::Uid, []) => Ok(uid(site)),
        (Builtin::NbrRange, []) => Ok(nbr_range(site)),
        (Builtin::Sensor(sensor), []) => sense(sensor, site),
        _ => Err(FaultKind::WRONG_ARITY),
    }
}

/// The names of the rules that give the result of a call, from its first argument.
pub fn rules(
    builtin: Builtin,
    first: Option<&Value>,
) -> impl Iterator<Item = &'static str> + use<> {
    let is_alone = matches!(builtin, Builtin::Hood(Hood::Min | Hood::Max, Reach::OthersOnly))
        && matches!(first, Some(Value::Field(field)) if field.len() == 1);
    [builtin.rule()].into_iter().chain(is_alone.then_some("B-HOOD-ALONE"))
}

/// [B-UID]
fn uid(site: Site<'_>) -> Value {
    i64::from(site.device).into()
}

/// [B-NBR-RANGE] The device is at distance 0 from itself, whatever the input says.
fn nbr_range(site: Site<'_>) -> Value {
    let range =
        |device| if device == site.device { Num::ZERO } else { site.inputs.range_to(device) };
    Value::Field(site.aligned.iter().map(|&device| (device, Value::Num(range(device)))).collect())
}

/// [B-SENSOR]
fn sense(sensor: SensorId, site: Site<'_>) -> Computed {
    site.program.read(sensor, site.inputs).cloned().ok_or(FaultKind::MissingReading(sensor))
}

/// [B-LIFT] `b[f,l]` applies `b` device by device (Notation 5).
fn lifted(
    operation: Pure,
    lift: Lift,
    args: &[Value],
    aligned: &[DeviceId],
    meter: &mut Meter,
) -> Computed {
    let mut entries = Vec::with_capacity(args.len());
    let at_device = |&device: &DeviceId| {
        entries.clear();
        for (position, arg) in args.iter().enumerate() {
            entries.push(
                if lift.is_field(position) { entry(arg, device)? } else { as_local(arg)? }.clone(),
            );
        }
        Ok((device, pure(operation, &entries, meter)?))
    };
    aligned.iter().map(at_device).collect::<Computed<Field>>().map(Value::Field)
}

/// What `field` holds for `device`.
pub fn entry(field: &Value, device: DeviceId) -> Computed<&Value> {
    as_field(field)?.get(device).ok_or(FaultKind::Misaligned(device))
}

pub fn as_field(value: &Value) -> Computed<&Field> {
    match value {
        Value::Field(field) => Ok(field),
        _ => Err(FaultKind::expected("a field", value)),
    }
}

#[inline]
pub fn as_local(value: &Value) -> Computed<&Value> {
    if value.is_local() { Ok(value) } else { Err(FaultKind::expected("a local value", value)) }
}

#[inline]
fn as_num(value: &Value) -> Computed<&Num> {
    match value {
        Value::Num(number) => Ok(number),
        _ => Err(FaultKind::expected("a number", value)),
    }
}

#[inline]
fn as_bool(value: &Value) -> Computed<bool> {
    match value {
        Value::Bool(truth) => Ok(*truth),
        _ => Err(FaultKind::expected("a Boolean", value)),
    }
}
