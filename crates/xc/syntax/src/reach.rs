//! Which code can run.

use rustc_hash::FxHashSet;
use semcheck_inputs::Reads;

use crate::{Builtin, Expr, ExprId, Input, Program};

impl Program {
    /// The `roots`, and every expression within them or within a def that they name.
    pub fn reachable(&self, roots: &[ExprId]) -> Vec<ExprId> {
        let (mut pending, mut known, mut found) =
            (roots.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(next) = pending.pop() {
            if known.insert(next) {
                found.push(next);
                match &self[next] {
                    Expr::Def(fun) | Expr::Fun(fun) => pending.push(self[*fun].body),
                    Expr::Val { value, body, .. } => pending.extend([body, value]),
                    Expr::Call { function, args } => {
                        pending.extend(args.iter().rev().chain([function]))
                    }
                    Expr::Var(_) | Expr::Literal(_) | Expr::Builtin(_) => {}
                }
            }
        }
        found
    }

    pub fn reads(&self, roots: &[ExprId]) -> Reads {
        let of = |expr| match self[expr] {
            Expr::Builtin(Builtin::Input(input)) => Reads {
                time: matches!(input, Input::Now | Input::Dt | Input::NbrLag),
                random: input == Input::Random,
                position: input == Input::Position,
            },
            _ => Reads::NONE,
        };
        self.reachable(roots).into_iter().map(of).fold(Reads::NONE, |all, more| all | more)
    }
}
