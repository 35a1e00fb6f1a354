use semcheck_conform::{Cases, Trial};
use semcheck_harness::Problem;

use super::conform::Selection;
use crate::console::{Console, Status};

/// Write the conformance suite as JSON Lines, with the expected values and the rules used
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  semcheck export > suite.jsonl\n  \
    semcheck export --cases 1000 --without higher-order,share > suite.jsonl")]
pub struct Args {
    /// How many cases to write: the graded suite, then generated ones [default: the suite alone]
    #[arg(long, value_name = "N")]
    cases: Option<usize>,
    #[command(flatten)]
    selection: Selection,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let cases = Cases { fragment: &self.selection.fragment(), seed: self.selection.seed };
        let mut trials: Box<dyn Iterator<Item = Trial>> = match self.cases {
            Some(most) => Box::new(cases.all().take(most)),
            None => Box::new(cases.graded()),
        };
        console.write(|out| trials.try_for_each(|trial| writeln!(out, "{}", trial.exported())));
        Ok(Status::Holds)
    }
}
