//! What full Proto shares with its core and with the higher-order calculus: the two fragments, the
//! rewritings that spell out the differences, and random programs inside the fragments.
//!
//! Internal to semcheck: no stable API.

mod common;
mod generate;
mod translate;

pub use common::{check_common_fragment, uses_a_later_def, with_conventions_of_the_core};
pub use generate::{Vocabulary, generate};
pub use translate::to_hfc;
