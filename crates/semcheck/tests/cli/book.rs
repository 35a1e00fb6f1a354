//! Runs every command and program that the README and the book show. `BLESS=1` rewrites the outputs.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use semcheck_diagnostics::{Limit, Limits};
use tempfile::TempDir;

use crate::{root, semcheck, shell};

/// All of them, or those that `PAGES=a.md,b.md` names.
fn pages() -> Vec<PathBuf> {
    let chapters =
        std::fs::read_dir(root().join("book/src")).unwrap().map(|entry| entry.unwrap().path());
    let is_chosen = |path: &PathBuf| match std::env::var("PAGES") {
        Ok(names) => names.split(',').any(|name| path.ends_with(name)),
        Err(_) => path.extension().is_some_and(|it| it == "md"),
    };
    chapters.chain([root().join("README.md")]).filter(is_chosen).collect()
}

/// A page's commands may write files, so they run in a folder that only links to the repository's.
fn scratch() -> TempDir {
    let folder = TempDir::new().unwrap();
    for name in ["corpus", "tools", "book"] {
        assert_eq!(
            std::process::Command::new("ln")
                .arg("-s")
                .arg(root().join(name))
                .arg(folder.path())
                .status()
                .unwrap()
                .code(),
            Some(0)
        );
    }
    folder
}

/// The block with the outputs that its commands really give, where they do not match.
fn replay(block: &str, folder: &Path) -> String {
    let mut replayed = String::new();
    for exchange in format!("\n{block}").split("\n$ ").skip(1) {
        let exchange = format!("{}\n", exchange.trim_end_matches('\n'));
        let command_end = exchange
            .match_indices('\n')
            .map(|(at, _)| at)
            .find(|&at| !exchange[..at].ends_with('\\'))
            .unwrap();
        let (command, shown) = exchange.split_at(command_end + 1);
        let printed = shell(folder, command).1;
        let printed = if printed.is_empty() {
            printed
        } else {
            format!("{}\n", printed.trim_end_matches('\n'))
        };
        let matches = snapbox::Assert::new()
            .normalize_paths(false)
            .try_eq(None, printed.clone().into(), shown.into())
            .is_ok();
        replayed += &format!("$ {command}{}", if matches { shown } else { &printed });
    }
    replayed
}

fn is_accepted(language: &str, program: &str) -> bool {
    ["hm", "safe"].iter().any(|system| {
        semcheck(&["types", "--language", language, "--system", system, "-e", program]).status == 0
    })
}

fn check(page: &Path) -> Vec<String> {
    let (text, folder, mut faults) =
        (std::fs::read_to_string(page).unwrap(), scratch(), Vec::new());
    let mut parts: Vec<String> = text.split("\n```").map(String::from).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap_or((block, ""));
        match info.split_once(',').unwrap_or((info, "")) {
            ("console", _) => {
                let replayed = replay(body, folder.path());
                if replayed.trim_end() != body.replace("\n\n$ ", "\n$ ").trim_end() {
                    faults.extend(
                        std::env::var_os("BLESS")
                            .is_none()
                            .then(|| format!("shows\n{body}\nbut gives\n{replayed}")),
                    );
                    *block = format!("console\n{}", replayed.trim_end());
                }
            }
            (language @ ("hfc" | "xc" | "fc" | "proto"), mark) if !body.contains("{{#include") => {
                let is_as_marked = is_accepted(language, body) != (mark == "refused");
                faults.extend(
                    (!is_as_marked)
                        .then(|| format!("is wrong about whether this is accepted:\n{body}")),
                );
            }
            _ => {}
        }
    }
    if std::env::var_os("BLESS").is_some() && parts.join("\n```") != text {
        std::fs::write(page, parts.join("\n```")).unwrap();
    }
    faults.iter().map(|fault| format!("{} {fault}", page.display())).collect()
}

#[test]
fn what_the_pages_show_is_true() {
    let faults: Vec<String> = pages().par_iter().flat_map_iter(|page| check(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn the_example_of_each_rule_shows_it() {
    let fault = |rule: &semcheck_spec::Rule| {
        let (_, output) = shell(root(), &format!("semcheck {}", rule.example));
        let names_it = output
            .split(|c: char| c.is_whitespace() || "[],".contains(c))
            .any(|word| word == rule.name);
        (!names_it && !output.starts_with("<svg"))
            .then(|| format!("{}: semcheck {}\n{output}", rule.name, rule.example))
    };
    let faults: Vec<String> = semcheck_spec::rules().par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_book_states_the_default_limits() {
    let page = std::fs::read_to_string(root().join("book/src/limits.md")).unwrap().replace(',', "");
    for limit in Limit::ALL {
        let row = format!(
            "| `--{}` | {} | `{}` |",
            limit.flag(),
            Limits::default().get(limit),
            limit.code()
        );
        assert!(page.contains(&row), "{row}");
    }
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let scenario = "--on line:4 --rounds 4 --sensor 'sns-source=uid() = 0'";
    let command = format!(
        "semcheck draw corpus/blocks/gradient.hfc {scenario} --title 'The distance to device 0'"
    );
    let (drawn, path) = (shell(root(), &command).1, root().join("book/src/pictures/readme.svg"));
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(&path, &drawn).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == drawn, "run the tests with BLESS=1");
}

/// The bodies of a page's code blocks of one kind.
pub fn blocks(page: &str, kind: &str) -> Vec<String> {
    let text = std::fs::read_to_string(root().join("book/src").join(page)).unwrap();
    let bodies = text
        .split("\n```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(&format!("{kind}\n")));
    bodies.filter(|body| !body.contains("{{#include")).map(String::from).collect()
}

#[test]
fn the_scenarios_in_the_manual_run() {
    let values_on = |extension: &str, text: &str| {
        let name = format!("scenario.{extension}");
        let folder = crate::folder_with(&[(&name, text)]);
        crate::semcheck_in(
            folder.path(),
            &["run", "-e", "sum-hood(nbr-range())", "--on", &name, "--format", "json"],
        )
        .json()["values"]
            .to_string()
    };
    let values = ["json", "ron"].into_iter().flat_map(|kind| {
        blocks("scenarios.md", kind).into_iter().map(move |text| values_on(kind, &text))
    });
    assert_eq!(Vec::from_iter(values), [r#"["0","3/2"]"#, r#"["0","3/2","1"]"#, r#"["0","3/2"]"#]);
}
