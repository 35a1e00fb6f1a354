//! Where a program runs, as flags or directives give it.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use semcheck_device::{TreeEnv, fire};
use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Priority, Scenario};
use semcheck_syntax::{Name, Program, TermKind, parse_term};
use semcheck_values::{DeviceId, Inputs, Linked, Reading, Sensors, Setup};

use crate::hfc::{Hfc, bad_reading};
use crate::proto::Proto;
use crate::{Blame, Options, Problem, Subject, shell_word};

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
        subject: &dyn Subject,
        options: &Options,
    ) -> Result<Scenario, Problem> {
        let Options { limits, seed, .. } = *options;
        let how = semcheck_events::Options {
            rounds: self.rounds,
            fire: self.fire.clone(),
            seed,
            folder: folder.into(),
            limits,
        };
        let scenario = Scenario::open(&self.on, &how)?;
        let is_delayed = scenario.world().is_some_and(|world| world.delay.to_f64() > 0.0);
        if is_delayed && subject.downcast::<Proto>().is_none() {
            return Err(Problem::usage(
                "only Proto's platform can delay messages: remove `delay` from the world",
            ));
        }
        SensorSetting::apply(&self.sensors, scenario, subject, &limits)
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
        Ok(SensorSetting {
            name: name.trim().trim_end_matches("()").into(),
            text: text.trim().into(),
        })
    }
}

impl SensorSetting {
    /// The scenario with these readings in place of its own.
    pub fn apply(
        settings: &[SensorSetting],
        scenario: Scenario,
        subject: &dyn Subject,
        limits: &Limits,
    ) -> Result<Scenario, Problem> {
        if settings.is_empty() {
            return Ok(scenario);
        }
        let formulas: Vec<_> = settings
            .iter()
            .map(|setting| Formula::new(setting, subject.scope(), limits))
            .collect::<Result<_, _>>()?;
        let sensors_of = |device| {
            let readings = formulas
                .iter()
                .map(|formula| Ok((formula.setting.name.clone(), formula.at(device, limits)?)));
            Ok((device, readings.collect::<Result<Sensors, Problem>>()?))
        };
        let sensors: BTreeMap<DeviceId, Sensors> =
            scenario.devices().into_iter().map(sensors_of).collect::<Result<_, Problem>>()?;
        // Checked apart from the scenario, so that its file is not blamed for them.
        if let Some(hfc) = subject.downcast::<Hfc>() {
            let all = sensors.values().flat_map(Sensors::iter);
            let readings: Vec<_> = all.map(|(name, reading)| (name, reading)).collect();
            if let Err((Some(index), why)) = hfc.bind_readings(&readings, limits) {
                let (name, reading) = readings[index];
                return Err(Problem::in_call(bad_reading(name, reading, &why)));
            }
        }
        Ok(scenario.with_sensors(
            move |device| sensors.get(&device).cloned().unwrap_or_default(),
            Priority::Over,
        ))
    }

    fn problem(&self, diagnostic: Diagnostic) -> Problem {
        Problem {
            blame: Blame::Call,
            diagnostic,
            source: Some(Source::new(format!("the reading of {}", self.name), &self.text)),
        }
    }
}

struct Formula<'a> {
    setting: &'a SensorSetting,
    /// With the setting as its main expression; nothing if that is a value already.
    program: Option<Linked>,
}

impl<'a> Formula<'a> {
    fn new(
        setting: &'a SensorSetting,
        scope: Option<&Program>,
        limits: &Limits,
    ) -> Result<Formula<'a>, Problem> {
        let compile = || {
            let term = parse_term(&setting.text, limits)?;
            let mut program = scope.cloned().map_or_else(|| Program::from_text("0", limits), Ok)?;
            program.main = program.inject(&term, limits)?;
            let is_value = matches!(term.kind, TermKind::Literal(_) | TermKind::Lambda { .. });
            Ok((!is_value).then(|| Linked::new(program)))
        };
        match compile() {
            Ok(program) => Ok(Formula { setting, program }),
            // It may be a value of the program's own language.
            Err(_) if scope.is_none() => Ok(Formula { setting, program: None }),
            Err(diagnostic) => Err(setting.problem(diagnostic)),
        }
    }

    fn at(&self, device: DeviceId, limits: &Limits) -> Result<Reading, Problem> {
        let Some(program) = &self.program else {
            return Ok(Reading::parse(&self.setting.text, limits));
        };
        let setup = Setup { limits: *limits, ..Setup::new(program) };
        let tree = fire(&setup, device, &TreeEnv::default(), &Inputs::default(), &mut ()).map_err(
            |fault| {
                self.setting.problem(
                    fault
                        .kind
                        .diagnostic(program)
                        .note(format!("while working out the reading of device {device}")),
                )
            },
        )?;
        Ok(Reading::parse(&tree.root.show(program).to_string(), limits))
    }
}
