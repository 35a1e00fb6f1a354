//! The pure built-ins, on local values and device by device.

use std::cmp::Ordering;

use semcheck_diagnostics::{Limit, Meter};
use semcheck_inputs::DeviceId;
use semcheck_number::{Num, Numbers};
use semcheck_xc_syntax::{Builtin, FunId, Input, Maths, Pure};

use crate::{Computed, FaultKind, Local, NValue, Setup};

/// The arithmetic of a run, with the count of one event's work.
#[derive(Debug)]
pub struct Operations {
    pub meter: Meter,
    numbers: Numbers,
}

impl Operations {
    pub fn new(setup: &Setup<'_>) -> Operations {
        Operations { meter: Meter::new(&setup.limits), numbers: setup.numbers }
    }

    /// On the defaults, and then at each device that some argument has an entry for.
    pub fn pointwise(&mut self, pure: Pure, args: &[&NValue]) -> Computed<NValue> {
        match *args {
            [a] => self.zip(pure, [a]),
            [a, b] => self.zip(pure, [a, b]),
            [a, b, c] => self.zip(pure, [a, b, c]),
            _ => Err(FaultKind::WRONG_ARITY),
        }
    }

    #[inline]
    fn zip<const N: usize>(&mut self, pure: Pure, args: [&NValue; N]) -> Computed<NValue> {
        let default = self.local(pure, &args.map(NValue::default_value))?;
        let mut rests = args.map(NValue::entries);
        let longest = rests.iter().map(|rest| rest.len()).max().unwrap_or(0);
        if longest == 0 {
            return Ok(default.into());
        }
        let next = |rests: &[&[(DeviceId, Local)]; N]| {
            rests.iter().filter_map(|rest| Some(rest.first()?.0)).min()
        };
        let (mut entries, default_size) = (Vec::with_capacity(longest + 1), default.size());
        while let Some(device) = next(&rests) {
            let locals = std::array::from_fn::<_, N, _>(|index| match rests[index] {
                [(known, entry), later @ ..] if *known == device => {
                    rests[index] = later;
                    entry
                }
                _ => args[index].default_value(),
            });
            let entry = self.local(pure, &locals)?;
            if default_size >= 8
                && entry.size() == default_size
                && !differ_at_once(&entry, &default)
            {
                self.charge_for_comparing(&entry, &default)?;
            }
            entries.push((device, entry));
        }
        self.meter.spend(entries.len() as u64 / 4)?;
        Ok(NValue::new(default, entries))
    }

    #[inline]
    pub fn local(&mut self, pure: Pure, args: &[&Local]) -> Computed<Local> {
        match (pure, args) {
            (Pure::Add, [a, b]) => self.arithmetic(a, b, |a, b| a + b),
            (Pure::Subtract, [a, b]) => self.arithmetic(a, b, |a, b| a - b),
            (Pure::Multiply, [a, b]) => self.arithmetic(a, b, |a, b| a * b),
            (Pure::Divide, [a, b]) => self.arithmetic(a, b, |a, b| a / b),
            (Pure::Less, [a, b]) => self.comparison(a, b, Ordering::is_lt),
            (Pure::AtMost, [a, b]) => self.comparison(a, b, Ordering::is_le),
            (Pure::Greater, [a, b]) => self.comparison(a, b, Ordering::is_gt),
            (Pure::AtLeast, [a, b]) => self.comparison(a, b, Ordering::is_ge),
            (Pure::Equal | Pure::Unequal, [a, b]) => {
                self.charge_for_comparing(a, b)?;
                Ok(Local::Bool(a.equals(b)? == (pure == Pure::Equal)))
            }
            (Pure::Min | Pure::Max, [a, b]) => {
                self.charge_for_comparing(a, b)?;
                let beaten = if pure == Pure::Min { Ordering::Greater } else { Ordering::Less };
                Ok(Local::clone(if a.order(b)? == beaten { b } else { a }))
            }
            (Pure::And, [a, b]) => Ok(Local::Bool(a.truth()? & b.truth()?)),
            (Pure::Or, [a, b]) => Ok(Local::Bool(a.truth()? | b.truth()?)),
            (Pure::Not, [a]) => Ok(Local::Bool(!a.truth()?)),
            (Pure::Mux, [guard, a, b]) => Ok(Local::clone(if guard.truth()? { a } else { b })),
            (Pure::Maths(maths), _) => self.maths(maths, args),
            _ => self.structural(pure, args),
        }
    }

    fn structural(&mut self, pure: Pure, args: &[&Local]) -> Computed<Local> {
        match (pure, args) {
            (Pure::Pair, &[a, b]) => self.bounded(Local::pair(a.clone(), b.clone())),
            (Pure::Cons, &[a, list]) => {
                list.items().and_then(|_| self.bounded(Local::cons(a.clone(), list.clone())))
            }
            (Pure::Fst, [Local::Pair(cell)]) | (Pure::Head, [Local::Cons(cell)]) => {
                Ok(cell.parts[0].clone())
            }
            (Pure::Snd, [Local::Pair(cell)]) | (Pure::Tail, [Local::Cons(cell)]) => {
                Ok(cell.parts[1].clone())
            }
            (Pure::Head | Pure::Tail, [Local::Nil]) => Err(FaultKind::Undefined(pure)),
            (Pure::Head | Pure::Tail, [other]) => Err(FaultKind::expected("a list", other)),
            (Pure::Fst | Pure::Snd, [other]) => Err(FaultKind::expected("a pair", other)),
            _ => Err(FaultKind::WRONG_ARITY),
        }
    }

