//! What a program runs on: event structures, traces, and the scenarios that describe them.
//!
//! Internal to semcheck: no stable API.

pub mod arbitrary;
mod coherence;
mod file;
mod json;
mod nearby;
mod refusal;
mod rng;
mod scenario;
mod shrink;
mod stock;
mod structure;
mod trace;
mod world;

pub use arbitrary::{Palette, Shape};
pub use nearby::Nearby;
pub use refusal::Refusal;
pub use rng::Rng;
pub use scenario::{Options, Priority, Scenario};
pub use structure::{Event, EventId, Structure};
pub use trace::{Environment, Node, Step, Trace};
pub use world::World;

/// A position in the plane.
pub type Point = [f64; 2];
