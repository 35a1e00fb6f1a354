//! Source files, diagnostics and limits: what every language and command shares.
//!
//! Internal to semcheck: no stable API.

mod abridge;
pub mod alarm;
mod diagnostic;
pub mod files;
mod imports;
mod limits;
mod printable;
mod proof;
mod source;

pub use abridge::{abridge, shorten};
pub use diagnostic::{Cause, Diagnostic, Severity, nearest};
pub use imports::{Unit, after_blanks};
pub use limits::{Exceeded, Limit, Limits, Meter};
pub use printable::{is_unprintable, one_line, printable};
pub use proof::Proof;
pub use source::{Source, Span};

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

/// Runs code that recurses `levels` deep without calling [`deep`], such as a derived `Drop`.
pub fn with_stack_for<T>(levels: usize, bytes_per_level: usize, work: impl FnOnce() -> T) -> T {
    let bytes = levels.saturating_mul(bytes_per_level).min(LARGEST_STACK) + (128 << 10);
    stacker::maybe_grow(bytes, bytes, work)
}

/// A system may refuse to reserve more, and `stacker` then panics.
const LARGEST_STACK: usize = 512 << 20;

/// The memory of a stack stays in use until it is given up, as this one is when `work` ends.
pub fn on_a_new_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::grow(bytes, work)
}
