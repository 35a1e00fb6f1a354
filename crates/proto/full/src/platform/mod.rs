//! The platform of Section 4: a transition system, and a schedule that takes it through a scenario.

mod induced;
mod network;
mod schedule;
mod space;

pub use induced::induced_structure;
pub use network::{Disabled, Link, Network, Signals};
pub use schedule::{Played, explain_platform, play, track};
