//! The properties and metrics that a user states about a program.

use std::ops::Range;

use semcheck_diagnostics::{Diagnostic, Limits};

use crate::{Binder, ExprId, Form, FunId, Program, Term, VarId};

/// The names that a formula has besides the program's.
const WORDS: [&str; 8] =
    ["value", "net-sum", "net-min", "net-max", "net-any", "net-all", "net-distance", "net-hops"];

/// An expression in which `value` and the observers are variables.
#[derive(Clone, Debug)]
pub struct Formula {
    pub body: ExprId,
    pub value: VarId,
    pub observers: Vec<VarId>,
    /// Whether it must be a number, and not a Boolean.
    pub is_metric: bool,
    /// Those whose spans are in its text.
    pub exprs: Range<ExprId>,
}

impl Program {
    pub fn formulas(&self) -> &[Formula] {
        &self.formulas
    }

    pub fn add_formula(
        &mut self,
        term: &Term,
        is_metric: bool,
        limits: &Limits,
    ) -> Result<Formula, Diagnostic> {
        let first = ExprId(self.nodes.len() as u32);
        let lambda = Term::new(Form::Lambda(WORDS.map(Binder::new).into()), [term.clone()]);
        let exprs = first..self.inject(&lambda, limits)?;
        // A fun comes after those within it.
        let fun = &self[FunId(self.funs.len() as u32 - 1)];
        let (value, observers) = (fun.params[0], fun.params[1..].to_vec());
        let formula = Formula { body: fun.body, value, observers, is_metric, exprs };
        self.formulas.push(formula.clone());
        Ok(formula)
    }

    /// The same program, but one whose errors point into the text of its last formula.
    pub fn in_last_formula(&self) -> Program {
        let written = self.formulas.last().map_or(&self.written, |formula| &formula.exprs).clone();
        Program { written, ..self.clone() }
    }
}
