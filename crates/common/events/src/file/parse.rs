//! From text to the model.

use semcheck_diagnostics::{Diagnostic, Span, nearest};
use serde_json::error::Category;

use super::Format;
use super::model::File;
use super::text::{Tokens, prepare};
use crate::refusal::Flaw;

pub fn parse(text: &str, format: Format) -> Result<File, Flaw> {
    let format = match Tokens::new(text).next() {
        None => return Err(Flaw::new("no-events", "", "the scenario file is empty")),
        // No scenario in RON starts so.
        Some((_, "{")) => Format::Json,
        Some(_) => format,
    };
    let prepared = prepare(text, format);
    let parsed = match format {
        Format::Json => from_json(&prepared),
        Format::Ron => from_ron(&prepared),
    };
    parsed.map_err(|failure| failure.flaw(text))
}

/// What either parser says when it gives up.
struct Failure {
    message: String,
    /// The text is well formed, but does not fit the model.
    misshapen: bool,
    place: String,
    line: usize,
    /// From 1, in characters.
    column: usize,
}

fn from_json(text: &str) -> Result<File, Failure> {
    let failure = |error: serde_json::Error, place: String| {
        let message = error.to_string();
        let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
        Failure {
            message: message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).into(),
            misshapen: error.classify() == Category::Data,
            place,
            line: error.line(),
            column: line[..line.ceil_char_boundary(error.column())].chars().count(),
        }
    };
    let mut input = serde_json::Deserializer::from_str(text);
    let file = serde_path_to_error::deserialize(&mut input).map_err(|error| {
        let place = error.path().to_string();
        failure(error.into_inner(), place)
    })?;
    input.end().map_err(|error| failure(error, String::new()))?;
    Ok(file)
}

fn from_ron(text: &str) -> Result<File, Failure> {
    use ron::Error::*;
    let failure = |error: ron::error::SpannedError, place: String| Failure {
        message: error.code.to_string(),
        misshapen: matches!(
            error.code,
            InvalidValueForType { .. }
                | ExpectedDifferentLength { .. }
                | NoSuchEnumVariant { .. }
                | NoSuchStructField { .. }
                | MissingStructField { .. }
                | DuplicateStructField { .. }
        ),
        place,
        line: error.span.end.line,
        column: error.span.end.col,
    };
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let mut input = ron::Deserializer::from_str_with_options(text, &options)
        .map_err(|error| failure(error, String::new()))?;
    let file = serde_path_to_error::deserialize(&mut input).map_err(|error| {
        let place = error.path().to_string();
        failure(input.span_error(error.into_inner()), place)
    })?;
    input.end().map_err(|error| failure(input.span_error(error), String::new()))?;
    Ok(file)
}

/// What to say when a syntax error is at text that starts in one of these ways.
const HINTS: [(&[&str], &str); 4] = [
    (&["“", "”", "‘", "’", "'"], "text goes between straight double quotes: \""),
    (&["//", "/*", "#"], "JSON has no comments; a .ron file may have `//` comments"),
    (
        &["NaN", "Infinity", "infinity", "True", "False"],
        "write values as programs do, and in quotes: \"infinity\", \"nan\", \"True\"",
    ),
    (&["```"], "remove the Markdown fence"),
];

impl Failure {
    fn flaw(self, text: &str) -> Flaw {
        let offset = offset_of(text, self.line, self.column);
        let at_fault =
            |code| Diagnostic::error(code, &self.message).at(Span::new(offset, offset), "");
        if !self.misshapen {
            let hint = HINTS
                .iter()
                .find(|(starts, _)| starts.iter().any(|start| text[offset..].starts_with(start)));
            let mut diagnostic = at_fault("scenario-syntax");
            diagnostic.helps.extend(hint.map(|(_, hint)| hint.to_string()));
            return Flaw { place: String::new(), diagnostic };
        }
        let place = self.place.trim_end_matches(['?', '.']).to_string();
        let mut diagnostic = match self.complaint() {
            // The place would lead to the first of the two.
            complaint if complaint.contains("duplicate") => at_fault("duplicate-key"),
            _ if place.is_empty() => at_fault("scenario-shape"),
            _ => Diagnostic::error("scenario-shape", &self.message),
        };
        diagnostic.message = self.message.replacen("field ", "key ", 1);
        diagnostic.helps.extend(self.near_word().map(|near| format!("did you mean `{near}`?")));
        Flaw { place, diagnostic }
    }

    /// The start of the message, before anything that it quotes.
    fn complaint(&self) -> String {
        self.message.split(['`', '"']).next().unwrap_or_default().to_lowercase()
    }

    /// Both parsers name an unknown word first, and then those that they know.
    fn near_word(&self) -> Option<&str> {
        let unknown = ["unknown", "unexpected field", "unexpected variant"];
        let mut words = self.message.split('`').skip(1).step_by(2);
        let word = words
            .next()
            .filter(|_| unknown.iter().any(|start| self.complaint().starts_with(start)))?;
        nearest(word, words)
    }
}

fn offset_of(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let before =
        text[start..].chars().take_while(|&letter| letter != '\n').take(column.saturating_sub(1));
    start + before.map(char::len_utf8).sum::<usize>()
}
