//! Histories: traces whose last environment is taken to go on for ever.

use std::sync::Arc;

use semcheck_events::{Environment, Palette, Rng, Scenario, Shape, Step, Trace, arbitrary};
use semcheck_number::Num;

use crate::setting::Setting;

/// A message is heard in this many rounds after the one that sent it.
pub(crate) const ROUNDS_TO_EXPIRE: usize = 2;

/// What happens before the final environment. It may be nothing, which is a cold start.
#[derive(Clone)]
pub(crate) struct Past(pub Trace);

/// A past, and then an environment that has a device on.
#[derive(Clone)]
pub(crate) struct History {
    trace: Trace,
    pub ending: Arc<Environment>,
    /// The first event in the final environment.
    pub fixed_from: usize,
}

impl Past {
    pub fn none() -> Past {
        Past::in_rounds(Vec::new())
    }

    fn in_rounds(steps: Vec<Step>) -> Past {
        Past(Trace::new(Some(Num::from(ROUNDS_TO_EXPIRE as i64)), steps))
    }

    /// A few variations on `setting`, each held for long enough to leave its mark.
    pub fn orderly(rng: &mut Rng, setting: &Setting, rounds: usize) -> Past {
        let (restless, unfair) = (*rng.pick(&[0.0, 0.15, 0.15, 0.5]), rng.chance(0.2));
        let (mut steps, mut order) = (Vec::new(), Vec::new());
        for round in 0..rounds as i64 {
            if round == 0 || rng.chance(restless) {
                let environment = setting.varied(rng).environment();
                order = environment.nodes.iter().map(|node| node.device).collect();
                if rng.chance(0.5) {
                    rng.shuffle(&mut order);
                }
                steps.push(Step::Env(environment));
            }
            for &device in &order {
                let device = if unfair { *rng.pick(&order) } else { device };
                steps.push(Step::Fire { device, time: round.into() });
            }
        }
        Past::in_rounds(steps)
    }

    /// Orderly, or with one-way links, lost messages, reboots and short timeouts.
    pub fn any(rng: &mut Rng, setting: &Setting, shape: &Shape, palette: &Palette) -> Past {
        let most_rounds = shape.events / shape.devices;
        if rng.chance(0.25) {
            return Past(arbitrary::trace(rng, shape, palette));
        }
        let rounds = if rng.chance(0.5) { most_rounds } else { rng.between(1, most_rounds) };
        Past::orderly(rng, setting, rounds)
    }

    /// The past, and the first round in `ending`.
    pub fn then(&self, ending: &Arc<Environment>) -> History {
        let Clock { now, round } = Clock::of(&self.0);
        let steps = self
            .0
            .steps()
            .chain([Step::Env(ending.clone())])
            .chain(fair_round(ending, &now + &round));
        History {
            trace: Trace::new(self.0.timeout.clone(), steps.collect()),
            ending: ending.clone(),
            fixed_from: self.0.len(),
        }
    }

    pub fn shrinks(&self) -> Vec<Past> {
        let smaller = traces(Scenario::from(self.0.clone()).shrinks()).map(Past);
        (!self.0.is_empty()).then(Past::none).into_iter().chain(smaller).collect()
    }
}

impl History {
    /// The history with this many more rounds, in which the devices fire in order of id.
    pub fn continued(&self, rounds: usize) -> Trace {
        let Clock { now, round } = Clock::of(&self.trace);
        let times = (1..=rounds as i64).map(|count| &now + &(&round * &count.into()));
        let steps = self.trace.steps().chain(times.flat_map(|time| fair_round(&self.ending, time)));
        Trace::new(Some(&round * &Num::from(ROUNDS_TO_EXPIRE as i64)), steps.collect())
    }

    pub fn events(&self) -> usize {
        self.trace.len()
    }

    /// Their final environments may be smaller too, and are still of the kind of a [`Setting`].
    pub fn shrinks(&self) -> Vec<History> {
        traces(Scenario::from(self.trace.clone()).shrinks())
            .filter_map(History::from_trace)
            .collect()
    }

    fn from_trace(trace: Trace) -> Option<History> {
        let mut steps: Vec<Step> = trace.steps().collect();
        let last = steps.iter().rposition(|step| matches!(step, Step::Env(_)))?;
        let fixed_from = trace.len() - (steps.len() - last - 1);
        let Step::Env(ending) = &mut steps[last] else { return None };
        *ending = Arc::new(with_mutual_links(ending));
        let mut ranges = ending.nodes.iter().flat_map(|node| &node.inputs.ranges);
        let ending = ranges.all(|(_, range)| *range > Num::ZERO).then(|| ending.clone())?;
        Some(History { trace: Trace::new(trace.timeout, steps), ending, fixed_from })
    }
}

fn traces(scenarios: Vec<Scenario>) -> impl Iterator<Item = Trace> {
    scenarios.into_iter().filter_map(|scenario| scenario.trace().cloned())
}

fn with_mutual_links(environment: &Environment) -> Environment {
    let mut mutual = environment.clone();
    for node in &mut mutual.nodes {
        let answers = |hearer: &_| {
            environment.node(*hearer).is_some_and(|it| it.heard_by.contains(&node.device))
        };
        node.heard_by.retain(answers);
    }
    mutual
}

fn fair_round(environment: &Environment, time: Num) -> impl Iterator<Item = Step> {
    environment.nodes.iter().map(move |node| Step::Fire { device: node.device, time: time.clone() })
}

/// The time at the end of a trace, and a length of round at which its timeout is [`ROUNDS_TO_EXPIRE`].
struct Clock {
    now: Num,
    round: Num,
}

impl Clock {
    fn of(trace: &Trace) -> Clock {
        let time = |step| if let Step::Fire { time, .. } = step { Some(time) } else { None };
        let now = trace.steps().filter_map(time).last().unwrap_or(Num::from(-1));
        let round = match &trace.timeout {
            Some(timeout) if *timeout > Num::ZERO => timeout / &Num::from(ROUNDS_TO_EXPIRE as i64),
            // Long enough that nothing has expired so far.
            _ => Ord::max(now.clone(), Num::ONE),
        };
        Clock { now, round }
    }
}
