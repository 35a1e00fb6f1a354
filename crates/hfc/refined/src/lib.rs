//! The monomorphic type systems of Sections 5.1 and 2.4 of the 2019 paper, and the typing
//! theorems as tests that take any program.
//!
//! The checker has no type variables, kinds or schemes. `guess` proposes a type for every
//! expression, and `rules` alone decides. Of the crate that infers types, the two use only the
//! `Type` tree; `properties` and `trees` then hold that crate to account.
//!
//! Internal to semcheck: no stable API.

mod equations;
mod grammar;
mod guess;
mod proof;
mod properties;
mod rules;
mod trees;
mod type_sets;

pub use grammar::Grammar;
pub use guess::DefOrMain;
pub use proof::prove;
pub use properties::{ground_instances, principal_type, refines_mono};
pub use rules::{Rejection, assigns};
pub use trees::well_formed_trees;
