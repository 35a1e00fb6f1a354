//! A reader and a printer of s-expressions.
//!
//! Atoms keep their text: what `#t`, `1e3` or `'x` means is for each language to say.
//!
//! Internal to semcheck: no stable API.

mod print;
mod read;
mod shrink;

use semcheck_diagnostics::{Span, deep};
use smol_str::SmolStr;

pub use print::{abridged, pretty};
pub use read::read;
pub use shrink::{size, smaller};

/// Two are equal if they print alike, wherever they were read from.
#[derive(Debug)]
pub struct Sexpr {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Atom(SmolStr),
    List(Vec<Sexpr>),
}

impl Sexpr {
    /// An atom with no place in any source.
    pub fn atom(text: impl Into<SmolStr>) -> Sexpr {
        Sexpr { span: Span::default(), kind: Kind::Atom(text.into()) }
    }

    /// A list with no place in any source.
    pub fn list(items: impl IntoIterator<Item = Sexpr>) -> Sexpr {
        Sexpr { span: Span::default(), kind: Kind::List(items.into_iter().collect()) }
    }

    /// `(head operands...)`
    pub fn form(head: impl Into<SmolStr>, operands: impl IntoIterator<Item = Sexpr>) -> Sexpr {
        Sexpr::list(std::iter::once(Sexpr::atom(head)).chain(operands))
    }

    pub fn at(mut self, span: Span) -> Sexpr {
        self.span = span;
        self
    }

    pub fn as_atom(&self) -> Option<&str> {
        match &self.kind {
            Kind::Atom(text) => Some(text),
            Kind::List(_) => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Sexpr]> {
        match &self.kind {
            Kind::Atom(_) => None,
            Kind::List(items) => Some(items),
        }
    }

    /// The head and operands of a list that starts with an atom.
    pub fn as_form(&self) -> Option<(&str, &[Sexpr])> {
        let (head, operands) = self.as_list()?.split_first()?;
        Some((head.as_atom()?, operands))
    }

    /// A copy in which `change` has been applied to every part, innermost first.
    pub fn rewrite(&self, change: &mut impl FnMut(Sexpr) -> Sexpr) -> Sexpr {
        let copy = match self.as_list() {
            Some(items) => {
                deep(|| Sexpr::list(items.iter().map(|item| item.rewrite(change)))).at(self.span)
            }
            None => self.clone(),
        };
        change(copy)
    }

    /// This and everything inside it, in the order of the text.
    pub fn walk(&self) -> impl Iterator<Item = &Sexpr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.as_list().unwrap_or_default().iter().rev());
            Some(next)
        })
    }
}

impl Clone for Sexpr {
    fn clone(&self) -> Sexpr {
        Sexpr { span: self.span, kind: deep(|| self.kind.clone()) }
    }
}

impl PartialEq for Sexpr {
    fn eq(&self, other: &Sexpr) -> bool {
        deep(|| self.kind == other.kind)
    }
}

impl Eq for Sexpr {}

impl Drop for Sexpr {
    fn drop(&mut self) {
        if let Kind::List(items) = &mut self.kind {
            deep(|| items.clear());
        }
    }
}

/// For a generator: the names of a `sort` in `scope`, but for those that a later binding hides.
pub fn visible<'a, Sort: PartialEq>(scope: &[(&'a str, Sort)], sort: &Sort) -> Vec<&'a str> {
    let is_visible = |at: usize, name| scope[at + 1..].iter().all(|(later, _)| *later != name);
    let fitting =
        scope.iter().enumerate().filter(|(at, (name, own))| own == sort && is_visible(*at, *name));
    fitting.map(|(_, (name, _))| *name).collect()
}
