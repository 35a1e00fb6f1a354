//! Event structures on which much happens, with readings for a given program.
//!
//! They are larger than those of the fuzzer, since a request costs far more than an event. Their
//! device ids have gaps, and sort differently as text.

use std::sync::Arc;

use semcheck_diagnostics::Limits;
use semcheck_events::{EventId, Rng, Shape, Structure, When, draw};
use semcheck_number::Num;
use semcheck_syntax::Name;
use semcheck_values::{DeviceId, Inputs, Reading};

const IDS: [DeviceId; 14] = [0, 1, 2, 10, 9, 3, 100, 4, 11, 20, 7, 256, 5, 1000];

const WHOLE: &[&str] = &["0", "1", "2", "3", "0", "2", "4", "-1"];
const ANY_NUMBER: &[&str] =
    &["0", "1", "-2", "1/3", "-7/2", "5/2", "0", "infinity", "-infinity", "nan"];
const TRUTHS: &[&str] = &["True", "False"];
const PICKS: &[&str] = &["0", "1", "2", "3", "4", "5", "7", "1001"];
/// What the clock may advance by between two events.
const PAUSES: [i64; 6] = [0, 1, 1, 2, 3, 7];
/// Some of these share a tag, and some nearly do.
const CODE: &[&str] = &[
    "() => sum-hood(nbr{1})",
    "() => sum-hood(nbr{1})",
    "() => sum-hood(nbr{10})",
    "() => rep(0) { (n) => n + 1 }",
    "() => rep(0) { (m) => m + 1 }",
    "() => sns-num() + uid()",
];

/// The readings that a program needs, found by looking for names in its text.
fn choices(text: &str) -> Vec<(Name, Vec<Reading>)> {
    let injects = text.contains("sns-fun") || text.contains("sns-injected-fun");
    let sensors = [
        ("sns-num", WHOLE, injects),
        ("sns-temp", ANY_NUMBER, false),
        ("sns-range", ANY_NUMBER, false),
        ("sns-bool", TRUTHS, false),
        ("sns-injection-point", TRUTHS, false),
        ("sns-fun", CODE, false),
        ("sns-injected-fun", CODE, false),
        ("pick", PICKS, false),
    ];
    let read = sensors.into_iter().filter(|(name, _, anyway)| *anyway || text.contains(name));
    let parse = |reading: &&str| Reading::parse(reading, &Limits::default());
    read.map(|(name, readings, _)| (name.into(), readings.iter().map(parse).collect())).collect()
}

/// `in_halves` allows distances, times and coordinates that are not whole.
pub(crate) fn for_program(rng: &mut Rng, text: &str, shape: Shape, in_halves: bool) -> Structure {
    let ids = &IDS[..shape.devices.min(IDS.len())];
    let (choices, mut structure) = (choices(text), Structure::default());
    let mut histories: Vec<Vec<EventId>> = vec![Vec::new(); ids.len()];
    let is_timed = ["now", "dt", "nbr-lag"].iter().any(|name| text.contains(name));
    let (halves, mut now) = (if in_halves { 2 } else { 1 }, 0);
    for step in 0..shape.events {
        // Every device comes on in the first half, so that each meets neighbours with a past.
        let firing = rng.below(ids.len().min(2 + 2 * ids.len() * step / shape.events));
        let sees = neighbours(rng, &histories, firing);
        let last = histories[firing].last().map(|&last| structure.event(last).inputs);
        let sensors = choices.iter().map(|(name, readings)| {
            let kept = last.and_then(|last| last.sensors.get(name)).filter(|_| rng.chance(0.4));
            (name.clone(), kept.unwrap_or_else(|| rng.pick(readings)).clone())
        });
        let sensors = sensors.collect();
        let ranges = if text.contains("nbr-range") { ranges(rng, ids, in_halves) } else { vec![] };
        let mut coordinate = || Num::ratio(rng.below(9) as i64 - 4, halves);
        let position = text.contains("position").then(|| [coordinate(), coordinate()]);
        now += if is_timed { *rng.pick(&PAUSES) } else { 0 };
        let when = When {
            time: Some(Num::ratio(now, halves)),
            draw: draw(text.len() as u64, step as u64),
        };
        let inputs = Arc::new(Inputs { sensors, ranges, position });
        histories[firing].push(structure.push_at(ids[firing], sees, inputs, when));
    }
    structure
}

/// Mostly the latest event of each device; but devices restart, and messages are lost or late.
fn neighbours(rng: &mut Rng, histories: &[Vec<EventId>], firing: usize) -> Vec<EventId> {
    let (restarts, loss) = (rng.chance(0.08), *rng.pick(&[0.0, 0.0, 0.0, 0.2, 0.2, 0.5, 1.0]));
    let seen = |(device, history): (usize, &Vec<EventId>)| {
        let is_missed = if device == firing { restarts } else { rng.chance(loss) };
        let delay = usize::from(device != firing && rng.chance(0.1));
        history.iter().rev().nth(delay).copied().filter(|_| !is_missed)
    };
    histories.iter().enumerate().filter_map(seen).collect()
}

/// Some are missing, and some are to the device itself or to one that it does not hear.
fn ranges(rng: &mut Rng, ids: &[DeviceId], in_halves: bool) -> Vec<(DeviceId, Num)> {
    let range = |&id: &DeviceId| {
        let range = Num::ratio(rng.below(8) as i64, if in_halves { 2 } else { 1 });
        rng.chance(0.8).then_some((id, range))
    };
    let mut ranges: Vec<_> = ids.iter().filter_map(range).collect();
    ranges.sort();
    ranges
}
