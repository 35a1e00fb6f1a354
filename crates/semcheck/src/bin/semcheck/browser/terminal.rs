//! Streams and progress, sent to the page.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn emit(stream: u32, bytes: *const u8, length: usize);
    /// `total` is 0 if it is not known.
    safe fn advance(done: f64, total: f64, unit: *const u8, length: usize);
}

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Errors,
    /// The files that the command wrote, as a JSON object.
    Saved,
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        emit(*self as u32, bytes.as_ptr(), bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub type Output = Stream;

pub fn output() -> Output {
    Stream::Output
}

pub fn errors() -> impl Write {
    Stream::Errors
}

/// As much of indicatif's as the commands use. That one needs a clock.
pub struct ProgressBar {
    done: AtomicU64,
    total: Option<u64>,
    unit: String,
}

impl ProgressBar {
    pub fn inc(&self, steps: u64) {
        let done = self.done.fetch_add(steps, Ordering::Relaxed) + steps;
        advance(done as f64, self.total.unwrap_or(0) as f64, self.unit.as_ptr(), self.unit.len());
    }

    pub fn tick(&self) {
        self.inc(0);
    }
}

pub fn progress(total: Option<u64>, unit: &str) -> ProgressBar {
    ProgressBar { done: AtomicU64::new(0), total, unit: unit.into() }
}

pub fn spinner(doing: &str) -> ProgressBar {
    progress(None, doing)
}
