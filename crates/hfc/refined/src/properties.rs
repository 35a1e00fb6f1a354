//! Theorems 5.1 and 5.3 and Remark 9, each tried on one program, well typed or not.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::Rng;
use semcheck_search::Verdict;
use semcheck_syntax::{DefId, Program};
use semcheck_types::{Kind, System, Type, Typing, infer};

use crate::guess::propose;
use crate::rules::check;
use crate::{DefOrMain, Grammar, Rejection, assigns};

/// How many monomorphic types each property tries.
const SAMPLES: usize = 3;
/// Inferred types are kept small enough to walk by plain recursion.
const MOST_TYPE_NODES: u64 = 500;

/// `Err` ends a trial early with its verdict.
type Trial<T = ()> = Result<T, Verdict>;

/// Theorem 5.1: a derivation in the refined system is one in the unrefined system too. And `mono`
/// infers the principal type of the unrefined system.
pub fn refines_mono(program: &Program, rng: &mut Rng) -> Verdict {
    verdict(|| {
        let mono = inferred(program, System::Mono)?;
        for (subject, ty) in derivable(program, Grammar::Refined, rng)? {
            if !accepted(assigns(program, Grammar::Unrefined, subject, &ty))? {
                let name = name(program, subject);
                return fails(format!(
                    "the refined system gives {name} the type {ty}, and the unrefined one does not"
                ));
            }
            covers(program, System::Mono, mono.as_ref(), subject, &ty)?;
        }
        has_instances(program, System::Mono, mono.as_ref(), rng)?;
        is_most_general(program, System::Mono, mono.as_ref(), rng)
    })
}

/// Theorem 5.3: `hm` and the refined system accept the same programs, and the refined system
/// derives each monomorphic instance of a type that `hm` infers.
pub fn ground_instances(program: &Program, rng: &mut Rng) -> Verdict {
    verdict(|| match inferred(program, System::Hm)? {
        None => is_most_general(program, System::Hm, None, rng),
        typing => has_instances(program, System::Hm, typing.as_ref(), rng),
    })
}

/// Remark 9, and the other half of Theorem 5.3: each type that the refined system derives, for
/// the program or for a def, is an instance of the one that `hm` infers.
pub fn principal_type(program: &Program, rng: &mut Rng) -> Verdict {
    verdict(|| is_most_general(program, System::Hm, inferred(program, System::Hm)?.as_ref(), rng))
}

fn has_instances(
    program: &Program,
    system: System,
    typing: Option<&Typing>,
    rng: &mut Rng,
) -> Trial {
    let (Some(typing), grammar) = (typing, grammar_of(system)) else { return Ok(()) };
    for subject in subjects(program, rng) {
        let (scheme, mut chosen) = (scheme_of(typing, subject), FxHashMap::default());
        let mut choose = |kind| any_type_of(grammar, kind, rng);
        let ty = scheme
            .substitute(&mut |var| chosen.entry(var).or_insert_with(|| choose(var.kind)).clone());
        if let Err(Rejection::Premise { rule, premise, .. }) =
            bounded(assigns(program, grammar, subject, &ty))?
        {
            let name = name(program, subject);
            return fails(format!(
                "`{system}` gives {name} the type {scheme}, but its instance {ty} has no derivation: {rule} needs that {premise}"
            ));
        }
    }
    Ok(())
}

fn is_most_general(
    program: &Program,
    system: System,
    typing: Option<&Typing>,
    rng: &mut Rng,
) -> Trial {
    let derived = derivable(program, grammar_of(system), rng)?;
    derived.iter().try_for_each(|(subject, ty)| covers(program, system, typing, *subject, ty))
}

/// The type `ty`, which has a derivation, must be an instance of what was inferred.
fn covers(
    program: &Program,
    system: System,
    typing: Option<&Typing>,
    subject: DefOrMain,
    ty: &Type,
) -> Trial {
    let complaint = match typing.map(|typing| scheme_of(typing, subject)) {
        Some(scheme) if grammar_of(system).is_instance(ty, scheme) => return Ok(()),
        Some(scheme) => format!("infers {scheme}, of which that is no instance"),
        None => "refuses the program".into(),
    };
    fails(format!(
        "the monomorphic rules give {} the type {ty}, but `{system}` {complaint}",
        name(program, subject)
    ))
}

/// Some types that the rules derive, found with no help from inference. There is at least one
/// if the program has any type.
fn derivable(program: &Program, grammar: Grammar, rng: &mut Rng) -> Trial<Vec<(DefOrMain, Type)>> {
    let derive = |subject, choose: &mut dyn FnMut() -> Type| {
        let checked = propose(program, subject, None, choose).and_then(|proposal| {
            check(program, grammar, &proposal)
                .map(|()| (subject, proposal.type_of(subject).clone()))
        });
        bounded(checked).map(Result::ok)
    };
    let Some(plainest) = derive(DefOrMain::Main, &mut || Type::Num)? else { return Ok(Vec::new()) };
    let mut found = vec![plainest];
    for subject in subjects(program, rng) {
        let mut choose = || if rng.chance(0.5) { Type::Num } else { any_tree(rng, 2) };
        found.extend(derive(subject, &mut choose)?);
    }
    Ok(found)
}

