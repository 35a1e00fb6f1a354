//! The higher-order field calculus, as the commands see it.
//!
//! The languages that translate to it use its comparison of engines and its explanations too.
//!
//! Internal to semcheck: no stable API.

mod bind;
mod compare;
pub mod conform;
mod engines;
mod explain;
mod formulas;
mod fuzz;
mod language;
mod observed;
mod program;
mod sensors;
mod variant;
mod verdict;

pub use bind::Bound;
pub use compare::{
    Comparison, Difference, Ending, Outputs, compare, compare_with, run_in_comparison,
};
pub use engines::{
    DENOTATIONAL, DEVICE, FAST, LITERAL, NETWORK, engines, engines_that_scale, halt, how_to_supply,
    repairs, run, setup_of,
};
pub use explain::HfcExecution;
pub use formulas::readings;
pub use language::HfcLanguage;
pub use observed::{ObservedHfc, Properties, datum};
pub use program::{Hfc, matches};
pub use sensors::choices_of_data;
