//! Whether the values of a run settle, and on what.

use std::collections::BTreeMap;

use semcheck_diagnostics::deep;
use semcheck_harness::claims::Tolerance;
use semcheck_harness::{Data, Halt, ValueId};
use semcheck_inputs::{Datum, DeviceId};
use semcheck_number::Num;
use semcheck_search::Verdict;

use crate::course::{Course, End};
use crate::search::{Search, undecided};

/// Two runs that are steady only to the bound may each still move by the tolerance. So they are held
/// to differ only if they are this many tolerances apart.
const TOLERANCES_APART: f64 = 3.0;

/// A slow filter moves less than the tolerance on its way to a distant limit. So they must also be
/// this many powers of ten further apart than either has moved in the watched stretch.
const DIGITS_APART: i32 = 4;

pub(crate) enum Fate<'a> {
    /// If it is not certain, the values were steady to the bound, and the state did not repeat.
    Settles {
        is_certain: bool,
    },
    /// The state comes back after this many rounds, and values change on the way.
    Cycles {
        period: usize,
    },
    StillChanging,
    Halts(&'a Halt),
}

/// A change of value within the watched stretch.
pub(crate) struct Swing {
    pub event: usize,
    pub device: DeviceId,
    pub values: [ValueId; 2],
}

/// How the values of two runs that have settled compare.
pub(crate) enum Likeness {
    Same,
    /// On this device, with these values.
    Differ(DeviceId, [String; 2]),
    Unsure,
}

impl Course<'_> {
    fn latest_before(&self, event: usize) -> BTreeMap<DeviceId, ValueId> {
        let values = (0..).zip(&self.network.values[..event]);
        let values = values.map(|(id, &value)| (self.network.structure.device(id), value));
        values.filter(|(device, _)| self.network.environment.node(*device).is_some()).collect()
    }

    pub fn swing(&self, tolerance: Option<Tolerance>) -> Option<Swing> {
        let (from, machine) = (self.first_watched_event(), &self.network.machine);
        let mut before = self.latest_before(from);
        (from..self.events()).find_map(|event| {
            let (device, value) =
                (self.network.structure.device(event as u32), self.network.values[event]);
            let values = [*before.entry(device).or_insert(value), value];
            let is_near = |it| are_close(values.map(|value| machine.data(value)), it);
            (values[0] != value && !tolerance.is_some_and(is_near)).then_some(Swing {
                event,
                device,
                values,
            })
        })
    }

    /// Steady values over a state that keeps changing may change later. So they count only where no
    /// more can be known: the run reads time or chance, or the user has given a tolerance.
    pub fn fate(&self, search: &Search) -> Fate<'_> {
        let tolerance = search.bounds.tolerance;
        let is_steady = || self.swing(tolerance).is_none();
        match self.end {
            End::Halts(ref halt) => Fate::Halts(halt),
            End::Repeats { .. } if is_steady() => Fate::Settles { is_certain: true },
            End::Repeats { period } => Fate::Cycles { period },
            End::AtTheBound if (search.is_timed() || tolerance.is_some()) && is_steady() => {
                Fate::Settles { is_certain: false }
            }
            End::AtTheBound => Fate::StillChanging,
        }
    }

    /// The round of the final environment in which a value last changed, counting from 1.
    pub fn last_round_of_change(&self) -> usize {
        let mut latest = self.latest_before(self.fixed_from);
        let changes = (self.fixed_from..self.events()).filter(|&event| {
            let value = self.network.values[event];
            latest.insert(self.network.structure.device(event as u32), value) != Some(value)
        });
        changes.fold(1, |_, event| self.round_of(event))
    }

    /// Whether all the data in its state moves at most half as far in the last quarter of the run as in
    /// the one before. That of a timer which is yet to go off does not, however steady the values are.
    fn is_coming_to_rest(&self) -> bool {
        matches!(self.end, End::Repeats { .. }) || {
            let (last, quarter) = (self.states.len() - 1, self.states.len() / 4);
            let data = [2, 1, 0].map(|back| {
                let held = self.states[last - back * quarter].iter();
                let slots = held.flat_map(|&sent| self.network.machine.slots(sent));
                Vec::from_iter(slots.map(|slot| slot.example))
            });
            quarter > 0 && all_slow_down(data.each_ref().map(Vec::as_slice))
        }
    }

    /// Both have settled, in one environment.
    pub fn likeness(&self, other: &Course, search: &Search) -> Likeness {
        let is_certain = [self, other].iter().all(|it| matches!(it.end, End::Repeats { .. }));
        let [ours, theirs] = [self, other].map(|it| it.latest_before(it.events()));
        let mut likeness = Likeness::Same;
        for ((&device, &ours), &theirs) in ours.iter().zip(theirs.values()) {
            let sides = [(&self.network.machine, ours), (&other.network.machine, theirs)];
            let texts = sides.map(|(machine, value)| machine.show(value));
            let is_within = |Tolerance(tolerance), times: f64| {
                are_close(
                    sides.map(|(machine, value)| machine.data(value)),
                    Tolerance(tolerance * times),
                )
            };
            let has_all_but_stopped = |Tolerance(tolerance)| {
                // With a clock, even a state that stands still may be waiting for something.
                !search.is_timed()
                    && self.is_coming_to_rest()
                    && other.is_coming_to_rest()
                    && (0..=DIGITS_APART)
                        .map(|digits| Tolerance(tolerance / 10f64.powi(digits)))
                        .any(|step| {
                            !is_within(step, 10f64.powi(DIGITS_APART))
                                && [self, other].iter().all(|it| it.swing(Some(step)).is_none())
                        })
            };
            match search.bounds.tolerance {
                _ if search.same_value(&texts[0], &texts[1]) => {}
                Some(tolerance) if is_within(tolerance, 1.0) => {}
                _ if is_certain => return Likeness::Differ(device, texts),
                Some(it) if !is_within(it, TOLERANCES_APART) && has_all_but_stopped(it) => {
                    return Likeness::Differ(device, texts);
                }
                _ => likeness = Likeness::Unsure,
            }
        }
        likeness
    }
}

