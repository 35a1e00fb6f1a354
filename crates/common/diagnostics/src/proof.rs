//! Derivations in words, so that one printer serves every calculus.

use crate::deep;

/// One use of a rule, with the uses that justify its premises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// The rule's name in the specification.
    pub rule: &'static str,
    /// The conclusion, on one line.
    pub judgement: String,
    pub premises: Vec<Proof>,
}

impl Proof {
    /// Every rule used, with repeats.
    pub fn rules(&self) -> impl Iterator<Item = &'static str> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.premises.iter().rev());
            Some(next.rule)
        })
    }
}

impl Drop for Proof {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}
