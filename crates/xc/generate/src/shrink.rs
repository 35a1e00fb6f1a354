//! Smaller cases. A candidate need not be well typed, or even closed: the test refuses those.

use semcheck_diagnostics::deep;
use semcheck_inputs::{Datum, Name};
use semcheck_search::Shrinker;
use semcheck_xc_syntax::{Form, Surface, Term};

use crate::Case;

/// A case of which `fails` holds, and from which no cut leads to another.
pub fn shrink(mut case: Case, shrinker: &Shrinker, mut fails: impl FnMut(&Case) -> bool) -> Case {
    loop {
        let programs = smaller(&case.program).map(|program| Case { program, ..case.clone() });
        let scenarios = std::iter::once_with(|| case.scenario.simpler()).flatten();
        let cases = programs.chain(scenarios.map(|scenario| Case { scenario, ..case.clone() }));
        match shrinker.first_failing(cases, &mut fails) {
            Some(next) => case = next,
            None => return case,
        }
    }
}

/// Its nodes, and then how many of them are not the plainest of their kind.
fn weight(program: &Surface) -> (usize, usize) {
    let is_plain = |term: &&Term| match &term.form {
        Form::Literal(datum) => [0.into(), 1.into(), Datum::Bool(true)].contains(datum),
        form => !matches!(form, Form::Let(_) | Form::Fun(..) | Form::Name(_)),
    };
    let terms = program.terms().flat_map(Term::subterms);
    (program.size(), terms.filter(|term| !is_plain(term)).count())
}

fn smaller(program: &Surface) -> impl Iterator<Item = Surface> {
    let Surface { defs, main } = program;
    let without_a_def = (0..defs.len()).map(|index| {
        let mut rest = program.clone();
        let def = rest.defs.remove(index);
        let bound = def.binders().next().map(|it| it.name.clone());
        let inlined = bound.map(|name| substituted(&rest.main, &[(name, def.clone())]));
        Surface { main: inlined.unwrap_or(rest.main), defs: rest.defs }
    });
    let in_main = edits(main).map(|main| Surface { defs: defs.clone(), main });
    let in_defs = defs.iter().enumerate().flat_map(move |(index, def)| {
        edits_of_parts(def).map(move |def| {
            let mut edited = program.clone();
            edited.defs[index] = def;
            edited
        })
    });
    let limit = weight(program);
    let inlining = |it: &Surface| it.defs.len() < defs.len() && it.size() <= program.size();
    let all = without_a_def.chain(in_main).chain(in_defs);
    all.filter(move |it| weight(it) < limit || inlining(it))
}

/// `term` with one change, the boldest first.
fn edits(term: &Term) -> Box<dyn Iterator<Item = Term> + '_> {
    let data = [0.into(), 1.into(), Datum::Bool(true), Datum::Bool(false), Datum::List([].into())];
    let constants = data.map(|datum| Term::new(Form::Literal(datum), []));
    let small = ["senseDist", "+"].map(Term::name).into_iter().chain([Term::call("uid", [])]);
    let inner = term.subterms().skip(1).take(60).cloned();
    let whole = inner.chain(constants).chain(small).chain(rewritten(term));
    Box::new(whole.chain(edits_of_parts(term)))
}

fn edits_of_parts(term: &Term) -> impl Iterator<Item = Term> {
    (0..term.parts.len()).flat_map(move |index| {
        edits(&term.parts[index]).map(move |part| {
            let mut parts = term.parts.to_vec();
            parts[index] = part;
            Term::new(term.form.clone(), parts)
        })
    })
}

/// With a `val` or a call inlined, or in a shorter form.
fn rewritten(term: &Term) -> Vec<Term> {
    match (&term.form, &*term.parts) {
        (Form::Val(var) | Form::Let(var), [value, body]) => {
            let inlined = substituted(body, &[(var.name.clone(), value.clone())]);
            vec![inlined, Term::new(Form::Val(var.clone()), [value.clone(), body.clone()])]
        }
        (Form::Fun(_, params), [body]) => {
            vec![Term::new(Form::Lambda(params.clone()), [body.clone()])]
        }
        (Form::Tuple | Form::ReturnSend, halves) => {
            halves.iter().map(|half| Term::new(Form::Retsend, [half.clone()])).collect()
        }
        (Form::Call, [function, args @ ..]) if let Some(params) = function.params() => {
            let names = params.iter().map(|param| param.name.clone());
            vec![substituted(&function.parts[0], &Vec::from_iter(names.zip(args.iter().cloned())))]
        }
        (Form::Call, [_, init, f])
            if let Some(last) = f.subterms().nth(1).and_then(|it| it.parts.last()) =>
        {
            ["nbr", "old"].map(|name| Term::call(name, [init.clone(), last.clone()])).into()
        }
        _ => Vec::new(),
    }
}

fn substituted(term: &Term, values: &[(Name, Term)]) -> Term {
    if let Some((_, value)) = values.iter().find(|(name, _)| term.as_name() == Some(name)) {
        return value.clone();
    }
    let free = values.iter().filter(|(name, _)| term.binders().all(|bound| bound.name != *name));
    let inside: Vec<_> = free.cloned().collect();
    let part = |(index, part)| {
        deep(|| substituted(part, if index + 1 == term.parts.len() { &inside } else { values }))
    };
    Term::new(term.form.clone(), term.parts.iter().enumerate().map(part))
}
