//! Fails when the specification, the code, the tests and the book part.

use std::collections::{BTreeMap, BTreeSet};

use semcheck_book::catalogue::{first_arguments, scan};
use semcheck_book::{files, root};
use semcheck_spec::rules;

fn assert_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_rule_has_one_function_one_place_in_the_book_and_its_tests() {
    let (catalogue, mut faults) = (scan().unwrap(), Vec::new());
    for rule in rules() {
        let mentions = catalogue.get(&rule.name).cloned().unwrap_or_default();
        let mut demand = |holds: bool, what: &str| {
            faults.extend((!holds).then(|| format!("{} needs {what}", rule.name)))
        };
        demand(
            rules().iter().filter(|other| other.name == rule.name).count() == 1,
            "a name of its own",
        );
        demand(mentions.functions.len() == 1, "exactly one function");
        demand(mentions.pages.len() == 1, "exactly one place in the book");
        demand(!mentions.firing_tests.is_empty(), "a test in which it fires");
        for way in &rule.fails {
            let is_tested =
                mentions.failing_tests.iter().any(|test| test.code.contains(&format!("{way:?}")));
            demand(is_tested, &format!("a test in which {way}"));
        }
    }
    let unknown = catalogue.keys().filter(|name| semcheck_spec::rule(name).is_none());
    faults.extend(unknown.map(|name| format!("{name} is not in the specification")));
    assert_none(faults);
}

#[test]
fn the_index_of_rules_is_current() {
    let catalogue = scan().unwrap();
    let index: BTreeMap<_, _> = catalogue
        .iter()
        .filter_map(|(name, mentions)| Some((name, mentions.whereabouts()?)))
        .collect();
    let layout = ron::ser::PrettyConfig::new().depth_limit(1).new_line("\n");
    let text = format!(
        "// Written by `BLESS=1 cargo test -p semcheck-book`.\n{}\n",
        ron::ser::to_string_pretty(&index, layout).unwrap()
    );
    let path = root().join("spec/index.ron");
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == text,
        "run `BLESS=1 cargo test -p semcheck-book`"
    );
}

#[test]
fn the_book_lists_exactly_the_error_codes_that_the_source_has() {
    let page = std::fs::read_to_string(root().join("book/src/error-codes.md")).unwrap();
    let listed: BTreeSet<&str> =
        page.lines().filter_map(|row| Some(row.strip_prefix("| `")?.split_once('`')?.0)).collect();
    let source: String = files("crates", "rs")
        .unwrap()
        .into_iter()
        .filter(|file| file.path.contains("/src/"))
        .map(|file| file.text)
        .collect();
    let used = ["Diagnostic::error(", "Diagnostic::warning(", "Flaw::new("]
        .into_iter()
        .flat_map(|call| first_arguments(&source, call));
    let unlisted = used
        .filter(|code| !listed.contains(code.as_str()))
        .map(|code| format!("`{code}` is not in the book"));
    let unused = listed
        .iter()
        .filter(|code| !source.contains(&format!("{code:?}")))
        .map(|code| format!("`{code}` is not in the source"));
    assert_none(Vec::from_iter(BTreeSet::from_iter(unlisted.chain(unused))));
}
