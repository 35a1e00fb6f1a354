//! The `semcheck` command.

mod args;
// With `clippy` too, so that it is linted on any machine.
#[cfg(any(target_family = "wasm", clippy))]
#[cfg_attr(clippy, allow(dead_code))]
mod browser;
mod commands;
mod console;
mod latex;
#[cfg(not(target_family = "wasm"))]
mod resources;
#[cfg(not(target_family = "wasm"))]
mod terminal;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use semcheck::requests::{Status, refusal};
use semcheck_diagnostics::printable;
use semcheck_harness::Problem;

use args::Global;
#[cfg(target_family = "wasm")]
use browser::{resources, terminal};
use commands::Command;
use console::Console;

#[global_allocator]
static ALLOCATOR: resources::Allocator = resources::Allocator;

/// An executable reference semantics of the field calculus.
#[derive(Parser)]
#[command(
    name = "semcheck",
    version,
    after_help = "Exit status: 0 if all holds; 1 if the thing checked is at fault; 2 for a wrong call or an \
                  unreadable file.\n\nExample:\n  semcheck adequacy corpus/"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

impl Cli {
    fn run(self) -> Status {
        let Cli { command, global } = self;
        let console = Console::new(&global);
        let status = resources::within(&console.limits, || command.run(&console));
        let status =
            status.and_then(|status| status).unwrap_or_else(|problem| console.give_up(&problem));
        console.finish(status)
    }
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    match Cli::try_parse_from(&arguments) {
        Ok(cli) => ExitCode::from(cli.run() as u8),
        Err(error) if error.use_stderr() => refuse_arguments(error, &arguments),
        Err(help) => help.exit(),
    }
}

fn refuse_arguments(error: clap::Error, arguments: &[OsString]) -> ExitCode {
    let words: Vec<_> = arguments.iter().map(|it| it.to_string_lossy()).collect();
    let own = words.split(|word| word == "--").next().unwrap_or_default();
    if own.iter().any(|word| word == "--format=json")
        || own.windows(2).any(|it| it == ["--format", "json"])
    {
        let text = error.to_string();
        let cause = text.split("\n\nUsage:").next().and_then(|it| it.split("\n\nFor more").next());
        let problem =
            Problem::usage(cause.unwrap_or_default().trim_start_matches("error: ").trim_end());
        let _ = writeln!(std::io::stdout(), "{}", printable(&refusal(&problem).to_string()));
    }
    // The message quotes the arguments, among colours of its own.
    let _ = match own.iter().any(|word| printable(word) != *word) {
        true => write!(std::io::stderr(), "{}", printable(&error.to_string())),
        false => error.print(),
    };
    ExitCode::from(Status::WrongCall as u8)
}
