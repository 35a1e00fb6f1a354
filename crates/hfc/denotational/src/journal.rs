//! The record of which equations were used at an event. It is kept only when someone asks.

use semcheck_syntax::Expr;
use semcheck_values::Observation;

use crate::domain::Domain;
use crate::evolution::Denotation;
use crate::model::{Model, Partial};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Const,
    Var,
    Lambda,
    LambdaPublished,
    App,
    Builtin,
    Def,
    Closure,
    Nbr,
    Rep,
    Share,
}

impl Rule {
    /// The rule that gives the denotation of an expression.
    pub(crate) fn of(expr: &Expr, closures_keep_evolutions: bool) -> Rule {
        match expr {
            Expr::Literal(_) | Expr::Builtin(_) | Expr::Def(_) => Rule::Const,
            Expr::Var(_) => Rule::Var,
            Expr::Lambda(_) if closures_keep_evolutions => Rule::LambdaPublished,
            Expr::Lambda(_) => Rule::Lambda,
            Expr::Call(_) => Rule::App,
            Expr::Nbr(_) => Rule::Nbr,
            Expr::Rep(_) => Rule::Rep,
            Expr::Share(_) => Rule::Share,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Rule::Const => "D-CONST",
            Rule::Var => "D-VAR",
            Rule::Lambda => "D-LAMBDA",
            Rule::LambdaPublished => "D-LAMBDA-PUB",
            Rule::App => "D-APP",
            Rule::Builtin => "D-BUILTIN",
            Rule::Def => "D-DEF",
            Rule::Closure => "D-CLOSURE",
            Rule::Nbr => "D-NBR",
            Rule::Rep => "D-REP",
            Rule::Share => "D-SHARE",
        }
    }

    /// Whether it is the second half of a call, and so has no expression of its own.
    pub fn is_application(self) -> bool {
        matches!(self, Rule::Builtin | Rule::Def | Rule::Closure)
    }
}

#[derive(Default)]
pub struct Journal {
    /// In the order in which they finished.
    pub steps: Vec<Step>,
    started: u32,
}

/// One use of a rule.
pub struct Step {
    pub rule: Rule,
    pub of: Denotation,
    pub domain: Domain,
    /// How many steps had started before this one. Those that start later and finish earlier are
    /// its premises, and theirs.
    pub started: u32,
    pub outcome: Partial,
}

impl Step {
    pub fn observation(self) -> Option<Observation> {
        let expr = Some(self.of.expr).filter(|_| !self.rule.is_application())?;
        Some(Observation { expr, value: self.outcome.ok()? })
    }
}

impl Model<'_> {
    /// Uses an `equation` over a `domain`.
    #[inline]
    pub fn by(
        &mut self,
        rule: Rule,
        of: Denotation,
        domain: Domain,
        equation: impl FnOnce(&mut Self) -> Partial,
    ) -> Partial {
        let Some(journal) = &mut self.journal else { return equation(self) };
        let started = journal.started;
        journal.started += 1;
        let outcome = equation(self);
        if let Some(journal) = &mut self.journal {
            journal.steps.push(Step { rule, of, domain, started, outcome: outcome.clone() });
        }
        outcome
    }

    /// Does work that is no part of the derivation at the event in hand.
    pub fn unrecorded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let journal = self.journal.take();
        let result = work(self);
        self.journal = journal;
        result
    }
}
