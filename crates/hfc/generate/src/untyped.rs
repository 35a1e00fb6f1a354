//! Programs that resolve but may have no type: near misses, and terms made with no thought of types.

use semcheck_diagnostics::{Limits, deep};
use semcheck_events::Rng;
use semcheck_syntax::{Binder, Builtin, Definition, Name, Program, Pure, Surface, Term, TermKind};

use crate::naming::variable;
use crate::places::{self, Place};
use crate::terms::{apply, boolean, builtin, if_else, let_in, nbr, nil, pure, rep, share, whole};

/// `program` after one small edit.
pub fn near_miss(rng: &mut Rng, program: &Surface) -> Surface {
    let count = places::count(program);
    let mut edited = (0..16).filter_map(|_| {
        // The rules are strictest about fields, which few terms are.
        let is_field = |&index: &usize| {
            places::find(program, index)
                .is_some_and(|place| matches!(place.term.kind, TermKind::Nbr(_)))
        };
        let tries = if rng.chance(0.25) { 12 } else { 0 };
        let field = (0..tries).map(|_| rng.below(count)).find(is_field);
        let index = field.unwrap_or_else(|| rng.below(count));
        let other = places::find(program, rng.below(count))?.term;
        let new = edit(rng, &places::find(program, index)?, other)?;
        Some(places::replaced(program, index, new))
    });
    let is_new = |edited: &Surface| {
        edited != program && Program::resolve(edited, &Limits::default()).is_ok()
    };
    edited
        .find(is_new)
        .unwrap_or_else(|| Surface { main: nbr(program.main.clone()), ..program.clone() })
}

/// `other` is a term from elsewhere in the program.
fn edit(rng: &mut Rng, Place { term, variables }: &Place, other: &Term) -> Option<Term> {
    let old = Term::clone(term);
    let kept = || Binder::new("kept");
    Some(match rng.below(15) {
        0 => other.clone(),
        1 | 2 => Term::name(Name::clone(variables.get(rng.below(variables.len()))?)),
        3 => term.children().nth(rng.below(term.children().count()))?.clone(),
        4 => nbr(old),
        5 => Term::call(Term::lambda(vec![], old), vec![]),
        6 => if_else(split(), old.clone(), if rng.chance(0.5) { old } else { other.clone() }),
        7 => pure(
            Pure::Mux,
            [split(), old.clone(), if rng.chance(0.5) { old } else { other.clone() }],
        ),
        8 => rep(old, kept(), Term::name("kept")),
        10 => share(old.clone(), kept(), old),
        11 => apply(Builtin::PickHood, [nbr(old)]),
        12 => {
            let TermKind::Call { function, mut args } = old.kind else { return None };
            args.push(args.last().unwrap_or(other).clone());
            Term::call(*function, args)
        }
        9 => match old.kind {
            TermKind::Name(_) | TermKind::Lifted(..) => builtin(any_builtin(rng)),
            TermKind::Call { function, mut args } => {
                rng.shuffle(&mut args);
                args.truncate(rng.between(args.len().saturating_sub(1), args.len()));
                Term::call(*function, args)
            }
            TermKind::Rep { init, var, body } => share(*init, var, *body),
            TermKind::Share { init, var, body } => rep(*init, var, *body),
            TermKind::Let { var, value, body } => {
                Term::call(Term::lambda(vec![var], *body), vec![*value])
            }
            _ => Term::lambda(vec![], old),
        },
        _ => constant(rng),
    })
}

fn split() -> Term {
    pure(Pure::Less, [apply(Builtin::Uid, []), whole(1)])
}

fn any_builtin(rng: &mut Rng) -> Builtin {
    let chosen = Builtin::all().nth(rng.below(Builtin::all().count()));
    chosen.map_or(Builtin::Uid, |(_, builtin)| builtin)
}

fn constant(rng: &mut Rng) -> Term {
    match rng.below(8) {
        0 => boolean(rng.chance(0.5)),
        1 => nil(),
        2 => nbr(whole(1)),
        3 => apply(Builtin::Uid, []),
        4 => builtin(any_builtin(rng)),
        _ => whole(rng.below(3) as i64),
    }
}

/// A program of about this size. It may not terminate.
pub fn untyped_program(rng: &mut Rng, size: usize) -> Surface {
    let mut builder = Untyped { rng, defs: Vec::new() };
    let count = builder.rng.below(3);
    for number in 1..=count {
        let params = parameters(0, builder.rng.between(1, 2));
        let body = builder.term(params.len(), size / (count + 1));
        builder.defs.push(Definition { name: Binder::new(format!("d{number}")), params, body });
    }
    let main = builder.term(0, size / (count + 1));
    Surface { defs: builder.defs, main }
}

fn parameters(depth: usize, count: usize) -> Vec<Binder> {
    (depth..depth + count).map(|depth| Binder::new(variable(depth))).collect()
}

struct Untyped<'a> {
    rng: &'a mut Rng,
    defs: Vec<Definition>,
}

impl Untyped<'_> {
    /// It leans on polymorphic built-ins and on variables, which fit most places.
    fn term(&mut self, depth: usize, size: usize) -> Term {
        if size <= 1 {
            let bound = depth > 0 && self.rng.chance(0.8);
            return if bound {
                Term::name(variable(self.rng.below(depth)))
            } else {
                constant(self.rng)
            };
        }
        let (left, var) = (size - 1, Binder::new(variable(depth)));
        let first = self.rng.between(0, left);
        deep(|| match self.rng.below(14) {
            0 | 1 => {
                let params = parameters(depth, self.rng.below(2));
                let body = self.term(depth + params.len(), left);
                Term::lambda(params, body)
            }
            2 => apply(Builtin::PickHood, [nbr(self.term(depth, left))]),
            3 => nbr(self.term(depth, left)),
            4 => rep(self.term(depth, first), var, self.term(depth + 1, left - first)),
            5 => share(self.term(depth, first), var, self.term(depth + 1, left - first)),
            6 => let_in(var, self.term(depth, first), self.term(depth + 1, left - first)),
            7 => if_else(split(), self.term(depth, first), self.term(depth, left - first)),
            8 => {
                pure(Pure::Mux, [split(), self.term(depth, first), self.term(depth, left - first)])
            }
            9 => {
                let function = any_builtin(self.rng);
                Term::call(
                    builtin(function),
                    self.terms(function.arity().unwrap_or(2), depth, left),
                )
            }
            10 | 11 if !self.defs.is_empty() => {
                let def = self.rng.pick(&self.defs);
                let (name, arity) = (Term::name(def.name.name.clone()), def.params.len());
                Term::call(name, self.terms(arity, depth, left))
            }
            _ => {
                let arity = self.rng.below(2);
                Term::call(self.term(depth, first), self.terms(arity, depth, left - first))
            }
        })
    }

    fn terms(&mut self, count: usize, depth: usize, size: usize) -> Vec<Term> {
        (0..count).map(|_| self.term(depth, size / count)).collect()
    }
}
