//! Lambdas that give a field or hold one, which is where the type systems part.

use std::slice;

use semcheck_syntax::{Binder, Builtin, Hood, Lift, Pure, Reach, Term};

use super::{Generator, Ty};
use crate::terms::{apply, let_in, pure, whole};
use crate::{Accepts, Feature};

impl Generator {
    /// `let g = ... in let h = () => ... +[f,f] g() in ...`, where `h` may then be passed down.
    pub(super) fn stacked_field_functions(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let needs =
            [Feature::HigherOrder, Feature::Let, Feature::Lifting, Feature::Nbr, Pure::Add.into()];
        if size < 8 || !self.can_return(ty) || !needs.into_iter().all(|it| self.allows(it)) {
            return None;
        }
        let field = Ty::Num.field();
        let function = Ty::function(Vec::new(), field.clone());
        let (inner_size, size) = self.split(size, 6, 3);
        let (outer_size, body_size) = self.split(size, 0, 2);
        let inner = self.term(&function, inner_size);
        let (mut inner_names, rest) = self.binding(slice::from_ref(&function), |this| {
            // The lifted sum shows the result to be a field, whatever the types of the free variables.
            let outer = this.inside_field_lambda(|this| {
                let operands =
                    [Term::call(this.newest(), Vec::new()), this.term(&field, outer_size)];
                Term::lambda(
                    Vec::new(),
                    apply(Builtin::Lifted(Pure::Add, Lift::new([true; 2])), operands),
                )
            });
            let (mut outer_names, body) = this.body(slice::from_ref(&function), ty, body_size);
            let_in(outer_names.remove(0), outer, body)
        });
        Some(let_in(inner_names.pop()?, inner, rest))
    }

    /// For `mono`: devices make closures of one tag over a field at two places, and so apart, and then
    /// call them together. That is the shape of erratum 6.
    pub(super) fn escaping_field(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let sum = Builtin::Hood(Hood::Sum, Reach::WithSelf);
        let needs = [Feature::HigherOrder, Feature::Nbr, Pure::Mux.into(), sum.into()];
        if self.system != Accepts::Mono
            || *ty != Ty::Num
            || size < 12
            || !needs.into_iter().all(|it| self.allows(it))
        {
            return None;
        }
        let (guard, field) = (self.varying(&Ty::Bool)?, self.term(&Ty::Num.field(), size / 4));
        let [keeps, drops] = [apply(sum, [Term::name("u")]), whole(0)]
            .map(|body| Term::lambda(vec![Binder::new("u")], Term::lambda(Vec::new(), body)));
        let choose =
            |first: &Term, second: &Term| pure(Pure::Mux, [&guard, first, second].map(Term::clone));
        let made_by = |first, second| Term::call(choose(first, second), vec![field.clone()]);
        Some(Term::call(choose(&made_by(&keeps, &drops), &made_by(&drops, &keeps)), Vec::new()))
    }
}
