//! Fits a scenario's readings to a program: admits the code among them, and checks their types.

use std::borrow::Cow;

use semcheck_diagnostics::{Cause, Diagnostic, Limits, shorten};
use semcheck_events::Scenario;
use semcheck_harness::Problem;
use semcheck_syntax::{Builtin, Expr, Name, SensorId};
use semcheck_types::{System, Typing, errata_with_readings, infer_with_readings};
use semcheck_values::{Linked, RANDOM, Reading};

use crate::Hfc;
use crate::formulas::admit;

/// A program that is ready to run with some readings.
#[derive(Clone, Debug)]
pub struct Bound<'a> {
    pub program: Cow<'a, Linked>,
    /// A reading can make the program's type more specific.
    pub typing: Cow<'a, Typing>,
}

/// The position of the reading at fault, if it is one alone, and what is wrong.
type Misfit = (Option<usize>, Diagnostic);

impl Hfc {
    pub fn bind(&self, scenario: &Scenario, limits: &Limits) -> Result<Bound<'_>, Problem> {
        if self.program.sensors().is_empty()
            && !uses_pick(&self.program)
            && !self.program.reads().random
        {
            return Ok(Bound {
                program: Cow::Borrowed(&self.program),
                typing: Cow::Borrowed(&self.typing),
            });
        }
        let found = scenario.readings();
        let readings: Vec<_> = found.iter().map(|(name, reading, _)| (name, reading)).collect();
        self.bind_readings(&readings, limits).map_err(|(culprit, diagnostic)| {
            let Some((name, reading, place)) = culprit.map(|index| &found[index]) else {
                return Problem {
                    source: Some(self.source.clone()),
                    ..Problem::in_call(diagnostic)
                };
            };
            scenario.refuse(place, bad_reading(name, reading, &diagnostic)).into()
        })
    }

    /// What `safe` has against the readings of a program that it accepts. `hm` may let them through.
    pub fn errata_in_readings(&self, scenario: &Scenario, limits: &Limits) -> Vec<Diagnostic> {
        if self.system != System::Safe || self.program.sensors().is_empty() {
            return Vec::new();
        }
        let found = scenario.readings();
        let readings: Vec<_> = found.iter().map(|(name, reading, _)| (name, reading)).collect();
        let Ok(Bound { program: Cow::Owned(program), .. }) = self.bind_readings(&readings, limits)
        else {
            return Vec::new();
        };
        let sensor =
            |name| program.sensors().iter().position(|it| it == name).map(|id| SensorId(id as u32));
        let read = readings.iter().filter_map(|&(name, reading)| Some((sensor(name)?, reading)));
        errata_with_readings(&program, &Vec::from_iter(read), limits)
    }

    /// Readings of sensors that neither the program nor the admitted code mentions are ignored.
    pub fn bind_readings(
        &self,
        readings: &[(&Name, &Reading)],
        limits: &Limits,
    ) -> Result<Bound<'_>, Misfit> {
        let mut program = Cow::Borrowed(&self.program);
        let (mut read, mut positions) = (Vec::new(), Vec::new());
        // Admitted code may mention further sensors, so the table grows as it is walked.
        let mut sensor = SensorId(0);
        while let Some(name) = program.sensors().get(sensor.0 as usize).cloned() {
            for (index, (_, reading)) in
                readings.iter().enumerate().filter(|(_, (known, _))| **known == name)
            {
                if let Reading::Text(text) = reading {
                    admit(program.to_mut(), text, limits).map_err(|error| (Some(index), error))?;
                }
                read.push((sensor, *reading));
                positions.push(index);
            }
            sensor.0 += 1;
        }
        if let Some(index) =
            readings.iter().position(|(name, reading)| *name == "pick" && !reading.is_whole())
            && uses_pick(&program)
        {
            return Err((
                Some(index),
                Diagnostic::because(Cause::BadReading, "expected a whole number"),
            ));
        }
        if let Some(index) =
            readings.iter().position(|(name, it)| *name == RANDOM && !it.is_chance())
            && program.reads().random
        {
            let why = Diagnostic::because(Cause::BadReading, "expected a number in [0, 1)");
            return Err((Some(index), why));
        }
        let other = if self.system == System::Safe { System::Hm } else { System::Safe };
        let typing = infer_with_readings(&program, self.system, &read, limits)
            .or_else(|misfit| {
                infer_with_readings(&program, other, &read, limits).map_err(|_| misfit)
            })
            .map_err(|(culprit, error)| (culprit.map(|index| positions[index]), error))?;
        Ok(Bound { program, typing: Cow::Owned(typing) })
    }
}

/// Without the places of `why`, which are in other texts than the one that gave the reading.
pub(crate) fn bad_reading(name: &str, reading: &Reading, why: &Diagnostic) -> Diagnostic {
    let message = format!("`{name}` cannot read `{}`: {}", shorten(reading, 80), why.message);
    let mut refusal = Diagnostic::because(Cause::BadReading, message);
    (refusal.notes, refusal.helps) = (why.notes.clone(), why.helps.clone());
    refusal
}

pub(super) fn uses_pick(program: &semcheck_syntax::Program) -> bool {
    program.exprs().contains(&Expr::Builtin(Builtin::PickHood))
}
