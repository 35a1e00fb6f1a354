//! Errors that keep a check from being made.

use semcheck_diagnostics::{Diagnostic, Exceeded, Source};
use semcheck_events::Refusal;

/// Ordered by which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blame {
    /// The thing checked is at fault: exit status 1.
    Checked,
    /// A wrong call, an unreadable file or an invalid scenario: exit status 2.
    Call,
}

/// A diagnostic with the text that it points into.
#[derive(Clone, Debug)]
pub struct Problem {
    pub blame: Blame,
    pub diagnostic: Diagnostic,
    pub source: Option<Source>,
}

impl Problem {
    pub fn in_program(diagnostic: Diagnostic, source: &Source) -> Problem {
        Problem { blame: Blame::Checked, diagnostic, source: Some(source.clone()) }
    }

    pub fn in_call(diagnostic: Diagnostic) -> Problem {
        Problem { blame: Blame::Call, diagnostic, source: None }
    }

    /// Flags that make no sense together, or a value that makes no sense for its flag.
    pub fn usage(message: impl Into<String>) -> Problem {
        Problem::in_call(Diagnostic::error("usage", message))
    }

    pub fn render(&self, colour: bool) -> String {
        self.diagnostic.render(self.source.as_ref(), colour)
    }

    /// Its `code`, `message`, `path`, `line` and `column`; the last three are null if it has none.
    pub fn to_json(&self) -> serde_json::Value {
        let place = self.source.as_ref().zip(self.diagnostic.span());
        let (line, column) = place.map(|(source, span)| source.line_and_column(span.start)).unzip();
        let path = self
            .source
            .as_ref()
            .map(|it| &it.locate(self.diagnostic.span().unwrap_or_default()).0.name);
        let advice = self.diagnostic.notes.iter().chain(&self.diagnostic.helps);
        let message = advice.fold(self.diagnostic.message.clone(), |message, advice| {
            format!("{message}\n{advice}")
        });
        serde_json::json!({ "code": self.diagnostic.code, "message": message, "path": path, "line": line, "column": column })
    }
}

impl serde::Serialize for Problem {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(out)
    }
}

impl From<Refusal> for Problem {
    fn from(Refusal { diagnostic, source }: Refusal) -> Problem {
        Problem { blame: blame_for_input(&diagnostic), diagnostic, source }
    }
}

impl From<Exceeded> for Problem {
    fn from(over: Exceeded) -> Problem {
        Problem { blame: Blame::Checked, diagnostic: over.diagnostic(), source: None }
    }
}

/// An input that is merely too large is not a wrong call.
fn blame_for_input(diagnostic: &Diagnostic) -> Blame {
    if diagnostic.is_limit() { Blame::Checked } else { Blame::Call }
}
