//! The `semcheck` command.

mod args;
mod commands;
mod console;
mod files;
mod resources;

use std::process::ExitCode;

use clap::Parser;

use args::Global;
use commands::Command;
use console::Console;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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

fn main() -> ExitCode {
    let Cli { command, global } = Cli::parse();
    let console = Console::new(&global);
    let status = resources::within(&console.limits, || command.run(&console));
    let status =
        status.and_then(|status| status).unwrap_or_else(|problem| console.give_up(&problem));
    ExitCode::from(console.finish(status) as u8)
}
