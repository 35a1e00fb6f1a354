//! Which cases an implementation is asked about.

use semcheck_generate::{Accepts, Feature, Features, Options};
use semcheck_standin::Mutant;
use semcheck_syntax::{Expr, Program};
use semcheck_values::Value;

use crate::Trial;
use crate::answer::first_difference;

#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub without: Features,
    /// Departures that are known already. A case whose values one of them changes is left out.
    pub known: Vec<Mutant>,
    /// How far a number may be from the right one; 0 for not at all.
    pub tolerance: f64,
}

impl Fragment {
    pub fn admits(&self, trial: &Trial) -> bool {
        // Rounding can flip a guard, and then no tolerance covers the difference.
        let floats = (self.tolerance > 0.0).then_some(Mutant::NumbersAreFloats);
        trial.features.is_disjoint(self.without)
            && !trial.expected.is_empty()
            && trial.expected.iter().all(is_data)
            && !injects_a_def(&trial.program)
            && self.known.iter().copied().chain(floats).all(|mutant| self.passes(mutant, trial))
    }

    /// Whether the stand-in gives the right values with this fault on.
    pub(crate) fn passes(&self, mutant: Mutant, trial: &Trial) -> bool {
        trial.values_under(Some(mutant)).is_ok_and(|values| {
            values == trial.expected
                || first_difference(&trial.expected, &trial.show(&values), self.tolerance).is_none()
        })
    }

    pub(crate) fn options(&self, size: usize) -> Options {
        let unsendable = [Feature::Undefined, Feature::FunctionResults, Feature::FieldResults];
        let without = self.without.union(unsendable.into_iter().collect());
        Options { size, system: Accepts::Safe, without }
    }
}

fn is_data(value: &Value) -> bool {
    match value {
        Value::Pair(cell) | Value::Cons(cell) => is_data(&cell.first) && is_data(&cell.second),
        _ => value.is_local() && value.function_name().is_none(),
    }
}

/// Implementations may differ on whether injected code sees the program's defs.
fn injects_a_def(program: &Program) -> bool {
    program.exprs().iter().skip(program.main.index() + 1).any(|expr| matches!(expr, Expr::Def(_)))
}
