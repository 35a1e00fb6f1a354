//! What a saved case says of the search that found it, so that a replay needs no flags to judge it alike.

use semcheck_harness::Options;
use semcheck_harness::claims::{MOST_PATIENCE, Scope, Tolerance};
use semcheck_number::Numbers;
use serde::{Deserialize, Serialize};

use crate::Bounds;

/// Each is left out where it has its default.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    #[serde(skip_serializing_if = "Option::is_none")]
    patience: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    numbers: Option<String>,
    /// For a language whose chance is no input of an event.
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
}

impl Settings {
    pub fn of(Bounds { patience, tolerance, options, .. }: &Bounds, has_chance: bool) -> Settings {
        Settings {
            patience: Some(*patience).filter(|&it| it != Bounds::default().patience),
            tolerance: tolerance.map(|it| it.0),
            numbers: options.numbers.map(|it| it.name().into()),
            seed: Some(options.seed).filter(|&it| has_chance && it != 0),
        }
    }

    /// Fills in what `scope` and `options` leave out.
    pub fn fill(&self, scope: &mut Scope, options: &mut Options) {
        scope.patience = scope.patience.or(self.patience);
        scope.tolerance = scope.tolerance.or(self.tolerance.map(Tolerance));
        options.numbers = options.numbers.or(self.numbers());
        if options.seed == 0 {
            options.seed = self.seed.unwrap_or(0);
        }
    }

    pub fn are_valid(&self) -> bool {
        self.patience.is_none_or(|it| (1..=MOST_PATIENCE).contains(&it))
            && self.tolerance.is_none_or(|it| it >= 0.0)
            && self.numbers.is_some() == self.numbers().is_some()
    }

    fn numbers(&self) -> Option<Numbers> {
        self.numbers.as_deref().and_then(Numbers::named)
    }
}
