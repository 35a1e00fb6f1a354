//! Small operations on surface terms.

use std::slice;

use semcheck_diagnostics::deep;
use semcheck_syntax::{Binder, Builtin, Literal, Name, Pure, Surface, Term, TermKind};

pub(crate) fn whole(number: i64) -> Term {
    Term::literal(Literal::Num(number.into()))
}

pub(crate) fn boolean(truth: bool) -> Term {
    Term::literal(Literal::Bool(truth))
}

pub(crate) fn nil() -> Term {
    Term::literal(Literal::Nil)
}

/// The name of a built-in other than a sensor.
pub(crate) fn builtin(builtin: Builtin) -> Term {
    match builtin {
        Builtin::Pure(pure) => Term::name(Name::new_static(pure.name())),
        Builtin::Lifted(pure, lift) => TermKind::Lifted(Name::new_static(pure.name()), lift).into(),
        _ => {
            let named = Builtin::all().skip(Pure::ALL.len()).find(|(_, known)| *known == builtin);
            Term::name(Name::new_static(named.map_or("", |(name, _)| name)))
        }
    }
}

pub(crate) fn apply<const N: usize>(function: Builtin, args: [Term; N]) -> Term {
    Term::call(builtin(function), args.into())
}

pub(crate) fn pure<const N: usize>(function: Pure, args: [Term; N]) -> Term {
    apply(Builtin::Pure(function), args)
}

pub(crate) fn nbr(body: Term) -> Term {
    TermKind::Nbr(Box::new(body)).into()
}

pub(crate) fn rep(init: Term, var: Binder, body: Term) -> Term {
    TermKind::Rep { init: Box::new(init), var, body: Box::new(body) }.into()
}

pub(crate) fn share(init: Term, var: Binder, body: Term) -> Term {
    TermKind::Share { init: Box::new(init), var, body: Box::new(body) }.into()
}

pub(crate) fn let_in(var: Binder, value: Term, body: Term) -> Term {
    TermKind::Let { var, value: Box::new(value), body: Box::new(body) }.into()
}

pub(crate) fn if_else(guard: Term, then: Term, otherwise: Term) -> Term {
    TermKind::If { guard: Box::new(guard), then: Box::new(then), otherwise: Box::new(otherwise) }
        .into()
}

/// The variables that `term` binds in its child of this index.
pub(crate) fn binders(term: &Term, child: usize) -> &[Binder] {
    match (&term.kind, child) {
        (TermKind::Lambda { params, .. }, _) => params,
        (
            TermKind::Rep { var, .. } | TermKind::Share { var, .. } | TermKind::Let { var, .. },
            1,
        ) => slice::from_ref(var),
        _ => &[],
    }
}

pub(crate) fn binds(binders: &[Binder], name: &str) -> bool {
    binders.iter().any(|binder| binder.name == name)
}

/// Whether `name` is free in `term`.
pub(crate) fn mentions(term: &Term, name: &str) -> bool {
    deep(|| match &term.kind {
        TermKind::Name(found) | TermKind::Lifted(found, _) => found == name,
        _ => (term.children().enumerate())
            .any(|(index, child)| !binds(binders(term, index), name) && mentions(child, name)),
    })
}

/// Whether `-e` reads back as a negation: only if `e` starts with a word. Other text after `-` can be
/// read as a call of it.
pub(crate) fn is_plainly_negated(negation: &Term) -> bool {
    let text = negation.to_string();
    text[1..].starts_with(char::is_alphabetic)
        && !text.starts_with("-and")
        && !text.starts_with("-or")
}

/// Whether `term` or any term inside it passes `test`.
pub(crate) fn contains(term: &Term, test: &impl Fn(&Term) -> bool) -> bool {
    test(term) || deep(|| term.children().any(|child| contains(child, test)))
}

/// In the order of [`Term::children`].
pub(crate) fn children_mut(term: &mut Term) -> impl Iterator<Item = &mut Term> {
    let (fixed, rest): ([Option<&mut Term>; 3], &mut [Term]) = match &mut term.kind {
        TermKind::Name(_) | TermKind::Lifted(..) | TermKind::Literal(_) => {
            ([None, None, None], &mut [])
        }
        TermKind::Lambda { body, .. } | TermKind::Nbr(body) | TermKind::Negation(body) => {
            ([Some(body), None, None], &mut [])
        }
        TermKind::Call { function, args } => ([Some(function), None, None], args),
        TermKind::Rep { init, body, .. }
        | TermKind::Share { init, body, .. }
        | TermKind::Let { value: init, body, .. } => ([Some(init), Some(body), None], &mut []),
        TermKind::If { guard, then, otherwise } => {
            ([Some(guard), Some(then), Some(otherwise)], &mut [])
        }
    };
    fixed.into_iter().flatten().chain(rest)
}

/// Visits every term, each after those inside it.
pub(crate) fn rewrite(term: &mut Term, change: &mut impl FnMut(&mut Term)) {
    deep(|| children_mut(term).for_each(|child| rewrite(child, change)));
    change(term);
}

/// The bodies of the defs, and then the main expression.
pub(crate) fn bodies(program: &Surface) -> impl Iterator<Item = &Term> {
    program.defs.iter().map(|def| &def.body).chain([&program.main])
}

pub(crate) fn bodies_mut(program: &mut Surface) -> impl Iterator<Item = &mut Term> {
    program.defs.iter_mut().map(|def| &mut def.body).chain([&mut program.main])
}

/// `term` with each value in the place of its name; nothing if a binder would capture one.
pub(crate) fn substitute(term: &Term, values: &[(&Name, &Term)]) -> Option<Term> {
    if let TermKind::Name(name) = &term.kind {
        let value = values.iter().find(|(known, _)| *known == name);
        return Some(value.map_or(term, |(_, value)| value).clone());
    }
    let mut changed = term.clone();
    for (index, child) in children_mut(&mut changed).enumerate() {
        let bound = binders(term, index);
        let needed = |(name, _): &(&Name, &Term)| !binds(bound, name) && mentions(child, name);
        let values: Vec<_> = values.iter().copied().filter(needed).collect();
        if bound.iter().any(|binder| values.iter().any(|(_, value)| mentions(value, &binder.name)))
        {
            return None;
        }
        if !values.is_empty() {
            *child = deep(|| substitute(child, &values))?;
        }
    }
    Some(changed)
}

/// The program with what `change` gives in the place of each term for which it gives anything.
/// Inner terms are changed first.
pub fn map_terms(program: &Surface, change: impl Fn(&Term) -> Option<Term>) -> Surface {
    let mut program = program.clone();
    for body in bodies_mut(&mut program) {
        rewrite(body, &mut |term| {
            if let Some(new) = change(term) {
                *term = new;
            }
        });
    }
    program
}
