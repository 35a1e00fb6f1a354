//! The ways in which a run can stop.

use semcheck_diagnostics::{Cause, Diagnostic, Exceeded};
use semcheck_syntax::{ExprId, Name, Program, Pure, SensorId};

use crate::{DeviceId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// `head(Nil)` or `tail(Nil)`.
    Undefined(Pure),
    IllTyped {
        expected: &'static str,
        found: &'static str,
    },
    /// A built-in was given a field with no entry for this aligned device.
    Misaligned(DeviceId),
    /// As published only: a closure read a captured evolution at an event outside its domain.
    OutsideDomain,
    MissingReading(SensorId),
    MissingPosition,
    /// Under `--as` only: why a library fails where the rules go on.
    Departs(&'static str),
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
        expected: "one argument for each parameter",
        found: "another number of them",
    };

    pub fn expected(expected: &'static str, found: &Value) -> FaultKind {
        FaultKind::IllTyped { expected, found: found.sort() }
    }

    pub fn at(self, at: ExprId) -> Fault {
        Fault { kind: Box::new(self), at }
    }

    pub fn diagnostic(self, program: &Program) -> Diagnostic {
        self.diagnostic_among(program.sensors())
    }

    /// For a program, in any language, that reads these `sensors`.
    pub fn diagnostic_among(self, sensors: &[Name]) -> Diagnostic {
        match self {
            FaultKind::Undefined(pure) => Diagnostic::because(
                Cause::Undefined,
                format!("`{}(Nil)` is undefined", pure.name()),
            ),
            FaultKind::IllTyped { expected, found } => {
                Diagnostic::because(Cause::IllTyped, format!("expected {expected}, found {found}"))
            }
            FaultKind::Misaligned(device) => Diagnostic::because(
                Cause::Misaligned,
                format!("a field has no entry for device {device}, which is aligned here"),
            ),
            FaultKind::OutsideDomain => Diagnostic::error(
                "outside-domain",
                "a closure reads a captured evolution outside its domain",
            ),
            FaultKind::MissingReading(sensor) => Diagnostic::because(
                Cause::MissingReading,
                format!("there is no reading for `{}`", sensors[sensor.0 as usize]),
            ),
            FaultKind::MissingPosition => {
                Diagnostic::because(Cause::MissingReading, "there is no reading for `position`").help(
                    "give each event a `position`, or run on a world or on a stock network other than `complete`",
                )
            }
            FaultKind::Departs(why) => Diagnostic::error("variant-fails", why),
            FaultKind::Limit(over) => over.diagnostic(),
        }
    }
}

impl From<Exceeded> for FaultKind {
    fn from(over: Exceeded) -> FaultKind {
        FaultKind::Limit(over)
    }
}

impl Fault {
    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        let diagnostic = self.kind.diagnostic(program);
        if program.is_injected(self.at) {
            diagnostic
                .note(format!("in `{}`, which arrived through a sensor", program.quote(self.at)))
        } else {
            diagnostic.at(program.span(self.at), "the run stops here")
        }
    }
}
