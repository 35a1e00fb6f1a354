//! No verdict says more than was checked, no input is dropped in silence, and no work is lost.

mod bounded;
mod dialect;
mod ignored;
#[cfg(target_os = "linux")]
mod lost_work;
mod replays;
#[cfg(unix)]
mod text;
mod values;
mod verdicts;
