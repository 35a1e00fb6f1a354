//! Tests an implementation against the reference: other people's over the conformance protocol,
//! and a language's stand-in with each of its planted faults.
//!
//! Internal to semcheck: no stable API.

mod answer;
mod child;
mod diagnosis;
mod examination;
mod outcome;
mod own;
pub mod planted;
mod process;
mod request;

pub use answer::{Breach, Implementation, Reply};
pub use diagnosis::{Diagnosis, Mistake};
pub use examination::{Plan, examine, examine_on};
pub use outcome::{FeatureCounts, Outcome};
pub use own::{OwnProgram, OwnSuite};
pub use process::Process;
pub use request::{exported, request};
