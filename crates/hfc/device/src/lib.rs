//! The big-step device semantics (Section 4.1): δ; Θ; σ ⊢ e ⇓ θ.
//!
//! Internal to semcheck: no stable API.

mod builtins;
mod derivation;
mod network;
mod observer;
mod rules;
mod structure;
mod tree;

pub use derivation::{Derivation, Recorder};
pub use network::{Device, run_trace};
pub use observer::{Observer, Rule};
pub use rules::fire;
pub use structure::{Firings, derive, observe, run};
pub use tree::{TreeEnv, ValueTree};
