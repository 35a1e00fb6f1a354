//! A panic is a finding like any other, and must not end the campaign.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use semcheck_diagnostics::alarm::Abandoned;

use crate::Failure;

/// The property that a panic refutes.
pub const NO_PANIC: &str = "no-panic";

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `work`. A panic in it prints nothing, and becomes a failure whose kind is its place.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match IS_GUARDED.get() {
            true => PLACE.set(info.location().map(ToString::to_string)),
            false => usual(info),
        }));
    });
    let outer = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(outer);
    outcome.map_err(|panic| {
        if panic.is::<Abandoned>() {
            panic::resume_unwind(panic);
        }
        let place = format!("a panic at {}", PLACE.take().unwrap_or_default());
        Failure::new(NO_PANIC, &place, &place)
    })
}
