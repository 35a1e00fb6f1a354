//! Branches: guards that split a neighbourhood and change over time, and arms that are nearly alike.

use std::mem;

use semcheck_events::Rng;
use semcheck_syntax::{Builtin, Pure, Term};

use super::{Generator, Ty};
use crate::Feature;
use crate::terms::{apply, if_else, pure, whole};

const COMPARISONS: [Builtin; 6] = [
    Builtin::Pure(Pure::Less),
    Builtin::Pure(Pure::Greater),
    Builtin::Pure(Pure::LessOrEqual),
    Builtin::Pure(Pure::GreaterOrEqual),
    Builtin::Pure(Pure::Equal),
    Builtin::Pure(Pure::NotEqual),
];

impl Generator {
    pub(super) fn if_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        // An `if` puts its arms in pairs, so not even `mono` lets them be fields.
        self.need(Feature::If).filter(|()| self.can_store(ty))?;
        let (guard_size, arms_size) = self.split(size, 1, 3);
        let guard = self.guard(guard_size);
        let [then, otherwise] = self.inside_arm(|this| this.alternatives(ty, arms_size));
        Some(if_else(guard, then, otherwise))
    }

    pub(super) fn mux_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Pure::Mux).filter(|()| self.can_store(ty))?;
        let (guard_size, arms_size) = self.split(size, 2, 4);
        let guard = self.guard(guard_size);
        let [then, otherwise] = self.alternatives(ty, arms_size);
        Some(pure(Pure::Mux, [guard, then, otherwise]))
    }

    pub(super) fn choose_function(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        match ty {
            // What makes the choice may itself be chosen at run time.
            Ty::Function(_) if self.rng.chance(0.25) => self.call_chosen_builtin(ty, size),
            Ty::Function(_) => self.mux_form(ty, size),
            _ => None,
        }
    }

    pub(super) fn guard(&mut self, size: usize) -> Term {
        if size > 4 && self.rng.chance(0.5) {
            return self.term(&Ty::Bool, size);
        }
        self.point(|this| {
            let joined = if size > 0 && this.rng.chance(0.12) { this.connective(0) } else { None };
            joined.unwrap_or_else(|| this.varying_boolean(size))
        })
    }

    /// A Boolean that is likely to differ between devices, or between rounds.
    pub(super) fn varying_boolean(&mut self, size: usize) -> Term {
        let chosen = match self.rng.below(10) {
            0..4 => self.sensor(&Ty::Bool),
            6 if size > 0 => self.toggle(),
            4 => self.pick_variable(|ty| *ty == Ty::Bool).map(|index| self.mention(index)),
            5 if size > 0 => self.counter().and_then(|counter| self.threshold(counter)),
            _ => None,
        };
        let compared = chosen.or_else(|| self.varying_number().and_then(|n| self.threshold(n)));
        compared.unwrap_or_else(|| self.constant(&Ty::Bool))
    }

    /// Compares a number with a small constant.
    pub(super) fn threshold(&mut self, number: Term) -> Option<Term> {
        let comparison = self.pick_builtin(&COMPARISONS)?;
        let lowest = match comparison {
            Builtin::Pure(Pure::Less | Pure::GreaterOrEqual) => 1,
            _ => 0,
        };
        let bound = lowest + *self.rng.pick(&[0, 0, 1, 1, 1, 2]);
        Some(apply(comparison, [number, whole(bound)]))
    }

    /// Two terms to choose between or to compare.
    pub(super) fn alternatives(&mut self, ty: &Ty, size: usize) -> [Term; 2] {
        let is_function = matches!(ty, Ty::Function(_));
        let related = match self.rng.below(10) {
            0..4 => self.twins(ty, size / 2),
            4 => self.two_calls(ty, size),
            5 | 6 if is_function => self.two_calls(ty, size),
            7 if is_function => self.closures(ty, size / 2),
            _ => None,
        };
        related.unwrap_or_else(|| {
            let first_size = self.rng.between(0, size);
            [self.arm(ty, first_size), self.arm(ty, size - first_size)]
        })
    }

    /// Alignment shows only in a term that communicates or has state, so many of these do.
    fn arm(&mut self, ty: &Ty, size: usize) -> Term {
        let aggregate = self.point(|this| match (ty, this.rng.below(8)) {
            (Ty::Function(_) | Ty::Pair(_) | Ty::List(_), _) | (_, 4) if this.is_full() => None,
            (Ty::Function(_), 0..5) => this.lambda_form(ty, size.max(4)),
            (Ty::Function(_), _) => None,
            (_, 0..4) if size <= 6 => this.probe(ty),
            (_, 0..3) => this.hood(ty, size),
            (_, 3) => this.rep_form(ty, size),
            (_, 4) if size > 1 => this.if_form(ty, size),
            _ => None,
        });
        let arm = aggregate.unwrap_or_else(|| self.term(ty, size));
        // What was made outside a branch and is used inside it has to be restricted.
        self.settle(0, 0.5, arm, ty)
    }

    /// Makes a term, and then makes it again from the same chance. The second is the same text,
    /// or has other names for its variables, or differs in one choice somewhere inside.
    fn twins(&mut self, ty: &Ty, size: usize) -> Option<[Term; 2]> {
        if self.twin_depth > 1 {
            return None;
        }
        self.twin_depth += 1;
        let (seed, differs, place) = (self.rng.next_u64(), self.rng.chance(0.6), self.rng.unit());
        let (naming, renamed) = (self.scope.naming, self.rng.chance(0.5));
        let (variables, start) = (self.scope.variables.clone(), self.points);
        let outer = mem::replace(&mut self.rng, Rng::new(seed));
        let first = self.arm(ty, size);

        // Later points lie deeper, or further right.
        let spent = self.points - start;
        let parting = start + (spent as f64 * place.sqrt()) as usize;
        let outer_parting = mem::replace(&mut self.parting, differs.then_some(parting));
        (self.rng, self.scope.variables) = (Rng::new(seed), variables);
        self.scope.naming += usize::from(renamed);
        self.points = start;
        let second = self.arm(ty, size);

        (self.rng, self.parting, self.scope.naming) = (outer, outer_parting, naming);
        self.points += spent;
        self.twin_depth -= 1;
        Some([first, second])
    }
}
