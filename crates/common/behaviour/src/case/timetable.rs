//! Fair schedules that go on for ever.

use std::collections::{BTreeMap, BTreeSet};

use semcheck_events::{Environment, Rng};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

/// Devices that fire at once, in order of id. None of them hears another's new message.
pub(crate) type Turn = Vec<DeviceId>;

/// The opening, and then the cycle again and again. Every device is in the cycle, so it is fair.
#[derive(Clone, PartialEq)]
pub(crate) struct Timetable {
    pub opening: Vec<Turn>,
    pub cycle: Vec<Turn>,
    /// The time that a round takes.
    pub pace: Num,
    /// Whether the turns of a cycle have one time, as those of a round of a stock network have.
    pub is_bunched: bool,
}

impl Timetable {
    pub fn of(opening: Vec<Turn>, cycle: Vec<Turn>) -> Timetable {
        Timetable { opening, cycle, pace: Num::ONE, is_bunched: false }
    }

    pub fn in_order(environment: &Environment) -> Timetable {
        Timetable::of(Vec::new(), one_by_one(&devices(environment)))
    }

    pub fn lockstep(environment: &Environment) -> Timetable {
        Timetable::of(Vec::new(), vec![devices(environment)])
    }

    pub fn generate(rng: &mut Rng, environment: &Environment) -> Timetable {
        let all = devices(environment);
        let kind = rng.below(10);
        let cycle = match kind {
            0 | 1 => one_by_one(&all),
            2..5 => vec![all.clone()],
            5 => one_by_one(&shuffled(rng, all.clone())),
            6 => (0..rng.between(2, 3))
                .flat_map(|_| one_by_one(&shuffled(rng, all.clone())))
                .collect(),
            7 => in_groups(rng, all.clone()),
            _ => {
                let often = |&device: &DeviceId| vec![device; *rng.pick(&[1, 1, 2, 3, 5])];
                let firings = all.iter().flat_map(often).collect();
                if kind == 8 {
                    one_by_one(&shuffled(rng, firings))
                } else {
                    in_groups(rng, firings)
                }
            }
        };
        let head_start = if rng.chance(0.2) { rng.between(1, 2 * all.len()) } else { 0 };
        let early = (0..head_start).map(|_| *rng.pick(&all)).collect();
        let opening = in_groups(rng, early);
        let pace = Num::ratio(*rng.pick(&[2, 2, 2, 1, 3]), 2);
        Timetable { opening, cycle, pace, is_bunched: kind == 1 }
    }

    /// The time from one turn to the next.
    pub fn interval(&self) -> Num {
        let rounds = self.firings().into_values().min().unwrap_or(1);
        &self.pace * &Num::ratio(rounds as i64, self.cycle.len() as i64)
    }

    fn firings(&self) -> BTreeMap<DeviceId, usize> {
        let mut firings = BTreeMap::new();
        self.cycle.iter().flatten().for_each(|&device| *firings.entry(device).or_default() += 1);
        firings
    }

    pub fn is_lockstep(&self) -> bool {
        self.cycle.len() == 1
    }

    /// Whether the devices fire as often as each other.
    pub fn is_even(&self) -> bool {
        self.opening.is_empty() && self.firings().into_values().collect::<BTreeSet<_>>().len() == 1
    }

    /// Whether it fires each device of `environment` for ever, and no other at all.
    pub fn suits(&self, environment: &Environment) -> bool {
        let is_valid = |turn: &Turn| {
            !turn.is_empty()
                && turn.is_sorted_by(|a, b| a < b)
                && turn.iter().all(|&device| environment.node(device).is_some())
        };
        self.opening.iter().chain(&self.cycle).all(is_valid)
            && self.firings().len() == environment.nodes.len()
            && self.pace.is_finite()
            && self.pace > Num::ZERO
    }

