//! What every engine is given, and what it gives back.

use semcheck_diagnostics::Limits;
use semcheck_syntax::{ExprId, Literal};

use crate::{DeviceId, Linked, Numbers, Value};

#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub program: &'a Linked,
    pub limits: Limits,
    pub repairs: Repairs,
    pub numbers: Numbers,
}

impl<'a> Setup<'a> {
    /// With the default limits, both repairs and exact numbers.
    pub fn new(program: &'a Linked) -> Setup<'a> {
        Setup { program, limits: Limits::default(), repairs: Repairs::ALL, numbers: Numbers::Exact }
    }

    #[inline]
    pub fn literal(&self, literal: &Literal) -> Value {
        Value::from(literal).rounded(self.numbers)
    }
}

/// Which of the paper's rules are replaced by their repairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repairs {
    /// Erratum 1: a closure denotes the values, not the evolutions, of its free variables.
    pub closures: bool,
    /// Erratum 3: a call of a built-in aligns by the function called, not by the last subtree.
    pub builtin_alignment: bool,
    /// Erratum 6: a function takes its arguments whole, and they are restricted where they are read.
    pub whole_arguments: bool,
}

impl Repairs {
    pub const ALL: Repairs =
        Repairs { closures: true, builtin_alignment: true, whole_arguments: true };
    pub const AS_PUBLISHED: Repairs =
        Repairs { closures: false, builtin_alignment: false, whole_arguments: false };
}

/// Receives the device and the value of each event, in order.
pub type Emit<'a> = &'a mut dyn FnMut(DeviceId, &Value);

/// The value of one subexpression at one event.
///
/// An engine lists these in the order in which they are finished: a call's arguments, its function,
/// the function's body and then the call; a loop's initial value, its body and then the loop. What
/// `map-hood` and `fold-hood` run is left out. Where two lists first differ, the engines part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    pub expr: ExprId,
    pub value: Value,
}
