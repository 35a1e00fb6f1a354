//! Putting variables to use, whatever their types, so that their values reach the result.

use semcheck_syntax::{Binder, Builtin, Lift, Pure, Term};

use super::builtins::{EQUALITIES, EXTREMES, ORDERINGS};
use super::{Generator, LEAF, Ty};
use crate::Feature;
use crate::terms::{apply, if_else, nbr, pure};

/// Both operands of these show in the result.
const SUMS: [Builtin; 2] = [Builtin::Pure(Pure::Add), Builtin::Pure(Pure::Subtract)];

impl Generator {
    /// A term with new variables in scope, which it is likely to use.
    pub(super) fn body(&mut self, params: &[Ty], ty: &Ty, size: usize) -> (Vec<Binder>, Term) {
        // A lambda also takes in what is still unused around it, and so becomes a closure.
        let outer = self.scope.variables.len();
        let captures = outer == self.first_in_lambda() && self.rng.chance(0.7);
        self.binding(params, |this| {
            let branches = size > LEAF && params.iter().any(Ty::is_field) && this.rng.chance(0.25);
            let branch = if branches { this.if_form(ty, size) } else { None };
            let body = branch.unwrap_or_else(|| this.term(ty, size));
            let eagerness = match size > LEAF {
                true => 0.9,
                false if this.is_full() => 0.2,
                false => 0.5,
            };
            this.settle(if captures { 0 } else { outer }, eagerness, body, ty)
        })
    }

    /// Mixes the unused variables from `first` on into `term`.
    pub(super) fn settle(&mut self, first: usize, eagerness: f64, mut term: Term, ty: &Ty) -> Term {
        for index in first..self.scope.variables.len() {
            if !self.scope.variables[index].used
                && self.is_visible(index)
                && self.rng.chance(eagerness)
            {
                let (variable, from) =
                    (self.mention(index), self.scope.variables[index].ty.clone());
                term = self.mix(term, ty, variable, &from);
            }
        }
        term
    }

    /// A term of `term`'s type that depends on `extra` too; or `term` itself, if there is none.
    pub(super) fn mix(&mut self, term: Term, ty: &Ty, extra: Term, extra_ty: &Ty) -> Term {
        let entry = ty.entry();
        let operator = match entry {
            _ if !self.can_return(ty) || ty.is_field() && !self.allows(Feature::Lifting) => None,
            Ty::Num if self.rng.chance(0.85) => self.pick_builtin(&SUMS),
            Ty::Bool => self.pick_builtin(&EQUALITIES),
            // Functions tie, so `min` would always give the first.
            Ty::Function(_) => self.pick_builtin(&[Builtin::Pure(Pure::Mux)]),
            _ => self.pick_builtin(&[EXTREMES[0], EXTREMES[1], Builtin::Pure(Pure::Mux)]),
        };
        let Some(Builtin::Pure(operator)) = operator else { return term };
        let Some(extra) = self.convert(extra, extra_ty, entry, 0) else { return term };
        let mut args = vec![(term, ty.is_field()), (extra, false)];
        self.rng.shuffle(&mut args);
        if operator == Pure::Mux {
            args.insert(0, (self.guard(0), false));
        }
        let function = match ty {
            Ty::Field(_) => Builtin::Lifted(operator, Lift::new(args.iter().map(|arg| arg.1))),
            _ => Builtin::Pure(operator),
        };
        Term::call(crate::terms::builtin(function), args.into_iter().map(|arg| arg.0).collect())
    }

    pub(super) fn use_variable(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let index = self.pick_variable(|_| true).filter(|_| self.can_return(ty))?;
        let (variable, from) = (self.mention(index), self.scope.variables[index].ty.clone());
        if size <= 5 && from != *ty || size > 5 && self.rng.chance(0.3) {
            return self.convert(variable, &from, ty, size.saturating_sub(3));
        }
        let rest = self.term(ty, size.saturating_sub(4));
        Some(self.mix(rest, ty, variable, &from))
    }

