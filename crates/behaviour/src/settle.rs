//! Running a history on until its whole state repeats.

use std::collections::BTreeMap;
use std::sync::Arc;

use semcheck_device::{Firings, ValueTree};
use semcheck_events::Structure;
use semcheck_harness::hfc::{Ending, Hfc, halt};
use semcheck_harness::{Halt, Problem};
use semcheck_values::{DeviceId, Setup, Stop};

use crate::bench::Bench;
use crate::history::{History, ROUNDS_TO_EXPIRE};

/// Most runs settle within this many rounds, and then need no longer structure.
const FIRST_HORIZON: usize = 16;

pub(crate) enum Fate {
    /// No value changes after this round of the final environment, counting from 1.
    Settles {
        round: usize,
        values: Vec<(DeviceId, String)>,
    },
    /// The state comes back after this many rounds, and values change on the way.
    Cycles {
        period: usize,
    },
    StillChanging,
    Halts(Halt),
}

pub(crate) struct Course {
    pub fate: Fate,
    /// How many rounds after the history it took to find that out.
    pub rounds: usize,
}

impl Course {
    pub fn events(&self, history: &History) -> usize {
        history.events() + self.rounds * history.ending.nodes.len()
    }
}

pub(crate) fn settle(bench: &Bench, program: &Hfc, history: &History) -> Result<Course, Problem> {
    let (patience, options) = (bench.search.patience, &bench.search.options);
    let mut horizon = FIRST_HORIZON.min(patience);
    loop {
        let scenario = bench.with_fixed_sensors(history.continued(horizon).into())?;
        let bound = program.bind(&scenario, &options.limits)?;
        let (setup, structure) =
            (options.setup(&bound.program), scenario.structure(&options.limits)?);
        let mut watch = Watch::new(&setup, structure, history);
        let fate = watch.until_repeat(horizon).unwrap_or_else(|stop| {
            halt(&Ending::Stopped(stop), &bound.program, &bound.typing)
                .map_or(Fate::StillChanging, Fate::Halts)
        });
        if horizon == patience || !matches!(fate, Fate::StillChanging) {
            return Ok(Course { fate, rounds: watch.rounds });
        }
        horizon = patience.min(horizon * FIRST_HORIZON);
    }
}

/// The last value-tree of each device. Once old messages have expired, this decides all that follows.
type State = BTreeMap<DeviceId, Arc<ValueTree>>;

struct Watch<'a> {
    setup: &'a Setup<'a>,
    structure: &'a Structure,
    history: &'a History,
    firings: Firings<'a>,
    fired: usize,
    rounds: usize,
    state: State,
    /// The last event whose value was not its device's value before.
    last_change: usize,
}

impl<'a> Watch<'a> {
    fn new(setup: &'a Setup<'a>, structure: &'a Structure, history: &'a History) -> Watch<'a> {
        let firings = Firings::new(setup, structure);
        Watch {
            setup,
            structure,
            history,
            firings,
            fired: 0,
            rounds: 0,
            state: State::new(),
            last_change: 0,
        }
    }

    /// Brent's method: each state is compared with the one before, and with a mark that is moved
    /// on at ever longer intervals.
    fn until_repeat(&mut self, horizon: usize) -> Result<Fate, Stop> {
        self.fire(self.history.events())?;
        self.state.retain(|&device, _| self.history.ending.node(device).is_some());
        let mut mark: Option<(usize, State)> = None;
        while self.rounds < horizon {
            let before = self.state.clone();
            self.rounds += 1;
            self.fire(self.history.ending.nodes.len())?;
            if self.rounds > ROUNDS_TO_EXPIRE && self.state == before {
                return Ok(self.fate(1));
            }
            if let Some((marked, _)) = mark.as_ref().filter(|(_, state)| *state == self.state) {
                return Ok(self.fate(self.rounds - marked));
            }
            if self.rounds >= ROUNDS_TO_EXPIRE && self.rounds.is_power_of_two() {
                mark = Some((self.rounds, self.state.clone()));
            }
        }
        Ok(Fate::StillChanging)
    }

    fn fire(&mut self, events: usize) -> Result<(), Stop> {
        for event in self.fired..self.fired + events {
            let tree = self.firings.fire_next(&mut ())?;
            let before = self.state.insert(self.structure.device(event as u32), tree.clone());
            if before.is_none_or(|before| before.root != tree.root) {
                self.last_change = event;
            }
        }
        self.fired += events;
        Ok(())
    }

    /// The state has just come back after `period` rounds.
    fn fate(&self, period: usize) -> Fate {
        let devices = self.history.ending.nodes.len();
        if self.last_change >= self.fired - period * devices {
            return Fate::Cycles { period };
        }
        let values = self
            .state
            .iter()
            .map(|(&device, tree)| (device, tree.root.show(self.setup.program).to_string()));
        let round = self.last_change.saturating_sub(self.history.fixed_from) / devices + 1;
        Fate::Settles { round, values: values.collect() }
    }
}
