//! The marks that a pure built-in needs for the arguments that it was given.

use semcheck_syntax::{Builtin, Expr, ExprId, Lift};

use crate::failure::{Conflict, Failure, Problem, Site};
use crate::inference::Inference;
use crate::store::Form;

/// How to write the call in which `failure` arose, if its marks are what is wrong.
pub(super) fn advice(inference: &mut Inference, failure: &Failure) -> Option<String> {
    let Problem::Unequal { site: Site::Argument { function }, conflict, .. } = failure.problem
    else {
        return None;
    };
    let program = inference.program;
    let (pure, written) = match (program.exprs().get(function.index())?, conflict) {
        (_, Conflict::Limit(_) | Conflict::Work(_)) => return None,
        (Expr::Builtin(Builtin::Pure(pure)), _) => (pure, None),
        (Expr::Builtin(Builtin::Lifted(pure, lift)), _) => (pure, Some(*lift)),
        _ => return None,
    };
    let args = program.exprs().iter().find_map(|expr| match expr {
        Expr::Call(call) if call.function == function => Some(&call.args),
        _ => None,
    })?;
    let was_marked = |position: usize| written.is_some_and(|lift| lift.is_field(position));
    // Typing stopped at the argument that is at fault, so the later ones have no type yet.
    let is_field = |(position, &arg): (usize, &ExprId)| {
        let ty = inference.exprs[arg.index()].or_else(|| inference.expr(arg).ok());
        match ty.map(|ty| inference.store.form(ty)) {
            None | Some(Form::Var) => was_marked(position),
            Some(form) => form == Form::Field,
        }
    };
    let fields: Vec<bool> = args.iter().enumerate().map(is_field).collect();
    let (name, needed) = (pure.name(), fields.contains(&true).then(|| Lift::new(fields)));
    (needed != written).then(|| match (needed, written) {
        (None, _) => format!(
            "no argument is a field: write `{name}` with no marks, or make one with `nbr{{...}}`"
        ),
        (Some(marks), Some(_)) => {
            format!("mark an argument `f` if it is a field, and `l` if it is not: `{name}{marks}`")
        }
        (Some(marks), None) => format!(
            "to work on each entry, mark the arguments that are fields: `{name}{marks}`; or {}",
            super::SUMMARISE
        ),
    })
}
