//! Speaks the conformance protocol for one library: `adapters rufi` or `adapters yaair`.
//!
//! `interpreter` walks the program as its translation to Rust would run, and hands each aggregate
//! construct to the library. It knows nothing of paths or neighbours.

mod builtins;
mod interpreter;
mod json;
mod library;
mod protocol;
mod rufi;
mod value;
mod yaair;

use std::io::{self, Write};
use std::process::ExitCode;
use std::{panic, thread};

use serde_json::json;

use crate::protocol::Request;
use crate::value::{Outcome, Stop};

/// Enough for the interpreter's deepest recursion in a debug build.
const STACK_BYTES: usize = 256 << 20;

/// Runs the events in order, and gives each one's value to the callback until that returns false.
type Driver = fn(&Request, &mut dyn FnMut(Outcome) -> bool);

fn main() -> ExitCode {
    let driver: Driver = match std::env::args().nth(1).as_deref() {
        Some("rufi") => rufi::run,
        Some("yaair") => yaair::run,
        _ => {
            eprintln!("usage: adapters rufi|yaair");
            return ExitCode::from(2);
        }
    };
    // A panic in the library is an answer, and not noise for the terminal.
    panic::set_hook(Box::new(|_| {}));
    let server = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || serve(driver));
    match server
        .and_then(|server| server.join().unwrap_or_else(|_| Err(io::Error::other("panicked"))))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn serve(driver: Driver) -> io::Result<()> {
    for line in io::stdin().lines() {
        let answer = match serde_json::from_str(&line?) {
            Ok(request) => answer(driver, &request),
            Err(error) => json!({ "unsupported": format!("the request cannot be read: {error}") }),
        };
        writeln!(io::stdout(), "{answer}")?;
    }
    Ok(())
}

/// A run that breaks down has the reason, as a string, for each value that it did not reach.
fn answer(driver: Driver, request: &Request) -> serde_json::Value {
    let (mut values, mut stop) = (Vec::new(), Stop::Broken("the library panicked"));
    let mut record = |outcome: Outcome| {
        outcome.map(|value| values.push(value.to_string())).map_err(|why| stop = why).is_ok()
    };
    let _ = panic::catch_unwind(panic::AssertUnwindSafe(|| driver(request, &mut record)));
    match stop {
        Stop::Unsupported(why) => json!({ "unsupported": why }),
        Stop::Broken(why) => {
            values.resize(request.events.len(), format!("\"error: {why}\""));
            json!({ "values": values })
        }
    }
}
