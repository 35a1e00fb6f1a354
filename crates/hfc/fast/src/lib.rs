//! The `fast` engine: the repaired device and network semantics, without value-trees.
//!
//! A program is compiled once. Each function body gets a *frame* of numbered slots, one for each
//! `nbr`, `rep`, `share`, `if` and call of an unknown function, and an event *exports* the frames
//! that it filled. Aligned devices have run the same body, so they read each other by slot number.
//!
//! Internal to semcheck: no stable API.

mod builtins;
mod calls;
mod code;
mod compile;
mod exports;
mod fault;
mod fields;
mod inbox;
mod lockstep;
mod machine;
mod patterns;
mod scope;
mod store;
mod structure;
mod summary;
mod trace;
mod word;

pub use lockstep::run_lockstep;
pub use structure::run;
pub use trace::run_trace;
