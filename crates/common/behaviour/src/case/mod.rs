//! The cases of the searches that wait for values to settle.

mod corruption;
mod past;
mod saved;
mod settings;
mod shrink;
mod timetable;

use std::sync::Arc;

use semcheck_events::{Environment, Rng, Step, Trace};
use semcheck_harness::claims::Start;
use semcheck_harness::{Problem, list};
use semcheck_number::Num;

pub(crate) use self::corruption::Corruption;
pub(crate) use self::past::{Past, environments};
pub(crate) use self::settings::Settings;
pub(crate) use self::timetable::Timetable;
use crate::search::Search;
use crate::setting::{Setting, links, reached_from};

/// The most rounds of the final environment in which a message that came over a lost link is heard.
const MOST_LINGER: usize = 2;

/// In lock step, neighbours that a change has left out of phase can trade values for ever. That takes
/// too many coincidences to be left to chance, so this share of the cases aims at it, on small networks.
const CHANCE_OF_A_JOLT: f64 = 0.25;
const JOLTED_DEVICES: usize = 4;

/// A final environment, and one or two ways of running in it.
#[derive(Clone)]
pub(crate) struct Case {
    pub ending: Arc<Environment>,
    pub ways: Vec<Way>,
}

#[derive(Clone)]
pub(crate) struct Way {
    pub past: Past,
    /// The rounds after which the messages of those that are no longer neighbours expire.
    pub linger: usize,
    /// Made as the final environment begins.
    pub corruptions: Vec<Corruption>,
    /// Whether an empty list could not be corrupted, as the type of its elements is not known.
    pub spares_a_list: bool,
    pub timetable: Timetable,
    /// Of the chance in its events.
    pub seed: u64,
}

impl Way {
    pub fn cold(timetable: Timetable) -> Way {
        Way {
            past: Past::none(),
            linger: 0,
            corruptions: Vec::new(),
            spares_a_list: false,
            timetable,
            seed: 0,
        }
    }

    /// Its past, and the change to `ending`.
    pub fn trace_to(&self, ending: &Arc<Environment>) -> Trace {
        let steps = self.past.trace.steps().chain([Step::Env(ending.clone())]);
        Trace::new(self.past.trace.timeout.clone(), steps.collect())
    }
}

impl Case {
    /// There is a way for each of the `chances_of_cold`, with that chance of having no past.
    pub fn generate(
        search: &Search,
        rng: &mut Rng,
        chances_of_cold: &[f64],
    ) -> Result<Case, Problem> {
        let choices = search.sensor_choices(rng, Num::is_finite);
        let is_jolted = search.bounds.from != Start::Cold && rng.chance(CHANCE_OF_A_JOLT);
        let devices =
            search.bounds.devices.min(if is_jolted { JOLTED_DEVICES } else { usize::MAX });
        let mut setting = search.setting(rng, devices, &choices);
        if is_jolted && rng.chance(0.3) {
            setting.switch_one(rng);
        }
        let ending = setting.environment();
        let way = |&chance_of_cold: &f64| {
            let mut way = Way::cold(Timetable::generate(rng, &ending));
            way.seed = rng.next_u64() >> 32;
            if search.bounds.from != Start::Cold && !rng.chance(chance_of_cold) {
                way.add_past(search, rng, &setting, &ending, is_jolted)?;
            }
            Ok(way)
        };
        let ways = chances_of_cold.iter().map(way).collect::<Result<_, Problem>>()?;
        Ok(Case { ending, ways })
    }

    /// What is awkward about it, for a report of what was tried.
    pub fn features(&self) -> Vec<&'static str> {
        let nodes = &self.ending.nodes;
        let is_split = reached_from(&self.ending, nodes[0].device).concat().len() < nodes.len();
        let any = |has: fn(&Way) -> bool| self.ways.iter().any(has);
        let features = [
            ("a lone device", nodes.len() == 1),
            ("a split network", is_split),
            ("a ring", !is_split && links(&self.ending).count() >= nodes.len()),
            ("a history", any(|way| !way.past.trace.is_empty())),
            ("a reboot", any(|way| way.past.has_reboot())),
            ("corrupted data", any(|way| !way.corruptions.is_empty())),
            ("an empty list that could not be corrupted", any(|way| way.spares_a_list)),
            ("lock step", nodes.len() > 1 && any(|way| way.timetable.is_lockstep())),
            ("uneven rates", any(|way| !way.timetable.is_even())),
        ];
        features.into_iter().filter(|(_, has)| *has).map(|(name, _)| name).collect()
    }

    /// The final network, in words.
    pub fn network(&self) -> String {
        let link = |(a, b, range): (_, _, Num)| match range == Num::ONE {
            true => format!("{a}–{b}"),
            false => format!("{a}–{b} (range {range})"),
        };
        format!(
            "The final environment has {}, with {}.",
            list("device", self.ending.nodes.iter().map(|node| node.device)),
            list("link", links(&self.ending).map(link))
        )
    }
}

impl Way {
    fn add_past(
        &mut self,
        search: &Search,
        rng: &mut Rng,
        setting: &Setting,
        ending: &Arc<Environment>,
        is_jolted: bool,
    ) -> Result<(), Problem> {
        self.linger = rng.between(0, if is_jolted { 1 } else { MOST_LINGER });
        if is_jolted {
            self.past = Past::jolted(rng, setting, search.bounds.rounds);
            self.timetable = Timetable::lockstep(ending);
        } else {
            self.past = Past::any(rng, setting, search);
        }
        if search.bounds.from == Start::Anywhere {
            // Rounds in the final environment leave a message at each place where one will be read.
            self.past = match rng.below(4) {
                0 => self.past.clone(),
                1 => self.past.then(ending, 1),
                _ => Past::none().then(ending, rng.between(1, 3)),
            };
            corruption::add(search, rng, self, ending)?;
        }
        Ok(())
    }
}