    /// Gives each device its new id, in the same order, or drops it.
    pub fn renamed(&self, new: &dyn Fn(DeviceId) -> Option<DeviceId>) -> Timetable {
        let [opening, cycle] = [&self.opening, &self.cycle].map(|turns| {
            let turns = turns.iter().map(|turn| turn.iter().filter_map(|&it| new(it)).collect());
            turns.filter(|turn: &Turn| !turn.is_empty()).collect()
        });
        Timetable { opening, cycle, ..self.clone() }
    }

    /// Rounds in order come first, and then lock step. Whatever is neither only loses firings.
    pub fn shrinks(&self, environment: &Environment) -> Vec<Timetable> {
        let plain = [Timetable::in_order(environment), Timetable::lockstep(environment)];
        let cycles = plain.map(|it| it.cycle).into_iter().take_while(|it| *it != self.cycle);
        let cycles = cycles.chain(with_less(&self.cycle));
        let openings =
            (!self.opening.is_empty()).then(Vec::new).into_iter().chain(with_less(&self.opening));
        let steady = (self.pace != Num::ONE).then(|| Timetable { pace: Num::ONE, ..self.clone() });
        let spread = self.is_bunched.then(|| Timetable { is_bunched: false, ..self.clone() });
        (openings.map(|opening| Timetable { opening, ..self.clone() }))
            .chain(cycles.map(|cycle| Timetable { cycle, ..self.clone() }))
            .chain(steady)
            .chain(spread)
            .filter(|it| it.suits(environment))
            .collect()
    }

    pub fn in_words(&self) -> String {
        let listed = |turns: &[Turn]| {
            let turn = |turn: &Turn| Vec::from_iter(turn.iter().map(u32::to_string)).join("+");
            semcheck_diagnostics::shorten(Vec::from_iter(turns.iter().map(turn)).join(", "), 200)
        };
        let at_once = self.opening.iter().chain(&self.cycle).any(|turn| turn.len() > 1);
        let key = if at_once { " (`+` is at once)" } else { "" };
        let key = format!(
            "{key}{}",
            if self.is_bunched { ", with no time between the turns of a cycle" } else { "" }
        );
        match (self.opening.as_slice(), self.cycle.as_slice()) {
            ([], [turn]) if turn.len() == 1 => String::new(),
            ([], [_]) => "They fire in lock step.".into(),
            ([], cycle) => format!("They fire in the order {}, for ever{key}.", listed(cycle)),
            (opening, cycle) => format!(
                "They fire in the order {}, and then {} for ever{key}.",
                listed(opening),
                listed(cycle)
            ),
        }
    }
}

/// Without a half, a turn or a firing.
fn with_less(turns: &[Turn]) -> Vec<Vec<Turn>> {
    const MOST_TURNS_TRIED: usize = 64;
    let (first, second) = turns.split_at(turns.len() / 2);
    let mut less = if turns.len() > 2 { vec![first.to_vec(), second.to_vec()] } else { Vec::new() };
    for (index, turn) in turns.iter().enumerate().take(MOST_TURNS_TRIED) {
        less.push([&turns[..index], &turns[index + 1..]].concat());
        for place in (0..turn.len()).filter(|_| turn.len() > 1) {
            let mut fewer = turns.to_vec();
            fewer[index].remove(place);
            less.push(fewer);
        }
    }
    less
}

fn devices(environment: &Environment) -> Vec<DeviceId> {
    environment.nodes.iter().map(|node| node.device).collect()
}

fn one_by_one(firings: &[DeviceId]) -> Vec<Turn> {
    firings.iter().map(|&device| vec![device]).collect()
}

fn shuffled(rng: &mut Rng, mut firings: Vec<DeviceId>) -> Vec<DeviceId> {
    rng.shuffle(&mut firings);
    firings
}

/// In any order, and often several at once.
fn in_groups(rng: &mut Rng, firings: Vec<DeviceId>) -> Vec<Turn> {
    let mut turns: Vec<Turn> = Vec::new();
    for device in shuffled(rng, firings) {
        match turns.last_mut() {
            Some(turn) if !turn.contains(&device) && rng.chance(0.6) => turn.push(device),
            _ => turns.push(vec![device]),
        }
    }
    turns.iter_mut().for_each(|turn| turn.sort_unstable());
    turns
}
