//! Lambdas that share a tag are one function, written more than once.
//!
//! The events of a cluster may have reached different copies. Each event follows its own, so that
//! a message points to the right text, but what is remembered is filed under the first copy.

use rustc_hash::FxHashMap;
use semcheck_syntax::{Expr, ExprId, Program, VarId};

/// The counterpart of each expression and variable in the first lambda of its tag.
pub struct Counterparts {
    exprs: Vec<ExprId>,
    vars: Vec<VarId>,
}

impl Counterparts {
    pub fn of(program: &Program) -> Counterparts {
        let mut counterparts = Counterparts {
            exprs: (0..program.exprs().len() as u32).map(ExprId).collect(),
            vars: (0..program.variables().len() as u32).map(VarId).collect(),
        };
        let mut first_of_tag = FxHashMap::default();
        for lambda in program.lambdas() {
            let first = *first_of_tag.entry(lambda.tag).or_insert(lambda);
            if first.body != lambda.body {
                for (param, original) in lambda.params.iter().zip(&first.params) {
                    counterparts.vars[param.index()] = *original;
                }
                counterparts.pair_up(program, lambda.body, first.body);
            }
        }
        counterparts
    }

    pub fn expr(&self, expr: ExprId) -> ExprId {
        self.exprs[expr.index()]
    }

    pub fn var(&self, var: VarId) -> VarId {
        self.vars[var.index()]
    }

    /// Inner lambdas and the bodies of loops have tags of their own, and are paired by those.
    fn pair_up(&mut self, program: &Program, copy: ExprId, original: ExprId) {
        let mut pending = vec![(copy, original)];
        while let Some((copy, original)) = pending.pop() {
            self.exprs[copy.index()] = original;
            match (&program[copy], &program[original]) {
                (Expr::Call(copy), Expr::Call(original)) => {
                    pending.push((copy.function, original.function));
                    pending.extend(copy.args.iter().copied().zip(original.args.iter().copied()));
                }
                (Expr::Nbr(copy), Expr::Nbr(original)) => pending.push((*copy, *original)),
                (Expr::Rep(copy), Expr::Rep(original))
                | (Expr::Share(copy), Expr::Share(original)) => {
                    pending.push((copy.init, original.init));
                }
                _ => {}
            }
        }
    }
}
