//! The values of the exchange calculus, and the operations on them that involve no alignment.
//! This and the syntax are all that its engines share.
//!
//! Internal to semcheck: no stable API.

mod fault;
mod inputs;
mod local;
mod nvalue;
mod order;
mod pure;
mod setup;
mod text;

pub use fault::{Computed, Fault, FaultKind, Stop};
pub use local::{Cell, Closure, FunctionName, Local};
pub use nvalue::NValue;
pub use order::{Key, in_order};
pub use pure::Operations;
pub use setup::{Emit, Linked, Setup};
