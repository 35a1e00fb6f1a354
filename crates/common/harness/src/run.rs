//! What comes of running an engine, in terms that fit every language.

use std::collections::BTreeMap;
use std::fmt;

use semcheck_diagnostics::{Cause, Diagnostic};
use semcheck_events::Scenario;
use semcheck_inputs::DeviceId;
use semcheck_search::Failure;
use semcheck_sexpr::abridged;

use crate::sheet::{Ends, Sheet};
use crate::{Engine, Light, cell};

pub enum Keep<'a> {
    /// The value at every event, in the order of evaluation.
    All,
    /// The last value of each device, in order of id.
    Last,
    /// Only what a table for people shows, which is put in the sheet.
    Shown(&'a mut Sheet),
    /// None: each is offered to this function, which need not print it.
    Nothing(&'a mut dyn FnMut(DeviceId, &dyn fmt::Display)),
}

/// The values that one engine gave, as text.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub values: Vec<(DeviceId, String)>,
    /// If the program has lights: one for each value that is kept or offered.
    pub lights: Vec<Light>,
    pub halt: Option<Halt>,
}

/// What the events gave, in the scenario's own order, as far as the first that gave nothing.
pub fn in_input_order<T: Clone>(results: Vec<T>, scenario: &Scenario) -> Vec<T> {
    let mut ordered = vec![None; results.len()];
    for (event, result) in results.into_iter().enumerate() {
        if let Some(slot) = ordered.get_mut(scenario.input_index(event)) {
            *slot = Some(result);
        }
    }
    ordered.into_iter().map_while(|result| result).collect()
}

/// Why a run stopped short.
#[derive(Clone, Debug)]
pub struct Halt {
    /// In the order of evaluation; `Scenario::input_index` gives the user's number.
    pub event: usize,
    /// Points into the program.
    pub diagnostic: Diagnostic,
}

impl Halt {
    pub fn new(event: usize, diagnostic: Diagnostic) -> Halt {
        Halt { event, diagnostic }
    }

    pub fn unsupported(why: impl Into<String>) -> Halt {
        Halt::new(0, Diagnostic::because(Cause::Unsupported, why))
    }

    pub fn is_unsupported(&self) -> bool {
        self.diagnostic.cause == Some(Cause::Unsupported)
    }

    /// Whether the scenario is at fault, for want of a reading that the program can use.
    pub fn lacks_reading(&self) -> bool {
        matches!(self.diagnostic.cause, Some(Cause::MissingReading | Cause::BadReading))
    }

    /// Whether the program is at fault: no rule applies, or an operation is undefined.
    pub fn is_stuck(&self) -> bool {
        !(self.diagnostic.is_limit() || self.is_unsupported() || self.lacks_reading())
    }
}

/// Gathers the values of a run. With [`Keep::Last`], only the last ones are ever printed.
pub struct Collector<'a, V, F> {
    keep: Keep<'a>,
    print: F,
    all: Vec<(DeviceId, String)>,
    /// Small ids index a table, which costs far less per event than the map.
    last_of_small_ids: Vec<Option<V>>,
    last_of_large_ids: BTreeMap<DeviceId, V>,
    ends: BTreeMap<DeviceId, Ends<V>>,
    lights: Vec<Light>,
    lights_by_device: BTreeMap<DeviceId, Ends<Light>>,
}

const SMALL_IDS: usize = 1 << 20;

impl<'a, V: Clone, F: Fn(&V, &mut fmt::Formatter) -> fmt::Result> Collector<'a, V, F> {
    pub fn new(keep: Keep<'a>, print: F) -> Self {
        Collector {
            keep,
            print,
            all: Vec::new(),
            last_of_small_ids: Vec::new(),
            last_of_large_ids: BTreeMap::new(),
            ends: BTreeMap::new(),
            lights: Vec::new(),
            lights_by_device: BTreeMap::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, device: DeviceId, value: &V) {
        let text = fmt::from_fn(|out| (self.print)(value, out));
        match (&mut self.keep, device as usize) {
            (Keep::All, _) => self.all.push((device, text.to_string())),
            (Keep::Nothing(offer), _) => offer(device, &text),
            (Keep::Shown(sheet), _) if !sheet.is_last_only => {
                self.ends.entry(device).or_default().push(value.clone())
            }
            (Keep::Last | Keep::Shown(_), SMALL_IDS..) => {
                drop(self.last_of_large_ids.insert(device, value.clone()))
            }
            (Keep::Last | Keep::Shown(_), index) => {
                if index >= self.last_of_small_ids.len() {
                    self.last_of_small_ids.resize(index + 1, None);
                }
                self.last_of_small_ids[index] = Some(value.clone());
            }
        }
    }

    /// For every event or for none, beside its value.
    pub fn push_light(&mut self, device: DeviceId, light: Light) {
        match &self.keep {
            Keep::All | Keep::Nothing(_) => self.lights.push(light),
            Keep::Shown(sheet) if !sheet.is_last_only => {
                self.lights_by_device.entry(device).or_default().push(light)
            }
            Keep::Last | Keep::Shown(_) => {
                drop(self.lights_by_device.insert(device, Ends::of(light)))
            }
        }
    }

    pub fn finish(mut self, halt: Option<Halt>) -> Run {
        let small =
            (0..).zip(self.last_of_small_ids).filter_map(|(device, value)| Some((device, value?)));
        let (last, print) = (small.chain(self.last_of_large_ids), &self.print);
        let text = |value: V| fmt::from_fn(move |out| print(&value, out));
        match self.keep {
            Keep::Shown(sheet) => {
                let rows = last.map(|(device, value)| (device, Ends::of(value))).chain(self.ends);
                sheet.rows = rows
                    .map(|(device, ends)| (device, ends.map(|it| cell(crate::rounded(text(it))))))
                    .collect();
                let lights = self.lights_by_device.into_iter();
                sheet.lights = lights.map(|(device, ends)| (device, ends.map(cell))).collect();
            }
            _ => {
                self.all.extend(last.map(|(device, value)| (device, text(value).to_string())));
                self.lights.extend(self.lights_by_device.values().filter_map(|ends| ends.get(0)));
            }
        }
        Run { values: self.all, lights: self.lights, halt }
    }
}

/// Two engines part at `event`. Each is given with what it does there, such as "gives 1".
pub fn parting(
    property: &'static str,
    event: usize,
    scenario: &Scenario,
    sides: [(Engine, String); 2],
) -> Failure {
    let [(ours, our_outcome), (theirs, their_outcome)] = sides;
    let index = scenario.input_index(event.min(scenario.len().saturating_sub(1)));
    let message = abridged(|out| {
        write!(
            out,
            "the engines part at event {index}: `{ours}` {our_outcome}, `{theirs}` {their_outcome}"
        )
    });
    Failure::at(event, property, Diagnostic::error("disagreement", message))
}
