//! What a program runs on: event structures, traces, and the scenarios that describe them.
//!
//! Internal to semcheck: no stable API.

mod rng;
mod structure;
mod trace;

pub use rng::Rng;
pub use structure::{Event, EventId, Structure};
pub use trace::{Environment, Node, Step, Trace};
