use semcheck::requests::Status;
use semcheck::requests::behaviour::Question;
use semcheck_harness::Problem;

use super::Reach;
use crate::args::OneProgram;
use crate::console::Console;

/// Check that a program recovers: that its values settle, and depend on the final environment alone
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    semcheck stabilises corpus/blocks/gradient.hfc\n  \
    semcheck stabilises corpus/blocks/gossip-min.hfc --out found/")]
pub struct Args {
    #[command(flatten)]
    program: OneProgram,
    #[command(flatten)]
    reach: Reach,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let request = self.reach.request(Question::Stabilises, console);
        self.reach.ask(&request, vec![self.program.read(&console.limits)?], console)
    }
}
