//! Programs to test with: random ones built from their types, near misses, every small one, and
//! smaller versions of one that failed.
//!
//! Internal to semcheck: no stable API.

mod case;
mod enumerate;
mod features;
mod naming;
mod options;
mod places;
mod shrink;
mod terms;
mod typed;
mod untyped;
pub mod wide;

pub use case::{Case, case, scenario_for};
pub use enumerate::Enumeration;
pub use features::{Feature, Features};
pub use naming::renamed;
pub use options::{Accepts, Options};
pub use shrink::{shrink, shrink_program, simpler_programs};
pub use terms::map_terms;
pub use typed::typed_program;
pub use untyped::{near_miss, untyped_program};
