//! Tests an implementation against the reference: other people's over the conformance protocol,
//! and the stand-in with each of its planted faults.
//!
//! Internal to semcheck: no stable API.

mod answer;
mod ast;
mod campaign;
mod cases;
mod child;
mod diagnosis;
mod fragment;
mod network;
pub mod planted;
mod process;
mod trial;

pub use answer::{Breach, Implementation, Reply, spells};
pub use campaign::{Campaign, Ending, Plan, Tally};
pub use cases::{Cases, suite_len};
pub use diagnosis::{Failure, Finding};
pub use fragment::Fragment;
pub use process::Process;
pub use trial::Trial;
