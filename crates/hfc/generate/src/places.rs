//! The subterms of a program, numbered: those of the main expression in prefix order, and then
//! those of each def.

use semcheck_syntax::{Name, Surface, Term, TermKind};

use crate::terms::{binders, bodies_mut, children_mut, is_plainly_negated, rewrite};

/// A subterm, and the variables in scope there.
pub(crate) struct Place<'a> {
    pub term: &'a Term,
    pub variables: Vec<&'a Name>,
}

pub(crate) fn count(program: &Surface) -> usize {
    program.size() - program.defs.len()
}

pub(crate) fn find(program: &Surface, mut index: usize) -> Option<Place<'_>> {
    let defs = program.defs.iter().map(|def| (&def.params[..], &def.body));
    let mut roots = [(&[][..], &program.main)].into_iter().chain(defs);
    let (params, mut term) = roots.find(|(_, body)| is_within(body, &mut index))?;
    let mut variables: Vec<&Name> = params.iter().map(|param| &param.name).collect();
    while index > 0 {
        index -= 1;
        let (at, child) =
            term.children().enumerate().find(|(_, child)| is_within(child, &mut index))?;
        variables.extend(binders(term, at).iter().map(|binder| &binder.name));
        term = child;
    }
    Some(Place { term, variables })
}

/// The program with `new` in the place of the subterm of this number.
pub(crate) fn replaced(program: &Surface, index: usize, new: Term) -> Surface {
    let mut program = program.clone();
    if let Some(old) = find_mut(&mut program, index) {
        *old = new;
    }
    // An edit may leave a negation that has no text of its own.
    let as_written = &mut |term: &mut Term| {
        if let TermKind::Negation(operand) = &term.kind
            && !is_plainly_negated(term)
        {
            *term = Term::call(Term::name("-"), vec![Term::clone(operand)]);
        }
    };
    bodies_mut(&mut program).for_each(|body| rewrite(body, as_written));
    program
}

fn find_mut(program: &mut Surface, mut index: usize) -> Option<&mut Term> {
    let defs = program.defs.iter_mut().map(|def| &mut def.body);
    let mut term =
        [&mut program.main].into_iter().chain(defs).find(|body| is_within(body, &mut index))?;
    while index > 0 {
        index -= 1;
        term = children_mut(term).find(|child| is_within(child, &mut index))?;
    }
    Some(term)
}

/// If the place is not in `term`, counts past it.
fn is_within(term: &Term, index: &mut usize) -> bool {
    index.checked_sub(term.size()).map(|later| *index = later).is_none()
}

/// Every term strictly inside `term`.
pub(crate) fn descendants(term: &Term) -> Vec<&Term> {
    let mut found: Vec<&Term> = term.children().collect();
    let mut next = 0;
    while let Some(&term) = found.get(next) {
        found.extend(term.children());
        next += 1;
    }
    found
}
