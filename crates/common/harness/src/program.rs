//! What the commands need from a program, whatever its language.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{EventId, Point, Rng, Scenario, SensorChoices};
use semcheck_inputs::{DeviceId, Name, Reads, Sensors};
use semcheck_number::Num;
use semcheck_search::Verdict;

use crate::explain::{Alignment, Answer, Clusters, Execution, Fold, Loops, Moment, Outline};
use crate::variant::Prediction;
use crate::{About, Engine, Formula, Keep, Observed, Options, Problem, Run, SensorSetting};

/// Is told of each event's device, time and position, and of the devices that hear it.
pub type Track<'a> = &'a mut dyn FnMut(DeviceId, &Num, Option<Point>, &[DeviceId]);

/// A program that has passed its language's static checks.
pub trait Program: Send + Sync {
    fn language(&self) -> &'static About;

    fn source(&self) -> &Source;

    /// Its text, with what it imports written in, for a counterexample to hold.
    fn standalone(&self) -> Cow<'_, str> {
        self.source().text.as_str().into()
    }

    /// In syntax nodes.
    fn size(&self) -> usize;

    /// What to tell the user before running it.
    fn warnings(&self, _limits: &Limits) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// What more there is to tell, once it has the readings of `scenario`.
    fn warnings_on(&self, _scenario: &Scenario, _limits: &Limits) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Whether the distances between devices may matter to it.
    fn reads_ranges(&self) -> bool {
        true
    }

    /// The engines that take it. The first is the default of `run`.
    fn engines(&self, options: &Options) -> Vec<Engine>;

    /// Those of them that a corpus file's expectations bind, unless it names one.
    fn engines_that_must_agree(&self, options: &Options) -> Vec<Engine> {
        self.engines(options)
    }

    /// For each sensor that it reads, some readings of the right type.
    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices>;

    /// Further sensors that it reads, which the platform measures unless a reading is given.
    fn measured_sensors(&self) -> Vec<Name> {
        Vec::new()
    }

    /// Whether it can set the colour of its device.
    fn has_lights(&self) -> bool {
        false
    }

    /// Whether it can read time, chance or its position, with any code in the readings of `scenario`.
    fn reads(&self, _scenario: Option<&Scenario>) -> Reads {
        Reads::NONE
    }

    /// The numbers in its text, which is where its comparisons flip.
    fn constants(&self) -> Vec<Num> {
        Vec::new()
    }

    /// The readings that `settings` give to each of the `devices`.
    fn readings(
        &self,
        settings: &[SensorSetting],
        devices: &[DeviceId],
        limits: &Limits,
    ) -> Result<BTreeMap<DeviceId, Sensors>, Problem>;

    /// Fails if the scenario does not fit the program, as when a reading has the wrong type.
    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem>;

    /// Whether it has a construct or a built-in that some library [lacks](crate::variant::Library::lacks).
    fn uses(&self, _feature: &str) -> bool {
        false
    }

    /// Runs the language's stand-in with these departures on. Fails as `run` does.
    fn run_as(
        &self,
        _departures: &[&str],
        _scenario: &Scenario,
        _options: &Options,
        _keep: Keep,
    ) -> Result<Prediction, Problem> {
        Err(self.language().lacks("variants"))
    }

    /// Runs every engine that applies. Fails as `run` does, and on a missing reading.
    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem>;

    /// The rules that `engine`, or else the language's reference engine, fires on the scenario.
    fn rules_fired(
        &self,
        engine: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem>;

    /// Whether a printed value is the one that a corpus file expects.
    fn matches(&self, expected: &str, actual: &str) -> bool;

    /// Whether two printed values, perhaps of two programs, are the same although their texts differ.
    fn is_renaming(&self, _first: &str, _second: &str, _limits: &Limits) -> bool {
        false
    }

    /// With properties or metrics, for `check`, `measure` and the searches that wait for values to
    /// settle. The `fixed` readings may be code, which can read further sensors.
    fn observed(
        &self,
        _formulas: &[Formula],
        _fixed: &[SensorSetting],
        _options: &Options,
    ) -> Result<Box<dyn Observed + '_>, Problem> {
        Err(self.language().lacks("properties and searches that wait for values to settle"))
    }

    /// The events that really take place, if the program can change them, as one that moves does.
    fn enacted(
        &self,
        _scenario: &Scenario,
        _options: &Options,
    ) -> Result<Option<Scenario>, Problem> {
        Ok(None)
    }

    /// Tells `track` of every event of a trace, if the program can move devices or add rounds.
    fn track(&self, _scenario: &Scenario, _options: &Options, _track: Track) -> bool {
        false
    }

    /// Why an event has its value, by `engine` or else the language's reference engine.
    fn derivation(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem>;

    /// What an event sends. Each line has a value for its text, and the expression for its note.
    fn value_tree(
        &self,
        _execution: &Execution,
        _moment: Moment,
        _fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        Err(self.language().lacks("value-trees"))
    }

    /// Compares an event of one of the `devices` with the event that it sees on the other.
    fn alignment(
        &self,
        _execution: &Execution,
        _devices: [DeviceId; 2],
        _moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        Err(self.language().lacks("accounts of alignment"))
    }

    /// `call` is `LINE:COLUMN`, or text that the call starts with. `events` are in order, and are
    /// those of the enacted scenario. One that makes the call several times is placed by the first.
    fn clusters(
        &self,
        _execution: &Execution,
        _call: &str,
        _events: &[EventId],
    ) -> Result<Clusters, Problem> {
        Err(self.language().lacks("clusters"))
    }

    /// The stages of the loops that run at an event, over the events up to it.
    fn stages(&self, _execution: &Execution, _moment: Moment) -> Result<Answer<Loops>, Problem> {
        Err(self.language().lacks("stages"))
    }
}
