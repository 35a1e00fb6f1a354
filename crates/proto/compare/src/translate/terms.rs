//! The pieces of the higher-order calculus that stand for Proto's, where the two differ.

use std::sync::LazyLock;

use semcheck_diagnostics::Limits;
use semcheck_number::Num;
use semcheck_syntax::{Binder, Definition, Lift, Literal, Name, Term, TermKind, parse};

/// `fold-hood` takes no initial value, so `fold-hood*` goes through the list of a field's entries.
pub(super) static FOLDING: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let text = "
        def append(a, b) { if (a = Nil) { b } else { Cons(head(a), append(tail(a), b)) } }
        def fold(f, z, rest) { if (rest = Nil) { z } else { fold(f, f(z, head(rest)), tail(rest)) } }
        0";
    parse(text, &Limits::default()).expect("the helpers parse").defs
});

/// A translated expression.
#[derive(Clone)]
pub(super) struct Piece {
    pub term: Term,
    pub is_field: bool,
}

impl Piece {
    pub fn local(term: Term) -> Piece {
        Piece { term, is_field: false }
    }

    pub fn field(term: Term) -> Piece {
        Piece { term, is_field: true }
    }

    pub fn number(number: impl Into<Num>) -> Piece {
        Piece::local(Term::literal(Literal::Num(number.into())))
    }

    /// Proto lifts an operator over fields unasked. Here the call says which arguments they are.
    pub fn apply<const N: usize>(operator: &str, args: [Piece; N]) -> Piece {
        let fields = args.each_ref().map(|arg| arg.is_field);
        let is_field = fields.contains(&true);
        let function = if is_field {
            TermKind::Lifted(operator.into(), Lift::new(fields)).into()
        } else {
            Term::name(operator)
        };
        Piece { term: Term::call(function, args.map(|arg| arg.term).into()), is_field }
    }

    /// Proto has no Booleans: any number but 0 is true.
    pub fn into_truth(self) -> Piece {
        Piece::apply("!=", [self, Piece::number(0)])
    }

    /// A test gives 1 or 0.
    pub fn into_number(self) -> Piece {
        Piece::apply("mux", [self, Piece::number(1), Piece::number(0)])
    }
}

pub(super) fn call<const N: usize>(function: &str, args: [Term; N]) -> Term {
    Term::call(Term::name(function), args.into())
}

pub(super) fn branch(guard: Term, then: Term, otherwise: Term) -> Term {
    TermKind::If { guard: guard.into(), then: then.into(), otherwise: otherwise.into() }.into()
}

pub(super) fn bind(variable: Name, value: Term, body: Term) -> Term {
    TermKind::Let { var: Binder::new(variable), value: value.into(), body: body.into() }.into()
}

/// A fold by an operator that the higher-order calculus has a summary for.
pub(super) fn summary(operator: &str, initial: Term, field: Term) -> Term {
    let hood = if operator == "+" { "sum-hood".into() } else { format!("{operator}-hood") };
    call(operator, [initial, call(&hood, [field])])
}

pub(super) fn fold(function: Term, initial: Term, field: Piece) -> Term {
    let singletons = Piece::apply("cons", [field, Piece::local(Term::literal(Literal::Nil))]);
    call("fold", [function, initial, call("fold-hood", [Term::name("append"), singletons.term])])
}

/// Proto's `rep` evaluates its initial value in the first round alone, and its update in the
/// others, or if it `updates_at_once` in all. So the state is a pair that says whether it has begun.
pub(super) fn rep(variable: Name, initial: Term, update: Term, updates_at_once: bool) -> Term {
    let state = Binder::new(format!("{variable}_state"));
    let [has_begun, last] = ["fst", "snd"].map(|half| call(half, [Term::name(state.name.clone())]));
    let next = if updates_at_once {
        bind(variable, branch(has_begun, last, initial), update)
    } else {
        branch(has_begun, bind(variable, last, update), initial)
    };
    let marked =
        |has_begun, value| call("Pair", [Term::literal(Literal::Bool(has_begun)), value]).into();
    let rep = TermKind::Rep {
        init: marked(false, Piece::number(0).term),
        var: state,
        body: marked(true, next),
    };
    call("snd", [rep.into()])
}
