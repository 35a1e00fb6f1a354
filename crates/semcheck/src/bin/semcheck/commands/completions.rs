use clap::CommandFactory;
use semcheck_harness::Problem;

use semcheck::requests::Status;

use crate::console::Console;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(semcheck completions bash)")]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        // The generator panics if it cannot write, so it is given a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "semcheck", &mut script);
        console.write(|out| out.write_all(&script));
        Ok(Status::Holds)
    }
}
