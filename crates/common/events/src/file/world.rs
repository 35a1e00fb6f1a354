//! The third form of file: a world.

use std::sync::Arc;

use semcheck_inputs::{DeviceId, Reading, Sensors};
use semcheck_number::Num;

use super::model::{self, Entries, Pair, Scalar};
use super::scalar::{Bound, Reader, each};
use crate::refusal::Flaw;
use crate::stock::check_size;
use crate::trace::Script;
use crate::world::{Area, Device, Kind, Motion, Schedule, World};
use crate::{Options, Point, Rng, Trace};

/// A random phase is one of this many points in the period, so that times stay small fractions.
const PHASES: usize = 1000;

/// Beyond this, a float no longer holds the six decimals of a distance.
const FURTHEST: f64 = 1e9;

pub fn read(file: &model::World, options: &Options, reader: &mut Reader) -> Result<Trace, Flaw> {
    let optional = |text: &Option<Scalar>, bound, place| {
        text.as_ref().map(|text| reader.number(text, bound, place)).transpose()
    };
    let period = optional(&file.period, Bound::Positive, "period")?.unwrap_or(Num::ONE);
    let duration = optional(&file.duration, Bound::Positive, "duration")?;
    let rounds = Num::from(i64::try_from(options.rounds()).unwrap_or(i64::MAX));
    let timeout = optional(&file.timeout, Bound::NotNegative, "timeout")?;
    let mut world = World {
        range: reader.number(&file.range, Bound::NotNegative, "range")?.to_f64(),
        loss: optional(&file.loss, Bound::Probability, "loss")?.map_or(0.0, |loss| loss.to_f64()),
        delay: optional(&file.delay, Bound::FiniteNotNegative, "delay")?.unwrap_or(Num::ZERO),
        seed: file.seed.map_or(options.seed, |seed| seed.0.into()),
        tick: optional(&file.tick, Bound::Positive, "tick")?.unwrap_or_else(|| period.clone()),
        duration: duration
            .filter(|_| options.rounds.is_none())
            .unwrap_or_else(|| &rounds * &period),
        timeout: None,
        sensors: schedules(file.sensors.as_ref(), reader)?,
        kinds: Vec::new(),
        devices: Vec::new(),
    };
    let count =
        file.devices.iter().map(|entry| entry.count.map_or(1, |count| u64::from(count.0))).sum();
    check_size(count, count * 4, 0, reader.limits)?;
    for (index, entry) in file.devices.iter().enumerate() {
        add(&mut world, entry, &period, reader)
            .map_err(|flaw| flaw.within(format_args!("devices[{index}]")))?;
    }
    sort_by_id(&mut world.devices)?;
    let longest = world.kinds.iter().map(|kind| &kind.period).max().unwrap_or(&period);
    world.timeout = Some(timeout.unwrap_or_else(|| longest + longest)).filter(Num::is_finite);
    check_size(count, 0, world.firings(), reader.limits)?;
    if !world.can_count_ticks() {
        return Err(Flaw::new(
            "bad-number",
            "tick",
            "the tick is too short for so long a duration",
        ));
    }
    // About a third of the pairs in adjacent cells are in range.
    check_size(count, world.most_links_at_start() / 3, 0, reader.limits)?;
    Ok(Trace {
        timeout: world.timeout.clone(),
        seed: world.seed,
        script: Script::World(Arc::new(world)),
    })
}

/// Adds the devices of one entry.
fn add(
    world: &mut World,
    entry: &model::Device,
    period: &Num,
    reader: &mut Reader,
) -> Result<(), Flaw> {
    let kind = kind(entry, period, reader)?;
    let phase = match &entry.phase {
        Some(text) if text.0 == "random" => None,
        Some(text) => Some(reader.number(text, Bound::FiniteNotNegative, "phase")?),
        None => Some(Num::ZERO),
    };
    let next = world.devices.last().map_or(0, |last| u64::from(last.id) + 1);
    let first = entry.id.map_or(next, |id| id.0.into());
    let no_sensors = Sensors::default();
    for id in first..first + entry.count.map_or(1, |count| u64::from(count.0)) {
        let mut rng = Rng::for_case(world.seed, id);
        let random_phase = &kind.period * &Num::ratio(rng.below(PHASES) as i64, PHASES as i64);
        world.devices.push(Device {
            id: DeviceId::try_from(id)
                .map_err(|_| Flaw::new("bad-number", "", "the ids pass 4294967295"))?,
            kind: world.kinds.len(),
            phase: phase.clone().unwrap_or(random_phase),
            seed: rng.next_u64(),
            over: no_sensors.clone(),
            under: no_sensors.clone(),
        });
    }
    world.kinds.push(kind);
    Ok(())
}

fn sort_by_id(devices: &mut [Device]) -> Result<(), Flaw> {
    devices.sort_by_key(|device| device.id);
    let Some([first, second]) = devices.array_windows().find(|[a, b]| a.id == b.id) else {
        return Ok(());
    };
    let message = format!("the id {} is taken by `devices[{}]`", first.id, first.kind);
    Err(Flaw::new("duplicate-key", format!("devices[{}]", second.kind), message))
}

fn kind(entry: &model::Device, period: &Num, reader: &mut Reader) -> Result<Kind, Flaw> {
    Ok(Kind {
        motion: motion(entry, reader)?,
        period: match &entry.period {
            Some(text) => reader.number(text, Bound::Positive, "period")?,
            None => period.clone(),
        },
        on: match &entry.on {
            Some(intervals) => on_intervals(intervals, reader)?,
            None => vec![Num::ZERO..Num::INFINITY],
        },
        sensors: schedules(entry.sensors.as_ref(), reader)?,
    })
}

