use rayon::prelude::*;
use semcheck_conform::planted::{Hunt, hunt};
use semcheck_diagnostics::nearest;
use semcheck_harness::Problem;
use semcheck_standin::Mutant;
use semcheck_syntax::parse;
use serde_json::json;

use crate::console::{Console, Status, count};

/// Measure how quickly the generator finds each fault that is planted in a stand-in implementation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  semcheck faults\n  semcheck faults --seed 7 if-does-not-split shallow-tags"
)]
pub struct Args {
    /// The faults to look for, each of which is then described [default: all]
    #[arg(value_name = "FAULT", value_parser = mutant)]
    faults: Vec<Mutant>,
    /// How many cases to try on a fault before it counts as a survivor
    #[arg(long, value_name = "N", default_value_t = 20_000)]
    cases: u64,
    /// The seed of everything that is drawn by chance
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

pub fn mutant(name: &str) -> Result<Mutant, String> {
    let names = || Mutant::ALL.iter().map(|mutant| mutant.about().name);
    Mutant::named(name).ok_or_else(|| match nearest(name, names()) {
        Some(near) => format!("there is no such fault; did you mean `{near}`?"),
        None => format!("the faults are: {}", names().collect::<Vec<_>>().join(" ")),
    })
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let mutants = if self.faults.is_empty() { Mutant::ALL } else { &self.faults };
        let progress = console.progress(Some(mutants.len() as u64), "faults");
        let hunts = mutants.par_iter().with_max_len(1).map(|&it| hunt(it, self.seed, self.cases));
        let pool = crate::resources::pool(None, &console.limits)?;
        let hunts: Vec<Hunt> = pool.install(|| hunts.inspect(|_| progress.inc(1)).collect());
        drop(progress);
        let all_found = hunts.iter().all(|hunt| hunt.witness.is_some());
        if console.wants_json() {
            console.json(&json!({"faults": hunts.iter().map(to_json).collect::<Vec<_>>()}));
        } else {
            hunts.iter().filter(|_| !self.faults.is_empty()).for_each(|it| describe(it, console));
            let titles = ["fault", "rule", "found", "cases", "ms", "size", "least known"];
            console.table(&titles, hunts.iter().map(|hunt| row(hunt, console)));
            console.verdict(all_found, verdict(&hunts));
        }
        Ok(Status::holds_if(all_found))
    }
}

fn size(hunt: &Hunt) -> Option<usize> {
    hunt.witness.as_ref().map(|witness| witness.size())
}

fn to_json(hunt: &Hunt) -> serde_json::Value {
    let about = hunt.mutant.about();
    json!({
        "name": about.name,
        "found": hunt.witness.is_some(),
        "cases": hunt.cases,
        "size": size(hunt),
        "seconds": hunt.time.as_secs_f64(),
        "rule": about.rule,
        "description": about.description,
        "program": hunt.witness.as_ref().map(ToString::to_string),
    })
}

fn describe(hunt: &Hunt, console: &Console) {
    let about = hunt.mutant.about();
    let witness = hunt.witness.as_ref().map_or("none found".into(), ToString::to_string);
    console.line(format_args!("{}: {}\n  witness: {witness}\n", about.name, about.description));
}

fn row(hunt: &Hunt, console: &Console) -> Vec<String> {
    let about = hunt.mutant.about();
    let least = parse(about.witness, &console.limits).ok().map(|witness| witness.size());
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
        let names: Vec<_> = survivors.iter().map(|hunt| hunt.mutant.about().name).collect();
        verdict += &format!(". Not found: {}", names.join(", "));
    }
    verdict + "."
}
