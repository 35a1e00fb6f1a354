//! One module for each command: its arguments, and how it prints its result.

mod adequacy;
mod behaviour;
mod completions;
mod conform;
mod draw;
mod explain;
mod export;
mod faults;
mod fuzz;
mod generate;
mod rules;
mod run;
mod types;

use semcheck_harness::Problem;

use crate::console::{Console, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    Types(types::Args),
    Run(run::Args),
    Adequacy(adequacy::Args),
    Gen(generate::Args),
    Fuzz(fuzz::Args),
    Equiv(behaviour::equiv::Args),
    Stabilises(behaviour::stabilises::Args),
    Explain(explain::Args),
    Faults(faults::Args),
    Conform(conform::Args),
    Export(export::Args),
    Draw(draw::Args),
    Rules(rules::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        match self {
            Command::Types(args) => args.run(console),
            Command::Run(args) => args.run(console),
            Command::Adequacy(args) => args.run(console),
            Command::Gen(args) => args.run(console),
            Command::Fuzz(args) => args.run(console),
            Command::Equiv(args) => args.run(console),
            Command::Stabilises(args) => args.run(console),
            Command::Explain(args) => args.run(console),
            Command::Faults(args) => args.run(console),
            Command::Conform(args) => args.run(console),
            Command::Export(args) => args.run(console),
            Command::Draw(args) => args.run(console),
            Command::Rules(args) => args.run(console),
            Command::Completions(args) => args.run(console),
        }
    }
}
