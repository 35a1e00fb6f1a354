//! Programs as they are written. Equality ignores spans.

use std::sync::Arc;

use semcheck_diagnostics::{Span, deep};
use semcheck_number::Num;

use crate::Lift;

pub type Name = smol_str::SmolStr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surface {
    pub defs: Vec<Definition>,
    pub main: Term,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Binder,
    pub params: Vec<Binder>,
    pub body: Term,
}

/// A name where it is introduced.
#[derive(Clone, Debug, Eq)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug, Eq)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermKind {
    /// A variable, a def or a built-in.
    Name(Name),
    Lifted(Name, Lift),
    Literal(Literal),
    Lambda {
        params: Vec<Binder>,
        body: Box<Term>,
    },
    /// Infix operators too, and `Pair(a, b)` and `Cons(a, b)`.
    Call {
        function: Box<Term>,
        args: Vec<Term>,
    },
    /// `-e`, which is `0 - e` with the built-in, whatever the program has called `-`.
    Negation(Box<Term>),
    Nbr(Box<Term>),
    Rep {
        init: Box<Term>,
        var: Binder,
        body: Box<Term>,
    },
    Share {
        init: Box<Term>,
        var: Binder,
        body: Box<Term>,
    },
    If {
        guard: Box<Term>,
        then: Box<Term>,
        otherwise: Box<Term>,
    },
    Let {
        var: Binder,
        value: Box<Term>,
        body: Box<Term>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Num(Num),
    Bool(bool),
    Str(Arc<str>),
    Nil,
}

impl PartialEq for Binder {
    fn eq(&self, other: &Binder) -> bool {
        self.name == other.name
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        deep(|| self.kind == other.kind)
    }
}

impl Binder {
    pub fn new(name: impl Into<Name>) -> Binder {
        Binder { name: name.into(), span: Span::default() }
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Term {
        Term { kind, span: Span::default() }
    }
}

impl Surface {
    /// The number of syntax nodes: every term, the name of a called function included, and every def.
    pub fn size(&self) -> usize {
        self.defs.iter().map(|def| 1 + def.body.size()).sum::<usize>() + self.main.size()
    }
}

impl Term {
    pub fn name(name: impl Into<Name>) -> Term {
        TermKind::Name(name.into()).into()
    }

    pub fn literal(literal: Literal) -> Term {
        TermKind::Literal(literal).into()
    }

    pub fn call(function: Term, args: Vec<Term>) -> Term {
        TermKind::Call { function: Box::new(function), args }.into()
    }

    pub fn lambda(params: Vec<Binder>, body: Term) -> Term {
        TermKind::Lambda { params, body: Box::new(body) }.into()
    }

    pub fn size(&self) -> usize {
        deep(|| 1 + self.children().map(Term::size).sum::<usize>())
    }

    /// The direct subterms. A call's function comes before its arguments.
    pub fn children(&self) -> impl Iterator<Item = &Term> {
        let (fixed, rest): ([Option<&Term>; 3], &[Term]) = match &self.kind {
            TermKind::Name(_) | TermKind::Lifted(..) | TermKind::Literal(_) => ([None; 3], &[]),
            TermKind::Lambda { body, .. } | TermKind::Nbr(body) | TermKind::Negation(body) => {
                ([Some(body), None, None], &[])
            }
            TermKind::Call { function, args } => ([Some(function), None, None], args),
            TermKind::Rep { init, body, .. }
            | TermKind::Share { init, body, .. }
            | TermKind::Let { value: init, body, .. } => ([Some(init), Some(body), None], &[]),
            TermKind::If { guard, then, otherwise } => {
                ([Some(guard), Some(then), Some(otherwise)], &[])
            }
        };
        fixed.into_iter().flatten().chain(rest)
    }
}

/// How tightly an infix operator binds, from 1 for the loosest.
pub(crate) fn precedence(operator: &str) -> Option<u8> {
    match operator {
        "or" => Some(1),
        "and" => Some(2),
        "<" | "<=" | ">" | ">=" | "=" | "!=" => Some(3),
        "+" | "-" => Some(4),
        "*" | "/" => Some(5),
        _ => None,
    }
}
