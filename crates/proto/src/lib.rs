//! Full Proto: the language of the *Proto Language Reference* (2010), run by the device and
//! platform rules of *Operational Semantics of Proto* (2013). "Section" means that paper's.
//!
//! Internal to semcheck: no stable API.

mod device;
mod fault;
mod platform;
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

pub use device::{Dialect, Parting, Round, Setup, brief};
pub use fault::{Fault, Stop};
pub use platform::{
    Disabled, Link, Network, Played, Signals, explain_platform, induced_structure, play, track,
};
pub use program::Program;
pub use reading::read_value;
pub use resolve::built_in_names;
pub use rule::{Rule, RuleSet};
pub use shape::{Checked, check};
pub use structure::{Emit, explain, run};
pub use tree::{Node, Tree};
pub use value::Value;
