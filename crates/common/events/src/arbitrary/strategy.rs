//! The random generators as proptest strategies, which shrink by [`Scenario::shrinks`].

use std::fmt::{self, Debug};

use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

use super::{SensorChoices, Shape};
use crate::scenario::Form;
use crate::{Rng, Scenario, Structure, Trace};

pub fn traces(shape: Shape, choices: &[SensorChoices]) -> impl Strategy<Value = Trace> + use<> {
    let choices = choices.to_vec();
    shrinking(move |rng| super::trace(rng, &shape, &choices).into(), Scenario::shrinks)
        .prop_map(|scenario| scenario.trace().expect("a trace shrinks to traces").clone())
}

pub fn structures(
    shape: Shape,
    choices: &[SensorChoices],
) -> impl Strategy<Value = Structure> + use<> {
    let choices = choices.to_vec();
    shrinking(move |rng| super::structure(rng, &shape, &choices).into(), Scenario::shrinks)
        .prop_map(|scenario| match scenario.form {
            Form::Structure(structure, _) => Structure::clone(&structure),
            _ => unreachable!("a structure shrinks to structures"),
        })
}

/// Any of our generators as a strategy, which shrinks to what is `smaller`.
pub fn shrinking<T: Clone + Debug, I: IntoIterator<Item = T>>(
    generate: impl Fn(&mut Rng) -> T,
    smaller: fn(&T) -> I,
) -> impl Strategy<Value = T> {
    Shrinking { generate, smaller }
}

struct Shrinking<T, G, I> {
    generate: G,
    smaller: fn(&T) -> I,
}

impl<T, G, I> Debug for Shrinking<T, G, I> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(std::any::type_name::<T>())
    }
}

impl<T: Clone + Debug, G: Fn(&mut Rng) -> T, I: IntoIterator<Item = T>> Strategy
    for Shrinking<T, G, I>
{
    type Tree = Descent<T, I>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let failing = (self.generate)(&mut Rng::new(any::<u64>().new_tree(runner)?.current()));
        Ok(Descent { failing, on_trial: None, untried: None, smaller: self.smaller })
    }
}

/// Tries what is smaller than the smallest value known to fail, and moves to the first that fails too.
struct Descent<T, I: IntoIterator> {
    failing: T,
    on_trial: Option<T>,
    untried: Option<I::IntoIter>,
    smaller: fn(&T) -> I,
}

impl<T: Clone + Debug, I: IntoIterator<Item = T>> ValueTree for Descent<T, I> {
    type Value = T;

    fn current(&self) -> T {
        self.on_trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current();
        self.untried = Some((self.smaller)(&self.failing).into_iter());
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        self.on_trial = self.untried.as_mut().and_then(Iterator::next);
        self.on_trial.is_some()
    }
}
