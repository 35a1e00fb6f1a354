//! A checked derivation, in words.

use semcheck_diagnostics::{Diagnostic, Proof};
use semcheck_syntax::{DefId, Expr, Program};
use semcheck_types::Type;

use crate::guess::{Typed, propose};
use crate::rules::check;
use crate::{DefOrMain, Grammar, Rejection};

/// A derivation in the refined system, with `num` wherever any type would do.
pub fn prove(program: &Program) -> Result<Proof, Rejection> {
    let proposal = propose(program, DefOrMain::Main, None, &mut || Type::Num)?;
    check(program, Grammar::Refined, &proposal)?;
    let defs =
        (0..).zip(&proposal.defs).map(|(id, (ty, body))| function(program, DefId(id), ty, body));
    let premises = defs.chain([expression(program, &proposal.main)]).collect();
    Ok(Proof {
        rule: "M-PROGRAM",
        judgement: format!("⊢ program : {}", proposal.main.ty),
        premises,
    })
}

fn function(program: &Program, def: DefId, ty: &Type, body: &Typed) -> Proof {
    let judgement = format!("⊢ def {} : {ty}", program[def].name);
    Proof { rule: "M-FUNCTION", judgement, premises: vec![expression(program, body)] }
}

fn expression(program: &Program, Typed { expr, ty, parts }: &Typed) -> Proof {
    let rule = match program[*expr] {
        Expr::Var(_) => "M-VAR",
        Expr::Literal(_) => "M-DAT",
        Expr::Builtin(_) | Expr::Def(_) => "M-N-FUN",
        Expr::Lambda(_) => "M-A-FUN",
        Expr::Call(_) => "M-APP",
        Expr::Nbr(_) => "M-NBR",
        Expr::Rep(_) => "M-REP",
        Expr::Share(_) => "M-SHARE",
    };
    let premise = |part| match program[*expr] {
        Expr::Def(def) => function(program, def, ty, part),
        _ => expression(program, part),
    };
    let judgement = format!("⊢ {} : {ty}", semcheck_types::excerpt(program, *expr));
    Proof { rule, judgement, premises: parts.iter().map(premise).collect() }
}

impl Rejection {
    pub fn diagnostic(self, program: &Program) -> Diagnostic {
        match self {
            Rejection::Premise { rule, premise, at } => {
                Diagnostic::error("no-derivation", "the refined system gives this program no type")
                    .at(program.span(at), format!("{rule} needs that {premise}"))
                    .help("`semcheck types` says more about the cause")
            }
            Rejection::TooLarge => Diagnostic::error(
                "no-derivation",
                "this program is too large for the refined checker, which unfolds every def",
            ),
        }
    }
}
