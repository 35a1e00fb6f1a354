//! Results to standard output, and diagnostics and progress to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::OnceLock;

use anstream::{AutoStream, ColorChoice};
use prettytable::format::{FormatBuilder, LinePosition, LineSeparator};
use prettytable::{Cell, Row, Table};
use semcheck::requests::{Status, refusal};
use semcheck_diagnostics::{Diagnostic, Limits, Source, alarm, one_line, printable};
use semcheck_harness::{Problem, cell};
use semcheck_search::{Campaign, Watcher};

use crate::args::{Format, Global};
use crate::resources;
use crate::terminal::{self, ProgressBar};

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

    pub fn wants_latex(&self) -> bool {
        self.format == Format::Latex
    }

    /// Control characters are escaped. Each piece that is written must be whole characters.
    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        self.write_raw(|out| write(&mut Printable(out)));
    }

    /// A reader that has gone away is no error: the exit status still gives the verdict.
    fn write_raw(&self, write: impl FnOnce(&mut BufWriter<terminal::Output>) -> io::Result<()>) {
        let mut out = BufWriter::new(terminal::output());
        if let Err(error) = write(&mut out).and_then(|()| out.flush()) {
            drop(self.write_error.set(error));
        }
    }

    /// Whether output has failed, so that there is no use in making more.
    pub fn is_closed(&self) -> bool {
        self.write_error.get().is_some()
    }

    pub fn wants_csv(&self) -> bool {
        self.format == Format::Csv
    }

    /// For many lines, which are written through one buffer.
    pub fn lines<T>(&self, make: impl FnOnce(&mut dyn FnMut(&str)) -> T) -> T {
        let (mut out, mut written) = (Printable(BufWriter::new(io::stdout())), Ok(()));
        let made = make(&mut |line| {
            if written.is_ok() {
                written = writeln!(out, "{line}");
            }
        });
        self.write_raw(|_| written.and_then(|()| out.flush()));
        made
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

    /// Columns of numbers are aligned to the right. Long cells are shortened, as each pads its whole column.
    pub fn table(&self, titles: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) {
        let fitted = |row: Vec<String>| row.iter().map(|text| cell(one_line(text))).collect();
        let rows: Vec<Vec<String>> = rows.into_iter().map(fitted).collect();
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

    /// Says on how many cases the slow engine ran beside the others, unless none held.
    pub fn confirmed_by_literal(&self, report: &semcheck_search::Report) {
        if report.cases > report.inconclusive.saturating_add(report.disagreements) {
            self.line(match report.literal.unwrap_or(0) {
                0 => "`literal` confirmed no case: it takes only small ones, of HFC.".into(),
                some => format!(
                    "`literal`, which takes only small cases, confirmed {}.",
                    count(some, "case")
                ),
            });
        }
    }

    /// The last line of a check, in green or red.
    pub fn verdict(&self, holds: bool, text: impl Display) {
        match AutoStream::choice(&io::stdout()) {
            ColorChoice::Never => self.line(text),
            _ => self.write_raw(|out| {
                let colour = if holds { 32 } else { 31 };
                writeln!(out, "\x1b[1;{colour}m{}\x1b[0m", printable(&text.to_string()))
            }),
        }
    }

    /// A line on standard error.
    pub fn remark(&self, text: impl Display) {
        let _ = writeln!(terminal::errors(), "{}", printable(&text.to_string()));
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, source: Option<&Source>) {
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        let _ = writeln!(terminal::errors(), "{}\n", diagnostic.render(source, colour));
    }

    pub fn problem(&self, problem: &Problem) {
        self.diagnostic(&problem.diagnostic, problem.source.as_ref());
    }

    pub fn problems(&self, problems: &[Problem]) {
        problems.iter().for_each(|problem| self.problem(problem));
    }

    /// Ends a command that could not make its check.
    pub fn give_up(&self, problem: &Problem) -> Status {
        self.problem(problem);
        if self.wants_json() {
            self.json(&refusal(problem));
        }
        problem.into()
    }

    pub fn progress(&self, total: Option<u64>, unit: &str) -> ProgressBar {
        terminal::progress(total, unit)
    }

    /// Runs a search with a progress bar. Ctrl-C ends it, and it still gives what it has found.
    pub fn search<T>(&self, jobs: usize, search: impl FnOnce(Campaign) -> T) -> T {
        resources::catch_interrupts();
        search(Campaign::new(jobs, &Progress { console: self, bar: OnceLock::new() }, &self.limits))
    }

    /// For work that cannot count its steps.
    pub fn spinner(&self, doing: &str) -> ProgressBar {
        terminal::spinner(doing)
    }

    /// Shows a spinner while `work` runs, and then its warnings, whether it succeeds or not.
    pub fn running<T>(&self, work: impl FnOnce(&mut Vec<Problem>) -> T) -> T {
        let (working, mut warnings) = (self.spinner("running"), Vec::new());
        let outcome = work(&mut warnings);
        drop(working);
        self.problems(&warnings);
        outcome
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

struct Printable<W>(W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
            return self.0.write(bytes);
        }
        self.0.write_all(printable(&String::from_utf8_lossy(bytes)).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

struct Progress<'a> {
    console: &'a Console,
    bar: OnceLock<ProgressBar>,
}

impl Watcher for Progress<'_> {
    fn is_interrupted(&self) -> bool {
        alarm::is_interrupted()
    }

    fn begin(&self, total: Option<u64>, units: &str) {
        self.bar.get_or_init(|| self.console.progress(total, units)).tick();
    }

    fn step(&self) {
        self.bar.get().inspect(|bar| bar.inc(1));
    }
}

/// "12,000".
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// "1 case", "12,000 cases".
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}
