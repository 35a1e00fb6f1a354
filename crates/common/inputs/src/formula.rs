//! Readings that are given as expressions, which each device works out alone.

use std::cell::Cell;

use semcheck_diagnostics::{Cause, Diagnostic};
use semcheck_number::Num;

use crate::{DeviceId, Inputs, Reading, Senses};

const AT: &str = " at ";

impl Reading {
    /// A closure that is printed and read back is another function. So such a reading is kept as
    /// `EXPRESSION at DEVICE`, and worked out by the program that reads it.
    pub fn formula(code: &str, device: DeviceId) -> Reading {
        Reading::Text(format!("{code}{AT}{device}").into())
    }

    pub fn is_formula(&self) -> bool {
        matches!(self, Reading::Text(text) if formula_in(text).is_some())
    }
}

pub fn formula_in(text: &str) -> Option<(&str, DeviceId)> {
    text.rsplit_once(AT).and_then(|(code, device)| Some((code, device.parse().ok()?)))
}

/// A reading is worked out once for all events, so what it learns of the clock or of chance is void.
#[derive(Default)]
pub struct NoEvent {
    inputs: Inputs,
    was_asked: Cell<bool>,
}

impl NoEvent {
    /// Fails if the expression asked for what only an event has.
    pub fn check(&self, asked_for_position: bool) -> Result<(), Diagnostic> {
        if !self.was_asked.get() && !asked_for_position {
            return Ok(());
        }
        let why = "a reading that is given this way cannot depend on time, chance or position";
        Err(Diagnostic::because(Cause::BadReading, why)
            .help("read those in the program, or give the readings in a scenario file"))
    }
}

impl Senses for NoEvent {
    fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    fn now(&self) -> Num {
        self.was_asked.set(true);
        Num::ZERO
    }

    fn time_heard(&self, _: DeviceId) -> Option<Num> {
        Some(self.now())
    }

    fn draw(&self) -> Num {
        self.now()
    }
}
