//! Source files, diagnostics and limits: what every language and command shares.
//!
//! Internal to semcheck: no stable API.

mod abridge;
mod diagnostic;
mod limits;
mod proof;
mod source;

pub use abridge::{abridge, shorten};
pub use diagnostic::{Diagnostic, Severity, nearest};
pub use limits::{Exceeded, Limit, Limits, Meter, report_memory_in_use};
pub use proof::Proof;
pub use source::{Source, Span};

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

/// Runs code that recurses `levels` deep without calling [`deep`], such as a derived `Drop`.
pub fn with_stack_for<T>(levels: usize, bytes_per_level: usize, work: impl FnOnce() -> T) -> T {
    let bytes = levels.saturating_mul(bytes_per_level) + (128 << 10);
    stacker::maybe_grow(bytes, bytes, work)
}
