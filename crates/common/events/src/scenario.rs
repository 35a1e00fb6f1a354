//! A scenario: whatever `--on` names, in the forms that the engines need.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use semcheck_diagnostics::{Diagnostic, Exceeded, Limit, Limits, Source};
use semcheck_inputs::{DeviceId, Inputs, Name, Reading, Reads, Sensors};
use semcheck_number::Num;
use serde_json::json;

use crate::file::{self, Format};
use crate::refusal::Flaw;
use crate::stock::{Layout, Stock};
use crate::structure::distinct;
use crate::trace::{ChangeInputs, Script};
use crate::{EventId, Point, Refusal, Schedule, Structure, Trace, World};

const DEFAULT_ROUNDS: u64 = 5;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For a stock network, and in place of a world's duration.
    pub rounds: Option<u64>,
    /// For a stock network, in place of rounds: who fires, with time advancing by 1 at each firing.
    pub fire: Option<Vec<DeviceId>>,
    /// For a stock network that fires in rounds.
    pub schedule: Schedule,
    /// For `random:N`, and for the chance in a file that has no seed of its own.
    pub seed: u64,
    /// What a relative path is relative to.
    pub folder: PathBuf,
    pub limits: Limits,
}

impl Options {
    pub(crate) fn rounds(&self) -> u64 {
        self.rounds.unwrap_or(DEFAULT_ROUNDS)
    }
}

/// Whether added readings replace a scenario's own, or only fill its gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    Over,
    Under,
}

impl Priority {
    pub(crate) fn merge(self, own: &Sensors, added: &Sensors) -> Sensors {
        match self {
            _ if own.is_empty() => added.clone(),
            Priority::Over => own.iter().chain(added.iter()).cloned().collect(),
            Priority::Under => added.iter().chain(own.iter()).cloned().collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) form: Form,
    layout: Option<Arc<Layout>>,
    source: Option<Arc<Source>>,
    /// Whether it is a stock network, rather than written out or generated.
    pub is_stock: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// With each event's index in its file, if that is not its index here.
    Structure(Arc<Structure>, Option<Arc<[EventId]>>),
    /// With its structure, once somebody has asked for it.
    Trace(Trace, OnceLock<Arc<Structure>>),
    /// As a trace, but its rounds are taken in lock step.
    Lockstep(Trace, OnceLock<Arc<Structure>>),
}

impl From<Form> for Scenario {
    fn from(form: Form) -> Scenario {
        Scenario { form, layout: None, source: None, is_stock: false }
    }
}

impl From<Structure> for Scenario {
    fn from(structure: Structure) -> Scenario {
        Form::Structure(Arc::new(structure), None).into()
    }
}

impl From<Trace> for Scenario {
    fn from(trace: Trace) -> Scenario {
        Form::Trace(trace, OnceLock::new()).into()
    }
}

impl Scenario {
    /// `place` is a stock network, a file, `-` for standard input, or JSON text.
    pub fn open(place: &str, options: &Options) -> Result<Scenario, Refusal> {
        if place.trim_start().starts_with('{') {
            return Scenario::from_text(place, options);
        }
        let path = if place == "-" { place.into() } else { options.folder.join(place) };
        let is_other_file =
            || place == "-" || Stock::parse(place).is_err() && path.exists() && !path.is_dir();
        // The reader knows JSON by its first brace.
        if let Some(format) = Format::of(&path).or_else(|| is_other_file().then_some(Format::Ron)) {
            let source = Source::read(&path, Limit::ScenarioBytes, &options.limits)?;
            return Scenario::read(source, format, options);
        }
        let (trace, layout) = Stock::parse(place)?.build(options)?;
        let form = match options.schedule {
            Schedule::Lockstep if trace.rounds().is_some() => {
                Form::Lockstep(trace, OnceLock::new())
            }
            _ => Form::Trace(trace, OnceLock::new()),
        };
        Ok(Scenario { layout: layout.map(Arc::new), is_stock: true, ..form.into() })
    }

