//! The ways in which a run can stop.

use semcheck_diagnostics::{Cause, Diagnostic, Exceeded};
use semcheck_xc_syntax::{Builtin, ExprId, Program, Pure, SensorId};

use crate::Local;

pub type Computed<T> = Result<T, FaultKind>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// `head(Nil)` or `tail(Nil)`, at any device or in the default.
    Undefined(Pure),
    IllTyped {
        expected: &'static str,
        found: &'static str,
    },
    MissingReading(SensorId),
    MissingPosition,
    Limit(Exceeded),
}

/// A fault, and the innermost expression that has no value because of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: Box<FaultKind>,
    pub at: ExprId,
}

/// The first event, in the order of evaluation, that has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    pub event: usize,
    pub fault: Fault,
}

impl FaultKind {
    pub const WRONG_ARITY: FaultKind = FaultKind::IllTyped {
        expected: "as many arguments as parameters",
        found: "another number",
    };

    pub fn expected(expected: &'static str, found: &Local) -> FaultKind {
        FaultKind::IllTyped { expected, found: found.sort() }
    }

    pub fn at(self, at: ExprId) -> Fault {
        Fault { kind: self.into(), at }
    }

    pub fn diagnostic(self, program: &Program) -> Diagnostic {
        let (cause, message) = match self {
            FaultKind::Limit(over) => return over.diagnostic(),
            FaultKind::Undefined(pure) => {
                let name = program.builtin_name(Builtin::Pure(pure));
                return Diagnostic::because(Cause::Undefined, format!("`{name}(Nil)` is undefined"))
                    .note("it is applied to the default and to every entry; `self(...)` keeps the device's own alone");
            }
            FaultKind::IllTyped { expected, found } => {
                (Cause::IllTyped, format!("expected {expected}, found {found}"))
            }
            FaultKind::MissingReading(sensor) => {
                (Cause::MissingReading, format!("there is no reading for `{}`", program[sensor]))
            }
            FaultKind::MissingPosition => {
                (Cause::MissingReading, "the scenario gives no `position`".into())
            }
        };
        Diagnostic::because(cause, message)
    }
}

impl From<Exceeded> for FaultKind {
    fn from(over: Exceeded) -> FaultKind {
        FaultKind::Limit(over)
    }
}

impl Fault {
    pub fn is_limit(&self) -> bool {
        matches!(*self.kind, FaultKind::Limit(_))
    }

    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        program.point(self.kind.diagnostic(program), self.at, "the run stops here")
    }
}
