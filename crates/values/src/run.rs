//! What every engine is given, and what it gives back.

use semcheck_diagnostics::Limits;
use semcheck_syntax::ExprId;

use crate::{DeviceId, Linked, Value};

#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub program: &'a Linked,
    pub limits: Limits,
    pub repairs: Repairs,
}

impl<'a> Setup<'a> {
    /// With the default limits and both repairs.
    pub fn new(program: &'a Linked) -> Setup<'a> {
        Setup { program, limits: Limits::default(), repairs: Repairs::ALL }
    }
}

/// Which of the paper's rules are replaced by their repairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repairs {
    /// Erratum 1: a closure denotes the values, not the evolutions, of its free variables.
    pub closures: bool,
    /// Erratum 3: a call of a built-in aligns by the function called, not by the last subtree.
    pub builtin_alignment: bool,
}

impl Repairs {
    pub const ALL: Repairs = Repairs { closures: true, builtin_alignment: true };
    pub const AS_PUBLISHED: Repairs = Repairs { closures: false, builtin_alignment: false };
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
