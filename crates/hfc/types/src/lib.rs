//! Hindley-Milner inference with four kinds of variable (Section 5.3 of the 2019 paper).
//!
//! `rules` has one function for each typing rule. They work on the graph of types in `store`, and
//! fail with plain data, which `messages` puts into words only if someone is to read it.
//!
//! Internal to semcheck: no stable API.

mod check;
mod derivation;
mod failure;
mod hidden;
mod inference;
mod messages;
mod rules;
mod signatures;
mod store;
mod system;
mod ty;
mod values;

pub use check::{
    Refusal, Report, Typing, accepts, check, errata_with_readings, infer, infer_everywhere,
    infer_with_readings, is_narrowly_safe,
};
pub use derivation::{derive, excerpt};
pub use system::System;
pub use ty::{Kind, Namer, Type, TypeVar};
pub use values::has_type;
