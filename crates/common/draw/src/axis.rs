//! A range of numbers, and round values within it.

const TICKS: f64 = 6.0;

/// It is empty, with `least` above `most`, if it is around no finite number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub least: f64,
    pub most: f64,
}

impl Axis {
    pub fn around(numbers: impl Iterator<Item = f64>) -> Axis {
        let empty = Axis { least: f64::INFINITY, most: f64::NEG_INFINITY };
        numbers.filter(|number| number.is_finite()).fold(empty, |Axis { least, most }, number| {
            Axis { least: least.min(number), most: most.max(number) }
        })
    }

    pub fn length(self) -> f64 {
        (self.most - self.least).clamp(0.0, f64::MAX)
    }

    /// How far along it `number` lies, from 0 to 1. Halves cannot overflow.
    pub fn share(self, number: f64) -> f64 {
        let half = self.most / 2.0 - self.least / 2.0;
        if half > 0.0 { (number / 2.0 - self.least / 2.0) / half } else { 0.5 }
    }

    /// Widened to the ticks on either side.
    pub fn rounded_out(self) -> Axis {
        let step = self.step();
        let wider = [(self.least / step).floor() * step, (self.most / step).ceil() * step];
        Axis::around(wider.into_iter().chain([self.least, self.most]))
    }

    /// Multiples of 1, 2 or 5 times a power of ten.
    pub fn ticks(self) -> Vec<f64> {
        if self.length() == 0.0 {
            return vec![self.least];
        }
        let step = self.step();
        let first = (self.least / step - 1e-9).ceil();
        let ticks = (0..=2 * TICKS as u32).map(|index| (first + f64::from(index)) * step);
        ticks.filter(|&tick| tick.is_finite() && tick <= self.most + step * 1e-9).collect()
    }

    fn step(self) -> f64 {
        let rough = self.length() / TICKS;
        let power = 10_f64.powf(rough.log10().floor());
        [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= rough).unwrap_or(10.0) * power
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let axis = Axis::around([3.0, f64::INFINITY, 97.0].into_iter());
        assert_eq!(axis.rounded_out().ticks(), [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
    }

    #[test]
    fn extreme_ranges_stay_finite() {
        for ends in [[f64::MIN, f64::MAX], [0.0, 5e-324], [7.0, 7.0]] {
            let axis = Axis::around(ends.into_iter()).rounded_out();
            assert!(axis.ticks().into_iter().chain(ends).all(|it| axis.share(it).is_finite()));
        }
    }
}
