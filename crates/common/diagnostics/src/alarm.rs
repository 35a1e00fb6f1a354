//! The two things that can stop any computation from outside: a lack of memory, and Ctrl-C.
//!
//! Every loop that can run long checks its memory, so one number tells it of both.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The MiB in use, and in its top bit whether an interruption was asked for.
static ALARM: AtomicU64 = AtomicU64::new(0);
const INTERRUPTED: u64 = 1 << 63;
static SHORTAGES: AtomicU64 = AtomicU64::new(0);
static RECLAIM: OnceLock<fn()> = OnceLock::new();

thread_local! {
    static MAY_ABANDON: Cell<bool> = const { Cell::new(false) };
}

/// What abandoned work unwinds with. Code that catches panics must let it pass.
pub struct Abandoned;

/// Tells every run how much memory the process holds. Until this is called, memory is unbounded.
pub fn report_memory_in_use(mebibytes: u64) {
    ALARM.update(Relaxed, Relaxed, |old| old & INTERRUPTED | mebibytes);
}

/// `reclaim` gives freed memory back to the system and reports anew. It is called before any work is
/// refused, so that none is blamed for what earlier work used.
pub fn on_memory_shortage(reclaim: fn()) {
    RECLAIM.get_or_init(|| reclaim);
}

/// How many times work has been refused for want of memory, on any thread.
pub fn memory_shortages() -> u64 {
    SHORTAGES.load(Relaxed)
}

pub fn interrupt() {
    ALARM.fetch_or(INTERRUPTED, Relaxed);
}

pub fn is_interrupted() -> bool {
    ALARM.load(Relaxed) & INTERRUPTED != 0
}

/// Nothing if an interruption cut `work` short. It unwinds, so no verdict is ever drawn from half a run.
pub fn unless_interrupted<T>(work: impl FnOnce() -> T) -> Option<T> {
    match with_leave_to_abandon(true, work) {
        Err(panic) if !panic.is::<Abandoned>() => panic::resume_unwind(panic),
        outcome => outcome.ok(),
    }
}

/// For work that has findings to keep. Only what it puts under [`unless_interrupted`] is cut short.
pub fn to_the_end<T>(work: impl FnOnce() -> T) -> T {
    with_leave_to_abandon(false, work).unwrap_or_else(|panic| panic::resume_unwind(panic))
}

fn with_leave_to_abandon<T>(may: bool, work: impl FnOnce() -> T) -> std::thread::Result<T> {
    let outer = MAY_ABANDON.replace(may);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    // The work around this has wound down already, and now has only to hand on what was found.
    MAY_ABANDON.set(outer && !is_interrupted());
    outcome
}

#[inline]
pub(crate) fn may_go_on(most_mebibytes: u64) -> bool {
    ALARM.load(Relaxed) <= most_mebibytes.min(!INTERRUPTED) || answer_alarm(most_mebibytes)
}

#[cold]
fn answer_alarm(most_mebibytes: u64) -> bool {
    if is_interrupted() && MAY_ABANDON.replace(false) {
        panic::resume_unwind(Box::new(Abandoned));
    }
    let fits = || ALARM.load(Relaxed) & !INTERRUPTED <= most_mebibytes;
    if !fits() {
        RECLAIM.get().inspect(|reclaim| reclaim());
    }
    let fits = fits();
    SHORTAGES.fetch_add(u64::from(!fits), Relaxed);
    fits
}
