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
mod measure;
mod rules;
mod run;
mod types;
mod variants;

use semcheck_harness::Problem;

use semcheck::requests::Status;

use crate::console::Console;

#[derive(clap::Subcommand)]
pub enum Command {
    Types(types::Args),
    Run(run::Args),
    Adequacy(adequacy::Args),
    Gen(generate::Args),
    Fuzz(fuzz::Args),
    Check(behaviour::check::Args),
    Measure(measure::Args),
    Equiv(behaviour::equiv::Args),
    Stabilises(behaviour::stabilises::Args),
    Explain(explain::Args),
    Faults(faults::Args),
    Conform(conform::Args),
    Export(export::Args),
    Variants(variants::Args),
    Draw(draw::Args),
    Rules(rules::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        if console.wants_latex() && !matches!(self, Command::Rules(_) | Command::Explain(_)) {
            return Err(Problem::usage("only `rules` and `explain` have `--format latex`"));
        }
        if console.wants_csv() && !matches!(self, Command::Run(_) | Command::Measure(_)) {
            return Err(Problem::usage("only `run` and `measure` have `--format csv`"));
        }
        match self {
            // The playground has no use for them, and the module is smaller without them.
            Command::Gen(_)
            | Command::Fuzz(_)
            | Command::Faults(_)
            | Command::Conform(_)
            | Command::Export(_)
            | Command::Measure(_)
            | Command::Variants(_)
            | Command::Rules(_)
            | Command::Completions(_)
                if cfg!(target_family = "wasm") =>
            {
                Err(Problem::usage("this command does not run in a browser"))
            }
            Command::Types(args) => args.run(console),
            Command::Run(args) => args.run(console),
            Command::Adequacy(args) => args.run(console),
            Command::Gen(args) => args.run(console),
            Command::Fuzz(args) => args.run(console),
            Command::Check(args) => args.run(console),
            Command::Measure(args) => args.run(console),
            Command::Equiv(args) => args.run(console),
            Command::Stabilises(args) => args.run(console),
            Command::Explain(args) => args.run(console),
            Command::Faults(args) => args.run(console),
            Command::Conform(args) => args.run(console),
            Command::Export(args) => args.run(console),
            Command::Variants(args) => args.run(console),
            Command::Draw(args) => args.run(console),
            Command::Rules(args) => args.run(console),
            Command::Completions(args) => args.run(console),
        }
    }
}
