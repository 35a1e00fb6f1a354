//! Edits that may make a program simpler. Most break its scoping or its types; those are for the
//! caller to turn down.

use semcheck_syntax::{Binder, Builtin, Hood, Literal, Pure, Reach, Surface, Term, TermKind};

use crate::places::{Place, descendants};
use crate::terms::{
    apply, bodies, bodies_mut, boolean, builtin, if_else, let_in, map_terms, mentions, nbr, nil,
    pure, rep, rewrite, substitute, whole,
};

/// The sensors that an edit may bring in.
pub(super) const SPARE_SENSORS: [&str; 2] = ["sns-bool", "sns-num"];

const SUM: Builtin = Builtin::Hood(Hood::Sum, Reach::WithSelf);

/// Terms to put in this place, the smallest first.
pub(super) fn replacements(Place { term, variables }: &Place) -> Vec<Term> {
    let mut terms = simple_terms();
    terms.extend(variables.iter().map(|&name| Term::name(name.clone())));
    terms.extend(descendants(term).into_iter().cloned());
    terms.extend(restatements(term));
    // What an outer layer does may matter, and the layers under it not.
    if let TermKind::Call { function, args } = &term.kind {
        terms.extend(descendants(term).into_iter().map(|inner| Term::call(inner.clone(), vec![])));
        let hoods = args.iter().map(|arg| apply(SUM, [arg.clone()]));
        terms
            .extend(hoods.chain(
                args.iter().map(|arg| Term::call(Term::clone(function), vec![arg.clone()])),
            ));
    }
    let mut distinct: Vec<Term> = Vec::new();
    let size = term.size();
    for new in terms {
        if new.size() <= size && new != **term && !distinct.contains(&new) {
            distinct.push(new);
        }
    }
    distinct.sort_by_cached_key(Term::size);
    distinct
}

/// The simplest terms of each type: constant ones, and ones that vary or communicate.
fn simple_terms() -> Vec<Term> {
    let uid = || apply(Builtin::Uid, []);
    let (x, text) = (|| Binder::new("x"), |text: &str| Term::literal(Literal::Str(text.into())));
    let mut terms =
        vec![whole(0), whole(1), whole(2), boolean(false), boolean(true), nil(), text("a")];
    terms.extend(
        [Builtin::Pure(Pure::Add), Builtin::Pure(Pure::Less), SUM, Builtin::Uid].map(builtin),
    );
    terms.extend([uid(), nbr(whole(0)), nbr(whole(1)), nbr(uid()), nbr(boolean(true))]);
    terms.extend(SPARE_SENSORS.map(|sensor| Term::call(Term::name(sensor), vec![])));
    terms.extend([0, 1].map(|result| Term::lambda(vec![], whole(result))));
    terms.extend([whole(0), Term::name("x")].map(|body| Term::lambda(vec![x()], body)));
    terms.extend([
        apply(SUM, [nbr(whole(1))]),
        pure(Pure::Pair, [whole(0), whole(0)]),
        pure(Pure::Cons, [whole(0), nil()]),
        pure(Pure::Less, [uid(), whole(1)]),
        rep(whole(0), x(), pure(Pure::Add, [Term::name("x"), whole(1)])),
    ]);
    terms
}

/// Other ways to say much the same.
fn restatements(term: &Term) -> Vec<Term> {
    let mut terms: Vec<Term> = reduced(term).into_iter().collect();
    match &term.kind {
        TermKind::Call { function, args } => {
            terms.extend((0..args.len()).filter_map(|at| without_argument(function, args, at)));
            match (&function.kind, &args[..]) {
                (TermKind::Lambda { params, body }, [value]) if params.len() == 1 => {
                    terms.push(let_in(params[0].clone(), value.clone(), Term::clone(body)));
                }
                (TermKind::Name(name), [guard, then, otherwise]) if name == "mux" => {
                    terms.push(if_else(guard.clone(), then.clone(), otherwise.clone()));
                }
                (TermKind::Call { args: choice, .. }, []) => terms.extend(as_if(choice)),
                _ => {}
            }
        }
        TermKind::Rep { init, var, body } => terms.extend(substitute(body, &[(&var.name, init)])),
        TermKind::Share { init, var, body } => {
            terms.extend(substitute(body, &[(&var.name, &nbr(Term::clone(init)))]));
        }
        _ => {}
    }
    terms
}

/// The arguments of `mux(guard, () => a, () => b)` as an `if`.
fn as_if(choice: &[Term]) -> Option<Term> {
    let [guard, then, otherwise] = choice else { return None };
    let body = |arm: &Term| match &arm.kind {
        TermKind::Lambda { body, .. } => Term::clone(body),
        _ => Term::call(arm.clone(), vec![]),
    };
    Some(if_else(guard.clone(), body(then), body(otherwise)))
}

