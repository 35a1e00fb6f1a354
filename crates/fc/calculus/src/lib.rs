//! The first-order field calculus of "A Calculus of Computational Fields" (2013).
//!
//! `reduce` holds the rules of its Figure 2, and `check` the well-formedness that its Section 5
//! asks for. Only `translate` knows of the higher-order calculus.
//!
//! Internal to semcheck: no stable API.

mod check;
mod domains;
mod generate;
mod groups;
mod operators;
mod parse;
mod print;
mod program;
mod reduce;
mod rule;
mod run;
mod translate;
mod tree;

pub use check::WellFormed;
pub use generate::{Uses, generate};
pub use print::Subtree;
pub use program::Program;
pub use reduce::Order;
pub use rule::{Failure, Rule, Stuck};
pub use run::{Finished, Run};
pub use tree::Tree;
