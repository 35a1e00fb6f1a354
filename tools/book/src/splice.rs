//! Expands the `rule`, `draw`, `picture`, `library` and `workbench` directives of a page.

use std::path::PathBuf;
use std::process::Command;

use semcheck_spec::Rule;
use semcheck_spec::notation::{Piece, clauses, pieces};

use crate::catalogue::{Catalogue, Excerpt, directive};
use crate::library::reference;
use crate::{playground, root};

pub struct Splicer {
    pub catalogue: Catalogue,
    /// The binary that makes the examples and pictures.
    pub semcheck: PathBuf,
}

impl Splicer {
    pub fn page(&self, text: &str) -> Result<String, String> {
        let mut in_code = false;
        let line = |line: &str| {
            in_code ^= line.starts_with("```");
            if let Some(path) = directive(line, "library").filter(|_| !in_code) {
                let text = read(path)?;
                return Ok(reference(&text, path.rsplit('.').next().unwrap_or_default()));
            }
            if let Some(path) = directive(line, "picture").filter(|_| !in_code) {
                return Ok(figure(&read(&format!("book/src/{path}"))?, ""));
            }
            if line == "{{#workbench}}" && !in_code {
                return Ok(playground::workbench().into());
            }
            match (directive(line, "rule"), directive(line, "draw")) {
                (Some(name), _) if !in_code => {
                    self.rule(semcheck_spec::rule(name).ok_or(format!("there is no rule {name}"))?)
                }
                (_, Some(args)) if !in_code => self.example(&format!("draw {args}")),
                _ => Ok(line.to_string()),
            }
        };
        Ok(text.lines().map(line).collect::<Result<Vec<_>, _>>()?.join("\n")
            + &playground::marker())
    }

    fn rule(&self, rule: &Rule) -> Result<String, String> {
        let mentions =
            self.catalogue.get(&rule.name).ok_or(format!("{} is not in the source", rule.name))?;
        let span = |clause| format!("<span>{}</span>", typeset(clause));
        let premises: String = rule.premises.iter().flat_map(|it| clauses(it)).map(span).collect();
        let conclusions: String = clauses(&rule.conclusion).map(span).collect();
        Ok([
            format!("### {}", rule.name),
            format!(r#"<div class="rule"><div class="inference"><div class="premises">{premises}</div><div class="conclusion">{conclusions}</div></div></div>"#),
            prose(&rule.meaning),
            format!(r#"<p class="rule-source">Source: {}.</p>"#, in_html(rule.source.trim_end_matches('.'))),
            self.example(&rule.example)?,
            folded("The function", mentions.functions.iter()),
            folded("Its tests", mentions.tests()),
        ]
        .join("\n\n"))
    }

    /// The command with what it prints, or the picture that it draws.
    fn example(&self, command: &str) -> Result<String, String> {
        let args = shlex::split(command).ok_or(format!("unbalanced quotes in `{command}`"))?;
        let output = Command::new(&self.semcheck).args(&args).current_dir(root()).output();
        let output =
            output.map_err(|error| format!("cannot run {}: {error}", self.semcheck.display()))?;
        let [printed, errors] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        if printed.is_empty() {
            return Err(format!("`semcheck {command}` printed nothing:\n{errors}"));
        }
        Ok(match printed.find("<svg").filter(|_| args[0] == "draw") {
            Some(start) => figure(
                &printed[start..],
                &format!(
                    "<figcaption><code>semcheck {}</code></figcaption>",
                    in_whole_words(command)
                ),
            ),
            None => format!("```console\n$ semcheck {command}\n{errors}{printed}```"),
        })
    }
}

fn folded<'a>(title: &str, excerpts: impl Iterator<Item = &'a Excerpt>) -> String {
    let (mut code, mut file) = (String::new(), "");
    for excerpt in excerpts {
        if excerpt.file != file {
            file = &excerpt.file;
            code += &format!("// {file}\n");
        }
        code += &format!("{}\n\n", excerpt.code);
    }
    format!(
        "<details><summary>{title}</summary>\n\n```rust\n{}\n```\n\n</details>\n",
        code.trim_end()
    )
}

/// Markdown, in which only what is outside backticks is typeset.
fn prose(text: &str) -> String {
    by_backticks(text, |words| typeset(words).replace('*', "\\*"), |code| format!("`{code}`"))
}

/// The same inside HTML, where Markdown is not read.
fn in_html(text: &str) -> String {
    by_backticks(text, typeset, |code| format!("<code>{}</code>", escape(code)))
}

fn by_backticks(text: &str, outside: fn(&str) -> String, inside: fn(&str) -> String) -> String {
    text.split('`').zip([outside, inside].iter().cycle()).map(|(part, show)| show(part)).collect()
}

/// A browser would break a line at a hyphen.
fn in_whole_words(command: &str) -> String {
    let word = |word: &str| match word.contains('-') {
        true => format!(r#"<span class="whole">{}</span>"#, escape(word)),
        false => escape(word),
    };
    Vec::from_iter(command.split(' ').map(word)).join(" ")
}

fn typeset(text: &str) -> String {
    let piece = |piece| match piece {
        Piece::Plain(text) => escape(text),
        Piece::Subscript(script) => format!("<sub>{}</sub>", typeset(script)),
        Piece::Superscript(script) => format!("<sup>{}</sup>", typeset(&script.replace('-', "−"))),
    };
    pieces(text).into_iter().map(piece).collect()
}

/// It fits the page, unless the reader asks for its full size.
fn figure(svg: &str, caption: &str) -> String {
    // A blank line would end the block of HTML.
    let svg = Vec::from_iter(svg.lines().filter(|line| !line.trim().is_empty())).join("\n");
    let enlarge = r#"<label class="enlarge"><input type="checkbox"> Full size</label>"#;
    format!(r#"<figure class="picture"><div class="frame">{svg}</div>{enlarge}{caption}</figure>"#)
}

/// A file, by its path from the top of the repository.
fn read(path: &str) -> Result<String, String> {
    std::fs::read_to_string(root().join(path))
        .map_err(|error| format!("cannot read {path}: {error}"))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
