//! The result of a built-in under Θ, which the paper leaves abstract.

use semcheck_syntax::{Builtin, ExprId};
use semcheck_values::primitive::{self, Site, as_field, as_local, entry};
use semcheck_values::{DeviceId, FaultKind, Field, Value};

use crate::rules::{Evaluated, Firing};
use crate::tree::Few;
use crate::{Observer, TreeEnv};

impl<O: Observer> Firing<'_, O> {
    pub(crate) fn apply_builtin(
        &mut self,
        at: ExprId,
        builtin: Builtin,
        mut args: Few<Value>,
        heard: &TreeEnv<'_>,
    ) -> Evaluated<Value> {
        // Most calls are arithmetic on local values, where the domain makes no difference.
        let is_pointwise = matches!(builtin, Builtin::Pure(_)) && args.iter().all(Value::is_local);
        let aligned = if is_pointwise { Few::new() } else { heard.domain_with(self.device) };
        args.iter_mut().try_for_each(|arg| restrict(arg, &aligned)).map_err(|kind| kind.at(at))?;
        match (builtin, args.as_slice()) {
            (Builtin::MapHood, [function, fields @ ..]) => {
                self.map_hood(at, function, fields, &aligned)
            }
            (Builtin::FoldHood, [function, field]) => self.fold_hood(at, function, field),
            _ => {
                let site = Site {
                    program: self.setup.program,
                    device: self.device,
                    inputs: self.inputs,
                    aligned: &aligned,
                };
                primitive::apply(builtin, &args, site, &mut self.meter).map_err(|kind| kind.at(at))
            }
        }
    }

    /// [B-MAP-HOOD]
    fn map_hood(
        &mut self,
        at: ExprId,
        function: &Value,
        fields: &[Value],
        aligned: &[DeviceId],
    ) -> Evaluated<Value> {
        let at_device = |&device: &DeviceId| {
            let entries = fields.iter().map(|field| entry(field, device).cloned());
            let entries = entries.collect::<Result<_, _>>().map_err(|kind| kind.at(at))?;
            Ok((device, self.apply_in_isolation(at, function, entries)?))
        };
        aligned.iter().map(at_device).collect::<Evaluated<Field>>().map(Value::Field)
    }

    /// [B-FOLD-HOOD]
    fn fold_hood(&mut self, at: ExprId, function: &Value, field: &Value) -> Evaluated<Value> {
        let mut entries = as_field(field).map_err(|kind| kind.at(at))?.values().cloned();
        let first = entries.next().ok_or_else(|| FaultKind::Misaligned(self.device).at(at))?;
        entries.try_fold(first, |so_far, next| {
            self.apply_in_isolation(at, function, smallvec::smallvec![so_far, next])
        })
    }

    /// Against Θ = ∅: with no neighbours and no past.
    fn apply_in_isolation(
        &mut self,
        at: ExprId,
        function: &Value,
        args: Few<Value>,
    ) -> Evaluated<Value> {
        let nobody = TreeEnv::default();
        self.observer.isolating(true);
        let result = match function {
            Value::Builtin(builtin) => self.apply_builtin(at, *builtin, args, &nobody),
            _ => self.eval_body(at, function, args, &nobody).map(|tree| tree.root.clone()),
        };
        self.observer.isolating(false);
        as_local(&result?).cloned().map_err(|kind| kind.at(at))
    }
}

/// A field argument keeps the aligned devices alone, and must have them all.
fn restrict(arg: &mut Value, aligned: &[DeviceId]) -> Result<(), FaultKind> {
    let Value::Field(field) = arg else { return Ok(()) };
    *field = field.restricted(aligned);
    if field.len() == aligned.len() {
        return Ok(());
    }
    let missing = aligned.iter().find(|&&device| field.get(device).is_none());
    missing.map_or(Ok(()), |&device| Err(FaultKind::Misaligned(device)))
}
