use semcheck::requests::{Status, rules};
use semcheck_harness::Problem;
use semcheck_spec::Rule;
use semcheck_spec::notation::plain;

use crate::console::{Console, count};
use crate::latex;

/// List the rules of every calculus, or print some in full
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  semcheck rules\n  semcheck rules E-NBR E-REP\n  semcheck rules E-NBR --format latex"
)]
pub struct Args {
    /// Rules to print in full, with where their functions and tests are
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let chosen = rules::choose(&self.names)?;
        if console.wants_json() {
            console.json(&rules::to_json(&chosen));
        } else if console.wants_latex() {
            console.line(latex::HEADER);
            chosen.into_iter().for_each(|rule| console.line(latex::rule(rule)));
        } else if self.names.is_empty() {
            let row = |rule: &Rule| {
                let place = rule.whereabouts();
                vec![rule.name.clone(), rule.calculus.clone(), place.tests.to_string(), place.file]
            };
            console.table(
                &["rule", "calculus", "tests", "implemented in"],
                chosen.into_iter().map(row),
            );
        } else {
            console.line(Vec::from_iter(chosen.into_iter().map(in_full)).join("\n\n"));
        }
        Ok(Status::Holds)
    }
}

fn in_full(rule: &Rule) -> String {
    let premises: Vec<String> = rule.premises.iter().map(|premise| plain(premise)).collect();
    let conclusion = plain(&rule.conclusion);
    let width =
        premises.iter().chain([&conclusion]).map(|line| line.chars().count()).max().unwrap_or(0);
    let place = rule.whereabouts();
    let mut lines: Vec<String> = premises.iter().map(|premise| format!("  {premise}")).collect();
    lines.extend([
        format!("  {} [{}]", "─".repeat(width), rule.name),
        format!("  {conclusion}\n"),
        format!("{}\n", plain(&rule.meaning)),
        format!("source:   {}", rule.source),
        format!("function: {} in {}", place.function, place.file),
        format!(
            "tests:    {} in {}",
            count(place.tests as u64, "function"),
            place.test_files.join(", ")
        ),
        format!("example:  semcheck {}", rule.example),
    ]);
    lines.join("\n")
}
