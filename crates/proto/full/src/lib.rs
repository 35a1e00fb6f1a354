//! Full Proto: the language of the *Proto Language Reference* (2010), run by the device and
//! platform rules of *Operational Semantics of Proto* (2013). "Section" means that paper's.
//!
//! Internal to semcheck: no stable API.

mod device;
mod dialect;
mod fault;
mod firing;
mod platform;
mod primitive;
mod program;
mod reading;
mod resolve;
mod rule;
mod scope;
mod sensors;
mod shape;
mod store;
mod structure;
mod tree;
mod value;

pub use device::{Parting, Round, Setup, brief};
pub use dialect::Dialect;
pub use fault::{Fault, Stop};
pub use firing::fire;
pub use platform::{
    Disabled, Link, Network, Played, Signals, explain_platform, induced_structure, play, track,
};
pub use program::Program;
pub use reading::read_value;
pub use resolve::built_in_names;
pub use rule::{Rule, RuleSet};
pub use sensors::Sensors;
pub use shape::{Checked, check};
pub use structure::{Emit, explain, run};
pub use tree::{Node, Tree};
pub use value::Value;
