use semcheck_diagnostics::{Diagnostic, nearest};
use semcheck_harness::Problem;
use semcheck_spec::notation::plain;
use semcheck_spec::{Rule, rules};
use serde_json::json;

use crate::console::{Console, Status, count};

/// List the rules of every calculus, or print some in full
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  semcheck rules\n  semcheck rules E-NBR E-REP")]
pub struct Args {
    /// Rules to print in full, with where their functions and tests are
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let chosen: Vec<&Rule> = match self.names.as_slice() {
            [] => rules().iter().collect(),
            names => names.iter().map(|name| find(name)).collect::<Result<_, _>>()?,
        };
        if console.wants_json() {
            console.json(&json!({ "rules": Vec::from_iter(chosen.into_iter().map(to_json)) }));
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

fn find(name: &str) -> Result<&'static Rule, Problem> {
    semcheck_spec::rule(name.trim_matches(['[', ']'])).ok_or_else(|| {
        let near = nearest(name, rules().iter().map(|rule| rule.name.as_str()));
        let help = near
            .map_or("`semcheck rules` lists them".into(), |near| format!("did you mean `{near}`?"));
        Problem::in_call(
            Diagnostic::error("usage", format!("there is no rule `{name}`")).help(help),
        )
    })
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

fn to_json(rule: &Rule) -> serde_json::Value {
    json!({
        "name": rule.name,
        "calculus": rule.calculus,
        "tests": rule.whereabouts().tests,
        "premises": rule.premises,
        "conclusion": rule.conclusion,
        "meaning": rule.meaning,
        "source": rule.source,
    })
}
