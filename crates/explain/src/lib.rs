//! Why a program has a value or a type, why two devices did not align, and how a loop reached its
//! limit. The engines supply the facts; this crate chooses among them and puts them into words.
//!
//! Internal to semcheck: no stable API.

mod alignment;
mod case;
mod clusters;
mod derivations;
mod fc;
mod outline;
mod proto;
mod stages;
mod transitions;
mod typing;
mod words;

pub use alignment::{Alignment, Choice, Parting};
pub use case::{Answer, Case, Moment, Occasion};
pub use clusters::Clusters;
pub use outline::{Fold, Line, Outline};
pub use stages::LoopStages;
pub use typing::{TypeSystem, why_type};
pub use words::{list, shorten};
