//! The built-ins that look at who is aligned, or that call a function.

use semcheck_number::Num;
use semcheck_syntax::{Builtin, Call, Expr, ExprId, Lift, Pure, Sugar};
use semcheck_values::primitive::{self, Site, as_field, as_local, entry};
use semcheck_values::{DeviceId, FaultKind, Field, Value};

use super::{Evaluated, Round, Scope};
use crate::Mutant::{self, *};
use crate::export::Step;

impl Round<'_> {
    pub(super) fn builtin(
        &mut self,
        expr: ExprId,
        builtin: Builtin,
        args: Vec<Value>,
        scope: Scope<'_>,
    ) -> Evaluated {
        let args: Vec<Value> = args.into_iter().map(|arg| self.restrict(arg, scope)).collect();
        let computed = match (builtin, args.as_slice()) {
            (Builtin::MapHood, [function, fields @ ..]) => {
                return self.map_hood(expr, function, fields, scope);
            }
            (Builtin::FoldHood, [function, field]) => {
                return self.fold_hood(expr, function, field, scope);
            }
            (Builtin::Pure(operation), _) => self.pure(operation, &args),
            (Builtin::Lifted(operation, lift), _) => self.lifted(operation, lift, &args, scope),
            (Builtin::Hood(summary, reach), [Value::Field(field)]) => {
                self.hood(summary, reach, field)
            }
            (Builtin::PickHood, [Value::Field(field)]) => self.pick_hood(field),
            (Builtin::NbrRange, []) => Ok(self.nbr_range(scope)),
            _ => {
                let inputs = match (self.mutant, self.previous) {
                    (Some(SensorsLag), Some(previous)) => &previous.inputs,
                    _ => self.inputs,
                };
                let (program, device) = (self.program, self.device);
                let site = Site { program, device, inputs, aligned: scope.domain };
                primitive::apply(builtin, &args, site, &mut self.meter)
            }
        };
        computed.map_err(|kind| kind.at(expr))
    }

    fn nbr_range(&self, scope: Scope<'_>) -> Value {
        let is_given = |device| self.inputs.ranges.iter().any(|(other, _)| *other == device);
        let range = |device: DeviceId| match (self.mutant, device == self.device) {
            (Some(OwnRangeStartsInfinite), true) if self.previous.is_none() => Num::INFINITY,
            (Some(MissingRangeIsZero), _) if !is_given(device) => Num::ZERO,
            (Some(OwnRangeIsOne), _) | (_, false) => self.inputs.range_to(device),
            (_, true) => Num::ZERO,
        };
        let devices = self.devices(scope.aligned).into_iter();
        Value::Field(devices.map(|device| (device, Value::Num(range(device)))).collect())
    }

    fn lifted(
        &mut self,
        operation: Pure,
        lift: Lift,
        args: &[Value],
        scope: Scope<'_>,
    ) -> Result<Value, FaultKind> {
        let devices = devices_of(args, self.devices(scope.aligned));
        let exchanged = self.has(LiftPutsFieldFirst) && lift == Lift::new([false, true]);
        let at_device = |device: DeviceId| {
            let argument = |(position, arg)| {
                if lift.is_field(position) { entry(arg, device) } else { as_local(arg) }.cloned()
            };
            let mut entries =
                args.iter().enumerate().map(argument).collect::<Result<Vec<_>, _>>()?;
            if exchanged {
                entries.reverse();
            }
            Ok((device, self.pure(operation, &entries)?))
        };
        devices.into_iter().map(at_device).collect::<Result<Field, _>>().map(Value::Field)
    }

    pub(super) fn lift_asking_neighbours(
        &mut self,
        expr: ExprId,
        operation: Pure,
        lift: Lift,
        args: &[ExprId],
        scope: Scope<'_>,
    ) -> Evaluated {
        let mut values = self.arguments(args, scope)?;
        let mut marks: Vec<bool> = lift.marks().collect();
        for (position, (&arg, is_field)) in args.iter().zip(&mut marks).enumerate() {
            if let (false, Expr::Call(Call { sugar: Sugar::If { .. }, .. })) =
                (*is_field, &self.program[arg])
            {
                let slot = self.below(scope, Step::Numbered(position));
                values[position] = self.exchange(slot, values[position].clone());
                *is_field = true;
            }
        }
        self.builtin(expr, Builtin::Lifted(operation, Lift::new(marks)), values, scope)
    }

    fn map_hood(
        &mut self,
        expr: ExprId,
        function: &Value,
        fields: &[Value],
        scope: Scope<'_>,
    ) -> Evaluated {
        let devices = devices_of(fields, self.devices(scope.aligned));
        self.detached(scope, [MapSeesNeighbours, MapKeepsAPast], |this, scope| {
            let at_device = |device: DeviceId| {
                let args = fields.iter().map(|field| entry(field, device).cloned());
                let args = args.collect::<Result<_, _>>().map_err(|kind| kind.at(expr))?;
                Ok((device, this.apply(expr, function, args, scope)?))
            };
            devices.into_iter().map(at_device).collect::<Evaluated<Field>>().map(Value::Field)
        })
    }

    fn fold_hood(
        &mut self,
        expr: ExprId,
        function: &Value,
        field: &Value,
        scope: Scope<'_>,
    ) -> Evaluated {
        let mut entries: Vec<_> = as_field(field).map_err(|kind| kind.at(expr))?.iter().collect();
        match self.mutant {
            Some(FoldStartsWithSelf) => entries.sort_by_key(|(device, _)| *device != self.device),
            Some(FoldFromTheRight) => entries.reverse(),
            _ => {}
        }
        let mut values = entries.into_iter().map(|(_, value)| value.clone());
        let first = values.next().ok_or(FaultKind::Misaligned(self.device).at(expr))?;
        self.detached(scope, [FoldSeesNeighbours, FoldKeepsAPast], |this, scope| {
            values.try_fold(first, |so_far, next| {
                let args = match this.mutant {
                    Some(FoldAccumulatorSecond | FoldFromTheRight) => vec![next, so_far],
                    _ => vec![so_far, next],
                };
                this.apply(expr, function, args, scope)
            })
        })
    }

    /// Runs with no neighbours and no past, but for the two mutants that let these in.
    fn detached(
        &mut self,
        scope: Scope<'_>,
        [sees_neighbours, keeps_a_past]: [Mutant; 2],
        run: impl FnOnce(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated {
        let scope = Scope { is_detached: true, ..self.slot(scope, Step::Call) };
        if self.has(sees_neighbours) {
            run(self, scope)
        } else if self.has(keeps_a_past) {
            self.with_own_past_only(scope, run)
        } else {
            run(self, Scope { aligned: &[], domain: &[self.device], ..scope })
        }
    }
}

/// The devices that a pointwise operation covers. Taking all that any field has makes fields
/// that differ clash, which they do only under a fault.
fn devices_of(args: &[Value], aligned: Vec<DeviceId>) -> Vec<DeviceId> {
    let fields = args.iter().filter_map(|arg| as_field(arg).ok());
    let mut devices: Vec<_> = fields.flat_map(Field::devices).collect();
    devices.sort_unstable();
    devices.dedup();
    if devices.is_empty() { aligned } else { devices }
}
