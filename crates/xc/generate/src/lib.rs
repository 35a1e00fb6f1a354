//! Programs to test with: random ones built from their types, and smaller versions of one that failed.
//!
//! Internal to semcheck: no stable API.

mod case;
mod features;
mod forms;
mod leaves;
mod scope;
mod shrink;

pub use case::{Case, Options, program, scenario_for};
pub use features::{features, features_of, features_of_number};
pub use shrink::shrink;