    /// A term of type `to` that depends on `term`: takes it apart until it fits, or is a guard.
    /// `size` is for whatever else that needs.
    pub(super) fn convert(&mut self, term: Term, from: &Ty, to: &Ty, size: usize) -> Option<Term> {
        if from == to {
            return Some(term);
        }
        let holds_it = !matches!(to, Ty::Function(_)) && to.any(&|part| part == from);
        if holds_it && let Some(built) = self.put_into(&term, from, to, size) {
            return Some(built);
        }
        match from {
            Ty::Field(entry) => {
                let summary = apply(self.pick_hood(entry)?, [term]);
                self.convert(summary, entry, to, size)
            }
            Ty::Function(signature) => {
                let call = Term::call(term, self.terms(&signature.params, size / 2));
                self.convert(call, &signature.result, to, size / 2)
            }
            Ty::Pair(halves) => {
                let first = halves.1 != *to && halves.0 == *to || self.rng.chance(0.5);
                let (selector, half) =
                    if first { (Pure::Fst, &halves.0) } else { (Pure::Snd, &halves.1) };
                self.need(selector)?;
                self.convert(pure(selector, [term]), half, to, size)
            }
            Ty::List(element) if self.rng.chance(0.6) => {
                let head = self.select_from_list(Builtin::Pure(Pure::Head), term, from, element)?;
                self.convert(head, element, to, size)
            }
            Ty::Bool => self.branch_on(term, to, size),
            Ty::Num if self.rng.chance(0.6) => {
                let guard = self.threshold(term)?;
                self.convert(guard, &Ty::Bool, to, size)
            }
            _ => {
                let family: &[Builtin] = if *from == Ty::Num { &ORDERINGS } else { &EQUALITIES };
                let other = if matches!(from, Ty::Var(_)) { self.probe(from) } else { None };
                let guard = apply(
                    self.pick_builtin(family)?,
                    [term, other.unwrap_or_else(|| self.term(from, 1))],
                );
                self.convert(guard, &Ty::Bool, to, size)
            }
        }
    }

    /// Builds a pair, list or field around `term`.
    fn put_into(&mut self, term: &Term, from: &Ty, to: &Ty, size: usize) -> Option<Term> {
        let term = term.clone();
        Some(match to {
            Ty::Field(entry) => nbr(self.convert(term, from, entry, size)?),
            Ty::List(element) if self.allows(Pure::Cons) => {
                pure(Pure::Cons, [self.convert(term, from, element, 0)?, self.term(to, size)])
            }
            Ty::Pair(halves) => {
                let holds = |half: &Ty| half.any(&|part| part == from);
                let halves = if holds(&halves.0) && !(holds(&halves.1) && self.rng.chance(0.5)) {
                    [self.convert(term, from, &halves.0, 0)?, self.term(&halves.1, size)]
                } else {
                    [self.term(&halves.0, size), self.convert(term, from, &halves.1, 0)?]
                };
                pure(Pure::Pair, halves)
            }
            _ => return None,
        })
    }

    fn branch_on(&mut self, guard: Term, to: &Ty, size: usize) -> Option<Term> {
        if let Ty::Field(entry) = to {
            return self.convert(guard, &Ty::Bool, entry, size).map(nbr);
        }
        let two = |this: &mut Generator| match to {
            Ty::Num if size <= LEAF => {
                let first = this.rng.between(0, 2) as i64;
                [first, first + this.rng.between(1, 4) as i64].map(crate::terms::whole)
            }
            _ => [this.term(to, size / 2), this.term(to, size / 2)],
        };
        if !self.can_store(to) {
            None
        } else if self.allows(Pure::Mux) && self.rng.chance(0.5) {
            let [then, otherwise] = two(self);
            Some(pure(Pure::Mux, [guard, then, otherwise]))
        } else {
            self.need(Feature::If)?;
            let [then, otherwise] = self.inside_arm(two);
            Some(if_else(guard, then, otherwise))
        }
    }
}
