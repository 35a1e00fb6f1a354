use std::path::PathBuf;

use semcheck_behaviour::{Outcome, Pace, Search, equiv, equiv_eventually};
use semcheck_harness::{Language, Problem};

use super::report::Findings;
use super::{Loaded, Reach};
use crate::args::{Inline, Input};
use crate::console::{Console, Status, count};

/// These cases end with their histories, so more of them fit in the same time.
const CASES_WITHOUT_SETTLING: u64 = 5000;

/// Look for a smallest network on which two programs differ (Theorem 6.4)
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    semcheck equiv corpus/blocks/gradient.hfc corpus/blocks/gradient-share.hfc\n  \
    semcheck equiv corpus/blocks/gradient.hfc corpus/blocks/gradient-share.hfc --eventually\n  \
    semcheck equiv -e 'sum-hood(nbr{1}) - 1' -e 'sum-hood+(nbr{1})'")]
pub struct Args {
    /// The programs A and B
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A .hfc program itself, in place of a file. These come after the files
    #[arg(short = 'e', long = "expr", value_name = "PROGRAM", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// Compare only the values on which they settle in a fixed environment
    #[arg(long)]
    eventually: bool,
    #[command(flatten)]
    reach: Reach,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let [first, second] = self.read(console)?;
        let programs = [Loaded::new(first, console)?, Loaded::new(second, console)?];
        let subjects = programs.each_ref().map(|program| &*program.subject);
        let cases = if self.eventually { Search::default().cases } else { CASES_WITHOUT_SETTLING };
        let search = self.reach.search(cases, console);
        let progress = console.progress(Some(search.cases), "cases");
        let look = if self.eventually { equiv_eventually } else { equiv };
        let outcome = look(subjects, &search, &|| progress.inc(1))?;
        drop(progress);
        let findings = Findings {
            outcome: &outcome,
            search: &search,
            programs: &programs,
            kinds_of_run: ["A", "B"],
            refuted: "The programs differ",
            unrefuted: if self.eventually {
                "No difference in settled values"
            } else {
                "No difference"
            },
            remark: sooner(&outcome),
        };
        findings.print(self.reach.out.as_deref(), console)
    }

    fn read(&self, console: &Console) -> Result<[Input; 2], Problem> {
        let given = self.files.len() + self.texts.len();
        if given != 2 {
            return Err(Problem::usage(format!(
                "`equiv` takes two programs, and was given {}",
                count(given as u64, "program")
            )));
        }
        let read = |index: usize| {
            let text = index.checked_sub(self.files.len()).map(|index| self.texts[index].clone());
            Inline { text, language: None }
                .read(self.files.get(index).map(PathBuf::as_path), &console.limits)
        };
        let inputs = [read(0)?, read(1)?];
        if inputs.iter().filter(|input| input.language == Language::Proto).count() == 1 {
            return Err(Problem::usage(
                "Proto has values of its own, so it can be compared only with Proto",
            ));
        }
        Ok(inputs)
    }
}

fn sooner(outcome: &Outcome) -> Option<String> {
    let mean = |side: usize| {
        outcome.paces.values().map(|paces| paces[side]).fold(Pace::default(), Pace::and).mean()
    };
    let [first, second] = [mean(0)?, mean(1)?].map(|mean| (mean * 10.0).round() / 10.0);
    let gain = (first - second).abs();
    let who = match if first < second { "A" } else { "B" } {
        _ if gain < 0.05 => "neither is sooner".into(),
        who => format!("{who} is {gain:.1} rounds sooner"),
    };
    Some(format!("On average A settles in {first:.1} rounds and B in {second:.1}: {who}."))
}
