//! Stacks and memory for the whole process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use semcheck_diagnostics::{Limit, Limits, report_memory_in_use};
use semcheck_harness::Problem;

/// Runs `work` with stacks deep enough for the limit on nesting, and with memory being watched.
pub fn within<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> Result<T, Problem> {
    let no_thread =
        |error: &dyn std::fmt::Display| Problem::usage(format!("cannot start a thread: {error}"));
    thread::Builder::new().spawn(watch_memory).map_err(|error| no_thread(&error))?;
    thread::scope(|scope| {
        let worker =
            thread::Builder::new().stack_size(stack_size(limits)).spawn_scoped(scope, work);
        Ok(worker
            .map_err(|error| no_thread(&error))?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Threads for a command that works in parallel; one for each core unless `jobs` says otherwise.
pub fn pool(jobs: Option<usize>, limits: &Limits) -> Result<rayon::ThreadPool, Problem> {
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.unwrap_or(0))
        .stack_size(stack_size(limits));
    builder.build().map_err(|error| Problem::usage(format!("cannot start the threads: {error}")))
}

/// Evaluation grows its own stack. This is for derived code, such as dropping a syntax tree.
fn stack_size(limits: &Limits) -> usize {
    let levels = limits.get(Limit::Nesting).min(limits.get(Limit::SourceBytes));
    (64 << 20) + levels.saturating_mul(1 << 10).min(1 << 30) as usize
}

fn watch_memory() {
    while let Some(usage) = memory_stats::memory_stats() {
        report_memory_in_use(usage.physical_mem as u64 >> 20);
        thread::sleep(Duration::from_millis(25));
    }
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C or a request to terminate only sets [`is_interrupted`].
pub fn catch_interrupts() {
    // If the handler cannot be set, Ctrl-C keeps its usual effect.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
