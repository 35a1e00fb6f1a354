//! The built-ins that look at who is aligned, or that call a function.

use semcheck_number::Num;
use semcheck_syntax::{Builtin, Call, Expr, ExprId, Lift, Pure, Sugar};
use semcheck_values::primitive::{self, Site, as_field, as_local, entry};
use semcheck_values::{DeviceId, FaultKind, Field, Senses, Value};

use super::passes::is_summary;
use super::senses::Sensed;
use super::{Computed, Evaluated, Round, Scope};
use crate::Mutant::{self, *};
use crate::export::Step;

/// Where a field has a default, that is filed as the entry of this device, and so is mapped along.
pub(super) const DEFAULT: DeviceId = DeviceId::MAX;

impl Round<'_> {
    pub(super) fn builtin(
        &mut self,
        expr: ExprId,
        builtin: Builtin,
        mut args: Vec<Value>,
        scope: Scope<'_>,
    ) -> Evaluated {
        if !self.has(FieldsAreCode) {
            let args = args.into_iter().map(|arg| self.restrict(arg, scope)).collect();
            return self.builtin_on_fields(expr, builtin, args, scope);
        }
        match builtin {
            Builtin::Lifted(operation, _) => {
                self.pure(operation, &args).map_err(|kind| kind.at(expr))
            }
            Builtin::NbrRange | Builtin::NbrLag => match scope.pass {
                Some(device) => Ok(self.measure(builtin, device)),
                None if builtin == Builtin::NbrLag => {
                    Err(FaultKind::Departs("`nbr-lag` is read outside a hood").at(expr))
                }
                None => Err(FaultKind::Departs("`nbr-range` is read outside a hood").at(expr)),
            },
            Builtin::MapHood if !args.is_empty() => {
                let function = args.remove(0);
                self.detached(expr, scope, builtin, |this, it| {
                    this.apply(expr, &function, args, it)
                })
            }
            _ if is_summary(builtin) => {
                let own = args.pop().ok_or_else(|| FaultKind::WRONG_ARITY.at(expr))?;
                self.summarise(expr, builtin, args, scope, |_, _| Ok(own.clone()))
            }
            _ => self.builtin_on_fields(expr, builtin, args, scope),
        }
    }

    pub(super) fn builtin_on_fields(
        &mut self,
        expr: ExprId,
        builtin: Builtin,
        mut args: Vec<Value>,
        scope: Scope<'_>,
    ) -> Evaluated {
        if self.has(MapRunsOnADefault) && !matches!(builtin, Builtin::MapHood | Builtin::Lifted(..))
        {
            args = args.into_iter().map(|arg| self.without_default(arg)).collect();
        }
        let computed = match (builtin, args.as_slice()) {
            (Builtin::MapHood, [function, fields @ ..]) => {
                return self.map_hood(expr, function, fields, scope);
            }
            (Builtin::FoldHood, [function, field]) => {
                return self.fold_hood(expr, function, field, scope);
            }
            (Builtin::Hood(summary, reach), [Value::Field(field)])
                if self.starts_from_a_bound(summary) =>
            {
                return self.bounded_hood(expr, summary, reach, field, scope);
            }
            (Builtin::Pure(operation), _) => self.pure(operation, &args),
            (Builtin::Lifted(operation, lift), _) => {
                self.lifted(expr, operation, lift, &args, scope)
            }
            (Builtin::Hood(summary, reach), [Value::Field(field)]) => {
                self.hood(summary, reach, field, scope)
            }
            (Builtin::PickHood, [Value::Field(field)]) => self.pick_hood(field),
            (Builtin::NbrRange | Builtin::NbrLag, []) => self.measures(expr, builtin, scope),
            _ => {
                let inputs = match self.previous {
                    Some(previous) if self.has(SensorsLag) => &previous.inputs,
                    _ => self.inputs,
                };
                let (program, device) = (self.program, self.device);
                let senses = &Sensed { inputs, clock: self.clock, inbox: self.inbox };
                let site =
                    Site { program, numbers: self.numbers, device, senses, aligned: scope.domain };
                let result = primitive::apply(builtin, &args, site, &mut self.meter);
                result.map(|it| if args.is_empty() { self.taken_in(it) } else { it })
            }
        };
        computed.map_err(|kind| kind.at(expr))
    }

    pub(super) fn with_default(&self, field: Field, default: Option<&Value>) -> Value {
        Value::Field(match default.filter(|_| self.has_defaults()) {
            Some(default) => field.with(DEFAULT, default.clone()),
            None => field,
        })
    }

    pub(super) fn without_default(&self, value: Value) -> Value {
        match &value {
            Value::Field(field) if self.has_defaults() => {
                let entries = field.iter().filter(|(device, _)| *device != DEFAULT);
                Value::Field(entries.map(|(device, entry)| (device, entry.clone())).collect())
            }
            _ => value,
        }
    }

    /// Not where a real device has the id that stands for the default.
    fn has_defaults(&self) -> bool {
        self.has(MapRunsOnADefault)
            && self.device != DEFAULT
            && self.inbox.last().is_none_or(|message| message.from != DEFAULT)
    }

    fn measures(&mut self, expr: ExprId, builtin: Builtin, scope: Scope<'_>) -> Computed {
        let devices = if self.counts_as_it_runs() || self.has(SendingTwiceFails) {
            // Where a call opens no scope, nothing tells this exchange from any other.
            let kind = if self.has(CallsOpenNoScope) { Step::Nbr } else { Step::Range };
            self.ask_who_is_there(expr, scope, kind)?
        } else {
            self.devices(scope.aligned)
        };
        let ranges =
            devices.into_iter().map(|device| (device, self.measure(builtin, device))).collect();
        Ok(self.with_default(ranges, Some(&Value::Num(Num::INFINITY))))
    }

    /// One entry of `nbr-range` or of `nbr-lag`.
    fn measure(&self, builtin: Builtin, device: DeviceId) -> Value {
        let senses = Sensed { inputs: self.inputs, clock: self.clock, inbox: self.inbox };
        let exact = match builtin {
            Builtin::NbrRange => self.range(device),
            _ if device == self.device => Value::Num(Num::ZERO),
            _ => Value::Num(senses.lag(device)),
        };
        self.taken_in(exact)
    }

    fn range(&self, device: DeviceId) -> Value {
        let is_own = device == self.device;
        let is_given = || self.inputs.ranges.iter().any(|(other, _)| *other == device);
        Value::Num(if is_own && self.has(OwnRangeStartsInfinite) && self.previous.is_none() {
            Num::INFINITY
        } else if self.has(MissingRangeIsZero) && !is_given() || is_own && !self.has(OwnRangeIsOne)
        {
            Num::ZERO
        } else {
            self.inputs.range_to(device)
        })
    }

    fn lifted(
        &mut self,
        expr: ExprId,
        operation: Pure,
        lift: Lift,
        args: &[Value],
        scope: Scope<'_>,
    ) -> Computed {
        let devices = self.covered(expr, args, scope)?;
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
                let field = self.exchange(slot, values[position].clone());
                values[position] = field.map_err(|kind| kind.at(expr))?;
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
        let devices = self.covered(expr, fields, scope).map_err(|kind| kind.at(expr))?;
        self.detached(expr, scope, Builtin::MapHood, |this, scope| {
            let at_device = |device: DeviceId| {
                let args = fields.iter().map(|field| entry(field, device).cloned());
                let args = args.collect::<Result<_, _>>().map_err(|kind| kind.at(expr))?;
                Ok((device, this.apply(expr, function, args, scope)?))
            };
            devices.into_iter().map(at_device).collect::<Evaluated<Field>>().map(Value::Field)
        })
    }

    /// The devices that a pointwise operation covers, in the order in which it takes them.
    fn covered(
        &mut self,
        expr: ExprId,
        args: &[Value],
        scope: Scope<'_>,
    ) -> Computed<Vec<DeviceId>> {
        let fields: Vec<_> = args.iter().filter_map(|arg| as_field(arg).ok()).collect();
        if fields.is_empty() && self.runs_operands_first() {
            let default = self.has_defaults().then_some(DEFAULT);
            return Ok(default
                .into_iter()
                .chain(self.ask_who_is_there(expr, scope, Step::Nbr)?)
                .collect());
        } else if fields.is_empty() {
            return Ok(self.devices(scope.aligned));
        }
        // Taking all that any field has makes fields that differ clash, which they do only under a
        // fault. A library that never restricts has to take what they have in common.
        let mut devices: Vec<_> = fields.iter().flat_map(|field| field.devices()).collect();
        devices.sort_unstable_by_key(|&device| (device != DEFAULT || !self.has_defaults(), device));
        devices.dedup();
        if self.has(FieldsNeverRestricted) && self.runs_operands_first() {
            devices.retain(|&device| fields.iter().all(|field| field.get(device).is_some()));
        }
        Ok(devices)
    }

    /// Runs the function of a map or a fold with no neighbours and no past, but for the mutants
    /// that let these in.
    pub(super) fn detached(
        &mut self,
        expr: ExprId,
        scope: Scope<'_>,
        builtin: Builtin,
        run: impl FnOnce(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated {
        let is_map = builtin == Builtin::MapHood;
        let has = |of_map: Mutant, of_fold: Mutant| self.has(if is_map { of_map } else { of_fold });
        let sees_neighbours = has(MapSeesNeighbours, FoldSeesNeighbours);
        let keeps_a_past = has(MapKeepsAPast, FoldKeepsAPast);
        let hears_neighbours = !is_map && self.has(FoldHearsNeighbours);
        // Such a fold only hides the neighbours: its function runs in the hood's own slot and pass.
        let stays = !is_map && self.has(InnerFoldIsEmpty) && self.has(FieldsAreCode);
        let inside = match self.counts_as_it_runs() {
            true if sees_neighbours || stays => scope,
            true if !keeps_a_past && !hears_neighbours => self.below(scope, Step::Detached),
            _ => self.slot(expr, scope, Step::Detached),
        };
        let apart = Scope { is_detached: true, pass: scope.pass.filter(|_| stays), ..inside };
        if sees_neighbours || hears_neighbours && keeps_a_past {
            run(self, inside)
        } else if hears_neighbours {
            let mut others = scope.aligned.to_vec();
            others.retain(|message| message.from != self.device);
            run(self, Scope { aligned: &others, ..apart })
        } else if keeps_a_past {
            self.with_own_past_only(apart, run)
        } else {
            run(self, Scope { aligned: &[], domain: &[self.device], ..apart })
        }
    }
}
