//! The source of all chance.

use semcheck_number::Num;

/// A number in [0, 1), in billionths, so that exact arithmetic on it stays short.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Draw(u32);

const BILLION: u32 = 1_000_000_000;

/// What `seed` gives the event with this number.
pub fn draw(seed: u64, event: u64) -> Draw {
    // The complement keeps the draws apart from the cases that the same seed generates.
    Draw(Rng::for_case(!seed, event).below(BILLION as usize) as u32)
}

impl From<Draw> for Num {
    fn from(Draw(billionths): Draw) -> Num {
        Num::ratio(billionths.into(), BILLION.into())
    }
}

/// SplitMix64. It is spelled out here so that a seed means the same in every build.
#[derive(Clone, Debug)]
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Rng {
        Rng(seed)
    }

    /// The generator for one case of a run, which depends on nothing but these two numbers.
    pub fn for_case(seed: u64, index: u64) -> Rng {
        Rng(Rng(Rng(seed).next_u64() ^ index).next_u64())
    }

    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// In `0..bound`, or 0 if that is empty.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next_u64()) * bound as u128) >> 64) as usize
    }

    /// In `low..=high`.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high.saturating_sub(low) + 1)
    }

    /// In `0.0..1.0`.
    pub fn unit(&mut self) -> f64 {
        (self.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// One of `items`, which must not be empty.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
