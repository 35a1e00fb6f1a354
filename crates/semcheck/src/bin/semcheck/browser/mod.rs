//! This command as a WebAssembly module, for the book's playground. `tools/playground/src/module.ts`
//! is the other side: it fills [`request_buffer`], calls [`run`], and supplies the `page` imports.

#![allow(unsafe_code, reason = "an allocator, and calls to and from the page")]

pub mod resources;
pub mod terminal;
mod timetable;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Parser;
use semcheck::requests::Status;
use semcheck_diagnostics::files;

use terminal::Stream;
use timetable::Timetable;

#[derive(serde::Deserialize)]
struct Request {
    /// What would follow `semcheck` in a shell.
    words: Vec<String>,
    /// Every file that it may read.
    files: BTreeMap<PathBuf, String>,
}

static REQUEST: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Where the page is to write a [`Request`] of this many bytes, as JSON.
#[unsafe(no_mangle)]
extern "C" fn request_buffer(length: usize) -> *mut u8 {
    let mut buffer = REQUEST.lock().unwrap_or_else(PoisonError::into_inner);
    *buffer = vec![0; length];
    buffer.as_mut_ptr()
}

/// Gives the exit status.
#[unsafe(no_mangle)]
extern "C" fn run() -> u32 {
    std::panic::set_hook(Box::new(|panic| _ = writeln!(Stream::Errors, "{panic}")));
    let request = serde_json::from_slice(&REQUEST.lock().unwrap_or_else(PoisonError::into_inner));
    let status = match request {
        Ok(request) => answer(request),
        Err(error) => refuse(error),
    };
    status as u32
}

fn answer(Request { words, files: given }: Request) -> Status {
    let names: Vec<PathBuf> = given.keys().cloned().collect();
    *files::table() = given;
    let status = match words.first().map(String::as_str) {
        Some("timetable") => Timetable::try_parse_from(words).map(Timetable::run),
        _ => crate::Cli::try_parse_from(["semcheck".into()].into_iter().chain(words))
            .map(crate::Cli::run),
    };
    let mut saved = std::mem::take(&mut *files::table());
    saved.retain(|name, _| names.binary_search(name).is_err());
    _ = write!(Stream::Saved, "{}", serde_json::json!(saved));
    status.unwrap_or_else(refuse)
}

fn refuse(why: impl std::fmt::Display) -> Status {
    _ = writeln!(Stream::Errors, "{why}");
    Status::WrongCall
}