fn motion(entry: &model::Device, reader: &Reader) -> Result<Motion, Flaw> {
    let misshapen = |place, message| Err(Flaw::new("scenario-shape", place, message));
    let start = match (&entry.at, &entry.within, &entry.path) {
        (Some(at), None, None) => point(at, reader, "at").map(|at| Area::between(at, at))?,
        (None, Some(Pair(corner, opposite)), None) => Area::between(
            point(corner, reader, "within[0]")?,
            point(opposite, reader, "within[1]")?,
        ),
        (None, None, Some(_)) if entry.velocity.is_some() || entry.wander.is_some() => {
            return misshapen("path", "a device with a path has no `velocity` or `wander`");
        }
        (None, None, Some(stops)) => {
            return path(stops, reader).map_err(|flaw| flaw.within("path"));
        }
        _ => return misshapen("", "a device has exactly one of `at`, `within` and `path`"),
    };
    match (&entry.velocity, &entry.wander) {
        (None, None) => Ok(Motion::March { start, velocity: [0.0; 2] }),
        (Some(velocity), None) => {
            Ok(Motion::March { start, velocity: point(velocity, reader, "velocity")? })
        }
        (None, Some(speed)) if entry.within.is_some() => Ok(Motion::Wander {
            area: start,
            speed: measure(speed, Bound::FiniteNotNegative, reader, "wander")?,
        }),
        _ => misshapen("wander", "a device that wanders needs `within`, and has no `velocity`"),
    }
}

fn path(stops: &Entries<Scalar, Pair>, reader: &Reader) -> Result<Motion, Flaw> {
    let stops = by_time(stops, reader, |at| point(at, reader, ""))?;
    Ok(Motion::Path(stops.into_iter().map(|(time, _, at)| (time.to_f64(), at)).collect()))
}

fn point(Pair(x, y): &Pair, reader: &Reader, place: &str) -> Result<Point, Flaw> {
    let coordinate = |text, axis| measure(text, Bound::Finite, reader, &format!("{place}[{axis}]"));
    Ok([coordinate(x, 0)?, coordinate(y, 1)?])
}

fn measure(text: &Scalar, bound: Bound, reader: &Reader, place: &str) -> Result<f64, Flaw> {
    let measure = reader.number(text, bound, place)?.to_f64();
    if measure.abs() > FURTHEST {
        return Err(Flaw::new(
            "bad-number",
            place,
            format!("expected a number within {FURTHEST} of 0"),
        ));
    }
    Ok(measure)
}

fn on_intervals(intervals: &[Pair], reader: &Reader) -> Result<Vec<std::ops::Range<Num>>, Flaw> {
    let mut on: Vec<std::ops::Range<Num>> = Vec::new();
    for (index, Pair(from, until)) in intervals.iter().enumerate() {
        let from = reader.number(from, Bound::FiniteNotNegative, format_args!("on[{index}][0]"))?;
        let until = reader.number(until, Bound::NotNegative, format_args!("on[{index}][1]"))?;
        if until <= from || on.last().is_some_and(|last| from <= last.end) {
            let message = "an interval ends after it starts, and starts after the one before ends";
            return Err(Flaw::new("time-goes-back", format!("on[{index}]"), message));
        }
        on.push(from..until);
    }
    Ok(on)
}

fn schedules(
    sensors: Option<&Entries<Scalar, model::Schedule>>,
    reader: &mut Reader,
) -> Result<Vec<Schedule>, Flaw> {
    let read = each(sensors, |name, schedule| {
        Ok(Schedule { sensor: name.0.clone(), changes: changes(schedule, reader)? })
    });
    read.map_err(|flaw| flaw.within("sensors"))
}

fn changes(
    schedule: &model::Schedule,
    reader: &mut Reader,
) -> Result<Vec<(Num, String, Reading)>, Flaw> {
    match schedule {
        model::Schedule::Constant(text) => {
            Ok(vec![(Num::ZERO, String::new(), reader.reading(text)?)])
        }
        model::Schedule::Changing(changes) => (by_time(changes, reader, Ok)?.into_iter())
            .map(|(time, key, text)| {
                let reading = reader.reading(text).map_err(|flaw| flaw.within(key))?;
                Ok((time, format!(".{key}"), reading))
            })
            .collect(),
    }
}

/// The entries of a map from times, in order, each with its key as it was written.
fn by_time<'a, V, T>(
    entries: &'a Entries<Scalar, V>,
    reader: &Reader,
    read: impl Fn(&'a V) -> Result<T, Flaw>,
) -> Result<Vec<(Num, &'a Scalar, T)>, Flaw> {
    let mut timed = each(Some(entries), |key, value| {
        Ok((reader.number(key, Bound::FiniteNotNegative, "")?, key, read(value)?))
    })?;
    timed.sort_by(|a, b| a.0.cmp(&b.0));
    if let Some([_, (time, key, _)]) = timed.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(Flaw::new(
            "duplicate-key",
            key.to_string(),
            format!("the time {time} is given twice"),
        ));
    }
    if timed.is_empty() {
        return Err(Flaw::new("scenario-shape", "", "expected at least one time"));
    }
    Ok(timed)
}