    /// The contents of a scenario file: JSON if they start with a brace, and otherwise RON.
    pub fn from_text(text: &str, options: &Options) -> Result<Scenario, Refusal> {
        let format = if text.trim_start().starts_with('{') { Format::Json } else { Format::Ron };
        Scenario::read(Source::new("<scenario>", text), format, options)
    }

    fn read(source: Source, format: Format, options: &Options) -> Result<Scenario, Refusal> {
        match file::read(&source.text, format, options) {
            Ok(scenario) => Ok(Scenario { source: Some(Arc::new(source)), ..scenario }),
            Err(flaw) => Err(flaw.refusal(Some(source))),
        }
    }

    pub fn trace(&self) -> Option<&Trace> {
        match &self.form {
            Form::Structure(..) | Form::Lockstep(..) => None,
            Form::Trace(trace, _) => Some(trace),
        }
    }

    /// If it is a stock network in lock step: the same rounds, taken in order.
    pub fn lockstep(&self) -> Option<&Trace> {
        if let Form::Lockstep(trace, _) = &self.form { Some(trace) } else { None }
    }

    pub fn world(&self) -> Option<&World> {
        match &self.trace()?.script {
            Script::World(world) => Some(world),
            _ => None,
        }
    }

    pub fn structure(&self, limits: &Limits) -> Result<&Structure, Exceeded> {
        let (new, cache) = match &self.form {
            Form::Structure(structure, _) => return Ok(structure),
            Form::Trace(_, cache) | Form::Lockstep(_, cache) if let Some(known) = cache.get() => {
                return Ok(known);
            }
            Form::Trace(trace, cache) => (trace.structure(limits)?, cache),
            Form::Lockstep(trace, cache) => (trace.in_lockstep(limits)?, cache),
        };
        Ok(cache.get_or_init(|| Arc::new(new)))
    }

    /// Its shrinks; but first, for a trace, its structure, which is easier to read and to cut.
    pub fn simpler(&self) -> Vec<Scenario> {
        let structure = self.trace().and_then(|trace| trace.structure(&Limits::default()).ok());
        structure.map(Scenario::from).into_iter().chain(self.shrinks()).collect()
    }

