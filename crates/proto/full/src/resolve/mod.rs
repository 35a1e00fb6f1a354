//! From s-expressions to a [`Program`]: names are resolved and derived forms rewritten.

mod definitions;
mod forms;
mod library;
mod mit;
mod names;
mod rewrites;

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limits, Span, deep};
use semcheck_sexpr::Sexpr;
use smol_str::SmolStr;

pub use self::library::Library;
use self::library::Linker;
use self::names::Names;
pub use self::names::built_in_names;
use crate::primitive::{ALL, AREA, Action, Metric, NBR, Primitive};
use crate::program::{Expr, ExprId, Kind, VarId};
use crate::{Program, Value};

type Resolved<T = ExprId> = Result<T, Diagnostic>;

struct Resolver<'a> {
    program: Program,
    names: Names,
    linker: Linker,
    /// The index of each symbol that has been quoted.
    symbols: FxHashMap<SmolStr, usize>,
    /// The library being resolved, unless it is the user's file.
    library: Option<usize>,
    /// The form being resolved, which is also the place of whatever it is rewritten to.
    span: Span,
    path: &'a [PathBuf],
    limits: &'a Limits,
}

pub fn resolve(forms: &[Sexpr], path: &[PathBuf], limits: &Limits) -> Resolved<Program> {
    let program = Program { libraries: Library::built_in(), ..Program::default() };
    let (names, linker, symbols, library) = Default::default();
    let span = forms.first().zip(forms.last()).map(|(first, last)| first.span.to(last.span));
    let span = span.unwrap_or_default();
    let mut resolver = Resolver { program, names, linker, symbols, library, span, path, limits };
    let forms = resolver.linker.take_enclosed(forms);
    resolver.program.main = resolver.body(&forms)?;
    resolver.link()?;
    (resolver.library, resolver.span) = (None, span);
    resolver.share_area();
    Ok(resolver.program)
}

impl Resolver<'_> {
    /// `infinitesimal` needs each neighbour's area even where `nbr` cannot stand, as in a fold.
    /// So a program that names it starts with `(nbr (area))`.
    fn share_area(&mut self) {
        if self.program.names_primitive(|action| matches!(action, Action::Metric(Metric::Area))) {
            let area = self.call(&AREA, &[]);
            let shared = self.call(&NBR, &[area]);
            self.program.main = self.all(vec![shared, self.program.main]);
        }
    }

    /// A form whose definitions stay in scope after it, as those of an operand do.
    fn form(&mut self, form: &Sexpr) -> Resolved {
        let outer = std::mem::replace(&mut self.span, form.span);
        let expr = deep(|| match (form.as_atom(), form.as_list()) {
            (Some(atom), _) => self.atom(atom),
            (_, Some([head, operands @ ..])) => self.list(head, operands),
            _ => Err(Diagnostic::error("bad-form", "empty brackets are not an expression")
                .at(form.span, "")
                .help("the empty tuple is `(nul-tup)`")),
        })?;
        self.span = outer;
        Ok(expr)
    }

    fn list(&mut self, head: &Sexpr, operands: &[Sexpr]) -> Resolved {
        if let Some(name) = head.as_atom().filter(|name| !self.is_defined(name)) {
            if let Some(special) = self.special_named(name, head.span)? {
                return self.special(special, operands);
            }
            if name.starts_with("sns-") && operands.is_empty() {
                return Ok(self.add(Kind::Sensor(name.into())));
            }
        }
        // The operator's fault comes first: an unknown form may have been meant to bind names.
        let operands = self.sequence(operands);
        let (operator, operands) = (self.expr(head)?, operands?);
        Ok(self.add(Kind::Call { operator, operands }))
    }

    /// A form whose definitions end with it.
    fn expr(&mut self, form: &Sexpr) -> Resolved {
        self.body(std::slice::from_ref(form))
    }

    /// Forms that run in turn, as `(all forms...)`.
    fn body(&mut self, forms: &[Sexpr]) -> Resolved {
        let exprs = self.scoped(|resolver| resolver.sequence(forms))?;
        Ok(self.all(exprs))
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Resolved<T>) -> Resolved<T> {
        let mark = self.names.mark();
        let result = work(self);
        self.names.forget_since(mark);
        result
    }

    fn add(&mut self, kind: Kind) -> ExprId {
        self.program.exprs.push(Expr { kind, span: self.span, library: self.library });
        ExprId(self.program.exprs.len() - 1)
    }

    /// A variable that no name refers to yet.
    fn fresh(&mut self, name: &str) -> VarId {
        self.program.variables.push(name.into());
        VarId(self.program.variables.len() - 1)
    }

    fn number(&mut self, number: f64) -> ExprId {
        self.add(Kind::Literal(Value::Scalar(number)))
    }

    fn call(&mut self, primitive: &'static Primitive, operands: &[ExprId]) -> ExprId {
        let operator = self.add(Kind::Literal(Value::Primitive(primitive)));
        self.add(Kind::Call { operator, operands: operands.to_vec() })
    }

    fn all(&mut self, exprs: Vec<ExprId>) -> ExprId {
        match exprs[..] {
            [only] => only,
            _ => self.call(&ALL, &exprs),
        }
    }
}
