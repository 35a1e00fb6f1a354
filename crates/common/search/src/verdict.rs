//! What one case shows.

use semcheck_diagnostics::{Cause, Diagnostic};

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// At this many events. The same undefined operation in every engine is agreement.
    Holds {
        events: usize,
        /// Whether the engine `literal`, which takes only small cases, ran to the end and agreed.
        literal: bool,
    },
    /// Over a limit, outside a fragment, or with a premise that is not met, as the diagnostic says.
    Inconclusive(Diagnostic),
    Fails(Failure),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub property: &'static str,
    /// How it fails, in a few words that name nothing particular to the case.
    pub kind: String,
    /// The first event at which it does, in the order of evaluation.
    pub event: usize,
    /// Points into the program.
    pub diagnostic: Diagnostic,
}

impl Verdict {
    /// For a claim that is not about events.
    pub const HOLDS: Verdict = Verdict::holds(0);

    pub const fn holds(events: usize) -> Verdict {
        Verdict::Holds { events, literal: false }
    }

    pub fn undecided(why: impl Into<String>) -> Verdict {
        Verdict::Inconclusive(Diagnostic::because(Cause::Unsupported, why))
    }

    /// For a test that leaves it to its caller to name the property.
    pub fn fails(kind: &str, message: impl Into<String>) -> Verdict {
        Verdict::Fails(Failure::new("", kind, message))
    }

    /// Of several comparisons on one case, the weightiest is the case's verdict.
    pub fn weight(&self) -> u8 {
        match self {
            Verdict::Inconclusive(_) => 0,
            Verdict::Holds { .. } => 1,
            Verdict::Fails(_) => 2,
        }
    }

    pub fn failure(self) -> Option<Failure> {
        if let Verdict::Fails(failure) = self { Some(failure) } else { None }
    }

    pub fn is_over_a_limit(&self) -> bool {
        matches!(self, Verdict::Inconclusive(why) if why.is_limit())
    }
}

impl Failure {
    pub fn new(property: &'static str, kind: &str, message: impl Into<String>) -> Failure {
        let diagnostic = Diagnostic::error("property-fails", message);
        Failure { property, kind: kind.into(), event: 0, diagnostic }
    }

    pub fn at(event: usize, property: &'static str, diagnostic: Diagnostic) -> Failure {
        Failure { property, kind: diagnostic.code.into(), event, diagnostic }
    }

    /// Cases that fail alike make one finding, and shrinking keeps a failure like itself.
    pub fn is_like(&self, other: &Failure) -> bool {
        self.property == other.property && self.kind == other.kind
    }
}
