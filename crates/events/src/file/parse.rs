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

impl Failure {
    fn flaw(self, text: &str) -> Flaw {
        let place = self.place.trim_end_matches(['?', '.']);
        let message = self.message.replace("field", "key");
        if !self.misshapen {
            let offset = offset_of(text, self.line, self.column);
            let mut diagnostic =
                Diagnostic::error("scenario-syntax", message).at(Span::new(offset, offset), "");
            if text[offset..].starts_with(['“', '”', '‘', '’', '\'']) {
                diagnostic = diagnostic.help("text goes between straight double quotes: \"");
            }
            return Flaw { place: String::new(), diagnostic };
        }
        let lowercase = message.to_lowercase();
        let repeated = lowercase.contains("duplicate key");
        let mut flaw =
            Flaw::new(if repeated { "duplicate-key" } else { "scenario-shape" }, place, &message);
        if repeated || place.is_empty() {
            let offset = offset_of(text, self.line, self.column);
            flaw.diagnostic = flaw.diagnostic.at(Span::new(offset, offset), "");
        }
        // Both parsers name the unknown word first, and then those that they know.
        let mut words = message.split('`').skip(1).step_by(2);
        match words.next().and_then(|unknown| nearest(unknown, words)) {
            Some(near)
                if lowercase.starts_with("un") && !lowercase.contains("missing") && !repeated =>
            {
                flaw.help(format!("did you mean `{near}`?"))
            }
            _ => flaw,
        }
    }
}

fn offset_of(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let before =
        text[start..].chars().take_while(|&letter| letter != '\n').take(column.saturating_sub(1));
    start + before.map(char::len_utf8).sum::<usize>()
}
