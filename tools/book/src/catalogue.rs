//! Reads the source for what it says about rules. It relies on the layout that rustfmt gives.

use std::collections::BTreeMap;
use std::io;

use semcheck_spec::Whereabouts;

use crate::{File, files};

/// A function, with its comments and attributes.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: String,
    pub name: String,
    pub code: String,
}

#[derive(Clone, Debug, Default)]
pub struct Mentions {
    /// Those whose doc comment starts with `[NAME]`.
    pub functions: Vec<Excerpt>,
    /// Those that call `claim("NAME")`.
    pub firing_tests: Vec<Excerpt>,
    /// Those that call `claim_failure("NAME", way)`.
    pub failing_tests: Vec<Excerpt>,
    /// Those with a line `{{#rule NAME}}`.
    pub pages: Vec<String>,
}

impl Mentions {
    pub fn tests(&self) -> impl Iterator<Item = &Excerpt> {
        self.firing_tests.iter().chain(&self.failing_tests)
    }

    pub fn whereabouts(&self) -> Option<Whereabouts> {
        let mut test_files: Vec<String> = self.tests().map(|test| test.file.clone()).collect();
        test_files.sort();
        test_files.dedup();
        let Excerpt { file, name, .. } = self.functions.first()?.clone();
        Some(Whereabouts {
            function: name,
            file,
            tests: self.tests().count(),
            test_files,
            page: self.pages.first()?.clone(),
        })
    }
}

/// By the name of the rule, whether or not the specification has it.
pub type Catalogue = BTreeMap<String, Mentions>;

pub fn scan() -> io::Result<Catalogue> {
    let mut catalogue = Catalogue::new();
    for file in files("crates", "rs")? {
        for function in functions(&file) {
            let marked = function.code.strip_prefix("/// [").and_then(|rest| rest.split_once(']'));
            if let Some((rule, _)) = marked.filter(|(rule, _)| is_rule_name(rule)) {
                catalogue.entry(rule.into()).or_default().functions.push(function);
            }
        }
    }
    for test in files("tests/rules", "rs")?.iter().flat_map(functions) {
        for rule in first_arguments(&test.code, "claim(") {
            catalogue.entry(rule).or_default().firing_tests.push(test.clone());
        }
        for rule in first_arguments(&test.code, "claim_failure(") {
            catalogue.entry(rule).or_default().failing_tests.push(test.clone());
        }
    }
    for page in files("book/src", "md")? {
        for rule in page.text.lines().filter_map(|line| directive(line, "rule")) {
            catalogue.entry(rule.into()).or_default().pages.push(page.path.clone());
        }
    }
    Ok(catalogue)
}

/// The arguments, if `line` is `{{#name arguments}}`.
pub fn directive<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    line.trim_end().strip_prefix("{{#")?.strip_prefix(name)?.strip_prefix(' ')?.strip_suffix("}}")
}

fn is_rule_name(name: &str) -> bool {
    name.contains('-')
        && name.starts_with(|c: char| c.is_ascii_uppercase())
        && !name.contains([' ', '`'])
}

/// The string literals that are the first arguments of calls that begin with `call`.
pub fn first_arguments(code: &str, call: &str) -> Vec<String> {
    let literal =
        |rest: &str| Some(rest.trim_start().strip_prefix('"')?.split_once('"')?.0.to_string());
    let mut found: Vec<String> = code.split(call).skip(1).filter_map(literal).collect();
    found.dedup();
    found
}

fn functions(file: &File) -> Vec<Excerpt> {
    let lines: Vec<&str> = file.text.lines().collect();
    let function = |(at, line): (usize, &&str)| {
        let (qualifiers, rest) = line.trim_start().split_once("fn ")?;
        if !qualifiers.split_whitespace().all(|word| word.starts_with("pub") || word == "const") {
            return None;
        }
        let indent = &line[..line.len() - line.trim_start().len()];
        let is_boundary = |line: &&str| {
            line.is_empty() || !line.starts_with(indent) || line.strip_prefix(indent) == Some("}")
        };
        let start = lines[..at].iter().rposition(is_boundary).map_or(0, |boundary| boundary + 1);
        let end =
            at + lines[at..].iter().position(|line| line.strip_prefix(indent) == Some("}"))?;
        let code: Vec<&str> = lines[start..=end]
            .iter()
            .map(|line| line.strip_prefix(indent).unwrap_or(line))
            .collect();
        Some(Excerpt {
            file: file.path.clone(),
            name: rest.split(['(', '<']).next()?.into(),
            code: code.join("\n"),
        })
    };
    lines.iter().enumerate().filter_map(function).collect()
}
