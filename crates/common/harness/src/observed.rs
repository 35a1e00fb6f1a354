//! A program together with the properties and metrics that a user has stated about it.

use std::ops::Range;
use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Limits, Source, Span};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_inputs::{Datum, Reads};
use semcheck_number::Num;

use crate::{Machine, Problem};

/// An expression that is evaluated at a device, on a [`Snapshot`](crate::Snapshot).
#[derive(Clone, Debug)]
pub struct Formula {
    pub purpose: Purpose,
    pub text: String,
    pub origin: Origin,
}

/// Where a formula was given.
#[derive(Clone, Debug)]
pub enum Origin {
    /// The name of its text in an error.
    Flag(String),
    Directive(Arc<Source>, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A `bool`.
    Claim,
    /// A `bool` that has no `value`.
    Assumption,
    /// A `num`.
    Metric,
}

impl Formula {
    pub fn of_flag(purpose: Purpose, flag: &str, text: &str) -> Formula {
        Formula { purpose, text: text.trim().into(), origin: Origin::Flag(flag.into()) }
    }

    /// The places of `diagnostic` are in the formula's text.
    pub fn problem(&self, mut diagnostic: Diagnostic) -> Problem {
        let (source, directive) = match &self.origin {
            Origin::Flag(flag) => {
                let source = Some(Source::new(flag, &self.text));
                return Problem { source, ..Problem::in_call(diagnostic) };
            }
            Origin::Directive(source, span) => (source, *span),
        };
        // One that goes on over several lines is not there as it stands.
        let offset = source.text[directive.range()].rfind(&self.text);
        for (span, _) in &mut diagnostic.places {
            let Range { start, end } = span.range();
            let base =
                offset.filter(|_| end <= self.text.len()).map(|it| directive.range().start + it);
            *span = base.map_or(directive, |base| Span::new(base + start, base + end));
        }
        if diagnostic.places.is_empty() {
            diagnostic = diagnostic.at(directive, "");
        }
        Problem::in_program(diagnostic, source)
    }
}

/// A formula at one device. It is nothing where it needs the `value` of a device that has none.
pub type Evaluation = Result<Option<Datum>, Diagnostic>;

/// Only the code that can run counts here: the main expression, the formulas, the fixed readings,
/// and the defs that those name.
pub trait Observed: Sync {
    /// For each sensor that is read, some readings of the right type.
    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices>;

    /// For the same sensors, two or three plain readings that are always the same.
    fn small_readings(&self) -> Vec<SensorChoices>;

    /// The numbers in the text, which is where comparisons flip.
    fn constants(&self) -> Vec<Num>;

    fn reads(&self) -> Reads;

    /// Whether renaming the devices could change a value. It may err towards yes.
    fn tells_ids_apart(&self) -> bool;

    /// Whether the program can change who fires when, or who hears whom.
    fn acts_on_the_network(&self) -> bool {
        false
    }

    /// Fails if a reading does not suit its sensor.
    fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem>;

    /// For events with the readings of `scenario`, which are taken to suit their sensors.
    fn machine(
        &self,
        scenario: &Scenario,
        limits: &Limits,
    ) -> Result<Box<dyn Machine + '_>, Problem>;
}
