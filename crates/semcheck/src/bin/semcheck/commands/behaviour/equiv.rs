use semcheck::requests::Status;
use semcheck::requests::behaviour::Question;
use semcheck_harness::Problem;

use super::Reach;
use crate::args::SeveralPrograms;
use crate::console::Console;

/// Look for a smallest network on which two programs differ (Theorem 6.4)
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    semcheck equiv corpus/blocks/gradient.hfc corpus/blocks/gradient-share.hfc\n  \
    semcheck equiv corpus/blocks/gradient.hfc corpus/blocks/gradient-share.hfc --eventually\n  \
    semcheck equiv corpus/blocks/gradient.hfc --as protelis\n  \
    semcheck equiv -e 'sum-hood(nbr{1}) - 1' -e 'sum-hood+(nbr{1})'")]
pub struct Args {
    #[command(flatten)]
    programs: SeveralPrograms,
    /// Compare only the values on which they settle in a fixed environment
    #[arg(long)]
    eventually: bool,
    /// Compare one program with its own variant, and name the departures that touch it: a library (for .hfc: protelis, scafi, collektive, phyelds, rufi, yaair), or departures; `semcheck variants` lists both
    #[arg(long = "as", value_name = "NAME,...", value_delimiter = ',', conflicts_with_all = ["eventually", "as_published", "undo_repair"])]
    variant: Vec<String>,
    #[command(flatten)]
    reach: Reach,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let question = match self.eventually {
            _ if !self.variant.is_empty() => Question::Variant(self.variant),
            true => Question::EquivEventually,
            false => Question::Equiv,
        };
        let request = self.reach.request(question, console);
        self.reach.ask(&request, self.programs.read(&console.limits)?, console)
    }
}
