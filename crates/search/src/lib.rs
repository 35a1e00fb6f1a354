//! The search for counterexamples: named properties, tried on generated cases.
//!
//! A [`Campaign`] runs the cases of any [`Target`] and writes a [`Summary`]. [`hfc`] has the
//! targets for the higher-order calculus, and [`ancestors`] the one for the other languages.
//!
//! Internal to semcheck: no stable API.

pub mod ancestors;
mod campaign;
mod finding;
pub mod hfc;
mod panics;
mod property;
mod summary;
mod tally;

pub use campaign::{Campaign, Shard, Target, Watcher};
pub use finding::{Failure, Finding, Witness, write_new};
pub use panics::{NO_PANIC, guarded};
pub use property::{Property, Selection};
pub use summary::{PropertyCounts, Summary};
pub use tally::Tally;
