//! Programs as they are written.

use std::mem::discriminant;
use std::sync::Arc;

use semcheck_diagnostics::{Span, deep};
use semcheck_inputs::{Datum, Name};

#[derive(Clone, Debug)]
pub struct Surface {
    /// Each is a [`Form::Fun`].
    pub defs: Vec<Term>,
    pub main: Term,
}

/// A name where it is introduced.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
}

/// Cheap to clone, since its parts are shared.
#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    pub parts: Arc<[Term]>,
    pub span: Span,
}

/// Each comment lists the term's parts.
#[derive(Clone, Debug)]
pub enum Form {
    Name(Name),
    /// A number, a Boolean, a string or `Nil`.
    Literal(Datum),
    /// The body.
    Lambda(Arc<[Binder]>),
    /// The body.
    Fun(Binder, Arc<[Binder]>),
    /// The function, and then the arguments. An infix operator is a call too.
    Call,
    /// The value and the body.
    Val(Binder),
    /// The value and the body.
    Let(Binder),
    /// The guard and the two arms.
    If,
    /// The two halves.
    Tuple,
    /// What is returned, and what is sent.
    ReturnSend,
    /// What is both returned and sent.
    Retsend,
    /// The operand.
    Negate,
}

impl Binder {
    pub fn new(name: impl Into<Name>) -> Binder {
        Binder { name: name.into(), span: Span::default() }
    }
}

impl Surface {
    /// The defs, and then the main expression.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.defs.iter().chain([&self.main])
    }

    /// The number of syntax nodes: every term, the name of a called function included, and every def.
    pub fn size(&self) -> usize {
        self.terms().map(Term::size).sum()
    }
}

impl Term {
    pub fn new(form: Form, parts: impl IntoIterator<Item = Term>) -> Term {
        Term { form, parts: parts.into_iter().collect(), span: Span::default() }
    }

    pub fn name(name: impl Into<Name>) -> Term {
        Term::new(Form::Name(name.into()), [])
    }

    pub fn call(function: &str, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Form::Call, [Term::name(function)].into_iter().chain(args))
    }

    pub fn as_name(&self) -> Option<&Name> {
        if let Form::Name(name) = &self.form { Some(name) } else { None }
    }

    /// Those of a lambda or a `fun`.
    pub fn params(&self) -> Option<&[Binder]> {
        match &self.form {
            Form::Lambda(params) | Form::Fun(_, params) => Some(params),
            _ => None,
        }
    }

    /// The names that it binds in its last part. It binds none in the others.
    pub fn binders(&self) -> impl Iterator<Item = &Binder> {
        let own = match &self.form {
            Form::Fun(name, _) | Form::Val(name) | Form::Let(name) => Some(name),
            _ => None,
        };
        own.into_iter().chain(self.params().unwrap_or_default())
    }

    /// Whether the two differ at most in the names of bound variables.
    pub fn is_renaming_of(&self, other: &Term) -> bool {
        self.matches(other, &mut Vec::new())
    }

    fn matches<'a>(&'a self, other: &'a Term, bound: &mut Vec<[&'a Name; 2]>) -> bool {
        let heads_match = match (&self.form, &other.form) {
            (Form::Name(a), Form::Name(b)) => {
                bound.iter().rfind(|[x, y]| *x == a || *y == b).map_or(a == b, |it| *it == [a, b])
            }
            (Form::Literal(a), Form::Literal(b)) => a == b,
            (a, b) => discriminant(a) == discriminant(b),
        };
        let shape = |term: &Term| (term.parts.len(), term.binders().count());
        if !heads_match || shape(self) != shape(other) {
            return false;
        }
        let outer = bound.len();
        let all_match = self.parts.iter().zip(&*other.parts).enumerate().all(|(index, (a, b))| {
            if index + 1 == self.parts.len() {
                bound.extend(self.binders().zip(other.binders()).map(|(a, b)| [&a.name, &b.name]));
            }
            deep(|| a.matches(b, bound))
        });
        bound.truncate(outer);
        all_match
    }

    pub fn size(&self) -> usize {
        deep(|| 1 + self.parts.iter().map(Term::size).sum::<usize>())
    }

    /// Itself and every term within it, outer ones first.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts.iter().rev());
            Some(next)
        })
    }
}

/// The infix operators, from the loosest to the tightest.
const OPERATORS: [&[&str]; 5] =
    [&["or"], &["and"], &["<", "<=", ">", ">=", "=", "!="], &["+", "-"], &["*", "/"]];

/// How tightly an infix operator binds, from 1.
pub(crate) fn precedence(operator: &str) -> Option<usize> {
    OPERATORS.iter().position(|level| level.contains(&operator)).map(|index| index + 1)
}
