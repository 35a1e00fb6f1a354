//! Values, fields and the primitive operations on them: all that the engines have in common.
//!
//! Nothing here evaluates an expression or decides which devices align.
//!
//! Internal to semcheck: no stable API.

mod compare;
mod fault;
mod field;
mod inputs;
mod linked;
mod persistent;
pub mod primitive;
mod run;
mod text;
mod value;

pub use fault::{Fault, FaultKind, Stop};
pub use field::Field;
pub use inputs::{Inputs, Reading, Sensors};
pub use linked::Linked;
pub use persistent::Map;
pub use run::{Emit, Observation, Repairs, Setup};
pub use value::{Cell, Closure, FunctionName, Value};

pub type DeviceId = u32;

/// What the variables in scope stand for.
pub type Env<T = Value> = Map<semcheck_syntax::VarId, T>;
