//! The core of Proto, as in "Core Operational Semantics of Proto" (2011).
//!
//! `device` holds the rules of its Figure 3, and `platform` those of its Figure 4.
//!
//! Internal to semcheck: no stable API.

mod compile;
mod device;
mod platform;
mod rule;
mod run;
mod store;
mod term;

pub use compile::{PRELUDE, Program};
pub use device::State;
pub use platform::Network;
pub use rule::{Failure, Rule, Transition, Watch};
pub use run::{Halted, Observer, explain, run_structure, run_trace};
pub use store::{Message, Store};
