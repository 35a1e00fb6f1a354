//! Expands the `rule` and `draw` directives of a page.

use std::path::PathBuf;
use std::process::Command;

use semcheck_spec::Rule;
use semcheck_spec::notation::{Piece, pieces};

use crate::catalogue::{Catalogue, Excerpt, directive};
use crate::root;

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
            match (directive(line, "rule"), directive(line, "draw")) {
                (Some(name), _) if !in_code => {
                    self.rule(semcheck_spec::rule(name).ok_or(format!("there is no rule {name}"))?)
                }
                (_, Some(args)) if !in_code => self.example(&format!("draw {args}")),
                _ => Ok(line.to_string()),
            }
        };
        Ok(text.lines().map(line).collect::<Result<Vec<_>, _>>()?.join("\n"))
    }

    fn rule(&self, rule: &Rule) -> Result<String, String> {
        let mentions =
            self.catalogue.get(&rule.name).ok_or(format!("{} is not in the source", rule.name))?;
        let premises: String = rule
            .premises
            .iter()
            .map(|premise| format!("<span>{}</span>", typeset(premise)))
            .collect();
        let conclusions: String = rule
            .conclusion
            .split("     ")
            .map(|part| format!("<span>{}</span>", typeset(part)))
            .collect();
        Ok([
            format!("### {}", rule.name),
            format!(r#"<div class="rule"><div class="inference"><div class="premises">{premises}</div><div class="conclusion">{conclusions}</div></div></div>"#),
            prose(&rule.meaning),
            format!(r#"<p class="rule-source">Source: {}.</p>"#, typeset(rule.source.trim_end_matches('.'))),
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
            // A blank line would end the block of HTML.
            Some(start) => format!(
                "<figure class=\"picture\">\n{}\n<figcaption><code>semcheck {}</code></figcaption>\n</figure>",
                Vec::from_iter(printed[start..].lines().filter(|line| !line.trim().is_empty()))
                    .join("\n"),
                escape(command),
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
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 0 { typeset(part).replace('*', "\\*") } else { format!("`{part}`") }
    };
    text.split('`').enumerate().map(part).collect()
}

fn typeset(text: &str) -> String {
    let piece = |piece| match piece {
        Piece::Plain(text) => escape(text),
        Piece::Subscript(script) => format!("<sub>{}</sub>", typeset(script)),
        Piece::Superscript(script) => format!("<sup>{}</sup>", typeset(script)),
    };
    pieces(text).into_iter().map(piece).collect()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
