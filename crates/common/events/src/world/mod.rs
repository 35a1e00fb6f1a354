//! Worlds: devices in the plane, with radios and clocks, from which a trace follows (Example 4.2).

mod motion;
mod play;
mod radio;

use std::ops::Range;

use semcheck_inputs::{DeviceId, Name, Reading, Sensors};
use semcheck_number::Num;

use self::motion::Course;
pub(crate) use self::motion::{Area, Motion};
use crate::nearby::Nearby;
use crate::{Point, Priority};

#[derive(Clone, Debug, PartialEq)]
pub struct World {
    /// How far a device is heard.
    pub range: f64,
    /// The chance that a message to a device in range is lost.
    pub loss: f64,
    /// How long a message takes. A trace cannot say this, so only an engine with a platform of its own heeds it.
    pub delay: Num,
    pub seed: u64,
    /// Positions and losses are sampled at the multiples of this.
    pub tick: Num,
    /// Devices fire from time 0 until just before this.
    pub duration: Num,
    pub(crate) timeout: Option<Num>,
    /// What a device reads unless its kind says otherwise.
    pub(crate) sensors: Vec<Schedule>,
    /// One for each entry of the file's `devices`.
    pub(crate) kinds: Vec<Kind>,
    /// In order of id.
    pub(crate) devices: Vec<Device>,
}

/// What the devices of a group have in common.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Kind {
    pub motion: Motion,
    pub period: Num,
    /// In order, with a gap after each.
    pub on: Vec<Range<Num>>,
    pub sensors: Vec<Schedule>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Device {
    pub id: DeviceId,
    pub kind: usize,
    /// It fires at `phase + n * period`, if it is on.
    pub phase: Num,
    /// Decides where it starts and where it wanders.
    pub seed: u64,
    /// Readings that were added over and under those of the file.
    pub over: Sensors,
    pub under: Sensors,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule {
    pub sensor: Name,
    /// In order: a time, the end of its place in the file, and the reading from then on.
    pub changes: Vec<(Num, String, Reading)>,
}

impl Schedule {
    fn at(&self, time: &Num) -> Option<(Name, Reading)> {
        let begun = self.changes.partition_point(|(from, ..)| from <= time);
        self.changes[..begun].last().map(|(.., reading)| (self.sensor.clone(), reading.clone()))
    }

    fn readings(&self, owner: String) -> impl Iterator<Item = (Name, Reading, String)> {
        self.changes.iter().map(move |(_, key, reading)| {
            (self.sensor.clone(), reading.clone(), format!("{owner}.sensors.{}{key}", self.sensor))
        })
    }
}

impl Kind {
    fn is_on(&self, time: &Num) -> bool {
        let ended = self.on.partition_point(|interval| interval.end <= *time);
        self.on.get(ended).is_some_and(|interval| interval.start <= *time)
    }
}

impl World {
    pub(crate) fn devices(&self) -> impl Iterator<Item = DeviceId> {
        self.devices.iter().map(|device| device.id)
    }

    pub(crate) fn position(&self, device: DeviceId, time: &Num) -> Option<Point> {
        let index = self.devices.binary_search_by_key(&device, |device| device.id).ok()?;
        Some(self.place(&self.devices[index], self.last_tick(time).to_f64()))
    }

    /// The time between a device's firings.
    pub fn period(&self, device: DeviceId) -> Option<&Num> {
        let index = self.devices.binary_search_by_key(&device, |device| device.id).ok()?;
        Some(&self.kinds[self.devices[index].kind].period)
    }

    fn place(&self, device: &Device, time: f64) -> Point {
        self.course(device).at(time)
    }

    fn course(&self, device: &Device) -> Course<'_> {
        self.kinds[device.kind].motion.course(device.seed)
    }

    fn last_tick(&self, time: &Num) -> Num {
        let next = &count(multiples_below(time, &self.tick)) * &self.tick;
        if next <= *time { next } else { &next - &self.tick }
    }

    /// The numbers `n` of a device's firings in one of the intervals in which it is on.
    fn rounds_in(&self, device: &Device, interval: &Range<Num>) -> Range<u64> {
        let period = &self.kinds[device.kind].period;
        let before =
            |time| multiples_below(&(Ord::min(time, &self.duration) - &device.phase), period);
        before(&interval.start)..before(&interval.end)
    }

    pub(crate) fn firings(&self) -> u64 {
        let rounds = self.devices.iter().flat_map(|device| {
            self.kinds[device.kind].on.iter().map(|interval| self.rounds_in(device, interval))
        });
        // A count that was cut short at the start of an interval says nothing about its length.
        let length = |rounds: Range<u64>| {
            if rounds.end == MOST_MULTIPLES { u64::MAX } else { rounds.end - rounds.start }
        };
        rounds.map(length).fold(0, u64::saturating_add)
    }

    pub(crate) fn can_count_ticks(&self) -> bool {
        multiples_below(&self.duration, &self.tick) < MOST_MULTIPLES
    }

    pub(crate) fn most_links_at_start(&self) -> u64 {
        let points: Vec<_> = self.devices.iter().map(|device| self.place(device, 0.0)).collect();
        Nearby::new(&points, self.range).most_links()
    }

    /// Every reading, with its place.
    pub(crate) fn readings(&self) -> impl Iterator<Item = (Name, Reading, String)> {
        let shared = self.sensors.iter().flat_map(|schedule| schedule.readings("world".into()));
        let own = self.kinds.iter().enumerate().flat_map(|(index, kind)| {
            kind.sensors
                .iter()
                .flat_map(move |schedule| schedule.readings(format!("world.devices[{index}]")))
        });
        let added = self.devices.iter().flat_map(|device| {
            device.over.iter().chain(device.under.iter()).map(|(name, reading)| {
                (name.clone(), reading.clone(), format!("{name} of device {}", device.id))
            })
        });
        shared.chain(own).chain(added)
    }

    pub(crate) fn with_sensors(
        &self,
        added: impl Fn(DeviceId) -> Sensors,
        priority: Priority,
    ) -> World {
        let mut world = self.clone();
        for device in &mut world.devices {
            let layer =
                if priority == Priority::Over { &mut device.over } else { &mut device.under };
            *layer = priority.merge(layer, &added(device.id));
        }
        world
    }

    fn sensors_at(&self, device: &Device, time: &Num) -> Sensors {
        let schedules = self.sensors.iter().chain(&self.kinds[device.kind].sensors);
        let own = schedules.filter_map(|schedule| schedule.at(time));
        device.under.iter().cloned().chain(own).chain(device.over.iter().cloned()).collect()
    }
}

const MOST_MULTIPLES: u64 = 1 << 50;

fn count(count: u64) -> Num {
    Num::from(count as i64)
}

/// How many of 0, `step`, 2 `step`, ... are below `bound`, up to [`MOST_MULTIPLES`].
fn multiples_below(bound: &Num, step: &Num) -> u64 {
    let quotient = bound / step;
    let estimate = (quotient.to_f64().round() as u64).min(MOST_MULTIPLES);
    (estimate + u64::from(count(estimate) < quotient)).min(MOST_MULTIPLES)
}
