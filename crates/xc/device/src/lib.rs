//! The device semantics of the exchange calculus: δ; Θ; σ ⊢ e ⇓ w; θ.
//!
//! Internal to semcheck: no stable API.

mod derivation;
mod rules;
mod runs;
mod tree;

pub use derivation::{Derivation, Fact, Observer, Recorder};
pub use rules::fire;
pub use runs::{Device, Firings, run, run_trace};
pub use tree::{Label, Tree};
