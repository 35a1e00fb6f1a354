//! The forms that a term can take, and those of them that are constructs of the calculus.

use std::slice;

use semcheck_syntax::{Builtin, Term};

use super::{Generator, LEAF, Ty};
use crate::Feature;
use crate::terms::{let_in, nbr, rep, share};

type Form = fn(&mut Generator, &Ty, usize) -> Option<Term>;

/// Each with its usual weight.
pub(super) const FORMS: [(u32, Form); 27] = [
    (6, Generator::use_variable),
    (4, Generator::let_form),
    (8, Generator::rep_form),
    (5, Generator::share_form),
    (40, Generator::nbr_form),
    (20, Generator::lambda_form),
    (2, Generator::call_lambda),
    (7, Generator::call_computed),
    (4, Generator::call_chosen_builtin),
    (5, Generator::call_new_def),
    (3, Generator::call_new_recursive_def),
    (14, Generator::call_old_def),
    (8, Generator::if_form),
    (3, Generator::mux_form),
    (20, Generator::choose_function),
    (14, Generator::operator),
    (3, Generator::corner_case),
    (10, Generator::constructor),
    (3, Generator::selector),
    (3, Generator::extreme),
    (14, Generator::hood),
    (3, Generator::fold_hood),
    (16, Generator::lifted),
    (10, Generator::map_hood),
    (5, Generator::through_another_type),
    (2, Generator::stacked_field_functions),
    (1, Generator::escaping_field),
];

impl Generator {
    fn let_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::Let).filter(|()| self.can_return(ty))?;
        let bound = self.variable_type(Generator::simple_type, true);
        let (value_size, body_size) = self.split(size, 1, 2);
        let value = self.term(&bound, value_size + 1);
        let (mut vars, body) = self.body(slice::from_ref(&bound), ty, body_size.saturating_sub(1));
        Some(let_in(vars.pop()?, value, body))
    }

    pub(super) fn rep_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::Rep).filter(|()| self.can_store(ty))?;
        let (init, size) = self.initial_value(ty, size);
        let (mut vars, body) = self.body(slice::from_ref(ty), ty, size);
        Some(rep(init, vars.pop()?, body))
    }

    fn share_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::Share).filter(|()| self.can_store(ty))?;
        let (init, size) = self.initial_value(ty, size);
        let (mut vars, body) = self.body(&[ty.field()], ty, size);
        Some(share(init, vars.pop()?, body))
    }

    /// With the size that is left for the loop's body.
    fn initial_value(&mut self, ty: &Ty, size: usize) -> (Term, usize) {
        let (init_size, body_size) = self.split(size, 1, 3);
        let communicating = if self.rng.chance(0.2) { self.probe(ty) } else { None };
        (communicating.unwrap_or_else(|| self.term(ty, init_size)), body_size)
    }

    pub(super) fn nbr_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let Ty::Field(entry) = ty else { return None };
        self.need(Feature::Nbr)?;
        let varying =
            if size <= LEAF + 1 && self.rng.chance(0.4) { self.varying(entry) } else { None };
        Some(nbr(varying.unwrap_or_else(|| self.term(entry, size.saturating_sub(1)))))
    }

    pub(super) fn lambda_form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let Ty::Function(signature) = ty else { return None };
        Some(self.lambda(&signature.params, &signature.result, size))
    }

    pub(super) fn lambda(&mut self, params: &[Ty], result: &Ty, size: usize) -> Term {
        let (params, body) =
            self.inside_lambda(|this| this.body(params, result, size.saturating_sub(1)));
        let is_thunk = params.is_empty() && *result == Ty::Num;
        let lambda = Term::lambda(params, body);
        if is_thunk && self.thunks.len() < 3 {
            self.thunks.push(lambda.clone());
        }
        lambda
    }

    fn call_lambda(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::HigherOrder).filter(|()| self.can_return(ty))?;
        let params: Vec<Ty> = (0..self.rng.between(1, 3))
            .map(|_| self.variable_type(Generator::simple_type, true))
            .collect();
        let (args_size, function_size) = self.split(size, 1, 2);
        let args = self.terms(&params, args_size);
        Some(Term::call(self.lambda(&params, ty, function_size), args))
    }

    /// A call of a function that may differ between devices and between rounds.
    fn call_computed(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::HigherOrder).filter(|()| self.can_store(ty))?;
        let known = self.type_pool.iter().rev().find_map(|known| match known {
            Ty::Function(signature) if signature.result == *ty => Some(signature.params.clone()),
            _ => None,
        });
        let params = known.filter(|_| self.rng.chance(0.6)).unwrap_or_else(|| {
            let (count, fields) = (*self.rng.pick(&[0, 0, 1, 1, 2]), self.can_pass_fields());
            (0..count).map(|_| self.variable_type(Generator::simple_type, fields)).collect()
        });
        let (args_size, size) =
            if params.is_empty() { (0, size - 1) } else { self.split(size, 1, 3) };
        let args = self.terms(&params, args_size);
        let function = Ty::function(params, ty.clone());
        let varying = match self.rng.below(8) {
            0..3 => self.choose_function(&function, size),
            3 => self.hood(&function, size),
            4 => self.rep_form(&function, size),
            _ => None,
        };
        Some(Term::call(varying.unwrap_or_else(|| self.term(&function, size)), args))
    }

    /// `map-hood` is only ever called by name.
    fn map_hood(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let Ty::Field(entry) = ty else { return None };
        self.need(Builtin::MapHood)?;
        let entries: Vec<Ty> =
            (0..*self.rng.pick(&[0, 1, 1, 1, 1, 2, 2, 3])).map(|_| self.simple_type()).collect();
        let fields: Vec<Ty> = entries.iter().map(Ty::field).collect();
        self.hood_call(Builtin::MapHood, entries, entry, &fields, size)
    }

    fn fold_hood(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Builtin::FoldHood).filter(|()| self.can_store(ty))?;
        self.hood_call(Builtin::FoldHood, vec![ty.clone(); 2], ty, &[ty.field()], size)
    }

    /// `builtin(function, fields...)`
    fn hood_call(
        &mut self,
        builtin: Builtin,
        params: Vec<Ty>,
        result: &Ty,
        fields: &[Ty],
        size: usize,
    ) -> Option<Term> {
        self.need(Feature::Nbr)?;
        let (fields_size, function_size) = self.split(size, 2, 2);
        let function = if self.allows(Feature::HigherOrder) && self.rng.chance(0.4) {
            self.term(&Ty::function(params, result.clone()), function_size)
        } else {
            // It runs with no neighbours and no past, which shows only if it asks for them.
            let usual = self.style.probes;
            self.style.probes = usual.max(0.4);
            let lambda = self.lambda(&params, result, function_size);
            self.style.probes = usual;
            lambda
        };
        let mut args = self.terms(fields, fields_size);
        args.insert(0, function);
        Some(Term::call(crate::terms::builtin(builtin), args))
    }

    /// Brings the program's other types into a term of any type.
    fn through_another_type(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let other = if self.rng.chance(0.5) { Ty::Bool } else { self.simple_type() };
        if other == *ty || !self.can_return(ty) {
            return None;
        }
        let (outer_size, inner_size) = self.split(size, 3, 3);
        let inner = self.term(&other, inner_size.max(LEAF + 1).min(size - 1));
        self.convert(inner, &other, ty, outer_size)
    }
}