    /// The number of its events.
    pub fn len(&self) -> usize {
        match &self.form {
            Form::Structure(structure, _) => structure.len(),
            Form::Trace(trace, _) | Form::Lockstep(trace, _) => trace.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where an event of the structure stands in the file, which may list events in any order.
    pub fn input_index(&self, event: usize) -> usize {
        match &self.form {
            Form::Structure(_, Some(indices)) => indices[event] as usize,
            _ => event,
        }
    }

    /// All that are ever on, in order of id.
    pub fn devices(&self) -> Vec<DeviceId> {
        match self.world() {
            Some(world) => world.devices().collect(),
            None => distinct(self.inputs().map(|(_, device, _)| device)),
        }
    }

    /// The inputs that are written out, each with the index of its event or step, and its device.
    pub(crate) fn inputs(&self) -> Box<dyn Iterator<Item = (usize, DeviceId, &Inputs)> + '_> {
        match &self.form {
            Form::Structure(structure, _) => Box::new(
                structure.events().map(|(id, event)| (id as usize, event.device, &**event.inputs)),
            ),
            Form::Trace(trace, _) | Form::Lockstep(trace, _) => {
                Box::new(trace.environments().into_iter().flat_map(|(step, environment)| {
                    environment.nodes.iter().map(move |node| (step, node.device, &*node.inputs))
                }))
            }
        }
    }

    /// Each distinct reading with its first place, such as `events[3].sensors.sns-num`.
    pub fn readings(&self) -> Vec<(Name, Reading, String)> {
        let mut known = FxHashSet::default();
        let mut is_new =
            |name: &Name, reading: &Reading| known.insert((name.clone(), reading.to_string()));
        if let Some(world) = self.world() {
            return world.readings().filter(|(name, reading, _)| is_new(name, reading)).collect();
        }
        let mut readings = Vec::new();
        let mut previous = None;
        for (index, device, Inputs { sensors, .. }) in self.inputs() {
            if previous.replace(sensors) != Some(sensors) {
                for (name, reading) in
                    sensors.iter().filter(|(name, reading)| is_new(name, reading))
                {
                    readings.push((name.clone(), reading.clone(), self.place(index, device, name)));
                }
            }
        }
        readings
    }

    fn place(&self, index: usize, device: DeviceId, sensor: &str) -> String {
        match (&self.form, &self.source) {
            (Form::Structure(..), _) => {
                format!("events[{}].sensors.{sensor}", self.input_index(index))
            }
            (Form::Trace(..), Some(_)) => format!("steps[{index}].Env.sensors.{device}.{sensor}"),
            _ => format!("{sensor} of device {device}"),
        }
    }

    /// Puts one of the places of [`Scenario::readings`] before the message, and the caret on it.
    /// Places that `diagnostic` had in another text are dropped.
    pub fn refuse(&self, place: &str, mut diagnostic: Diagnostic) -> Refusal {
        diagnostic.places.clear();
        Flaw { place: place.into(), diagnostic }.refusal(self.source.as_deref().cloned())
    }

    /// The same scenario, in which each device also has the readings that `added` gives it.
    pub fn with_sensors(
        &self,
        added: impl Fn(DeviceId) -> Sensors,
        priority: Priority,
    ) -> Scenario {
        if let (Some(trace), Some(world)) = (self.trace(), self.world()) {
            let script = Script::World(Arc::new(world.with_sensors(added, priority)));
            let form = Form::Trace(trace.with_script(script), OnceLock::new());
            return Scenario { form, layout: None, source: self.source.clone(), is_stock: false };
        }
        let mut by_device = FxHashMap::default();
        self.map_inputs(&mut |device, inputs| {
            let added = by_device.entry(device).or_insert_with(|| added(device));
            let sensors = priority.merge(&inputs.sensors, added);
            Arc::new(Inputs { sensors, ..Inputs::clone(inputs) })
        })
    }

    /// Changes each of [`Scenario::inputs`], in order.
    pub fn map_inputs(&self, change: ChangeInputs) -> Scenario {
        let form = match &self.form {
            Form::Structure(structure, indices) => {
                Form::Structure(Arc::new(structure.map_inputs(change)), indices.clone())
            }
            Form::Trace(trace, _) => Form::Trace(trace.map_inputs(change), OnceLock::new()),
            Form::Lockstep(trace, _) => Form::Lockstep(trace.map_inputs(change), OnceLock::new()),
        };
        Scenario {
            form,
            layout: self.layout.clone(),
            source: self.source.clone(),
            is_stock: self.is_stock,
        }
    }

    /// Known in a world, and in every stock network but `complete`.
    pub fn position(&self, device: DeviceId, time: &Num) -> Option<Point> {
        match self.world() {
            Some(world) => world.position(device, time),
            None => self.layout.as_ref()?.points.get(device as usize).copied(),
        }
    }

    /// How far a device is heard, where positions are known.
    pub fn radio_range(&self) -> Option<f64> {
        self.world().map(|world| world.range).or(self.layout.as_ref().map(|layout| layout.range))
    }

    /// A scenario file that lists every event or step, with what a program `reads`.
    pub fn to_json(&self, reads: Reads) -> serde_json::Value {
        match self.trace() {
            Some(trace) => trace.to_json(reads),
            None => json!({"events": self.whole_structure().to_json(reads)}),
        }
    }

    /// For a scenario that has been run, and so is known to be within the limits.
    pub(crate) fn whole_structure(&self) -> &Structure {
        let unbounded =
            Limits::default().with(Limit::Events, u64::MAX).with(Limit::Memory, u64::MAX);
        self.structure(&unbounded).expect("no limit applies")
    }
}
