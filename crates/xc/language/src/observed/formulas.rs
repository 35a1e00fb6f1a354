//! Reads a property into its program, and refuses what a snapshot cannot answer.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_harness::{Formula, Purpose};
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Input, Program, parse_term};
use semcheck_xc_types::{System, infer};

/// Gives its expression. The places of an error are in the formula's text.
pub(super) fn add(
    program: &mut Program,
    formula: &Formula,
    limits: &Limits,
) -> Result<ExprId, Diagnostic> {
    let term = parse_term(&formula.text, limits)?;
    let added = program.add_formula(&term, formula.purpose == Purpose::Metric, limits)?;
    let program = &program.in_last_formula();
    let exprs = program.reachable(&[added.body]);
    let called = FxHashSet::from_iter(exprs.iter().filter_map(|&expr| match program[expr] {
        Expr::Call { function, .. } => Some(function),
        _ => None,
    }));
    let objection = |expr| match program[expr] {
        Expr::Def(def) if def == program.old() => Some(no_past("old")),
        Expr::Builtin(Builtin::Spawn) => Some(no_past("spawn")),
        Expr::Builtin(Builtin::Exchange | Builtin::OldNbr) if !program.is_predefined(expr) => {
            Some(no_past("exchange").help("`nbr(d, e)` gives `e` at each neighbour"))
        }
        Expr::Var(var) if var == added.value && formula.purpose == Purpose::Assumption => {
            Some(refusal("an assumption is about the environment, and cannot use `value`"))
        }
        Expr::Builtin(Builtin::Input(Input::Now | Input::Dt | Input::NbrLag | Input::Random))
            if formula.purpose == Purpose::Assumption =>
        {
            Some(refusal("an assumption is about the environment, and cannot read time or chance"))
        }
        Expr::Var(var) if added.observers.contains(&var) && !called.contains(&expr) => {
            Some(refusal(format!("`{}` can only be called by name", program[var].name)))
        }
        _ => None,
    };
    match exprs.into_iter().find_map(|expr| Some((objection(expr)?, program.span(expr)))) {
        Some((error, Some(span))) => Err(error.at(span, "")),
        Some((error, None)) => Err(error.note("it is in a def that the property uses")),
        None => infer(program, System::Hm, limits).map(|_| added.body).map_err(|no| no.diagnostic),
    }
}

fn no_past(construct: &str) -> Diagnostic {
    refusal(format!("a property is about one snapshot, and has no past for `{construct}`"))
}

fn refusal(why: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-property", why)
}
