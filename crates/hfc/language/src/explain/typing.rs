//! Why this type: the typing derivation.

use semcheck_diagnostics::{Diagnostic, Limits, Proof, Source};
use semcheck_refined::prove;
use semcheck_syntax::Joined;
use semcheck_types::{System, derive};

use crate::language::named;

/// With no `system`, a program is typed in `hm`, or in `safe` if only that accepts it.
pub fn typing(source: &Source, system: Option<&str>, limits: &Limits) -> Result<Proof, Diagnostic> {
    let program = Joined::read(source, limits)?.resolve(source, limits)?;
    let proof = match (system, named(system)) {
        (Some("refined"), _) => return prove(&program).map_err(|it| it.diagnostic(&program)),
        (_, Some(system)) => derive(&program, system, limits),
        (_, None) => derive(&program, System::Hm, limits)
            .or_else(|refusal| derive(&program, System::Safe, limits).map_err(|_| refusal)),
    };
    proof.map_err(|refusal| refusal.error.note(format!("the rule that fails is {}", refusal.rule)))
}
