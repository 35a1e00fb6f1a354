//! Why a scenario cannot be used.

use semcheck_diagnostics::{Diagnostic, Exceeded, Source};

use crate::file::locate;

/// A diagnostic, with the text of the scenario if it points into that.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub diagnostic: Diagnostic,
    pub source: Option<Source>,
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Refusal {
        Refusal { diagnostic, source: None }
    }
}

/// A fault at a place in a file, such as `events[3].sees[0]`. The empty place is the whole file.
#[derive(Debug)]
pub(crate) struct Flaw {
    pub place: String,
    pub diagnostic: Diagnostic,
}

impl Flaw {
    pub fn new(code: &'static str, place: impl Into<String>, message: impl Into<String>) -> Flaw {
        Flaw { place: place.into(), diagnostic: Diagnostic::error(code, message) }
    }

    /// The same fault, seen from further out: `outer` is the place of what held the old place.
    pub fn within(mut self, outer: impl std::fmt::Display) -> Flaw {
        let dot = if self.place.is_empty() || self.place.starts_with('[') { "" } else { "." };
        self.place = format!("{outer}{dot}{}", self.place);
        self
    }

    pub fn help(self, help: impl Into<String>) -> Flaw {
        Flaw { diagnostic: self.diagnostic.help(help), ..self }
    }

    pub fn refusal(self, source: Option<Source>) -> Refusal {
        let Flaw { place, mut diagnostic } = self;
        if !place.is_empty() {
            diagnostic.message = format!("{place}: {}", diagnostic.message);
            if let Some(source) = source.as_ref().filter(|_| diagnostic.places.is_empty()) {
                diagnostic = diagnostic.at(locate(&source.text, &place), "");
            }
        }
        Refusal { diagnostic, source }
    }
}

impl From<Exceeded> for Flaw {
    fn from(over: Exceeded) -> Flaw {
        Flaw { place: String::new(), diagnostic: over.diagnostic() }
    }
}