    fn maths(&mut self, maths: Maths, args: &[&Local]) -> Computed<Local> {
        let (unary, a): (fn(&Num) -> Num, _) = match (maths, args) {
            (Maths::Mod, [a, b]) => return self.arithmetic(a, b, Num::remainder),
            (Maths::Pow, [a, b]) => return self.arithmetic(a, b, Num::pow),
            (Maths::Atan2, [a, b]) => return self.arithmetic(a, b, Num::atan2),
            (Maths::Abs, [a]) => (Num::abs, a),
            (Maths::Floor, [a]) => (Num::floor, a),
            (Maths::Ceil, [a]) => (Num::ceil, a),
            (Maths::Sqrt, [a]) => (Num::sqrt, a),
            (Maths::Exp, [a]) => (Num::exp, a),
            (Maths::Log, [a]) => (Num::log, a),
            (Maths::Sin, [a]) => (Num::sin, a),
            (Maths::Cos, [a]) => (Num::cos, a),
            _ => return Err(FaultKind::WRONG_ARITY),
        };
        self.arithmetic(a, a, |a, _| unary(a))
    }

    #[inline]
    fn arithmetic(
        &mut self,
        a: &Local,
        b: &Local,
        of: impl Fn(&Num, &Num) -> Num,
    ) -> Computed<Local> {
        let (a, b) = self.operands(a, b)?;
        let result = self.numbers.round(of(a, b));
        self.meter.limits.check(Limit::NumberBits, result.allocated_bits())?;
        Ok(Local::Num(result))
    }

    #[inline]
    fn comparison(&mut self, a: &Local, b: &Local, holds: fn(Ordering) -> bool) -> Computed<Local> {
        self.operands(a, b).map(|(a, b)| Local::Bool(holds(a.cmp(b))))
    }

    /// Work on long numbers takes time in proportion to the product of their lengths.
    #[inline]
    fn operands<'a>(&mut self, a: &'a Local, b: &'a Local) -> Computed<(&'a Num, &'a Num)> {
        let (a, b) = (a.number()?, b.number()?);
        let words = [a, b].map(|number| number.allocated_bits() / 64);
        if words != [0, 0] {
            self.meter.spend((words[0] + 2).saturating_mul(words[1] + 2) / 16)?;
        }
        Ok((a, b))
    }

    #[inline]
    fn charge_for_comparing(&mut self, a: &Local, b: &Local) -> Computed<()> {
        let steps = a.size().min(b.size()) / 8;
        if steps > 0 { Ok(self.meter.spend(steps.into())?) } else { Ok(()) }
    }

    /// Any other built-in goes through the `seen` devices, and one that makes an nvalue compares each
    /// entry with the default.
    #[inline]
    pub fn charge_for(&mut self, builtin: Builtin, args: &[NValue], seen: usize) -> Computed<()> {
        let (entries, size) = match (builtin, args) {
            (Builtin::Exchange | Builtin::OldNbr, [it, _]) | (Builtin::UpdateDef, [_, it]) => {
                (seen + 1, it.default_value().size())
            }
            (Builtin::UpdateSelf, [w, _]) => (w.entries().len() + 1, w.default_value().size()),
            (
                Builtin::Fold | Builtin::Spawn | Builtin::Input(Input::NbrRange | Input::NbrLag),
                _,
            ) => (seen, 1),
            _ => return Ok(()),
        };
        Ok(self.meter.spend(entries as u64 * (1 + u64::from(size)) / 8)?)
    }

    fn bounded(&self, value: Local) -> Computed<Local> {
        self.meter.limits.check(Limit::ValueSize, value.size())?;
        Ok(value)
    }

    pub fn closure(&mut self, fun: FunId, captured: Vec<NValue>) -> Computed<NValue> {
        self.meter
            .spend(captured.iter().map(|it| 1 + it.entries().len() as u64).sum::<u64>() / 8)?;
        self.bounded(Local::closure(fun, captured)).map(NValue::from)
    }

    /// `fst` and `snd`.
    pub fn halves(&mut self, pair: &NValue) -> Computed<(NValue, NValue)> {
        Ok((self.zip(Pure::Fst, [pair])?, self.zip(Pure::Snd, [pair])?))
    }

    /// The list of each `Pair(key, output)`, built pointwise.
    pub fn listing(&mut self, outputs: Vec<(Local, NValue)>) -> Computed<NValue> {
        outputs.into_iter().try_rfold(Local::Nil.into(), |list, (key, output)| {
            let item = self.zip(Pure::Pair, [&key.into(), &output])?;
            self.zip(Pure::Cons, [&item, &list])
        })
    }
}

/// Two lists with short heads that differ, as those that `spawn` builds often are.
fn differ_at_once(a: &Local, b: &Local) -> bool {
    let (Local::Cons(a), Local::Cons(b)) = (a, b) else { return false };
    a.parts[0].size() < 16 && a.parts[0] != b.parts[0]
}
