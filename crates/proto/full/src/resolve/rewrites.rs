//! The special forms of the Reference that are rewritten to those of Figure 4.

use semcheck_diagnostics::Diagnostic;
use semcheck_sexpr::Sexpr;

use super::forms::{bindings, misshapen};
use super::{Resolved, Resolver};
use crate::primitive::{ADD, ELT, EQUAL, LESS, MOD, NOT, RND, TUP};
use crate::program::{ExprId, Kind, State};
use crate::reading::scalar;

/// A test, and what runs where it holds.
type Arm = (ExprId, ExprId);

impl Resolver<'_> {
    pub fn rewrite(&mut self, name: &str, operands: &[Sexpr]) -> Resolved {
        match (name, operands) {
            ("inf", []) => Ok(self.number(f64::INFINITY)),
            ("quote", [form]) => self.quote(form),
            ("let*", [list, body @ ..]) if !body.is_empty() => self.let_star(list, body),
            ("cond", clauses) => self.cond(clauses),
            ("case", [value, clauses @ ..]) => self.case(value, clauses),
            ("when" | "unless", [test, body @ ..]) if !body.is_empty() => {
                let test = self.expr(test)?;
                let test = if name == "when" { test } else { self.call(&NOT, &[test]) };
                let body = self.body(body)?;
                Ok(self.first_that_holds(&[(test, body)]))
            }
            _ => {
                let exprs = operands.iter().map(|operand| self.expr(operand));
                let exprs = exprs.collect::<Resolved<Vec<_>>>()?;
                self.rewrite_exprs(name, &exprs).ok_or_else(|| misshapen(name, self.span))
            }
        }
    }

    /// The forms whose operands are all expressions.
    fn rewrite_exprs(&mut self, name: &str, operands: &[ExprId]) -> Option<ExprId> {
        Some(match (name, operands) {
            ("and", &[test, then]) => {
                let otherwise = self.number(0.0);
                self.add(Kind::If { test, then, otherwise })
            }
            ("or", &[x, otherwise]) => self
                .with("x", x, |resolver, x| resolver.add(Kind::If { test: x, then: x, otherwise })),
            ("select", &[index, ref forms @ ..]) if !forms.is_empty() => self.select(index, forms),
            ("once", &[init]) => {
                let var = self.fresh("first");
                let update = self.add(Kind::Variable(var));
                self.add(Kind::Rep { state: State { var, init, update }, at_once: false })
            }
            ("fold-time", &[operator, init, value]) => {
                let var = self.fresh("so-far");
                let operands = vec![self.add(Kind::Variable(var)), value];
                let update = self.add(Kind::Call { operator, operands });
                self.add(Kind::Rep { state: State { var, init, update }, at_once: false })
            }
            ("seq", [_, ..]) => self.seq(operands),
            ("loop", [_, ..]) => {
                let stream = self.seq(operands);
                self.element(stream, 0)
            }
            ("flip", &[probability, then, otherwise]) => {
                let bounds = [self.number(0.0), self.number(1.0)];
                let draw = self.call(&RND, &bounds);
                let test = self.call(&LESS, &[draw, probability]);
                self.add(Kind::If { test, then, otherwise })
            }
            ("fold-time", _) => self.call_built_in("fold-time", operands)?,
            ("elect", []) => self.call_built_in("%elect", operands)?,
            ("elect", [_]) => self.call_built_in("%elect-within", operands)?,
            _ => return None,
        })
    }

    fn call_built_in(&mut self, name: &str, operands: &[ExprId]) -> Option<ExprId> {
        let function = self.built_in(name)?;
        let operator = self.add(Kind::Literal(function));
        Some(self.add(Kind::Call { operator, operands: operands.to_vec() }))
    }

    fn quote(&mut self, form: &Sexpr) -> Resolved {
        let atom = form.as_atom().ok_or_else(|| {
            Diagnostic::error("bad-form", "only a scalar or a symbol can be quoted")
                .at(form.span, "")
        })?;
        Ok(self.quoted(atom))
    }

    /// A scalar is itself, and a symbol is its index in order of first appearance.
    pub fn quoted(&mut self, atom: &str) -> ExprId {
        let next = self.symbols.len();
        let index = || *self.symbols.entry(atom.into()).or_insert(next) as f64;
        let number = scalar(atom).unwrap_or_else(index);
        self.number(number)
    }

    /// A `let` for each binding.
    fn let_star(&mut self, list: &Sexpr, body: &[Sexpr]) -> Resolved {
        self.scoped(|resolver| {
            let mut chain = Vec::new();
            for (name, _, value) in bindings("let*", list)? {
                let value = resolver.expr(value)?;
                chain.push((resolver.declare(name), value));
            }
            let body = resolver.body(body)?;
            let nest = |body, binding| resolver.add(Kind::Let { bindings: vec![binding], body });
            Ok(chain.into_iter().rev().fold(body, nest))
        })
    }

    fn cond(&mut self, clauses: &[Sexpr]) -> Resolved {
        let arms = clauses.iter().map(|clause| match clause.as_list() {
            Some([test, body @ ..]) if !body.is_empty() => Ok((self.expr(test)?, self.body(body)?)),
            _ => Err(misshapen("cond", clause.span)),
        });
        let arms = arms.collect::<Resolved<Vec<_>>>()?;
        Ok(self.first_that_holds(&arms))
    }

    fn case(&mut self, value: &Sexpr, clauses: &[Sexpr]) -> Resolved {
        let value = self.expr(value)?;
        let keyed = clauses.iter().map(|clause| {
            let parts = clause.as_form().filter(|(_, body)| !body.is_empty());
            let parts = parts.and_then(|(key, body)| Some((scalar(key)?, body)));
            let (key, body) = parts.ok_or_else(|| misshapen("case", clause.span))?;
            Ok((key, self.body(body)?))
        });
        let keyed = keyed.collect::<Resolved<Vec<_>>>()?;
        Ok(self.by_key(value, keyed))
    }

    fn select(&mut self, index: ExprId, forms: &[ExprId]) -> ExprId {
        self.by_key(index, (0..).map(f64::from).zip(forms.iter().copied()).collect())
    }

    /// `(let ((key value)) (cond ((= key k) form) ...))`
    fn by_key(&mut self, value: ExprId, keyed: Vec<(f64, ExprId)>) -> ExprId {
        self.with("key", value, |resolver, value| {
            let arms = keyed.into_iter().map(|(key, form)| {
                let key = resolver.number(key);
                (resolver.call(&EQUAL, &[value, key]), form)
            });
            let arms: Vec<Arm> = arms.collect();
            resolver.first_that_holds(&arms)
        })
    }

    /// A chain of `if`s, which ends in the null value of the first arm.
    fn first_that_holds(&mut self, arms: &[Arm]) -> ExprId {
        let Some(&(_, of)) = arms.first() else { return self.number(0.0) };
        let none = self.add(Kind::Null { of, implied: true });
        let nest = |otherwise, &(test, then): &Arm| self.add(Kind::If { test, then, otherwise });
        arms.iter().rev().fold(none, nest)
    }

    /// The state counts the streams that have ended, and holds this round's result beside it:
    ///
    /// ```text
    /// (elt (rep state (tup 0 0 #f)
    ///        (let* ((ended (elt state 0)) (step (select (mod ended n) streams...))
    ///               (ends-now (not (elt step 1))))
    ///          (tup (+ ended ends-now) (tup (elt step 0) (< ended n)) ends-now)))
    ///      1)
    /// ```
    ///
    /// A lone stream follows itself, so no branch makes it forget its past, and P-AFRESH has to.
    fn seq(&mut self, streams: &[ExprId]) -> ExprId {
        let var = self.fresh("state");
        let (zero, count) = (self.number(0.0), self.number(streams.len() as f64));
        let (init, state) = (self.call(&TUP, &[zero; 3]), self.add(Kind::Variable(var)));
        let ended = self.element(state, 0);
        let update = self.with("ended", ended, |resolver, ended| {
            let current = resolver.call(&MOD, &[ended, count]);
            let mut step = resolver.select(current, streams);
            if streams.len() == 1 {
                let test = resolver.element(state, 2);
                step = resolver.add(Kind::Afresh { test, body: step });
            }
            resolver.with("step", step, |resolver, step| {
                let (value, has_more) = (resolver.element(step, 0), resolver.element(step, 1));
                let ends_now = resolver.call(&NOT, &[has_more]);
                let in_first_loop = resolver.call(&LESS, &[ended, count]);
                let result = resolver.call(&TUP, &[value, in_first_loop]);
                let ended = resolver.call(&ADD, &[ended, ends_now]);
                resolver.call(&TUP, &[ended, result, ends_now])
            })
        });
        let state = self.add(Kind::Rep { state: State { var, init, update }, at_once: true });
        self.element(state, 1)
    }

    /// `(let ((name value)) body)`, where only `body`'s argument can refer to the variable.
    fn with(
        &mut self,
        name: &str,
        value: ExprId,
        body: impl FnOnce(&mut Self, ExprId) -> ExprId,
    ) -> ExprId {
        let var = self.fresh(name);
        let variable = self.add(Kind::Variable(var));
        let body = body(self, variable);
        self.add(Kind::Let { bindings: vec![(var, value)], body })
    }

    pub fn element(&mut self, tuple: ExprId, index: usize) -> ExprId {
        let index = self.number(index as f64);
        self.call(&ELT, &[tuple, index])
    }
}
