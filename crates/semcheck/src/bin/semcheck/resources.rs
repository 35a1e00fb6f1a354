//! Stacks, memory and signals for the whole process.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use semcheck_diagnostics::{Limits, alarm};
use semcheck_harness::Problem;
use signal_hook::consts::{SIGINT, SIGTERM};

/// `timeout` and some launchers send one signal twice, so another so soon is not a second request.
const ECHO: Duration = Duration::from_millis(100);

/// The number of a signal that has been caught and not yet answered, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub use mimalloc::MiMalloc as Allocator;

/// Runs `work` with stacks deep enough for the limit on nesting, and with memory being watched.
pub fn within<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> Result<T, Problem> {
    let no_thread =
        |error: &dyn std::fmt::Display| Problem::usage(format!("cannot start a thread: {error}"));
    alarm::on_memory_shortage(|| {
        mimalloc::collect(true);
        measure_memory();
    });
    thread::Builder::new().spawn(watch).map_err(|error| no_thread(&error))?;
    thread::scope(|scope| {
        let worker =
            thread::Builder::new().stack_size(limits.stack_size()).spawn_scoped(scope, work);
        Ok(worker
            .map_err(|error| no_thread(&error))?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn watch() {
    let mut interrupted: Option<Instant> = None;
    loop {
        measure_memory();
        if let signal @ 1.. = CAUGHT.swap(0, Relaxed) {
            alarm::interrupt();
            if interrupted.get_or_insert_with(Instant::now).elapsed() > ECHO {
                drop(signal_hook::low_level::emulate_default_handler(signal as i32));
            }
        }
        thread::sleep(Duration::from_millis(25));
    }
}

fn measure_memory() {
    memory_stats::memory_stats()
        .inspect(|it| alarm::report_memory_in_use(it.physical_mem as u64 >> 20));
}

/// From now on, Ctrl-C or a request to end only interrupts the search. A second one ends the process.
pub fn catch_interrupts() {
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up_unless_ignored()) {
        // If the handler cannot be set, the signal keeps its usual effect.
        drop(signal_hook::flag::register_usize(signal, CAUGHT.clone(), signal as usize));
    }
}

/// `nohup` has it ignored. Where the system does not say so, it is left alone.
fn hang_up_unless_ignored() -> Option<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    let ignored = u128::from_str_radix(mask.trim(), 16).ok()?;
    (ignored & 1 << (SIGHUP - 1) == 0).then_some(SIGHUP)
}
