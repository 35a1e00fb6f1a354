//! What happens before the final environment. It may be nothing, which is a cold start.

use std::collections::BTreeSet;
use std::sync::Arc;

use semcheck_events::{Environment, Rng, Scenario, Step, Trace, arbitrary};
use semcheck_number::Num;

use crate::search::Search;
use crate::setting::Setting;

/// In an orderly past, a message is heard in this many rounds after the one that sent it.
const ROUNDS_TO_EXPIRE: i64 = 2;

#[derive(Clone)]
pub(crate) struct Past {
    pub trace: Trace,
    /// Whether devices that fire at one time do so at once, and so do not hear each other's new messages.
    pub together: bool,
}

impl Past {
    pub fn none() -> Past {
        Past { trace: Trace::new(None, Vec::new()), together: false }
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
        Past { trace: Trace::new(Some(ROUNDS_TO_EXPIRE.into()), steps), together: false }
    }

    /// Ends just after a change, whose news has reached only some devices.
    pub fn jolted(rng: &mut Rng, setting: &Setting, most_rounds: usize) -> Past {
        let last = rng.between(1, most_rounds.clamp(1, 2));
        let earlier =
            if rng.chance(0.75) { 0 } else { rng.between(0, most_rounds.saturating_sub(last)) };
        let before = Past::orderly(rng, setting, earlier);
        Past { together: true, ..before.then(&setting.nudged(rng).environment(), last) }
    }

    /// Orderly, or with one-way links, lost messages, reboots and short timeouts.
    pub fn any(rng: &mut Rng, setting: &Setting, search: &Search) -> Past {
        if rng.chance(0.25) {
            let trace = arbitrary::trace(rng, &search.shape(), setting.choices);
            return Past { trace, together: false };
        }
        let most = search.bounds.rounds;
        let rounds = if rng.chance(0.5) { most } else { rng.between(1, most) };
        Past { together: rng.chance(0.2), ..Past::orderly(rng, setting, rounds) }
    }

    /// With this many more rounds in `environment`, in which the devices fire in order of id.
    pub fn then(&self, environment: &Arc<Environment>, rounds: usize) -> Past {
        let start = self.end().map_or(Num::ZERO, |end| &end + &Num::ONE);
        let firings = (0..rounds as i64).flat_map(|round| {
            let time = &start + &Num::from(round);
            let nodes = environment.nodes.iter();
            nodes.map(move |node| Step::Fire { device: node.device, time: time.clone() })
        });
        let steps = self.trace.steps().chain([Step::Env(environment.clone())]).chain(firings);
        Past { trace: Trace::new(self.trace.timeout.clone(), steps.collect()), ..*self }
    }

    /// The time of its last event.
    pub fn end(&self) -> Option<Num> {
        let time = |step| if let Step::Fire { time, .. } = step { Some(time) } else { None };
        self.trace.steps().filter_map(time).last()
    }

    pub fn environments(&self) -> impl Iterator<Item = Arc<Environment>> {
        environments_of(&self.trace)
    }

    /// Whether a device goes off and comes on again.
    pub fn has_reboot(&self) -> bool {
        let (mut seen, mut gone) = (BTreeSet::new(), BTreeSet::new());
        self.environments().any(|environment| {
            gone.extend(seen.iter().copied().filter(|&it| environment.node(it).is_none()));
            seen.extend(environment.nodes.iter().map(|node| node.device));
            environment.nodes.iter().any(|node| gone.contains(&node.device))
        })
    }

    pub fn shrinks(&self) -> Vec<Past> {
        if self.trace.steps().next().is_none() {
            return Vec::new();
        }
        let apart = self.together.then(|| Past { together: false, ..self.clone() });
        let smaller = Scenario::from(self.trace.clone()).shrinks();
        let smaller =
            smaller.iter().filter_map(|it| Some(Past { trace: it.trace()?.clone(), ..*self }));
        [Past::none()].into_iter().chain(apart).chain(smaller).collect()
    }
}

fn environments_of(trace: &Trace) -> impl Iterator<Item = Arc<Environment>> {
    trace.steps().filter_map(|step| if let Step::Env(it) = step { Some(it) } else { None })
}

/// Those of a scenario that is a trace, in order.
pub(crate) fn environments(scenario: &Scenario) -> Vec<Arc<Environment>> {
    scenario.trace().into_iter().flat_map(environments_of).collect()
}
