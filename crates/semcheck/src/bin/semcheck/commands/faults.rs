use semcheck::requests::Status;
use semcheck_conform::planted::{DEFAULT_CASES, Hunt, Hunts};
use semcheck_harness::Problem;
use semcheck_harness::conformance::Conformance;

use crate::args::{Jobs, OfLanguage};
use crate::console::{Console, count};

/// Measure how quickly the generator finds each fault that is planted in a stand-in implementation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  semcheck faults\n  semcheck faults --seed 7 if-does-not-split shallow-tags"
)]
pub struct Args {
    /// The faults to look for, each of which is then described [default: all]
    #[arg(value_name = "FAULT")]
    faults: Vec<String>,
    /// How many cases to try on a fault before it counts as a survivor
    #[arg(long, value_name = "N", default_value_t = DEFAULT_CASES)]
    cases: u64,
    /// The seed of everything that is drawn by chance
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    of: OfLanguage,
    #[command(flatten)]
    jobs: Jobs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let language = self.of.language.conformance()?;
        let all = console.search(self.jobs.count(), |campaign| {
            Hunts::run(language, &self.faults, self.seed, self.cases, campaign)
        })?;
        if console.wants_json() {
            console.json(&all.to_json());
        } else {
            all.hunts
                .iter()
                .filter(|_| !self.faults.is_empty())
                .for_each(|it| describe(it, console));
            let titles = ["fault", "rule", "found", "cases", "ms", "size", "least known"];
            console.table(&titles, all.hunts.iter().map(|hunt| row(hunt, language)));
            console.verdict(
                all.passes(),
                verdict(&all.hunts) + if all.interrupted { " Interrupted." } else { "" },
            );
        }
        Ok(Status::holds_if(all.passes()))
    }
}

fn size(hunt: &Hunt) -> Option<usize> {
    hunt.witness.as_ref().map(|witness| witness.size)
}

fn describe(hunt: &Hunt, console: &Console) {
    let about = hunt.fault;
    let witness = hunt.witness.as_ref().map_or("none found", |it| &it.text);
    console.line(format_args!("{}: {}\n  witness: {witness}\n", about.name, about.description));
}

fn row(hunt: &Hunt, language: &dyn Conformance) -> Vec<String> {
    let about = hunt.fault;
    let least = language.least_size(&about);
    let shown = |size: Option<usize>| size.map_or("-".into(), |size| size.to_string());
    vec![
        about.name.into(),
        about.rule.into(),
        if hunt.witness.is_some() { "yes" } else { "NO" }.into(),
        hunt.cases.to_string(),
        hunt.time.as_millis().to_string(),
        shown(size(hunt)),
        shown(least),
    ]
}

fn verdict(hunts: &[Hunt]) -> String {
    let (found, survivors): (Vec<&Hunt>, Vec<&Hunt>) =
        hunts.iter().partition(|it| it.witness.is_some());
    let mut verdict = format!("Found {} of {}", found.len(), count(hunts.len() as u64, "fault"));
    let mut cases: Vec<u64> = found.iter().map(|hunt| hunt.cases).collect();
    let mut sizes: Vec<usize> = hunts.iter().filter_map(size).collect();
    cases.sort_unstable();
    sizes.sort_unstable();
    if let Some(&most) = cases.last() {
        let (median, most) = (count(cases[cases.len() / 2], "case"), count(most, "case"));
        let size = count(sizes[sizes.len() / 2] as u64, "node");
        verdict +=
            &format!(": the median in {median}, the slowest in {most}; median witness {size}");
    }
    if !survivors.is_empty() {
        let names: Vec<_> = survivors.iter().map(|hunt| hunt.fault.name).collect();
        verdict += &format!(". Not found: {}", names.join(", "));
    }
    verdict + "."
}
