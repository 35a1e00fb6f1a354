//! The built-ins.
//!
//! An engine decides which devices are aligned; these functions then cut the arguments down to them,
//! and compute the result. They evaluate nothing: `map-hood` and `fold-hood` call back to the engine.

mod higher_order;
mod hood;
mod inputs;
mod pure;

use semcheck_diagnostics::Meter;
use semcheck_number::Num;
use semcheck_syntax::{Builtin, Hood, Lift, Pure, Reach};

pub use higher_order::{fold_hood, map_hood};
pub use hood::{hood, hood_of, pick_hood, picked};
pub use inputs::{ROUND_LENGTH, round_length, sensed};
use inputs::{nbr_lag, nbr_range, sense};
pub use pure::{pure, pure_of};

use crate::{DeviceId, FaultKind, Field, Linked, Numbers, Senses, Value};

type Computed<T = Value> = Result<T, FaultKind>;

/// Where a built-in is called.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub program: &'a Linked,
    pub numbers: Numbers,
    pub device: DeviceId,
    pub senses: &'a dyn Senses,
    /// The device and its aligned neighbours, sorted: the domain of each field among the
    /// arguments. Only the built-ins that make a field look at it.
    pub aligned: &'a [DeviceId],
}

pub fn apply(builtin: Builtin, args: &[Value], site: Site<'_>, meter: &mut Meter) -> Computed {
    match (builtin, args) {
        (Builtin::Pure(operation), _) => pure(operation, args, site.numbers, meter),
        (Builtin::Lifted(operation, lift), _) => lifted(operation, lift, args, site, meter),
        (Builtin::Hood(summary, reach), [field]) => {
            hood(summary, reach, as_field(field)?, site.device, site.numbers, meter)
        }
        (Builtin::PickHood, [field]) => pick_hood(as_field(field)?, site.senses.inputs()),
        (Builtin::LocalHood, [field]) => local_hood(field, site.device),
        (Builtin::NbrRange, []) => Ok(nbr_range(site)),
        (Builtin::NbrLag, []) => Ok(nbr_lag(site)),
        (Builtin::Sensor(sensor), []) => sense(sensor, site),
        (_, []) => sensed(builtin, site.device, site.senses, site.numbers),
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
    let is_float = matches!(first, Some(Value::Num(number)) if number.as_float().is_some());
    let also = [is_alone.then_some("B-HOOD-ALONE"), is_float.then_some("B-FLOAT")];
    [builtin.rule()].into_iter().chain(also.into_iter().flatten())
}

/// [B-LOCAL-HOOD]
fn local_hood(field: &Value, device: DeviceId) -> Computed {
    entry(field, device).cloned()
}

/// [B-LIFT] `b[f,l]` applies `b` device by device (Notation 5).
fn lifted(
    operation: Pure,
    lift: Lift,
    args: &[Value],
    site: Site<'_>,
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
        Ok((device, pure(operation, &entries, site.numbers, meter)?))
    };
    site.aligned.iter().map(at_device).collect::<Computed<Field>>().map(Value::Field)
}

/// A field argument keeps the `aligned` devices alone, and must have them all.
#[inline]
pub fn restrict(arg: &mut Value, aligned: &[DeviceId]) -> Computed<()> {
    let Value::Field(field) = arg else { return Ok(()) };
    *field = field.restricted(aligned);
    if field.len() == aligned.len() {
        return Ok(());
    }
    let missing = aligned.iter().find(|&&device| field.get(device).is_none());
    missing.map_or(Ok(()), |&device| Err(FaultKind::Misaligned(device)))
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
