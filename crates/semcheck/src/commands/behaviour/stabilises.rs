use semcheck_behaviour::{Search, stabilises};
use semcheck_harness::Problem;

use super::report::Findings;
use super::{Loaded, Reach};
use crate::args::OneProgram;
use crate::console::{Console, Status};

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
        let programs = [Loaded::new(self.program.read(&console.limits)?, console)?];
        let search = self.reach.search(Search::default().cases, console);
        let progress = console.progress(Some(search.cases), "cases");
        let outcome = stabilises(&*programs[0].subject, &search, &|| progress.inc(1))?;
        drop(progress);
        let findings = Findings {
            outcome: &outcome,
            search: &search,
            programs: &programs,
            kinds_of_run: ["cold start", "after a history"],
            refuted: "Does not stabilise",
            unrefuted: "No failure to stabilise",
            remark: None,
        };
        findings.print(self.reach.out.as_deref(), console)
    }
}
