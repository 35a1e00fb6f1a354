//! The exchange calculus, as the commands see it.
//!
//! Internal to semcheck: no stable API.

mod compare;
mod conform;
mod explain;
mod fuzz;
mod language;
mod observed;
mod program;
mod readings;
mod translate;

pub use language::XcLanguage;
pub use program::{DENOTATIONAL, DEVICE, FAST, NETWORK};
pub use translate::{Translation, translate};
