//! Errors and warnings, and how they look in a terminal.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, DerefMut};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Limit, Source, Span, printable};

/// An excerpt longer than this is marked at its start alone.
const MOST_MARKED_BYTES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// What other code may need to know of an error. Its code is for people and scripts alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No verdict on the input.
    OverLimit(Limit),
    /// The program or the scenario is outside the fragment that an engine takes.
    Unsupported,
    MissingReading,
    BadReading,
    /// An operation has no result, as the head of an empty list has none.
    Undefined,
    /// The file holds defs alone, so there is nothing to run.
    NoMain,
    IllTyped,
    Misaligned,
    /// Two engines differ only by conventions on which their sources differ.
    ConventionsDiffer,
    /// Two engines differ only because one rounds.
    FloatsDiffer,
}

impl Cause {
    fn code(self) -> &'static str {
        match self {
            Cause::OverLimit(limit) => limit.code(),
            Cause::Unsupported => "unsupported",
            Cause::MissingReading => "missing-reading",
            Cause::BadReading => "bad-reading",
            Cause::Undefined => "undefined",
            Cause::NoMain => "no-main",
            Cause::IllTyped => "ill-typed-operation",
            Cause::Misaligned => "misaligned",
            Cause::ConventionsDiffer => "conventions-differ",
            Cause::FloatsDiffer => "floats-differ",
        }
    }
}

/// A message for the user. Boxed, so that a `Result` stays small in recursive code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Content>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub severity: Severity,
    /// Stable: scripts and corpus files match it.
    pub code: &'static str,
    pub cause: Option<Cause>,
    pub message: String,
    /// Labelled places, the main one first.
    pub places: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

impl Diagnostic {
    fn new(severity: Severity, code: &'static str, message: String) -> Diagnostic {
        let (places, notes, helps) = Default::default();
        Diagnostic(Box::new(Content { severity, code, cause: None, message, places, notes, helps }))
    }

    pub fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, message.into())
    }

    pub fn because(cause: Cause, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(cause.code(), message).with_cause(cause)
    }

    pub fn with_cause(mut self, cause: Cause) -> Diagnostic {
        (self.code, self.cause) = (cause.code(), Some(cause));
        self
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, message.into())
    }

    /// Points at source text where nothing is wrong with it.
    pub fn remark(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Note, "", message.into())
    }

    /// Adds a place. The first one gets the caret.
    pub fn at(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.places.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.helps.push(help.into());
        self
    }

    /// Whether it says that a limit was passed, which is no verdict on the input.
    pub fn is_limit(&self) -> bool {
        matches!(self.cause, Some(Cause::OverLimit(_)))
    }

    pub fn span(&self) -> Option<Span> {
        self.places.first().map(|(span, _)| *span)
    }

    /// The message with an excerpt of `source`, in the style of rustc.
    pub fn render(&self, source: Option<&Source>, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = level.primary_title(&self.message);
        let mut group =
            Group::with_title(if self.code.is_empty() { title } else { title.id(self.code) });
        match source {
            Some(source) if self.places.is_empty() || source.text.is_empty() => {
                group = group.element(Origin::path(&source.name));
            }
            Some(source) => group = group.elements(self.excerpts(source)),
            None => {}
        }
        let chain = source.zip(self.span()).map(|(source, span)| source.import_chain(span));
        let group = group
            .elements(chain.into_iter().flatten().map(|link| Level::NOTE.message(link)))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.helps.iter().map(|help| Level::HELP.message(help)));
        let report = [group];
        let plain = Renderer::plain().render(&report);
        match printable(&plain) {
            // Our colours could not be told from the user's own control characters.
            Cow::Owned(escaped) => escaped,
            _ if colour => Renderer::styled().render(&report),
            _ => plain,
        }
    }

    /// One for each file that has a place in it.
    fn excerpts<'a>(
        &'a self,
        program: &'a Source,
    ) -> impl Iterator<Item = Snippet<'a, Annotation<'a>>> {
        let mut files: Vec<(&Source, Vec<Annotation>)> = Vec::new();
        for (index, (span, label)) in self.places.iter().enumerate() {
            let (source, span) = program.locate(*span);
            let start = source.text.floor_char_boundary(span.start as usize);
            let end = source.text.floor_char_boundary(span.end as usize).max(start);
            let end = if end - start > MOST_MARKED_BYTES { start } else { end };
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = kind.span(start..end).label((!label.is_empty()).then_some(label));
            match files.iter_mut().find(|(file, _)| std::ptr::eq(*file, source)) {
                Some((_, marks)) => marks.push(mark),
                None => files.push((source, vec![mark])),
            }
        }
        files
            .into_iter()
            .map(|(file, marks)| Snippet::source(&file.text).path(&file.name).annotations(marks))
    }
}

impl Deref for Diagnostic {
    type Target = Content;

    fn deref(&self) -> &Content {
        &self.0
    }
}

impl DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Content {
        &mut self.0
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(None, false))
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let tolerance = (name.len() / 3).min(4);
    candidates
        .into_iter()
        .filter(|candidate| name.len() < 100 && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}
