//! `semcheck rules`.

use semcheck_diagnostics::{Diagnostic, nearest};
use semcheck_harness::Problem;
use semcheck_spec::{Rule, rules};
use serde_json::json;

/// With no `names`, all of them.
pub fn choose(names: &[String]) -> Result<Vec<&'static Rule>, Problem> {
    if names.is_empty() {
        Ok(rules().iter().collect())
    } else {
        names.iter().map(|name| find(name)).collect()
    }
}

pub fn to_json(rules: &[&Rule]) -> serde_json::Value {
    json!({ "rules": Vec::from_iter(rules.iter().copied().map(entry)) })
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

fn entry(rule: &Rule) -> serde_json::Value {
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
