//! From what a command is asked to what it reports: the defaults, what counts as a pass, and the
//! JSON. A front end only reads arguments and prints.
//!
//! A search that needs nothing from here is called in its own crate.

pub mod adequacy;
pub mod behaviour;
pub mod conform;
mod csv;
pub mod draw;
pub mod explain;
pub mod fuzz;
pub mod generate;
mod input;
mod listing;
pub mod measure;
mod place;
pub mod rules;
pub mod run;
mod specification;
pub mod types;
pub mod variants;

use semcheck_harness::{Blame, Problem};
use serde_json::{Value as Json, json};

pub use input::{Entry, Input, Loaded, entries};
pub use place::{Stage, Where};

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Holds = 0,
    Fails = 1,
    WrongCall = 2,
}

impl Status {
    pub fn holds_if(holds: bool) -> Status {
        if holds { Status::Holds } else { Status::Fails }
    }
}

impl From<&Problem> for Status {
    fn from(problem: &Problem) -> Status {
        match problem.blame {
            Blame::Checked => Status::Fails,
            Blame::Call => Status::WrongCall,
        }
    }
}

/// The report of a command that could not make its check.
pub fn refusal(problem: &Problem) -> Json {
    json!({ "error": problem })
}
