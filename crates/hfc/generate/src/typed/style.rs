//! Swarm testing: each program gets weights of its own. A fault that needs three rare things at
//! once shows in the programs that happen to favour all three.

use semcheck_events::Rng;
use semcheck_harness::Addition;
use semcheck_syntax::{Builtin, Pure};

use super::builtins::HOODS;
use super::forms::FORMS;
use crate::features::{BUILTINS, builtin_index};
use crate::{Feature, Features, Options};

/// The share of programs that use each addition. The rest spend all their nodes on the calculus.
const ADDITIONS: f64 = 0.15;
const FAVOURED_ADDITIONS: f64 = 0.8;

pub(super) struct Style {
    /// One for each of [`FORMS`].
    pub forms: [u32; FORMS.len()],
    builtins: [u32; BUILTINS],
    /// Of small, round, negative, fractional, non-finite and huge literals.
    pub numbers: [u32; 6],

    /// Whether it may have `-e`.
    pub negates: bool,
    /// How often a leaf is a constant.
    pub constants: f64,
    /// How often a leaf communicates or has state.
    pub probes: f64,
    /// How often a variable takes the name of another.
    pub shadowing: f64,
    /// How often a part whose type is free is a number.
    pub plainness: f64,
}

impl Style {
    pub fn draw(rng: &mut Rng, options: &Options) -> Style {
        let share = if options.favours_additions { FAVOURED_ADDITIONS } else { ADDITIONS };
        let mut without = options.without;
        for added in Addition::ALL.map(Features::added_by) {
            if added.iter().any(|feature| !without.contains(feature)) && !rng.chance(share) {
                without = without.union(added);
            }
        }
        let spread: &[u32] = rng.pick::<&[u32]>(&[&[1], &[0, 1, 1, 3], &[0, 0, 0, 1, 1, 8]]);
        let forms = FORMS.map(|(weight, _)| weight * rng.pick(spread));
        let mut builtins = [0; BUILTINS];
        for (_, builtin) in Builtin::all().filter(|(_, builtin)| !without.contains(*builtin)) {
            builtins[builtin_index(builtin)] = usual_weight(builtin) * (1 + 8 * rng.pick(spread));
        }
        let mut sometimes = |feature, probability, weight| {
            u32::from(rng.chance(probability) && !without.contains(feature)) * weight
        };
        let odd = [
            sometimes(Feature::Fractions, 0.25, 6),
            sometimes(Feature::NonFinite, 0.16, 8),
            sometimes(Feature::HugeNumbers, 0.04, 8),
        ];
        let shadowing = f64::from(sometimes(Feature::Shadowing, 0.25, 1)) / 2.0;
        // One built-in in many places can meet itself in ways that two different ones cannot.
        if rng.chance(0.4) {
            builtins[builtin_index(*rng.pick(&HOODS))] *= 40;
        }
        Style {
            forms,
            builtins,
            numbers: [10, *rng.pick(&[0, 2, 6]), *rng.pick(&[0, 1, 6]), odd[0], odd[1], odd[2]],
            negates: !without.contains(Feature::Negation),
            constants: *rng.pick(&[0.1, 0.2, 0.35]),
            probes: *rng.pick(&[0.0, 0.1, 0.2, 0.45]),
            shadowing,
            plainness: *rng.pick(&[0.1, 0.35, 0.7]),
        }
    }

    pub fn uses_any(&self, builtins: &[Builtin]) -> bool {
        builtins.iter().any(|&builtin| self.weight(builtin) > 0)
    }

    /// Zero only for a built-in that is left out.
    pub fn weight(&self, builtin: Builtin) -> u32 {
        self.builtins[builtin_index(builtin)]
    }
}

/// Higher for those that let every argument show in the result.
fn usual_weight(builtin: Builtin) -> u32 {
    match builtin {
        Builtin::Pure(Pure::Add) | Builtin::Hood(semcheck_syntax::Hood::Sum, _) => 4,
        Builtin::Pure(Pure::Subtract) => 3,
        Builtin::Pure(pure) if pure == Pure::Divide || pure.is_maths() => 1,
        Builtin::LocalHood => 6,
        _ => 2,
    }
}

/// An index, with a chance in proportion to its weight; nothing if all are zero.
pub(super) fn weighted(rng: &mut Rng, weights: impl Iterator<Item = u32> + Clone) -> Option<usize> {
    let mut left = rng.below(weights.clone().sum::<u32>() as usize) as u32;
    weights.into_iter().position(|weight| match left.checked_sub(weight) {
        Some(rest) => {
            left = rest;
            false
        }
        None => true,
    })
}
