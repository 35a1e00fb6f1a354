//! Numbers near the constants of a program, which is where its comparisons flip.

use semcheck_events::Rng;
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

pub(crate) struct Constants(Vec<Num>);

impl Constants {
    pub fn among(mut constants: Vec<Num>) -> Constants {
        constants.extend([Num::ZERO, Num::ONE]);
        constants.sort();
        constants.dedup();
        Constants(constants)
    }

    /// A constant, a number beside one, or one that a little arithmetic would turn into one. It is
    /// finite unless the program has a constant that is not.
    pub fn number(&self, rng: &mut Rng) -> Num {
        let (constant, other) = (rng.pick(&self.0), rng.pick(&self.0));
        let sign = *rng.pick(&[-1, 1]);
        let derived = match rng.below(12) {
            0 => constant + &Num::from(sign),
            1 => constant + &Num::ratio(sign, 2),
            2 => constant + &Num::ratio(sign, 1000),
            3 => &(constant + other) / &Num::from(2),
            4 => constant + other,
            5 => constant - other,
            6 => constant / other,
            7 => constant * other,
            8 => constant / &Num::from(rng.between(2, 6) as i64),
            _ => constant.clone(),
        };
        if derived.is_finite() { derived } else { constant.clone() }
    }

    pub fn distance(&self, rng: &mut Rng) -> Option<Num> {
        Some(self.number(rng)).filter(|number| number.is_finite() && *number > Num::ZERO)
    }

    pub fn id(&self, rng: &mut Rng) -> Option<DeviceId> {
        self.number(rng).to_i64()?.try_into().ok()
    }
}
