//! Why a rule did not apply, as data.

use semcheck_syntax::{DefId, ExprId, VarId};

use crate::store::Ty;

/// The place of whatever does not come from an expression, such as the type of a number read by a sensor.
pub(crate) const NOWHERE: ExprId = ExprId(u32::MAX);

pub(crate) type Typed<T> = Result<T, Box<Failure>>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub rule: &'static str,
    pub at: ExprId,
    pub problem: Problem,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Problem {
    Unequal {
        expected: Ty,
        found: Ty,
        site: Site,
        conflict: Conflict,
    },
    /// A premise on the kind or size of one type.
    Unfit {
        found: Ty,
        conflict: Conflict,
    },
    NotAFunction {
        found: Ty,
    },
    Arity {
        function: Ty,
        params: usize,
        args: usize,
    },
    MapHoodAsValue,
}

/// Why two types had to be equal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Site {
    Argument { function: ExprId },
    Called,
    Guard,
    SecondArm { first: ExprId },
    Update { init: ExprId },
    DefBody(DefId),
    Captured,
    Reading,
}

/// Only a field can be of the wrong kind: where a local type is demanded.
pub(crate) type Conflict = semcheck_unify::Conflict<Cause>;

/// The premise that restricts a type, and the expression whose premise it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cause {
    pub why: Why,
    pub at: ExprId,
    /// The premise restricts a function, and this type is what the function returns.
    pub through_result: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Why {
    Builtin,
    Sensor,
    Result,
    LetResult,
    Arm,
    State,
    Sent,
    Captured(VarId),
    UsedInArm(VarId),
    /// In the type of this free variable, or else of the enclosing def.
    Hidden(Option<VarId>),
}

impl Why {
    pub fn at(self, at: ExprId) -> Cause {
        Cause { why: self, at, through_result: false }
    }
}

impl Failure {
    pub fn boxed(rule: &'static str, at: ExprId, problem: Problem) -> Box<Failure> {
        Box::new(Failure { rule, at, problem })
    }

    pub fn conflict(&self) -> Option<Conflict> {
        match self.problem {
            Problem::Unequal { conflict, .. } | Problem::Unfit { conflict, .. } => Some(conflict),
            _ => None,
        }
    }

    /// The type of something that could not be called.
    pub fn callee_type(&self) -> Option<Ty> {
        match self.problem {
            Problem::NotAFunction { found: ty } | Problem::Arity { function: ty, .. } => Some(ty),
            _ => None,
        }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.conflict(), Some(Conflict::Limit(_) | Conflict::Work(_)))
    }
}
