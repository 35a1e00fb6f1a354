//! Sets of faults that are on together.

use std::fmt;

use crate::Mutant;

const WORDS: usize = (Mutant::ALL.len() + Mutant::DEPARTURES.len()).div_ceil(64);

/// Some faults, and all that they [need](Mutant::needs). The default has none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Variant([u64; WORDS]);

impl Variant {
    #[inline]
    pub fn has(self, mutant: Mutant) -> bool {
        self.0[mutant as usize / 64] >> (mutant as usize % 64) & 1 == 1
    }

    pub fn has_any(self, mutants: &[Mutant]) -> bool {
        mutants.iter().any(|&mutant| self.has(mutant))
    }

    pub fn is_empty(self) -> bool {
        self == Variant::default()
    }

    pub fn iter(self) -> impl Iterator<Item = Mutant> {
        Mutant::every().filter(move |&mutant| self.has(mutant))
    }

    #[must_use]
    pub fn with(mut self, mutant: Mutant) -> Variant {
        self.0[mutant as usize / 64] |= 1 << (mutant as usize % 64);
        mutant.needs().iter().fold(self, |variant, &needed| variant.with(needed))
    }

    /// Those that need `mutant` go with it.
    #[must_use]
    pub fn without(self, mutant: Mutant) -> Variant {
        self.iter().filter(|&other| !Variant::from(other).has(mutant)).collect()
    }
}

impl FromIterator<Mutant> for Variant {
    fn from_iter<I: IntoIterator<Item = Mutant>>(mutants: I) -> Variant {
        mutants.into_iter().fold(Variant::default(), Variant::with)
    }
}

impl From<Mutant> for Variant {
    fn from(mutant: Mutant) -> Variant {
        Variant::default().with(mutant)
    }
}

impl From<Option<Mutant>> for Variant {
    fn from(mutant: Option<Mutant>) -> Variant {
        mutant.into_iter().collect()
    }
}

impl fmt::Debug for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
