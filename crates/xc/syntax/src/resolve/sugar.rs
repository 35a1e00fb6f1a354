//! The sugar. It expands to the built-ins, whatever their names mean in the scope.

use super::{Resolved, Resolver};
use crate::{Binder, Builtin, Expr, ExprId, Input, Pure, Role, Sugar, Term};

type Expansion = (Expr, Option<Sugar>);

impl Resolver<'_> {
    /// [XS-IF] A call of the arm that `mux` chooses.
    pub(super) fn xs_if(&mut self, term: &Term) -> Resolved<Expansion> {
        let guard = self.term(&term.parts[0])?;
        let (first, then) = self.arm(true, &term.parts[1])?;
        let (second, otherwise) = self.arm(false, &term.parts[2])?;
        let choice = self.call_of(Builtin::Pure(Pure::Mux), [guard, first, second], term);
        let mux = Term::call("mux", [term.parts[0].clone(), Term::name("…"), Term::name("…")]);
        let function = self.add(choice, &Term { span: term.span, ..mux }, None);
        Ok((Expr::Call { function, args: [].into() }, Some(Sugar::If { guard, then, otherwise })))
    }

    /// `() => arm`, and `arm` itself.
    fn arm(&mut self, side: bool, arm: &Term) -> Resolved<(ExprId, ExprId)> {
        let fun = self.fun(arm, [], arm, Role::Arm(side))?;
        Ok((self.add(Expr::Fun(fun), arm, None), self.program[fun].body))
    }

    /// [XS-PAIR] `(a, b)` and `return a send b` are both `pair(a, b)`.
    pub(super) fn xs_pair(&mut self, term: &Term) -> Resolved<Expansion> {
        let halves = self.args(&term.parts, None)?;
        Ok((self.call_of(Builtin::Pure(Pure::Pair), halves, term), Some(Sugar::Pair)))
    }

    /// [XS-RETSEND] The operand runs once.
    pub(super) fn xs_retsend(&mut self, term: &Term) -> Resolved<Expansion> {
        let value = self.term(&term.parts[0])?;
        let var = self.variable(Binder { name: "v".into(), span: term.span });
        let halves = [(); 2].map(|()| self.add(Expr::Var(var), term, None));
        let pair = self.call_of(Builtin::Pure(Pure::Pair), halves, term);
        let shown = Term::call("pair", ["v", "v"].map(Term::name));
        let body = self.add(pair, &Term { span: term.span, ..shown }, None);
        Ok((Expr::Val { var, value, body }, Some(Sugar::Retsend(value))))
    }

    /// [XS-OLD] `exchange` of a function that is written with two parameters is `oldnbr`.
    pub(super) fn xs_old(&mut self, term: &Term) -> Resolved<Expansion> {
        let args = self.args(&term.parts[1..], Some(1))?;
        Ok((self.call_of(Builtin::OldNbr, args, &term.parts[0]), Some(Sugar::OldNbr)))
    }

    /// [XS-SENSE-DIST]
    pub(super) fn xs_sense_dist(&mut self, term: &Term) -> Expansion {
        (self.call_of(Builtin::Input(Input::NbrRange), [], term), Some(Sugar::SenseDist))
    }

    /// `-e` is `0 - e`.
    pub(super) fn negation(&mut self, operand: &Term, term: &Term) -> Resolved<Expansion> {
        let zero = Term { span: term.span, ..Term::new(crate::Form::Literal(0.into()), []) };
        let args = [self.term(&zero)?, self.term(operand)?];
        Ok((self.call_of(Builtin::Pure(Pure::Subtract), args, term), None))
    }

    fn call_of(&mut self, builtin: Builtin, args: impl Into<Box<[ExprId]>>, term: &Term) -> Expr {
        Expr::Call { function: self.add(Expr::Builtin(builtin), term, None), args: args.into() }
    }
}
