//! The choice of types.

use semcheck_syntax::Pure;

use super::style::weighted;
use super::{Generator, Ty};
use crate::Feature;

impl Generator {
    /// Each new type is built from those before it, most often from the last, so some are deep.
    pub(super) fn choose_types(&mut self) {
        let usual = [
            (3, true),
            (1, self.allows(Feature::Strings)),
            (4, self.allows(Pure::Pair)),
            (2, self.allows(Feature::Lists)),
            (5, self.allows(Feature::HigherOrder)),
        ];
        let weights =
            usual.map(|(weight, allowed)| u32::from(allowed) * weight * *self.rng.pick(&[1, 1, 6]));
        for _ in 0..self.rng.between(1, 3) {
            let (last, any) = (self.type_pool.len() - 1, self.rng.below(self.type_pool.len()));
            let part = self.type_pool[if self.rng.chance(0.6) { last } else { any }].clone();
            let other = self.rng.pick(&self.type_pool).clone();
            let ty = match weighted(&mut self.rng, weights.into_iter()) {
                Some(1) => Ty::Str,
                Some(2) if self.rng.chance(0.5) => Ty::pair(part, other),
                Some(2) => Ty::pair(other, part),
                Some(3) => part.list(),
                Some(4) => self.function_to(part, other),
                _ => Ty::Bool,
            };
            self.type_pool.push(ty);
        }
    }

    /// Some of these shapes are those of built-ins, which can then be chosen at run time.
    fn function_to(&mut self, result: Ty, other: Ty) -> Ty {
        let params = match self.rng.below(8) {
            0 | 1 if self.can_pass_fields() => vec![result.field()],
            2 => vec![result.clone(), result.clone()],
            3 | 4 => vec![other],
            _ => vec![],
        };
        Ty::function(params, result)
    }

    /// Whether a function that is chosen at run time may take a field.
    pub(super) fn can_pass_fields(&self) -> bool {
        self.allows(Feature::Nbr) && self.allows(Feature::FieldsInBranches)
    }

    /// Any S.
    pub(super) fn simple_type(&mut self) -> Ty {
        if !self.scope.opaque.is_empty() && self.rng.chance(0.4) {
            return Ty::Var(*self.rng.pick(&self.scope.opaque));
        }
        self.ground_type()
    }

    pub(super) fn ground_type(&mut self) -> Ty {
        if self.rng.chance(self.style.plainness) {
            return Ty::Num;
        }
        let newer = self.rng.between(1, self.type_pool.len() - 1);
        self.type_pool[newer].clone()
    }

    /// A type for a variable, made from the S that `simple` gives.
    pub(super) fn variable_type(&mut self, simple: fn(&mut Generator) -> Ty, fields: bool) -> Ty {
        let ty = simple(self);
        match self.rng.below(16) {
            0..4 if fields && self.allows(Feature::Nbr) => ty.field(),
            4 | 5 if fields && self.allows(Feature::Nbr) && self.allows(Feature::HigherOrder) => {
                let params = (0..self.rng.below(3) / 2).map(|_| simple(self)).collect();
                Ty::function(params, ty.field())
            }
            _ => ty,
        }
    }

    pub(super) fn result_type(&mut self) -> Ty {
        let mut ty = match self.rng.below(10) {
            0..3 => Ty::Num,
            3 => Ty::Bool,
            _ => self.ground_type(),
        };
        if ty.holds_function() && !(self.allows(Feature::FunctionResults) && self.rng.chance(0.2)) {
            ty = Ty::Num;
        }
        // One Boolean or string says little about what went into it.
        let widen = self.rng.chance(if matches!(ty, Ty::Bool | Ty::Str) { 0.8 } else { 0.1 });
        if widen && self.allows(Pure::Pair) {
            ty = Ty::pair(ty, Ty::Num);
        }
        let as_field = self.allows(Feature::FieldResults) && self.allows(Feature::Nbr);
        if as_field && self.rng.chance(0.04) { ty.field() } else { ty }
    }
}
