//! The seam between the languages and the commands.
//!
//! A language implements [`Language`] and [`Program`]. Everything else here serves any language
//! through those two, and names none.
//!
//! Internal to semcheck: no stable API.

mod additions;
pub mod adequacy;
pub mod claims;
pub mod conformance;
mod directives;
pub mod explain;
mod files;
pub mod fuzz;
pub mod ignored;
mod language;
mod light;
mod machine;
mod observed;
mod options;
mod problem;
mod program;
pub mod property;
mod rounded;
mod run;
mod settings;
mod sheet;
mod snapshot;
pub mod variant;
mod words;

pub use additions::{Addition, Additions};
pub use directives::{Directives, OwnScenario};
pub use explain::Values;
pub use files::{write_file, write_new};
pub use language::{About, Checked, Generated, Language, TypeSystems};
pub use light::Light;
pub use machine::{Data, Firing, Machine, Semantics, Sent, Slot, ValueId, machine};
pub use observed::{Evaluation, Formula, Observed, Purpose};
pub use options::{Engine, Errata, Options};
pub use problem::{Blame, Problem};
pub use program::{Program, Track};
pub use rounded::{ROUNDED, rounded};
pub use run::{Collector, Halt, Keep, Run, in_input_order, parting};
pub use settings::{Place, SensorSetting};
pub use sheet::Sheet;
pub use snapshot::{Latest, Observer, Snapshot};
pub use words::{cell, list, shell_path, shell_word};
