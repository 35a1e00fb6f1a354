//! Where a program runs, with what is left out filled in.

use std::path::Path;

use semcheck_events::Scenario;
use semcheck_harness::explain::Execution;
use semcheck_harness::{
    Directives, Engine, Errata, Options, Place, Problem, Program, SensorSetting, ignored,
};

use super::Input;

#[derive(Clone, Debug, Default)]
pub struct Where {
    pub on: Option<String>,
    pub rounds: Option<u64>,
    pub sensors: Vec<SensorSetting>,
}

impl Where {
    const DEFAULT_NETWORK: &str = "line:3";

    pub fn place(&self) -> Place {
        let on = self.on.clone().unwrap_or(Self::DEFAULT_NETWORK.into());
        Place { on, rounds: self.rounds, fire: None, sensors: self.sensors.clone() }
    }

    /// Loads the program, and opens its scenario. With no `--on`, that is the first that the program's
    /// directives name, or else `line:3`.
    pub fn stage(
        &self,
        input: Input,
        engine: Option<Engine>,
        flags: &Options,
        warnings: &mut Vec<Problem>,
    ) -> Result<Stage, Problem> {
        let directives = input.directives(warnings);
        let options = directives.options(flags);
        let loaded = input.load(engine, &options)?;
        warnings.extend(loaded.warnings);
        let program = loaded.program;
        let (place, scenario) = self.open_by(directives, &*program, &options)?;
        warnings.extend(ignored::options(flags, &[program.language()]));
        let has_repairs = !program.language().repairs.is_empty() || engine.is_some();
        if flags.as_published != Errata::NONE && !has_repairs {
            let flag =
                if flags.as_published == Errata::ALL { "as-published" } else { "undo-repair" };
            let why =
                format!("on the default engine of .{} programs", program.language().extension);
            warnings.push(ignored::flag(flag, why));
        }
        warnings.extend(ignored::sensors(
            &place.sensors,
            &ignored::sensors_of(&*program),
            Some(&scenario),
        ));
        warnings.extend(ignored::in_scenario(&place, &scenario, &*program, &options));
        Ok(Stage { program, scenario, options })
    }

    /// The same scenario, for a program that has been loaded.
    pub fn open(
        &self,
        program: &dyn Program,
        options: &Options,
    ) -> Result<(Place, Scenario), Problem> {
        let directives =
            Directives::parse(program.source(), program.language()).unwrap_or_default();
        self.open_by(directives, program, options)
    }

    fn open_by(
        &self,
        directives: Directives,
        program: &dyn Program,
        options: &Options,
    ) -> Result<(Place, Scenario), Problem> {
        let (place, folder) =
            match directives.scenarios.into_iter().next().filter(|_| self.on.is_none()) {
                Some(own) => (self.over(own.place), Path::new(&program.source().name).parent()),
                None => (self.place(), None),
            };
        let scenario = place.open(folder.unwrap_or(Path::new("")), program, options)?;
        Ok((place, scenario))
    }

    fn over(&self, mut own: Place) -> Place {
        if self.rounds.is_some() {
            (own.rounds, own.fire) = (self.rounds, None);
        }
        own.sensors.retain(|own| self.sensors.iter().all(|given| given.name != own.name));
        own.sensors.extend(self.sensors.iter().cloned());
        own
    }
}

/// All that one run needs.
pub struct Stage {
    pub program: Box<dyn Program>,
    pub scenario: Scenario,
    pub options: Options,
}

impl Stage {
    pub fn execution(&self) -> Execution<'_> {
        Execution { program: &*self.program, scenario: &self.scenario, options: &self.options }
    }
}
