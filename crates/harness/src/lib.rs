//! Loads a program of any language, runs it on a scenario, and compares the engines.
//!
//! A language plugs in by implementing [`Subject`], and by an arm in [`Language::load`] and
//! [`Language::check`].
//!
//! Internal to semcheck: no stable API.

pub mod adequacy;
mod directives;
mod engine;
pub mod fc;
pub mod hfc;
mod language;
mod outcome;
mod problem;
pub mod proto;
mod report;
mod settings;
mod subject;

pub use directives::Directives;
pub use engine::{Engine, Options};
pub use language::{Checked, Language};
pub use outcome::{Cause, Collector, Disagreement, Halt, Keep, Run, Verdict, property};
pub use problem::{Blame, Problem};
pub use report::{Counterexample, Report, shell_word};
pub use semcheck_proto::Dialect;
pub use settings::{Place, SensorSetting};
pub use subject::{Palette, Subject};
