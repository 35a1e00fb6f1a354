//! Values, fields and the primitive operations on them: all that the engines have in common.
//!
//! Nothing here evaluates an expression or decides which devices align.
//!
//! Internal to semcheck: no stable API.

mod compare;
mod fault;
mod field;

mod linked;
mod persistent;
pub mod primitive;
mod run;
mod text;
mod value;

pub use fault::{Fault, FaultKind, Stop};
pub use field::Field;
pub use linked::Linked;
pub use persistent::Map;
pub use run::{Emit, Observation, Repairs, Setup};
pub use semcheck_inputs::{
    Datum, DeviceId, Inputs, NoEvent, RANDOM, Reading, Reads, Senses, Sensors, formula_in,
};
pub use semcheck_number::Numbers;
pub use value::{Cell, Closure, FunctionName, Value};

/// What the variables in scope stand for.
pub type Env<T = Value> = Map<semcheck_syntax::VarId, T>;
