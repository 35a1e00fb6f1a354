//! Results to standard output, and diagnostics and progress to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::OnceLock;

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressStyle};
use prettytable::format::{FormatBuilder, LinePosition, LineSeparator};
use prettytable::{Cell, Row, Table};
use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_harness::{Blame, Problem};

use crate::args::{Format, Global};

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Holds = 0,
    Fails = 1,
    WrongCall = 2,
}

impl Status {
    pub fn holds_if(holds: bool) -> Status {
        if holds { Status::Holds } else { Status::Fails }
    }
}

impl From<&Problem> for Status {
    fn from(problem: &Problem) -> Status {
        match problem.blame {
            Blame::Subject => Status::Fails,
            Blame::Call => Status::WrongCall,
        }
    }
}

pub struct Console {
    pub limits: Limits,
    format: Format,
    write_error: OnceLock<io::Error>,
}

impl Console {
    pub fn new(global: &Global) -> Console {
        match global.color {
            clap::ColorChoice::Always => ColorChoice::Always.write_global(),
            clap::ColorChoice::Never => ColorChoice::Never.write_global(),
            clap::ColorChoice::Auto => {}
        }
        Console { limits: global.limits.0, format: global.format, write_error: OnceLock::new() }
    }

    pub fn wants_json(&self) -> bool {
        self.format == Format::Json
    }

    /// A reader that has gone away is no error: the exit status still gives the verdict.
    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut out = BufWriter::new(io::stdout().lock());
        if let Err(error) = write(&mut out).and_then(|()| out.flush()) {
            drop(self.write_error.set(error));
        }
    }

    /// Whether output has failed, so that there is no use in making more.
    pub fn is_closed(&self) -> bool {
        self.write_error.get().is_some()
    }

    pub fn line(&self, text: impl Display) {
        self.write(|out| writeln!(out, "{text}"));
    }

    pub fn json(&self, value: &impl serde::Serialize) {
        self.write(|out| {
            serde_json::to_writer(&mut *out, value)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        });
    }

    /// Columns of numbers are aligned to the right.
    pub fn table(&self, titles: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) {
        let rows: Vec<Vec<String>> = rows.into_iter().collect();
        let is_number = |text: &String| {
            text.ends_with("infinity")
                || text == "nan"
                || text.chars().all(|c| "0123456789-/.,%…".contains(c))
        };
        let to_the_right: Vec<bool> = (0..titles.len())
            .map(|column| rows.iter().all(|row| row.get(column).is_none_or(is_number)))
            .collect();
        let row = |texts: &mut dyn Iterator<Item = &str>| {
            Row::new(
                texts
                    .zip(&to_the_right)
                    .map(|(text, &right)| Cell::new(text).style_spec(if right { "r" } else { "l" }))
                    .collect(),
            )
        };
        let mut table = Table::init(
            rows.iter().map(|texts| row(&mut texts.iter().map(String::as_str))).collect(),
        );
        table.set_titles(row(&mut titles.iter().map(AsRef::as_ref)));
        let rule = LineSeparator::new('─', ' ', ' ', ' ');
        table.set_format(
            FormatBuilder::new()
                .column_separator(' ')
                .padding(0, 1)
                .separator(LinePosition::Title, rule)
                .build(),
        );
        self.write(|out| {
            table.to_string().lines().try_for_each(|line| writeln!(out, "{}", line.trim_end()))
        });
    }

    /// The last line of a check, in green or red.
    pub fn verdict(&self, holds: bool, text: impl Display) {
        match AutoStream::choice(&io::stdout()) {
            ColorChoice::Never => self.line(text),
            _ => self.line(format_args!("\x1b[1;{}m{text}\x1b[0m", if holds { 32 } else { 31 })),
        }
    }

    /// A line on standard error.
    pub fn remark(&self, text: impl Display) {
        let _ = writeln!(anstream::stderr(), "{text}");
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, source: Option<&Source>) {
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        self.remark(format_args!("{}\n", diagnostic.render(source, colour)));
    }

    pub fn problem(&self, problem: &Problem) {
        self.diagnostic(&problem.diagnostic, problem.source.as_ref());
    }

    /// Ends a command that could not make its check.
    pub fn give_up(&self, problem: &Problem) -> Status {
        self.problem(problem);
        if self.wants_json() {
            self.json(&serde_json::json!({ "error": problem.to_json() }));
        }
        problem.into()
    }

    /// Drawn only when standard error is a terminal, and wiped when it is dropped.
    pub fn progress(&self, total: Option<u64>, unit: &str) -> ProgressBar {
        let template = match total {
            Some(_) => {
                format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit}, {{elapsed}} {{msg}}")
            }
            None => format!("{{spinner}} {{human_pos}} {unit}, {{elapsed}} {{msg}}"),
        };
        let bar = total
            .map_or_else(ProgressBar::no_length, ProgressBar::new)
            .with_finish(indicatif::ProgressFinish::AndClear);
        bar.with_style(
            ProgressStyle::with_template(&template)
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        )
    }

    /// For work that cannot count its steps.
    pub fn spinner(&self, doing: &str) -> ProgressBar {
        let style = ProgressStyle::with_template("{spinner} {msg}, {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::no_length().with_style(style).with_message(doing.to_string());
        if !bar.is_hidden() {
            bar.enable_steady_tick(std::time::Duration::from_millis(200));
        }
        bar.with_finish(indicatif::ProgressFinish::AndClear)
    }

    pub fn finish(&self, status: Status) -> Status {
        let error =
            self.write_error.get().filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        let Some(error) = error else { return status };
        self.diagnostic(
            &Diagnostic::error("unwritable", format!("cannot write the output: {error}")),
            None,
        );
        Status::WrongCall
    }
}

/// "1 case", "12,000 cases".
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(number), if number == 1 { "" } else { "s" })
}
