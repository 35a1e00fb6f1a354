//! `--from anywhere`: other data in place of that in a real run's states and messages.

use std::sync::Arc;

use semcheck_diagnostics::{deep, shorten};
use semcheck_events::{Environment, Rng};
use semcheck_harness::{Problem, Slot};
use semcheck_inputs::{Datum, DeviceId};
use semcheck_number::Num;

use super::Way;
use crate::constants::Constants;
use crate::course::Course;
use crate::search::Search;

/// How many elements the lists of one datum may have between them.
const MOST_ELEMENTS: usize = 12;

/// One datum of one message that one device holds. A device's state is in its own message.
#[derive(Clone)]
pub(crate) struct Corruption {
    /// Which of the search's programs it is for, since their messages differ.
    pub program: usize,
    pub holder: DeviceId,
    pub sender: DeviceId,
    pub slot: usize,
    pub datum: Datum,
}

impl Corruption {
    /// Shrinking the past can leave it with no slot of its type. It then does nothing.
    pub fn fits(&self, slots: &[Slot]) -> bool {
        slots.get(self.slot).is_some_and(|slot| is_like(&self.datum, &slot.example))
    }

    pub fn in_words(&self, slot: &Slot) -> String {
        let Corruption { holder, sender, datum, .. } = self;
        let place = match holder == sender {
            true => format!("device {holder}'s own"),
            false => format!("device {holder}'s copy of device {sender}'s"),
        };
        format!("As it begins, {place} {} is corrupted to {}.", slot.name, shorten(datum, 80))
    }
}

/// Of all the data or of a part; and the copies of a message alike, or each in its own way.
pub(super) fn add(
    search: &Search,
    rng: &mut Rng,
    way: &mut Way,
    ending: &Arc<Environment>,
) -> Result<(), Problem> {
    let (share, is_alike, seed) =
        (*rng.pick(&[1.0, 1.0, 0.5, 0.2]), rng.chance(0.6), rng.next_u64());
    for program in 0..search.programs.len() {
        let network = Course::of_past(search, program, way, ending)?.network;
        for (holder, sender, sent) in network.held() {
            let copy = if is_alike { 0 } else { u64::from(holder) };
            let rng = &mut Rng::for_case(seed, copy << 32 | u64::from(sender));
            for (slot, Slot { example, .. }) in network.machine.slots(sent).iter().enumerate() {
                way.spares_a_list |= has_an_empty_list(example);
                if rng.chance(share) {
                    let datum = any_like(example, rng, &search.constants, &mut { MOST_ELEMENTS });
                    way.corruptions.push(Corruption { program, holder, sender, slot, datum });
                }
            }
        }
    }
    Ok(())
}

fn has_an_empty_list(example: &Datum) -> bool {
    deep(|| match example {
        Datum::Pair(parts) => parts.iter().any(has_an_empty_list),
        Datum::List(items) => items.iter().all(has_an_empty_list),
        _ => false,
    })
}

fn any_like(example: &Datum, rng: &mut Rng, constants: &Constants, elements: &mut usize) -> Datum {
    deep(|| match example {
        Datum::Num(old) => Datum::Num(any_number(old, rng, constants)),
        Datum::Bool(_) => Datum::Bool(rng.chance(0.5)),
        Datum::Str(old) => Datum::Str((*rng.pick(&["", "a", "z", old])).into()),
        Datum::Pair(parts) => {
            Datum::Pair(parts.each_ref().map(|it| any_like(it, rng, constants, elements)).into())
        }
        Datum::List(old) if old.is_empty() => example.clone(),
        Datum::List(old) => {
            let length = rng.between(0, old.len() + 2).min(*elements);
            *elements -= length;
            let element = |_| any_like(rng.pick(old), rng, constants, elements);
            Datum::List((0..length).map(element).collect())
        }
    })
}

/// Mostly small, since a program may need as many rounds to recover as the number is large.
fn any_number(old: &Num, rng: &mut Rng, constants: &Constants) -> Num {
    let small = rng.between(0, 14) as i64 - 4;
    let number = match rng.below(12) {
        0..3 => constants.number(rng),
        3 => old + &Num::from(*rng.pick(&[-1, 1])),
        4 => Num::ratio(small, 2),
        5 => Num::from(*rng.pick(&[-1000, -30, 30, 100, 1000])),
        _ => small.into(),
    };
    if number.is_finite() { number } else { small.into() }
}

fn is_like(datum: &Datum, example: &Datum) -> bool {
    deep(|| match (datum, example) {
        (Datum::Num(number), Datum::Num(_)) => number.is_finite(),
        (Datum::Bool(_), Datum::Bool(_)) | (Datum::Str(_), Datum::Str(_)) => true,
        (Datum::Pair(a), Datum::Pair(b)) => is_like(&a[0], &b[0]) && is_like(&a[1], &b[1]),
        (Datum::List(items), Datum::List(examples)) => {
            items.iter().all(|item| examples.iter().any(|example| is_like(item, example)))
        }
        _ => false,
    })
}
