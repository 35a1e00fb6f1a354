//! Which cases an implementation is asked about.

use semcheck_generate::{Accepts, Feature, Features, Options};
use semcheck_harness::{Addition, conformance};
use semcheck_standin::{Mutant, Variant};
use semcheck_syntax::{Expr, Program};
use semcheck_values::Value;

use super::Trial;
use super::spelling::spell;

#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub without: Features,
    /// Departures that are known already. A case whose values one of them changes is left out.
    pub known: Vec<Mutant>,
    /// How far a number may be from the right one; 0 for not at all.
    pub tolerance: f64,
    /// Whether calls may nest more than 40 deep.
    pub is_deep: bool,
    /// Whether generated programs are also ones that the first release's `safe` accepts.
    pub keeps_to_first_safe: bool,
    /// Unless it is empty, its values are expected in place of the calculus's.
    pub variant: Variant,
}

impl Fragment {
    pub fn admits(&self, trial: &Trial) -> bool {
        self.objection(trial).is_none()
    }

    /// Why `trial` is not sent, if it is not.
    pub(super) fn objection(&self, trial: &Trial) -> Option<String> {
        if let Some(feature) = trial.features.iter().find(|&it| self.without.contains(it)) {
            return Some(left_out(feature));
        }
        // Rounding can flip a guard, and then no tolerance covers the difference.
        let floats = Mutant::NumbersAreFloats;
        let must_round_well = self.tolerance > 0.0 && !self.variant.has(floats);
        let objection = if trial.expected.is_empty() {
            "the scenario has no events"
        } else if !trial.expected.iter().all(is_data) {
            "its result is a field, or holds a function"
        } else if injects_a_def(&trial.program) {
            "injected code names one of its defs"
        } else if injects_a_formula(trial) {
            "a reading is a closure that has captured a value"
        } else if !self.known.iter().all(|&mutant| self.passes(mutant, trial)) {
            "a known departure changes its values"
        } else if must_round_well && !self.passes(floats, trial) {
            "rounding changes its values"
        } else {
            return None;
        };
        Some(objection.into())
    }

    /// Whether the stand-in gives the right values with this fault on.
    fn passes(&self, mutant: Mutant, trial: &Trial) -> bool {
        trial.values_under(Some(mutant)).is_ok_and(|values| {
            values == trial.expected || spell(&trial.show(&values), &trial.expected, self.tolerance)
        })
    }

    pub(crate) fn options(&self, size: usize) -> Options {
        let unsendable = [Feature::Undefined, Feature::FunctionResults, Feature::FieldResults];
        let without = self.without.union(unsendable.into_iter().collect());
        Options { size, system: Accepts::Safe, without, favours_additions: true }
    }
}

fn left_out(feature: Feature) -> String {
    let name = Feature::all().find(|(_, it)| *it == feature).map_or("a feature", |(name, _)| name);
    conformance::left_out(
        name,
        Addition::ALL.into_iter().find(|&it| Features::added_by(it).contains(feature)),
    )
}

pub(super) fn is_data(value: &Value) -> bool {
    match value {
        Value::Pair(cell) | Value::Cons(cell) => is_data(&cell.first) && is_data(&cell.second),
        _ => value.is_local() && value.function_name().is_none(),
    }
}

/// Implementations may differ on whether injected code sees the program's defs.
fn injects_a_def(program: &Program) -> bool {
    program.exprs().iter().skip(program.main.index() + 1).any(|expr| matches!(expr, Expr::Def(_)))
}

/// The protocol has no way to write one.
fn injects_a_formula(trial: &Trial) -> bool {
    let readings = if trial.program.sensors().is_empty() {
        Vec::new()
    } else {
        trial.case.scenario.readings()
    };
    readings.iter().any(|(_, it, _)| it.is_formula())
}