fn inferred(program: &Program, system: System) -> Trial<Option<Typing>> {
    match infer(program, system, &Limits::default().with(Limit::TypeSize, MOST_TYPE_NODES)) {
        Err(error) if error.is_limit() => Err(Verdict::undecided(error.message.clone())),
        outcome => Ok(outcome.ok()),
    }
}

/// The main expression, and then defs if there are any.
fn subjects(program: &Program, rng: &mut Rng) -> [DefOrMain; SAMPLES] {
    std::array::from_fn(|index| match program.defs().len() {
        defs if index > 0 && defs > 0 => DefOrMain::Def(DefId(rng.below(defs) as u32)),
        _ => DefOrMain::Main,
    })
}

fn any_type_of(grammar: Grammar, kind: Kind, rng: &mut Rng) -> Type {
    (0..8).map(|_| any_tree(rng, 2)).find(|ty| grammar.is_of(kind, ty)).unwrap_or(Type::Bool)
}

/// Often a field or a function that returns one, and not always a type at all.
fn any_tree(rng: &mut Rng, depth: usize) -> Type {
    let (form, params) = (rng.below(if depth == 0 { 3 } else { 11 }), rng.below(2));
    let mut part = || any_tree(rng, depth - 1);
    match form {
        0 => Type::Num,
        1 => Type::Bool,
        2 => Type::Str,
        3 => Type::pair(part(), part()),
        4 => Type::list(part()),
        5 | 6 => Type::field(part()),
        7 => Type::field(Type::Num),
        8 => Type::function([], Type::field(Type::Bool)),
        _ => Type::function((0..params).map(|_| part()).collect::<Vec<_>>(), part()),
    }
}

fn grammar_of(system: System) -> Grammar {
    if system == System::Mono { Grammar::Unrefined } else { Grammar::Refined }
}

fn scheme_of(typing: &Typing, subject: DefOrMain) -> &Type {
    match subject {
        DefOrMain::Main => &typing.main,
        DefOrMain::Def(def) => &typing.defs[def.index()],
    }
}

fn name(program: &Program, subject: DefOrMain) -> String {
    match subject {
        DefOrMain::Main => "the program".into(),
        DefOrMain::Def(def) => format!("`{}`", program[def].name),
    }
}

/// Ends the trial if the checker gave up.
fn bounded<T>(checked: Result<T, Rejection>) -> Trial<Result<T, Rejection>> {
    match checked {
        Err(Rejection::TooLarge) => Err(Verdict::undecided("the unfolded program is too large")),
        decided => Ok(decided),
    }
}

fn accepted(checked: Result<(), Rejection>) -> Trial<bool> {
    bounded(checked).map(|decided| decided.is_ok())
}

fn fails(why: String) -> Trial {
    Err(Verdict::fails("the claim is false", why))
}

fn verdict(trial: impl FnOnce() -> Trial) -> Verdict {
    trial().err().unwrap_or(Verdict::HOLDS)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn program(text: &str) -> Program {
        Program::from_text(text, &Limits::default()).unwrap()
    }

    /// How often, in 40 tries, `trial` objects when `text` is said to have the types of `other`.
    fn objections(
        text: &str,
        other: &str,
        trial: fn(&Program, System, Option<&Typing>, &mut Rng) -> Trial,
    ) -> usize {
        let claimed = inferred(&program(other), System::Hm).unwrap();
        let objects = |&seed: &u64| {
            matches!(
                trial(&program(text), System::Hm, claimed.as_ref(), &mut Rng::new(seed)),
                Err(Verdict::Fails(_))
            )
        };
        (0..40).filter(objects).count()
    }

    #[rstest]
    #[case::ill_typed("1 + True", "1")]
    #[case::wrong_form("(x) => x + 1", "(x) => x")]
    #[case::local_forgotten("(x) => mux(True, x, x)", "(x) => x")]
    #[case::return_forgotten("(x) => ((y) => 1)(((z) => z)(x))", "(x) => 1")]
    #[case::in_a_def("def f(x) { x + 1 } 0", "def f(x) { x } 0")]
    fn a_type_that_is_too_general_is_caught(#[case] text: &str, #[case] other: &str) {
        assert!(objections(text, other, has_instances) >= 5);
        assert_eq!(objections(text, text, has_instances), 0);
    }

    #[rstest]
    #[case::refused("1", "1 + True")]
    #[case::wrong_form("(x) => x", "(x) => x + 1")]
    #[case::needlessly_local("(x) => x", "(x) => mux(True, x, x)")]
    #[case::needlessly_return("(x) => 1", "(x) => ((y) => 1)(((z) => z)(x))")]
    #[case::in_a_def("def f(x) { x } 0", "def f(x) { x + 1 } 0")]
    fn a_type_that_is_too_narrow_is_caught(#[case] text: &str, #[case] other: &str) {
        assert!(objections(text, other, is_most_general) >= 3);
        assert_eq!(objections(text, text, is_most_general), 0);
    }
}
