//! The built-ins that take a function. The engine supplies `call`, which applies it in isolation.

use semcheck_syntax::ExprId;

use super::{as_field, as_local, entry};
use crate::{DeviceId, Fault, FaultKind, Value};

/// [B-MAP-HOOD]
pub fn map_hood<Args: FromIterator<Value>>(
    at: ExprId,
    fields: &[Value],
    aligned: &[DeviceId],
    mut call: impl FnMut(Args) -> Result<Value, Fault>,
) -> Result<Value, Fault> {
    let at_device = |&device: &DeviceId| {
        let entries = fields.iter().map(|field| entry(field, device).cloned());
        let entries = entries.collect::<Result<_, _>>().map_err(|kind| kind.at(at))?;
        Ok((device, local(at, call(entries)?)?))
    };
    aligned.iter().map(at_device).collect::<Result<_, _>>().map(Value::Field)
}

/// [B-FOLD-HOOD]
pub fn fold_hood<Args: FromIterator<Value>>(
    at: ExprId,
    field: &Value,
    device: DeviceId,
    mut call: impl FnMut(Args) -> Result<Value, Fault>,
) -> Result<Value, Fault> {
    let mut entries = as_field(field).map_err(|kind| kind.at(at))?.values().cloned();
    let first = entries.next().ok_or_else(|| FaultKind::Misaligned(device).at(at))?;
    entries.try_fold(first, |so_far, next| local(at, call(Args::from_iter([so_far, next]))?))
}

fn local(at: ExprId, result: Value) -> Result<Value, Fault> {
    as_local(&result).map_err(|kind| kind.at(at))?;
    Ok(result)
}
