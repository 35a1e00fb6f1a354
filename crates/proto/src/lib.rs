//! Full Proto: the language of the *Proto Language Reference* (2010), run by the device and
//! platform rules of *Operational Semantics of Proto* (2013). "Section" means that paper's.
//!
//! Internal to semcheck: no stable API.

mod device;
mod fault;
mod primitive;
mod program;
mod reading;
mod resolve;
mod rule;
mod scope;
mod shape;
mod store;
mod structure;
mod tree;
mod value;

pub use device::{Dialect, Round, Setup};
pub use fault::{Fault, Stop};
pub use program::Program;
pub use reading::read_value;
pub use resolve::built_in_names;
pub use rule::{Rule, RuleSet};
pub use shape::{Checked, check};
pub use structure::{Emit, explain, run, values};
pub use tree::{Node, Tree};
pub use value::Value;