/// A `let`, or the call of a lambda, with the values put in. This may be larger.
pub(super) fn reduced(term: &Term) -> Option<Term> {
    match &term.kind {
        TermKind::Let { var, value, body } => substitute(body, &[(&var.name, value)]),
        TermKind::Call { function, args } => {
            let TermKind::Lambda { params, body } = &function.kind else { return None };
            let values: Vec<_> = params.iter().map(|param| &param.name).zip(args).collect();
            substitute(body, &values)
        }
        _ => None,
    }
}

/// A call without one argument, of a function whose lambdas lose that parameter.
fn without_argument(function: &Term, args: &[Term], at: usize) -> Option<Term> {
    let (mut function, mut changed) = (function.clone(), false);
    rewrite(&mut function, &mut |term| {
        if let TermKind::Lambda { params, body } = &mut term.kind
            && params.len() == args.len()
            && let Some(closed) = substitute(body, &[(&params[at].name, &args[at])])
        {
            (**body, changed) = (closed, true);
            params.remove(at);
        }
    });
    let mut args = args.to_vec();
    args.remove(at);
    changed.then(|| Term::call(function, args))
}

/// Edits that must be made in several places at once.
pub(super) fn wholesale(program: &Surface) -> Vec<Surface> {
    let mut edited = Vec::new();
    for (index, def) in program.defs.iter().enumerate().rev() {
        let inner = descendants(&def.body).into_iter().chain([&def.body]);
        edited.extend(
            inner.map(|main| Surface { defs: program.defs[..index].to_vec(), main: main.clone() }),
        );
        edited.extend(inlined(program, index));
        edited.extend((0..def.params.len()).map(|at| without_parameter(program, index, at)));
    }
    edited.extend(
        (1..=3).flat_map(|arity| (0..arity).map(move |at| with_lower_arity(program, arity, at))),
    );
    edited.extend([0, 1].map(|half| flattened(program, "pair", half, &["fst", "snd"])));
    let sending = |sent: Term| {
        map_terms(program, move |term| {
            matches!(term.kind, TermKind::Nbr(_)).then(|| nbr(sent.clone()))
        })
    };
    edited.extend([whole(1), apply(Builtin::Uid, [])].map(sending));
    edited.push(flattened(program, "cons", 0, &["head", "tail"]));
    edited.push(map_terms(program, |term| match &term.kind {
        TermKind::Literal(Literal::Str(text)) => {
            Some(whole(text.bytes().next().map_or(0, i64::from)))
        }
        _ => None,
    }));
    edited
}

/// With a lambda wherever the def is named.
pub(super) fn inlined(program: &Surface, index: usize) -> Option<Surface> {
    let mut program = program.clone();
    let def = program.defs.remove(index);
    let lambda = Term::lambda(def.params, def.body);
    for body in bodies_mut(&mut program).skip(index) {
        *body = substitute(body, &[(&def.name.name, &lambda)])?;
    }
    Some(program)
}

pub(super) fn without_unused_defs(mut program: Surface) -> Surface {
    for index in (0..program.defs.len()).rev() {
        let name = &program.defs[index].name.name;
        if !bodies(&program).skip(index + 1).any(|body| mentions(body, name)) {
            program.defs.remove(index);
        }
    }
    program
}

fn without_parameter(program: &Surface, def: usize, at: usize) -> Surface {
    let name = &program.defs[def].name.name;
    let mut program = map_terms(program, |term| {
        let mut args = arguments_of(term, name).filter(|args| at < args.len())?.to_vec();
        args.remove(at);
        Some(Term::call(Term::name(name.clone()), args))
    });
    program.defs[def].params.remove(at);
    program
}

/// Without one parameter in all lambdas of an arity, and its argument in all calls that may be theirs.
fn with_lower_arity(program: &Surface, arity: usize, at: usize) -> Surface {
    let is_global = |function: &Term| match &function.kind {
        TermKind::Name(name) => {
            Builtin::named(name).is_some() || program.defs.iter().any(|def| def.name.name == *name)
        }
        kind => matches!(kind, TermKind::Lifted(..)),
    };
    map_terms(program, |term| match &term.kind {
        TermKind::Lambda { params, body } if params.len() == arity => {
            Some(Term::lambda([&params[..at], &params[at + 1..]].concat(), Term::clone(body)))
        }
        TermKind::Call { function, args } if args.len() == arity && !is_global(function) => {
            Some(Term::call(Term::clone(function), [&args[..at], &args[at + 1..]].concat()))
        }
        _ => None,
    })
}

/// With one half in the place of each pair or list, and none of the selectors.
fn flattened(program: &Surface, constructor: &str, half: usize, selectors: &[&str]) -> Surface {
    map_terms(program, |term| {
        let selected =
            || selectors.iter().find_map(|selector| arguments_of(term, selector)?.first());
        arguments_of(term, constructor).and_then(|args| args.get(half)).or_else(selected).cloned()
    })
}

fn arguments_of<'a>(term: &'a Term, called: &str) -> Option<&'a [Term]> {
    let TermKind::Call { function, args } = &term.kind else { return None };
    matches!(&function.kind, TermKind::Name(name) if name == called).then_some(args)
}
