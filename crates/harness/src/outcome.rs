//! What comes of running or comparing engines, in terms that fit every language.

use std::collections::BTreeMap;

use semcheck_diagnostics::{Diagnostic, Exceeded};
use semcheck_events::Scenario;
use semcheck_sexpr::abridged;
use semcheck_values::DeviceId;

use crate::Engine;

/// The names of the properties that a comparison can refute.
pub mod property {
    /// Theorem 6.2: the engines give the same values.
    pub const ADEQUACY: &str = "adequacy";
    /// Theorem 6.1: a value has its expression's type.
    pub const TYPE_PRESERVATION: &str = "type-preservation";
    /// Theorem 6.1: a field covers the aligned devices.
    pub const DOMAIN_ALIGNMENT: &str = "domain-alignment";
    /// P1 of the 2013 calculus: a well-formed program does not get stuck.
    pub const PROGRESS: &str = "progress";
    /// In the 2013 calculus, the order in which arguments are reduced does not matter.
    pub const ARGUMENT_ORDER: &str = "argument-order";
    /// `proto-core` and `proto` give the same values on their common fragment.
    pub const CORE_AGREEMENT: &str = "core-agreement";
    /// `proto` and its translation to the higher-order calculus give the same values.
    pub const HFC_AGREEMENT: &str = "hfc-agreement";
    /// A corpus file's own directives hold.
    pub const EXPECTATION: &str = "expectation";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The value at every event, in the order of evaluation.
    All,
    /// The last value of each device, in order of id.
    Last,
}

/// The values that one engine gave, as text.
#[derive(Clone, Debug)]
pub struct Run {
    pub values: Vec<(DeviceId, String)>,
    pub halt: Option<Halt>,
}

impl Run {
    /// The values of all events in the scenario's own order, as far as the first that has none.
    pub fn in_input_order(self, scenario: &Scenario) -> Vec<String> {
        let mut ordered = vec![None; self.values.len()];
        for (event, (_, value)) in self.values.into_iter().enumerate() {
            if let Some(slot) = ordered.get_mut(scenario.input_index(event)) {
                *slot = Some(value);
            }
        }
        ordered.into_iter().map_while(|value| value).collect()
    }
}

/// Why a run stopped short.
#[derive(Clone, Debug)]
pub struct Halt {
    /// In the order of evaluation; `Scenario::input_index` gives the user's number.
    pub event: usize,
    pub cause: Cause,
    /// Points into the program.
    pub diagnostic: Diagnostic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No rule applies, or the operation is undefined.
    Stuck,
    OverLimit,
    MissingReading,
    /// The program or the scenario is outside the fragment that this engine takes.
    Unsupported,
}

impl Halt {
    /// For an engine that says what is wrong by its code alone.
    pub fn new(event: usize, diagnostic: Diagnostic) -> Halt {
        let cause = match diagnostic.code {
            "missing-reading" => Cause::MissingReading,
            "unsupported" => Cause::Unsupported,
            _ if diagnostic.is_limit() => Cause::OverLimit,
            _ => Cause::Stuck,
        };
        Halt { event, cause, diagnostic }
    }

    pub fn unsupported(why: impl Into<String>) -> Halt {
        Halt {
            event: 0,
            cause: Cause::Unsupported,
            diagnostic: Diagnostic::error("unsupported", why),
        }
    }

    pub fn over_limit(event: usize, over: Exceeded) -> Halt {
        Halt { event, cause: Cause::OverLimit, diagnostic: over.diagnostic() }
    }
}

/// Gathers the values of a run. With [`Keep::Last`], only the last ones are ever printed.
pub struct Collector<V, F> {
    keep: Keep,
    print: F,
    all: Vec<(DeviceId, String)>,
    /// Small ids index a table, which costs far less per event than the map.
    last_of_small_ids: Vec<Option<V>>,
    last_of_large_ids: BTreeMap<DeviceId, V>,
}

const SMALL_IDS: usize = 1 << 20;

impl<V: Clone, F: Fn(&V) -> String> Collector<V, F> {
    pub fn new(keep: Keep, print: F) -> Self {
        Collector {
            keep,
            print,
            all: Vec::new(),
            last_of_small_ids: Vec::new(),
            last_of_large_ids: BTreeMap::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, device: DeviceId, value: &V) {
        match (self.keep, device as usize) {
            (Keep::All, _) => self.all.push((device, (self.print)(value))),
            (Keep::Last, SMALL_IDS..) => drop(self.last_of_large_ids.insert(device, value.clone())),
            (Keep::Last, index) => {
                if index >= self.last_of_small_ids.len() {
                    self.last_of_small_ids.resize(index + 1, None);
                }
                self.last_of_small_ids[index] = Some(value.clone());
            }
        }
    }

    pub fn finish(mut self, halt: Option<Halt>) -> Run {
        let small =
            (0..).zip(self.last_of_small_ids).filter_map(|(device, value)| Some((device, value?)));
        self.all.extend(
            small
                .chain(self.last_of_large_ids)
                .map(|(device, value)| (device, (self.print)(&value))),
        );
        Run { values: self.all, halt }
    }
}

/// The result of one case: one program on one scenario, under every engine that applies.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// At this many events. The same `head(Nil)` in every engine is agreement.
    Agree {
        events: usize,
    },
    /// Over a limit, or outside a fragment, as the diagnostic says.
    Inconclusive(Diagnostic),
    Fails(Disagreement),
}

impl Verdict {
    /// Of several comparisons on one case, the weightiest is the case's verdict.
    pub fn weight(&self) -> u8 {
        match self {
            Verdict::Inconclusive(_) => 0,
            Verdict::Agree { .. } => 1,
            Verdict::Fails(_) => 2,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Disagreement {
    pub property: &'static str,
    /// The first event at which it fails, in the order of evaluation.
    pub event: usize,
    /// Points into the program.
    pub diagnostic: Diagnostic,
}

impl Disagreement {
    /// Two engines part at `event`. Each is given with what it does there, such as "gives 1".
    pub(crate) fn parting(
        property: &'static str,
        event: usize,
        scenario: &Scenario,
        sides: [(Engine, String); 2],
    ) -> Disagreement {
        let [(ours, our_outcome), (theirs, their_outcome)] = sides;
        let index = scenario.input_index(event.min(scenario.len().saturating_sub(1)));
        let message = abridged(|out| {
            write!(
                out,
                "the engines part at event {index}: `{ours}` {our_outcome}, `{theirs}` {their_outcome}"
            )
        });
        Disagreement { property, event, diagnostic: Diagnostic::error("disagreement", message) }
    }
}
