//! Calls of built-ins whose arguments are on the stack.
//!
//! Well-formed calls work on the entries of a field where they lie. Any other call goes through
//! [`primitive::apply`], which knows how each built-in fails.

use std::array;

use semcheck_syntax::{Builtin, ExprId, Hood, Lift, Pure, Reach};
use semcheck_values::primitive::{self, Site};
use semcheck_values::{FaultKind, Value};

use crate::fault::{At, Outcome};
use crate::fields::{Field, run};
use crate::machine::Machine;
use crate::scope::Scope;
use crate::store::shortcut;
use crate::word::Word;

impl Machine<'_> {
    /// The arguments are on the stack from `first` on.
    #[inline(always)]
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        for arg in &mut self.stack[first..] {
            if let Some(field) = arg.field().filter(|field| field.domain != scope.domain) {
                *arg = self.fields.covering(field, scope.domain).at(at, &self.fault)?.into();
            }
        }
        match (builtin, &self.stack[first..]) {
            (Builtin::Lifted(pure, lift), args) if fits(lift, args) => {
                self.lifted(pure, first, at, scope)
            }
            (Builtin::Hood(summary, reach), [arg]) if let Some(field) = arg.field() => {
                match self.hood_of_numbers(summary, reach, field, scope) {
                    Some(number) => Ok(number),
                    None => self.hood(summary, reach, field, at),
                }
            }
            (Builtin::PickHood, [arg]) if let Some(field) = arg.field() => {
                let words = self.fields.values(field);
                Ok(words
                    [primitive::picked(words.len(), scope.senses.inputs()).at(at, &self.fault)?])
            }
            (Builtin::LocalHood, [arg]) if let Some(field) = arg.field() => {
                Ok(self.fields.values(field)[scope.me as usize])
            }
            (Builtin::NbrLag, []) => Ok(self.nbr_lag(scope)),
            (Builtin::MapHood, [_, ..]) => self.map_hood(first, at, scope),
            (Builtin::FoldHood, [_, _]) => self.fold_hood(first, at, scope),
            (Builtin::Pure(pure), &[a, b]) if a.is_local() && b.is_local() => {
                self.pure(pure, [a, b], at, scope)
            }
            _ => self.primitive(builtin, first, at, scope),
        }
    }

    #[inline(always)]
    pub fn pure<const N: usize>(
        &mut self,
        pure: Pure,
        args: [Word; N],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        if args.iter().all(|arg| arg.is_local()) {
            self.store.pure(pure, args, &mut self.meter).at(at, &self.fault)
        } else {
            self.pure_on_fields(pure, &args, at, scope)
        }
    }

    /// Only `=` and `!=` take fields. The rest are here to fail in the right way.
    #[cold]
    fn pure_on_fields(&mut self, pure: Pure, args: &[Word], at: ExprId, scope: &Scope) -> Outcome {
        let first = self.stack.len();
        self.stack.extend(args);
        let result = self.builtin(Builtin::Pure(pure), first, at, scope);
        self.stack.truncate(first);
        result
    }

    #[inline(never)]
    fn primitive(&mut self, builtin: Builtin, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        let args: Vec<_> = self.stack[first..].iter().map(|&arg| self.value(arg)).collect();
        let aligned = self.fields.devices(scope.domain);
        let (program, numbers, senses) = (self.program, self.store.numbers, scope.senses);
        let site = Site { program, numbers, device: self.device, senses, aligned };
        let result = primitive::apply(builtin, &args, site, &mut self.meter).at(at, &self.fault)?;
        Ok(self.word(result))
    }

    /// [`Machine::begin_event`] has put the ranges of the whole inbox first, if they fit in words.
    #[inline(never)]
    pub fn nbr_range(&mut self, at: ExprId, scope: &Scope) -> Outcome {
        match self.ranges {
            Some(all) => Ok(self.fields.restricted(all, scope.domain).into()),
            None => self.primitive(Builtin::NbrRange, self.stack.len(), at, scope),
        }
    }

    #[inline(never)]
    fn nbr_lag(&mut self, scope: &Scope) -> Word {
        let (field, numbers) = (self.fields.begin(scope.domain), self.store.numbers);
        for &device in &self.fields.devices[run(scope.domain.start, scope.domain.len)] {
            let lag = if device == self.device { 0.into() } else { scope.senses.lag(device) };
            self.fields.values.push(self.store.hold(Value::Num(numbers.round(lag))));
        }
        field.into()
    }

    /// Addition is the commonest, and is named so that it gets a loop of its own.
    #[inline(never)]
    fn lifted(&mut self, pure: Pure, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        match self.stack[first..] {
            [a, b] if pure == Pure::Add => self.pointwise(Pure::Add, [a, b], at, scope),
            [a] => self.pointwise(pure, [a], at, scope),
            [a, b] => self.pointwise(pure, [a, b], at, scope),
            [a, b, c] => self.pointwise(pure, [a, b, c], at, scope),
            _ => Err(self.fault.record(FaultKind::WRONG_ARITY, at)),
        }
    }

    #[inline(always)]
    fn pointwise<const N: usize>(
        &mut self,
        pure: Pure,
        args: [Word; N],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let (result, _) = self.fields.add(scope.domain, false.into());
        let (known, results) = self.fields.values.split_at_mut(result.start as usize);
        let columns: [&[Word]; N] = array::from_fn(|index| {
            args[index].field().map_or(&[][..], |field| &known[field.start as usize..])
        });
        for (position, word) in results.iter_mut().enumerate() {
            // A local argument has an empty column.
            let entries: [Word; N] =
                array::from_fn(|index| *columns[index].get(position).unwrap_or(&args[index]));
            *word = self.store.pure(pure, entries, &mut self.meter).at(at, &self.fault)?;
        }
        Ok(result.into())
    }

    /// The least, the greatest or the sum, if there are entries and they are all inline numbers.
    #[inline(never)]
    fn hood_of_numbers(
        &self,
        summary: Hood,
        reach: Reach,
        field: Field,
        scope: &Scope,
    ) -> Option<Word> {
        let (before, rest) = self.fields.values(field).split_at(scope.me as usize);
        let after = &rest[usize::from(reach == Reach::OthersOnly)..];
        match summary {
            Hood::Min => fold_numbers(Pure::Min, before, after),
            Hood::Max => fold_numbers(Pure::Max, before, after),
            Hood::Sum => fold_numbers(Pure::Add, before, after),
            Hood::Any | Hood::All => None,
        }
    }

    #[inline(never)]
    fn hood(&mut self, summary: Hood, reach: Reach, field: Field, at: ExprId) -> Outcome {
        let values: Vec<_> =
            self.fields.values(field).iter().map(|&word| self.store.value(word)).collect();
        let devices = self.fields.devices(field.domain);
        let entries = || devices.iter().copied().zip(values.iter().map(|value| &**value));
        let result = primitive::hood_of(
            summary,
            reach,
            entries,
            self.device,
            self.store.numbers,
            &mut self.meter,
        );
        Ok(self.store.hold(result.at(at, &self.fault)?))
    }

    #[inline(never)]
    fn map_hood(&mut self, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        let (function, end) = (self.value(self.stack[first]), self.stack.len());
        let field = self.fields.begin(scope.domain);
        for position in 0..scope.domain.len as usize {
            for arg in first + 1..end {
                let argument = self.field(arg, at)?;
                self.stack.push(self.fields.values(argument)[position]);
            }
            let result = self.apply_to_entries(&function, end, at, scope)?;
            self.fields.values.push(result);
        }
        Ok(field.into())
    }

    #[inline(never)]
    fn fold_hood(&mut self, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        let (function, end) = (self.value(self.stack[first]), self.stack.len());
        let field = self.field(first + 1, at)?;
        let mut total = self.fields.values(field)[0];
        for position in 1..field.domain.len as usize {
            let next = self.fields.values(field)[position];
            self.stack.extend([total, next]);
            total = self.apply_to_entries(&function, end, at, scope)?;
        }
        Ok(total)
    }

    /// Takes its arguments off the stack, and leaves no field behind.
    fn apply_to_entries(
        &mut self,
        function: &Value,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let mark = self.fields.mark();
        self.meter.spend(1).at(at, &self.fault)?;
        let result = self.apply_alone(function, first, at, scope)?;
        let result = self.local(result, at)?;
        self.stack.truncate(first);
        self.fields.release(mark);
        Ok(result)
    }

    fn field(&self, arg: usize, at: ExprId) -> Outcome<Field> {
        let word = self.stack[arg];
        word.field().ok_or_else(|| self.unexpected("a field", word, at))
    }
}

#[inline(always)]
fn fold_numbers(pure: Pure, before: &[Word], after: &[Word]) -> Option<Word> {
    let mut words = before.iter().chain(after);
    let first = *words.next().filter(|first| first.is_number())?;
    words.try_fold(first, |so_far, &next| shortcut(pure, &[so_far, next]))
}

/// Whether there is a field for each `f` and a local value for each `l`.
#[inline]
fn fits(lift: Lift, args: &[Word]) -> bool {
    args.len() == lift.arity()
        && args.iter().enumerate().all(|(index, arg)| arg.is_local() != lift.is_field(index))
}
