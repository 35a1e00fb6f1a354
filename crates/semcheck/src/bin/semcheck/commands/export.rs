use semcheck_conform::exported;
use semcheck_harness::{Problem, ignored};

use super::conform::Selection;
use semcheck::requests::Status;

use crate::console::Console;

/// Write the conformance suite as JSON Lines, with the expected values and the rules used
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  semcheck export > suite.jsonl\n  \
    semcheck export --cases 1000 --without higher-order,share > suite.jsonl\n  \
    semcheck export my-programs/ --cases 500 > mine.jsonl")]
pub struct Args {
    /// How many cases to write: the graded suite, then generated ones [default: the suite alone]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    #[command(flatten)]
    selection: Selection,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let Args { cases, selection } = self;
        let (suite, status) =
            selection.suite(selection.language(), &selection.fragment(), console)?;
        if selection.has_one_scenario() && cases.is_some_and(|it| it > suite.graded().len() as u64)
        {
            console
                .problem(&ignored::flag("cases", "with `--on`, where each program has one case"));
        }
        let mut trials =
            (0..cases.unwrap_or(suite.graded().len() as u64)).map_while(|index| suite.case(index));
        console.write(|out| trials.try_for_each(|trial| writeln!(out, "{}", exported(&*trial))));
        Ok(status)
    }
}
