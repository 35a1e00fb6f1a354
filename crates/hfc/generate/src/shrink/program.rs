//! The search for a simplest program that still fails.

use semcheck_diagnostics::Limits;
use semcheck_search::Shrinker;
use semcheck_syntax::{Builtin, Literal, Program, Surface, Term, TermKind};

use super::edits;
use crate::terms::{bodies, map_terms};
use crate::{naming, places};

/// A simpler program of which `fails` holds, and which no one edit makes simpler still. `fails`
/// is only asked about programs that resolve, and has to check their types itself.
pub fn shrink_program(
    program: Surface,
    shrinker: &Shrinker,
    mut fails: impl FnMut(&Surface) -> bool,
) -> Surface {
    let limits = Limits::default();
    let mut fails =
        |program: &Surface| Program::resolve(program, &limits).is_ok() && fails(program);
    let mut best = descend(program, shrinker, &mut fails);
    // Inlining can make a program larger for a while.
    loop {
        let detours: Vec<Surface> = inlinings(&best).collect();
        let better = detours.into_iter().find_map(|inlined| {
            let shrunk =
                descend(shrinker.first_failing([inlined], &mut fails)?, shrinker, &mut fails);
            (cost(&shrunk) < cost(&best)).then_some(shrunk)
        });
        let better = better.or_else(|| {
            Some(descend(
                first_better(&best, unwrapped_twice(&best), shrinker, &mut fails)?,
                shrinker,
                &mut fails,
            ))
        });
        match better {
            Some(better) => best = better,
            None => return best,
        }
    }
}

/// Those that are one edit simpler, for a caller that tries them itself. Many have no type.
pub fn simpler_programs(program: &Surface) -> impl Iterator<Item = Surface> {
    let (before, local) =
        (cost(program), (0..places::count(program)).flat_map(|index| edits_at(program, index)));
    let edited = edits::wholesale(program).into_iter().chain(local).map(edits::without_unused_defs);
    edited.filter(move |edited| cost(edited) < before)
}

/// Taking away a pair, a lambda or an `nbr` keeps the types only if what opens it goes too.
fn unwrapped_twice(program: &Surface) -> impl Iterator<Item = Surface> {
    const MOST_NODES: usize = 40;
    let places = if program.size() <= MOST_NODES { places::count(program) } else { 0 };
    // The later place goes first, so that the earlier one keeps its number.
    (0..places).flat_map(move |later| {
        unwrapped(program, later)
            .into_iter()
            .flat_map(move |once| (0..later).flat_map(move |earlier| unwrapped(&once, earlier)))
    })
}

fn unwrapped(program: &Surface, index: usize) -> Vec<Surface> {
    let children = places::find(program, index).into_iter().flat_map(|place| place.term.children());
    let is_builtin =
        |term: &Term| matches!(&term.kind, TermKind::Name(name) if Builtin::named(name).is_some());
    children
        .filter(|child| !is_builtin(child))
        .map(|child| places::replaced(program, index, child.clone()))
        .collect()
}

fn inlinings(program: &Surface) -> impl Iterator<Item = Surface> {
    let defs = (0..program.defs.len()).filter_map(|def| edits::inlined(program, def));
    let lets = (0..places::count(program)).filter_map(|index| {
        let reduced = edits::reduced(places::find(program, index)?.term)?;
        Some(places::replaced(program, index, reduced))
    });
    defs.chain(lets).filter(|inlined| inlined.size() <= 3 * program.size())
}

fn descend(
    mut program: Surface,
    shrinker: &Shrinker,
    fails: &mut impl FnMut(&Surface) -> bool,
) -> Surface {
    loop {
        let renamed = naming::renamed(&program);
        if renamed != program && fails(&renamed) {
            program = renamed;
        }
        let before = cost(&program);
        while let Some(better) = first_better(&program, edits::wholesale(&program), shrinker, fails)
        {
            program = better;
        }
        let mut index = 0;
        while index < places::count(&program) && !shrinker.has_given_up() {
            match first_better(&program, edits_at(&program, index), shrinker, fails) {
                Some(better) => program = better,
                None => index += 1,
            }
        }
        if cost(&program) == before {
            return program;
        }
    }
}

fn first_better(
    program: &Surface,
    edited: impl IntoIterator<Item = Surface>,
    shrinker: &Shrinker,
    fails: &mut impl FnMut(&Surface) -> bool,
) -> Option<Surface> {
    let before = cost(program);
    let edited = edited.into_iter().map(edits::without_unused_defs);
    shrinker.first_failing(edited.filter(|edited| cost(edited) < before), fails)
}

/// Each replacement is tried in all copies of a term as well, since equal lambdas share a tag.
fn edits_at(program: &Surface, index: usize) -> impl Iterator<Item = Surface> {
    places::find(program, index).into_iter().flat_map(move |place| {
        let old = place.term;
        let copies =
            bodies(program).flat_map(places::descendants).filter(|&term| term == old).count();
        edits::replacements(&place).into_iter().flat_map(move |new| {
            let in_all =
                (copies > 1).then(|| map_terms(program, |term| (term == old).then(|| new.clone())));
            in_all.into_iter().chain([places::replaced(program, index, new)])
        })
    })
}

/// The number of nodes, and then how unusual they are.
fn cost(program: &Surface) -> (usize, usize) {
    let terms =
        bodies(program).flat_map(|body| places::descendants(body).into_iter().chain([body]));
    (program.size(), terms.map(oddness).sum())
}

fn oddness(term: &Term) -> usize {
    match &term.kind {
        TermKind::Literal(Literal::Num(number)) => match number.to_i64() {
            Some(small @ 0..=2) => small as usize,
            _ => 3,
        },
        TermKind::Literal(Literal::Bool(truth)) => 1 + usize::from(*truth),
        TermKind::Literal(Literal::Str(text)) => 2 + usize::from(&**text != "a"),
        TermKind::Name(name) => match name.as_str() {
            "+" | "<" | "sum-hood" | "uid" => 3,
            "sns-num" | "sns-bool" => 5,
            _ if name.starts_with("sns-") => 6,
            _ if Builtin::named(name).is_some() => 5,
            _ => 4,
        },
        TermKind::Lambda { params, .. } => 1 + params.len(),
        _ => 2,
    }
}
