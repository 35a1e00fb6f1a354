//! What every search for a counterexample shares: the loop over cases, the shrinker, the verdict on
//! a case, and the report.
//!
//! Internal to semcheck: no stable API.

mod campaign;
mod panics;
mod report;
mod shrinker;
mod verdict;

pub use campaign::{Campaign, Watcher};
pub use panics::{NO_PANIC, guarded};
pub use report::{Finding, Report};
pub use shrinker::Shrinker;
pub use verdict::{Failure, Verdict};
