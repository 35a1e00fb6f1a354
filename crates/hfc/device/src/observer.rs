//! How to watch an evaluation. Evaluation is generic in its observer, so `()` costs nothing.

use semcheck_syntax::ExprId;
use semcheck_values::{DeviceId, Fault};

use crate::{TreeEnv, ValueTree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rule {
    Loc,
    Fld,
    BuiltinApp,
    DefinedApp,
    Nbr,
    Rep,
    Share,
}

impl Rule {
    pub const ALL: [Rule; 7] = [
        Rule::Loc,
        Rule::Fld,
        Rule::BuiltinApp,
        Rule::DefinedApp,
        Rule::Nbr,
        Rule::Rep,
        Rule::Share,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Rule::Loc => "E-LOC",
            Rule::Fld => "E-FLD",
            Rule::BuiltinApp => "E-B-APP",
            Rule::DefinedApp => "E-D-APP",
            Rule::Nbr => "E-NBR",
            Rule::Rep => "E-REP",
            Rule::Share => "E-SHARE",
        }
    }
}

#[allow(unused_variables)]
pub trait Observer {
    /// `device` is about to evaluate the main expression.
    fn firing(&mut self, device: DeviceId) {}

    /// The evaluation of an expression begins.
    fn enter(&mut self) {}

    /// `rule` applies to the expression last entered and not yet left. For a call this is known
    /// only once its function has been evaluated.
    fn uses(&mut self, rule: Rule) {}

    /// E-FLD has dropped a device from a field.
    fn restricts(&mut self) {}

    /// What is entered between `isolating(true)` and `isolating(false)` is run by `map-hood` or
    /// `fold-hood`, and leaves no trace in the value-tree.
    fn isolating(&mut self, begins: bool) {}

    /// The evaluation of `expr` under `heard` has ended.
    fn leave(&mut self, expr: ExprId, heard: &TreeEnv<'_>, outcome: Result<&ValueTree, &Fault>) {}
}

impl Observer for () {}
