//! Why this type: the typing derivation.

use semcheck_diagnostics::{Limits, Source};
use semcheck_harness::{Language, Problem};
use semcheck_refined::prove;
use semcheck_syntax::Program;
use semcheck_types::{System, derive};

use crate::outline::{Fold, Outline};

/// A type system of the higher-order calculus that has derivations to show.
#[derive(Clone, Copy, Debug)]
pub enum TypeSystem {
    Inferred(System),
    /// The refined monomorphic system of Section 5.1.
    Refined,
}

/// With no `system`, a .hfc program is typed in `hm`, or in `safe` if only that accepts it.
pub fn why_type(
    language: Language,
    source: &Source,
    system: Option<TypeSystem>,
    fold: Fold,
    limits: &Limits,
) -> Result<Outline, Problem> {
    if language != Language::Hfc {
        if system.is_some() {
            return Err(Problem::usage("only .hfc programs have a choice of type system"));
        }
        return Ok(Outline::of(&language.load(source, limits)?.explain_type(limits)?, fold));
    }
    let refused = |error| Problem::in_program(error, source);
    let program = Program::from_text(&source.text, limits).map_err(refused)?;
    let proof = match system {
        Some(TypeSystem::Refined) => {
            let proof = prove(&program).map_err(|it| refused(it.diagnostic(&program)))?;
            return Ok(Outline::of([&proof], fold));
        }
        Some(TypeSystem::Inferred(system)) => derive(&program, system, limits),
        None => derive(&program, System::Hm, limits)
            .or_else(|refusal| derive(&program, System::Safe, limits).map_err(|_| refusal)),
    };
    let proof = proof.map_err(|refusal| {
        refused(refusal.error.note(format!("the rule that fails is {}", refusal.rule)))
    })?;
    Ok(Outline::of([&proof], fold))
}
