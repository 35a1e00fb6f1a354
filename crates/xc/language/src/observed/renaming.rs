//! Whether renaming the devices could change a value. It errs towards yes.

use rustc_hash::FxHashSet;
use semcheck_harness::Observer;
use semcheck_number::Numbers;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Input, Program, Pure, Role};

use crate::program::Typed;
use crate::readings;

/// Ids show through `uid`, through the order of a fold, and through ties, which all functions do.
pub(super) fn can_tell(typed: &Typed, roots: &[ExprId], numbers: Numbers) -> bool {
    let (program, is_exact) = (&*typed.program, numbers == Numbers::Exact);
    let exprs = program.reachable(roots);
    let own_names = FxHashSet::from_iter(program.funs().iter().filter_map(|fun| fun.itself));
    let applied = FxHashSet::from_iter(exprs.iter().flat_map(|&expr| applied_by(program, expr)));
    let tells = |&expr: &ExprId| match &program[expr] {
        Expr::Builtin(Builtin::Input(Input::Uid)) => true,
        Expr::Call { function, args } if program[*function] == Expr::Builtin(Builtin::Fold) => {
            !args.first().is_some_and(|&it| ignores_order(&program[it], is_exact))
        }
        Expr::Var(var) if Observer::named(&program[*var].name) == Some(Observer::Sum) => !is_exact,
        Expr::Var(var) if !own_names.contains(var) => false,
        Expr::Fun(fun) if matches!(program[*fun].role, Role::Arm(_)) => false,
        Expr::Var(_) | Expr::Builtin(_) | Expr::Def(_) | Expr::Fun(_) => !applied.contains(&expr),
        Expr::Literal(_) | Expr::Val { .. } | Expr::Call { .. } => false,
    };
    exprs.iter().any(tells) || readings::sensors(typed, roots).any(|(_, ty)| ty.has_function())
}

/// The operands of `expr` that it calls, and so does not hold as data.
fn applied_by(program: &Program, expr: ExprId) -> Vec<ExprId> {
    let Expr::Call { function, args } = &program[expr] else { return Vec::new() };
    let operand = match program[*function] {
        Expr::Builtin(Builtin::Exchange | Builtin::OldNbr) => args.get(1),
        Expr::Builtin(Builtin::Fold | Builtin::Spawn) => args.first(),
        _ => None,
    };
    // A fold that is reached by way of another built-in has a function that is not seen here.
    let operand = operand.filter(|&&it| program[it] != Expr::Builtin(Builtin::Fold));
    [function].into_iter().chain(operand).copied().collect()
}

fn ignores_order(function: &Expr, is_exact: bool) -> bool {
    match function {
        Expr::Builtin(Builtin::Pure(Pure::Min | Pure::Max | Pure::And | Pure::Or)) => true,
        Expr::Builtin(Builtin::Pure(Pure::Add | Pure::Multiply)) => is_exact,
        _ => false,
    }
}
