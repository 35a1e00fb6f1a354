//! A module's memory. It has one thread, and the page stops it by ending its worker.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use semcheck_diagnostics::{Limits, alarm};
use semcheck_harness::Problem;

/// A module's memory never shrinks, so its size would not do for `--max-memory`.
pub struct Allocator;

static BYTES_IN_USE: AtomicUsize = AtomicUsize::new(0);

fn account(taken: usize, freed: usize) {
    let change = taken.wrapping_sub(freed);
    let bytes = BYTES_IN_USE.fetch_add(change, Ordering::Relaxed).wrapping_add(change);
    alarm::report_memory_in_use(bytes as u64 >> 20);
}

// SAFETY: each call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        account(layout.size(), 0);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        account(0, layout.size());
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        account(size, layout.size());
        unsafe { System.realloc(block, layout, size) }
    }
}

pub fn within<T>(_: &Limits, work: impl FnOnce() -> T) -> Result<T, Problem> {
    Ok(work())
}

pub fn catch_interrupts() {}
