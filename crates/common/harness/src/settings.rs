//! Where a program runs, as flags or directives give it.

use std::path::Path;
use std::str::FromStr;

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Priority, Scenario};
use semcheck_inputs::{DeviceId, Name};
use semcheck_number::{Num, in_full};

use crate::{Blame, Options, Problem, Program, shell_word};

/// A scenario that has not been opened yet.
#[derive(Clone, Debug, Default)]
pub struct Place {
    /// A stock network, a file, or JSON.
    pub on: String,
    pub rounds: Option<u64>,
    /// The order in which the devices of a stock network fire, in place of rounds.
    pub fire: Option<Vec<DeviceId>>,
    pub sensors: Vec<SensorSetting>,
}

impl Place {
    /// A relative path is taken from `folder`.
    pub fn open(
        &self,
        folder: &Path,
        program: &dyn Program,
        options: &Options,
    ) -> Result<Scenario, Problem> {
        let scenario = self.open_without_sensors(folder, options)?;
        let is_delayed = scenario.world().is_some_and(|world| world.delay.to_f64() > 0.0);
        if is_delayed && !program.language().delays_messages {
            let mut problem = program.language().lacks("delayed messages");
            problem.diagnostic.helps.push("remove `delay` from the world".into());
            return Err(problem);
        }
        SensorSetting::apply(&self.sensors, scenario, program, &options.limits)
    }

    pub fn open_without_sensors(
        &self,
        folder: &Path,
        &Options { limits, seed, schedule, .. }: &Options,
    ) -> Result<Scenario, Problem> {
        let (rounds, fire, folder) = (self.rounds, self.fire.clone(), folder.into());
        Ok(Scenario::open(
            &self.on,
            &semcheck_events::Options {
                rounds,
                fire,
                schedule: schedule.unwrap_or_default(),
                seed,
                folder,
                limits,
            },
        )?)
    }

    /// The flags that name it, each after a space.
    pub fn flags(&self) -> String {
        let mut flags = format!(" --on {}", shell_word(&self.on));
        flags.extend(self.rounds.map(|rounds| format!(" --rounds {rounds}")));
        flags.extend(
            self.sensors
                .iter()
                .map(|it| format!(" --sensor {}", shell_word(&format!("{}={}", it.name, it.text)))),
        );
        flags
    }
}

/// `NAME=EXPRESSION`: a reading for every device, as a value or in terms of `uid()`.
#[derive(Clone, Debug)]
pub struct SensorSetting {
    pub name: Name,
    pub text: String,
}

impl FromStr for SensorSetting {
    type Err = String;

    fn from_str(setting: &str) -> Result<SensorSetting, String> {
        let (name, text) =
            setting.split_once('=').ok_or("expected NAME=VALUE, such as 'sns-num=uid() + 1'")?;
        let number = Some(in_full(text)).filter(|it| Num::parse(it).is_some());
        Ok(SensorSetting {
            name: name.trim().trim_end_matches("()").into(),
            text: number.as_deref().unwrap_or(text.trim()).into(),
        })
    }
}

impl SensorSetting {
    /// The scenario with these readings in place of its own.
    pub fn apply(
        settings: &[SensorSetting],
        scenario: Scenario,
        program: &dyn Program,
        limits: &Limits,
    ) -> Result<Scenario, Problem> {
        if settings.is_empty() {
            return Ok(scenario);
        }
        let sensors = program.readings(settings, &scenario.devices(), limits)?;
        Ok(scenario.with_sensors(
            move |device| sensors.get(&device).cloned().unwrap_or_default(),
            Priority::Over,
        ))
    }

    pub fn problem(&self, diagnostic: Diagnostic) -> Problem {
        Problem {
            blame: Blame::Call,
            diagnostic,
            source: Some(Source::new(format!("the reading of {}", self.name), &self.text)),
        }
    }
}