impl Fate<'_> {
    /// Why a run decides nothing, unless it has settled.
    pub fn doubt(&self, search: &Search) -> Option<Verdict> {
        match self {
            Fate::Settles { .. } => None,
            Fate::Cycles { .. } => Some(Verdict::undecided("a run goes round in a cycle")),
            Fate::StillChanging => Some(still_changing(search)),
            Fate::Halts(halt) => Some(undecided(halt)),
        }
    }
}

pub(crate) fn still_changing(search: &Search) -> Verdict {
    Verdict::undecided(format!("a run was still changing after {} rounds", search.bounds.patience))
}

pub(crate) fn unsure() -> Verdict {
    Verdict::undecided("two runs were steady on different values, but their states did not repeat")
}

/// For a message about two runs that differ.
pub(crate) fn caveat(fates: [&Fate; 2]) -> &'static str {
    match fates.iter().all(|fate| !matches!(fate, Fate::Settles { is_certain: false })) {
        true => "",
        false => ", as far as the bound and the tolerance show",
    }
}

/// "round", or "3 rounds", after "every".
pub(crate) fn rounds(period: usize) -> String {
    if period == 1 { "round".into() } else { format!("{period} rounds") }
}

/// Each is the same data at a later time.
fn all_slow_down([first, second, third]: [&[Datum]; 3]) -> bool {
    let slows_down = |((a, b), c): ((&Datum, &Datum), &Datum)| match (a, b, c) {
        _ if a == b && b == c => true,
        (Datum::Num(a), Datum::Num(b), Datum::Num(c)) => {
            let [a, b, c] = [a, b, c].map(Num::to_f64);
            2.0 * (c - b).abs() <= (b - a).abs()
        }
        (Datum::Pair(a), Datum::Pair(b), Datum::Pair(c)) => all_slow_down([&**a, &**b, &**c]),
        (Datum::List(a), Datum::List(b), Datum::List(c)) => all_slow_down([a, b, c]),
        _ => false,
    };
    [second.len(), third.len()] == [first.len(); 2]
        && deep(|| first.iter().zip(second).zip(third).all(slows_down))
}

fn are_close(data: [Option<Data>; 2], tolerance: Tolerance) -> bool {
    let [Some(first), Some(second)] = &data else { return false };
    let devices = first.entries.keys().chain(second.entries.keys()).map(Some);
    devices.chain([None]).all(|device| match [first.at(device), second.at(device)] {
        [Some(a), Some(b)] => is_close(a, b, tolerance),
        [a, b] => a == b,
    })
}

/// The tolerance is relative for numbers above 1, and absolute for others.
fn is_close(first: &Datum, second: &Datum, tolerance: Tolerance) -> bool {
    let all = |a: &[Datum], b: &[Datum]| {
        a.len() == b.len() && deep(|| a.iter().zip(b).all(|(a, b)| is_close(a, b, tolerance)))
    };
    match (first, second) {
        (Datum::Num(a), Datum::Num(b)) if a.is_finite() && b.is_finite() => {
            let (a, b) = (a.to_f64(), b.to_f64());
            (a - b).abs() <= tolerance.0 * a.abs().max(b.abs()).clamp(1.0, f64::MAX)
                || first == second
        }
        (Datum::Pair(a), Datum::Pair(b)) => all(&**a, &**b),
        (Datum::List(a), Datum::List(b)) => all(a, b),
        _ => first == second,
    }
}
