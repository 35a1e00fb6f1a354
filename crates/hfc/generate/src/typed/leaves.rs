//! The smallest terms of each type.

use semcheck_number::Num;
use semcheck_syntax::{Builtin, Literal, Pure, Term};

use super::builtins::{CLOCK_AND_CHANCE, MEASURES};
use super::{FUNCTION_SENSORS, Generator, Ty, weighted};
use crate::Feature;
use crate::terms::{apply, boolean, nbr, nil, pure};

/// Prefixes of each other, and pairs whose order differs by case, by length or as numbers.
const STRINGS: [&str; 9] = ["a", "b", "ab", "", "B", "aa", "10", "9", "é"];

impl Generator {
    pub(super) fn leaf(&mut self, ty: &Ty) -> Term {
        let variable = self.pick_variable(|known| known == ty);
        if let Some(index) = variable {
            let reuse = if matches!(ty, Ty::Var(_)) { 1.0 } else { 0.5 };
            if !self.scope.variables[index].used || self.rng.chance(reuse) {
                return self.mention(index);
            }
        }
        let is_bulky = self.is_full() && matches!(ty, Ty::Function(_) | Ty::List(_));
        let varying =
            if is_bulky || self.rng.chance(self.style.constants) { None } else { self.varying(ty) };
        varying.unwrap_or_else(|| self.constant(ty))
    }

    pub(super) fn varying(&mut self, ty: &Ty) -> Option<Term> {
        match ty {
            Ty::Num if self.rng.chance(0.25) => None,
            Ty::Num => self.varying_number(),
            Ty::Bool => Some(self.varying_boolean(0)),
            Ty::Field(entry) if **entry == Ty::Num && self.rng.chance(0.2) => {
                Some(apply(self.pick_builtin(&MEASURES)?, []))
            }
            Ty::Function(_)
                if self.rng.chance(0.25)
                    && let Some(read) = self.sensor(ty) =>
            {
                Some(read)
            }
            Ty::Function(_) if self.rng.chance(0.25) => {
                self.closures(ty, 1).map(|[closure]| closure)
            }
            Ty::Str | Ty::List(_) | Ty::Function(_) if self.rng.chance(0.6) => {
                self.need(Pure::Mux)?;
                let guard = self.can_store(ty).then(|| self.varying_boolean(0))?;
                let [then, otherwise] = [(); 2].map(|()| self.point(|this| this.constant(ty)));
                Some(pure(Pure::Mux, [guard, then, otherwise]))
            }
            _ => None,
        }
    }

    pub(super) fn varying_number(&mut self) -> Option<Term> {
        if self.style.uses_any(&CLOCK_AND_CHANCE) && self.rng.chance(0.5) {
            return Some(apply(self.pick_builtin(&CLOCK_AND_CHANCE)?, []));
        }
        let halves = [Pure::Fst, Pure::Snd].map(Builtin::Pure);
        if self.style.uses_any(&[Builtin::Position]) && self.rng.chance(0.5) {
            self.need(Pure::Pair)?;
            return Some(apply(self.pick_builtin(&halves)?, [apply(Builtin::Position, [])]));
        }
        let uid = || apply(Builtin::Uid, []);
        let chosen = match self.rng.below(10) {
            0..4 => self.sensor(&Ty::Num),
            4 | 5 => self.pick_variable(|ty| *ty == Ty::Num).map(|index| self.mention(index)),
            _ => None,
        };
        chosen.or_else(|| self.need(Builtin::Uid).map(|()| uid())).or_else(|| self.sensor(&Ty::Num))
    }

    pub(super) fn sensor(&mut self, ty: &Ty) -> Option<Term> {
        self.need(Feature::Sensors)?;
        let names: &[&str] = match ty {
            Ty::Num => &["sns-num", "sns-num", "sns-num", "sns-num", "sns-temp", "sns-range"],
            Ty::Bool => &["sns-bool", "sns-bool", "sns-injection-point"],
            Ty::Function(thunk) if thunk.params.is_empty() && thunk.result == Ty::Num => {
                &FUNCTION_SENSORS
            }
            _ => return None,
        };
        Some(Term::call(Term::name(*self.rng.pick(names)), Vec::new()))
    }

    /// A term with no more than the constructor that its type demands.
    pub(super) fn constant(&mut self, ty: &Ty) -> Term {
        match ty {
            Ty::Num => Term::literal(Literal::Num(self.number())),
            Ty::Bool => boolean(self.rng.chance(0.5)),
            Ty::Str => {
                let among = *self.rng.pick(&[3, STRINGS.len()]);
                Term::literal(Literal::Str((*self.rng.pick(&STRINGS[..among])).into()))
            }
            Ty::Var(_) => {
                let witness = self.pick_variable(|known| known == ty);
                self.mention(witness.expect("a def has a parameter for each of its type variables"))
            }
            Ty::Pair(halves) => {
                pure(Pure::Pair, [self.term(&halves.0, 1), self.term(&halves.1, 1)])
            }
            Ty::List(element) => {
                let length =
                    if self.allows(Pure::Cons) { *self.rng.pick(&[0, 1, 1, 2]) } else { 0 };
                (0..length).fold(nil(), |tail, _| pure(Pure::Cons, [self.term(element, 1), tail]))
            }
            Ty::Field(entry) => {
                // A field whose entries are all the same hides which of them were used.
                let varying = if self.rng.chance(0.5) {
                    self.point(|this| this.varying(entry))
                } else {
                    None
                };
                nbr(varying.unwrap_or_else(|| self.term(entry, 1)))
            }
            Ty::Function(signature) => {
                let named = match self.rng.below(8) {
                    0..5 => self.builtin_value(signature),
                    5 | 6 => self.def_value(signature),
                    _ => None,
                };
                named.unwrap_or_else(|| self.lambda(&signature.params, &signature.result, 1))
            }
        }
    }

    fn number(&mut self) -> Num {
        let rng = &mut self.rng;
        match weighted(rng, self.style.numbers.into_iter()) {
            Some(1) => (*rng.pick(&[10, 10, 100, 7, 1000])).into(),
            Some(2) => (*rng.pick(&[-1, -1, -2, -3, -10])).into(),
            Some(3) => Num::ratio(*rng.pick(&[5, 5, 15, 25, 1, 2, 3, -5, -25]), 10),
            Some(4) => rng.pick(&[Num::INFINITY, Num::NEGATIVE_INFINITY, Num::NAN]).clone(),
            // Just past what an `f32`, an `i32` and an `f64` hold, and at the ends of an `i64`.
            Some(5) => {
                (*rng.pick(&[(1 << 24) + 1, 1 << 31, (1 << 53) + 1, i64::MAX, i64::MIN])).into()
            }
            _ => (*rng.pick(&[0, 1, 1, 1, 2, 2, 3, 5])).into(),
        }
    }
}
