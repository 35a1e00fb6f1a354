//! A stand-in for a real implementation, with faults that can be switched on alone or together.
//!
//! It has no value-trees. Like the libraries in use, it files what a device sends under the path
//! of the construct that sent it. With no [`Mutant`] it agrees with the reference engines, with
//! which it shares only syntax, values and primitive operations.
//!
//! Internal to semcheck: no stable API.

mod catalogue;
mod export;
mod libraries;
mod network;
mod round;
mod typing;
mod variant;

pub use catalogue::{About, Mutant};
pub use libraries::{LIBRARIES, Library};
pub use network::{Doubt, Prediction, predict, predict_trace, run, run_trace};
pub use typing::accepts;
pub use variant::Variant;
