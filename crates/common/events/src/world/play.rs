//! The steps of a world, produced one at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use semcheck_number::Num;

use super::radio::Radio;
use super::{World, count};
use crate::Step;
use crate::structure::distinct;

struct Play<'a> {
    world: &'a World,
    radio: Radio<'a>,
    /// The next firing of each device, by time and then by its index in the world.
    due: BinaryHeap<Reverse<Due>>,
    /// For each device, its next interval of being on, and the rounds that are left of this one.
    progress: Vec<(usize, Range<u64>)>,
    /// The times to come at which a device or a reading is switched, the latest first.
    switches: Vec<Num>,
    /// When positions and losses are next sampled; `infinity` if they never change.
    next_tick: Num,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    /// The bits of the nearest float. No time is negative, so these are in the same order, and
    /// are quicker to compare.
    roughly: u64,
    time: Num,
    index: usize,
}

impl World {
    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> {
        let changes = self.loss > 0.0 || self.kinds.iter().any(|kind| !kind.motion.is_still());
        let mut play = Play {
            world: self,
            radio: Radio::new(self),
            due: BinaryHeap::new(),
            progress: vec![(0, 0..0); self.devices.len()],
            switches: self.switches(),
            next_tick: if changes { Num::ZERO } else { Num::INFINITY },
        };
        play.due = (0..self.devices.len()).filter_map(|index| play.next_firing(index)).collect();
        play
    }

    fn switches(&self) -> Vec<Num> {
        let intervals = self.kinds.iter().flat_map(|kind| &kind.on);
        let schedules = self.kinds.iter().flat_map(|kind| &kind.sensors).chain(&self.sensors);
        let readings = schedules.flat_map(|schedule| &schedule.changes).map(|(time, ..)| time);
        let times = intervals.flat_map(|interval| [&interval.start, &interval.end]).chain(readings);
        distinct(times).into_iter().rev().cloned().collect()
    }
}

impl Play<'_> {
    fn next_firing(&mut self, index: usize) -> Option<Reverse<Due>> {
        let device = &self.world.devices[index];
        let kind = &self.world.kinds[device.kind];
        let (next_interval, rounds) = &mut self.progress[index];
        while rounds.is_empty()
            && let Some(interval) = kind.on.get(*next_interval)
        {
            *rounds = self.world.rounds_in(device, interval);
            *next_interval += 1;
        }
        let time = &device.phase + &(&count(rounds.next()?) * &kind.period);
        Some(Reverse(Due { roughly: time.to_f64().to_bits(), time, index }))
    }

    /// The time of the next environment that a firing at `now` must come after. Every switch has
    /// one, since it may be a reboot; ticks at which nobody fires are passed over.
    fn change_before(&mut self, now: &Num) -> Option<Num> {
        let switch = self.switches.pop_if(|switch| *switch <= *now);
        if switch.is_some() {
            self.radio.switch();
        }
        let time =
            switch.or_else(|| (self.next_tick <= *now).then(|| self.world.last_tick(now)))?;
        if self.next_tick <= time {
            self.next_tick = &self.world.last_tick(&time) + &self.world.tick;
        }
        Some(time)
    }
}

impl Iterator for Play<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let Reverse(Due { time, index, .. }) = self.due.peek()?.clone();
        if let Some(change) = self.change_before(&time) {
            return Some(Step::Env(Arc::new(self.radio.environment(&change))));
        }
        match self.next_firing(index) {
            Some(next) => *self.due.peek_mut()? = next,
            None => drop(self.due.pop()),
        }
        Some(Step::Fire { device: self.world.devices[index].id, time })
    }
}
