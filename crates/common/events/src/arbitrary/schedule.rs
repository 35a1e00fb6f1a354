//! Who fires next in a random trace, and when.

use semcheck_number::Num;

use crate::Rng;

/// Steady clocks, simultaneous firings, uneven steps, and long silences.
const PAUSES: [&[i64]; 5] = [&[2], &[2], &[0, 2], &[0, 1, 2, 3], &[0, 2, 2, 2, 2, 2, 2, 12]];

#[derive(Clone, Copy)]
enum Order {
    /// Rounds in which each device has the same turn.
    Fixed,
    /// Rounds, each in a new order.
    Shuffled,
    Random,
    /// Devices fire in bursts, and some far more often than others.
    Unfair,
}

pub struct Schedule {
    pub timeout: Option<Num>,
    order: Order,
    turns: Vec<usize>,
    turn: usize,
    /// In halves, so that times need not be whole.
    now: i64,
    /// What `now` may advance by at a firing.
    pauses: &'static [i64],
}

impl Schedule {
    pub fn new(rng: &mut Rng, devices: usize) -> Schedule {
        use Order::*;
        let mut turns: Vec<_> = (0..devices).collect();
        if rng.chance(0.6) {
            rng.shuffle(&mut turns);
        }
        // A round lasts about `devices`, so these timeouts fall on both sides of a message's age.
        let shortest = if rng.chance(0.2) { 0 } else { devices };
        Schedule {
            timeout: rng.chance(0.45).then(|| Num::from(rng.between(shortest, 2 * devices) as i64)),
            order: *rng.pick(&[Fixed, Fixed, Shuffled, Shuffled, Random, Unfair]),
            turns,
            turn: devices - 1,
            now: 0,
            pauses: PAUSES[rng.below(PAUSES.len())],
        }
    }

    /// The index of a device that is on, of which there must be one, and the time.
    pub fn next(&mut self, rng: &mut Rng, is_on: impl Fn(usize) -> bool) -> (usize, Num) {
        let time =
            if self.now % 2 == 0 { Num::from(self.now / 2) } else { Num::ratio(self.now, 2) };
        self.now += rng.pick(self.pauses);
        loop {
            self.advance(rng);
            if is_on(self.turns[self.turn]) {
                return (self.turns[self.turn], time);
            }
        }
    }

    fn advance(&mut self, rng: &mut Rng) {
        let devices = self.turns.len();
        self.turn = match self.order {
            Order::Fixed | Order::Shuffled => (self.turn + 1) % devices,
            Order::Random => rng.below(devices),
            Order::Unfair if rng.chance(0.35) => self.turn,
            Order::Unfair => rng.below(devices).min(rng.below(devices)),
        };
        if matches!(self.order, Order::Shuffled) && self.turn == 0 {
            rng.shuffle(&mut self.turns);
        }
    }
}
