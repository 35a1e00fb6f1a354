//! All that one event senses: its inputs, the clock and chance.

use std::ops::BitOr;

use semcheck_number::Num;

use crate::{DeviceId, Inputs, Reading};

/// The sensor that takes the place of an event's draw.
pub const RANDOM: &str = "random";

/// None of this depends on the program, or on which devices it aligns.
pub trait Senses {
    fn inputs(&self) -> &Inputs;

    fn now(&self) -> Num;

    /// The time of the event of `sender` that this one sees, if there is one.
    fn time_heard(&self, sender: DeviceId) -> Option<Num>;

    /// What the seed gives this event, in [0, 1).
    fn draw(&self) -> Num;

    /// False for an event whose time was not given, but counted.
    fn has_time(&self) -> bool {
        true
    }

    /// How long ago the event of `sender` that this one sees took place; 0 if it sees none.
    fn lag(&self, sender: DeviceId) -> Num {
        self.time_heard(sender).map_or(Num::ZERO, |then| &self.now() - &then)
    }

    fn random(&self) -> Reading {
        self.inputs().sensors.get(RANDOM).cloned().unwrap_or_else(|| self.draw().into())
    }
}

/// With no clock and no chance, for a program that reads neither.
impl Senses for Inputs {
    fn inputs(&self) -> &Inputs {
        self
    }

    fn now(&self) -> Num {
        Num::ZERO
    }

    fn time_heard(&self, _: DeviceId) -> Option<Num> {
        None
    }

    fn draw(&self) -> Num {
        Num::ZERO
    }

    fn has_time(&self) -> bool {
        false
    }
}

/// What a program senses beyond its sensors and ranges, and so what its scenarios must be saved with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    pub time: bool,
    pub random: bool,
    pub position: bool,
}

impl Reads {
    pub const NONE: Reads = Reads { time: false, random: false, position: false };
    pub const ALL: Reads = Reads { time: true, random: true, position: true };
}

impl BitOr for Reads {
    type Output = Reads;

    fn bitor(self, other: Reads) -> Reads {
        Reads {
            time: self.time | other.time,
            random: self.random | other.random,
            position: self.position | other.position,
        }
    }
}
