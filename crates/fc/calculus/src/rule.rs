//! The names of the rules, and what is said when none applies.

use semcheck_diagnostics::{Diagnostic, Span};
use semcheck_values::FaultKind;

use crate::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Round,
    Val,
    Var,
    Nbr,
    Op,
    Then,
    Else,
    Cong,
    Rep,
    Fun,
    WfAtom,
    WfOp,
    WfHood,
    WfNbr,
    WfIf,
    WfRep,
    WfCall,
    WfDef,
    WfData,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Round => "FC-ROUND",
            Rule::Val => "FC-VAL",
            Rule::Var => "FC-VAR",
            Rule::Nbr => "FC-NBR",
            Rule::Op => "FC-OP",
            Rule::Then => "FC-THEN",
            Rule::Else => "FC-ELSE",
            Rule::Cong => "FC-CONG",
            Rule::Rep => "FC-REP",
            Rule::Fun => "FC-FUN",
            Rule::WfAtom => "FC-WF-ATOM",
            Rule::WfOp => "FC-WF-OP",
            Rule::WfHood => "FC-WF-HOOD",
            Rule::WfNbr => "FC-WF-NBR",
            Rule::WfIf => "FC-WF-IF",
            Rule::WfRep => "FC-WF-REP",
            Rule::WfCall => "FC-WF-CALL",
            Rule::WfDef => "FC-WF-DEF",
            Rule::WfData => "FC-WF-DATA",
        }
    }
}

/// The rule of well-formedness that a program does not meet, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub rule: Rule,
    pub diagnostic: Diagnostic,
}

/// The reduction rule that could not be applied, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stuck {
    pub rule: Rule,
    pub fault: FaultKind,
    pub diagnostic: Diagnostic,
}

impl Stuck {
    pub(crate) fn new(rule: Rule, fault: FaultKind, at: Span, program: &Program) -> Stuck {
        let diagnostic = fault.diagnostic_among(&program.sensors).at(at, "the run stops here");
        Stuck { rule, fault, diagnostic }
    }
}
