//! The names of the rules, and what is said when one fires or none applies.

use semcheck_diagnostics::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Ctx,
    Sns,
    Var,
    RepI,
    RepE,
    RepF,
    If,
    Mux,
    Nbr,
    NbrRng,
    FhoodR,
    FhoodF,
    Math,
    Def,
    Device,
    Reload,
    Receive,
    Move,
    Drop,
    Signal,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Ctx => "PC-CTX",
            Rule::Sns => "PC-SNS",
            Rule::Var => "PC-VAR",
            Rule::RepI => "PC-REP-I",
            Rule::RepE => "PC-REP-E",
            Rule::RepF => "PC-REP-F",
            Rule::If => "PC-IF",
            Rule::Mux => "PC-MUX",
            Rule::Nbr => "PC-NBR",
            Rule::NbrRng => "PC-NBR-RNG",
            Rule::FhoodR => "PC-FHOOD-R",
            Rule::FhoodF => "PC-FHOOD-F",
            Rule::Math => "PC-MATH",
            Rule::Def => "PC-DEF",
            Rule::Device => "PC-DEVICE",
            Rule::Reload => "PC-RELOAD",
            Rule::Receive => "PC-RECEIVE",
            Rule::Move => "PC-MOVE",
            Rule::Drop => "PC-DROP",
            Rule::Signal => "PC-SIGNAL",
        }
    }
}

/// One transition of a device or of the network.
pub struct Transition<'a> {
    pub rule: Rule,
    /// Which of the congruence rules it was taken under.
    pub under: &'a [Rule],
    /// What it led to, in words. Nothing is spent on this unless it is called.
    pub outcome: &'a dyn Fn() -> String,
}

pub type Watch<'a> = &'a mut dyn FnMut(Transition<'_>);

/// The rule that could not be applied, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub rule: Rule,
    pub diagnostic: Diagnostic,
}
