//! What a program runs on: event structures, traces, and the scenarios that describe them.
//!
//! Internal to semcheck: no stable API.

pub mod arbitrary;
mod coherence;
mod file;
mod json;
mod lockstep;
mod nearby;
mod refusal;
mod rng;
mod scenario;
mod shrink;
mod stock;
mod structure;
mod trace;
mod world;

pub use arbitrary::{SensorChoices, Shape};
pub use coherence::Coherence;
pub use lockstep::Schedule;
pub use nearby::Nearby;
pub use refusal::Refusal;
pub use rng::{Draw, Rng, draw};
pub use scenario::{Options, Priority, Scenario};
pub use structure::{Event, EventId, Structure, When};
pub use trace::{Environment, Node, Step, Trace};
pub use world::World;

/// A position in the plane.
pub type Point = [f64; 2];
