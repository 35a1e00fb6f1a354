//! Calls of built-ins whose arguments are on the stack.
//!
//! The operations are the shared primitives. Well-formed calls hand them the entries of a field
//! where they lie; any other call goes through [`primitive::apply`], which knows how each fails.

use semcheck_number::Num;
use semcheck_syntax::{Builtin, ExprId, Lift, Pure};
use semcheck_values::primitive::{self, Site};
use semcheck_values::{FaultKind, Value};

use crate::fields::{Field, Operand, run};
use crate::machine::{At, Machine, Outcome};
use crate::scope::Scope;

type Computed<T = Operand> = Result<T, FaultKind>;

impl Machine<'_> {
    /// The arguments are on the stack from `first` on.
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        for arg in &mut self.stack[first..] {
            if let Operand::Field(field) = arg {
                *field = self.fields.covering(*field, scope.domain).at(at)?;
            }
        }
        let computed = match (builtin, &self.stack[first..]) {
            (Builtin::MapHood, [_, ..]) => return self.map_hood(first, at, scope),
            (Builtin::FoldHood, [_, _]) => return self.fold_hood(first, at, scope),
            (Builtin::NbrRange, []) => Ok(self.nbr_range(scope)),
            (Builtin::Lifted(pure, lift), args) if fits(lift, args) => {
                self.lifted(pure, first, scope)
            }
            (Builtin::Hood(summary, reach), &[Operand::Field(field)]) => {
                let entries = || self.fields.entries(field);
                primitive::hood_of(summary, reach, entries, self.device, &mut self.meter)
                    .map(Operand::Local)
            }
            (Builtin::PickHood, &[Operand::Field(field)]) => {
                let values = self.fields.values(field);
                primitive::pick_of(values.iter(), values.len(), scope.inputs).map(Operand::Local)
            }
            (Builtin::Pure(pure), [Operand::Local(a), Operand::Local(b)]) => {
                primitive::pure_of(pure, &[a, b], &mut self.meter).map(Operand::Local)
            }
            (Builtin::Uid, []) => Ok(Operand::Local(i64::from(self.device).into())),
            _ => self.primitive(builtin, first, scope),
        };
        computed.at(at)
    }

    fn primitive(&mut self, builtin: Builtin, first: usize, scope: &Scope) -> Computed {
        let args: Vec<_> = self.stack.drain(first..).map(|arg| self.fields.to_value(arg)).collect();
        let aligned = self.fields.devices(scope.domain);
        let site =
            Site { program: self.program, device: self.device, inputs: scope.inputs, aligned };
        let result = primitive::apply(builtin, &args, site, &mut self.meter)?;
        Ok(self.fields.to_operand(result))
    }

    /// Both lists are in order of device, so one pass finds every range.
    fn nbr_range(&mut self, scope: &Scope) -> Operand {
        let (field, mut given) = (self.fields.begin(scope.domain), scope.inputs.ranges.as_slice());
        let devices = &self.fields.devices[run(scope.domain.start, scope.domain.len)];
        self.fields.values.extend(devices.iter().map(|&device| {
            while let [(other, range), rest @ ..] = given
                && *other <= device
            {
                given = rest;
                if *other == device {
                    return Value::Num(range.clone());
                }
            }
            Value::Num(Num::ONE)
        }));
        self.fields.values[(field.start + scope.me) as usize] = Value::Num(Num::ZERO);
        Operand::Field(field)
    }

    fn lifted(&mut self, pure: Pure, first: usize, scope: &Scope) -> Computed {
        let field = self.fields.begin(scope.domain);
        for position in 0..scope.domain.len {
            let entry = |arg| entry_at(&self.fields.values, arg, position);
            let meter = &mut self.meter;
            let result = match &self.stack[first..] {
                [a] => primitive::pure_of(pure, &[entry(a)], meter),
                [a, b] => primitive::pure_of(pure, &[entry(a), entry(b)], meter),
                [a, b, c] => primitive::pure_of(pure, &[entry(a), entry(b), entry(c)], meter),
                _ => Err(FaultKind::WRONG_ARITY),
            };
            self.fields.values.push(result?);
        }
        Ok(Operand::Field(field))
    }

    fn map_hood(&mut self, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        let (function, end) = (self.fields.to_value(self.stack[first].clone()), self.stack.len());
        let field = self.fields.begin(scope.domain);
        for position in 0..scope.domain.len as usize {
            for arg in first + 1..end {
                let argument = self.field(arg, at)?;
                self.stack.push(Operand::Local(self.fields.values(argument)[position].clone()));
            }
            let result = self.apply_to_entries(&function, end, at, scope)?;
            self.fields.values.push(result);
        }
        Ok(Operand::Field(field))
    }

    fn fold_hood(&mut self, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        let (function, end) = (self.fields.to_value(self.stack[first].clone()), self.stack.len());
        let field = self.field(first + 1, at)?;
        let mut total = self.fields.values(field)[0].clone();
        for position in 1..field.domain.len as usize {
            let next = self.fields.values(field)[position].clone();
            self.stack.extend([total, next].map(Operand::Local));
            total = self.apply_to_entries(&function, end, at, scope)?;
        }
        Ok(Operand::Local(total))
    }

    /// Takes its arguments off the stack, and leaves no field behind.
    fn apply_to_entries(
        &mut self,
        function: &Value,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome<Value> {
        let mark = self.fields.mark();
        self.meter.spend(1).at(at)?;
        let result = self.apply_alone(function, first, at, scope)?;
        let result = self.local(result, at)?;
        self.stack.truncate(first);
        self.fields.release(mark);
        Ok(result)
    }

    fn field(&self, arg: usize, at: ExprId) -> Outcome<Field> {
        match &self.stack[arg] {
            Operand::Field(field) => Ok(*field),
            Operand::Local(value) => Err(FaultKind::expected("a field", value).at(at)),
        }
    }
}

/// Whether there is a field for each `f` and a local value for each `l`.
#[inline]
fn fits(lift: Lift, args: &[Operand]) -> bool {
    let is_field = |arg| matches!(arg, &Operand::Field(_));
    args.len() == lift.arity()
        && args.iter().enumerate().all(|(index, arg)| is_field(arg) == lift.is_field(index))
}

#[inline]
fn entry_at<'a>(values: &'a [Value], arg: &'a Operand, position: u32) -> &'a Value {
    match arg {
        Operand::Local(value) => value,
        Operand::Field(field) => &values[(field.start + position) as usize],
    }
}
