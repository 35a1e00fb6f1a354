//! The random generators as proptest strategies, which shrink by [`Scenario::shrinks`].

use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;
use semcheck_syntax::Name;
use semcheck_values::Reading;

use super::{Palette, Shape};
use crate::scenario::Form;
use crate::{Rng, Scenario, Structure, Trace};

pub fn traces(shape: Shape, palette: &Palette) -> impl Strategy<Value = Trace> + use<> {
    let generate =
        |rng: &mut Rng, shape: &Shape, palette: &Palette| super::trace(rng, shape, palette).into();
    Scenarios { generate, shape, palette: palette.to_vec() }
        .prop_map(|scenario| scenario.trace().expect("a trace shrinks to traces").clone())
}

pub fn structures(shape: Shape, palette: &Palette) -> impl Strategy<Value = Structure> + use<> {
    let generate = |rng: &mut Rng, shape: &Shape, palette: &Palette| {
        super::structure(rng, shape, palette).into()
    };
    Scenarios { generate, shape, palette: palette.to_vec() }.prop_map(|scenario| {
        match scenario.form {
            Form::Structure(structure, _) => Structure::clone(&structure),
            Form::Trace(..) => unreachable!("a structure shrinks to structures"),
        }
    })
}

#[derive(Debug)]
struct Scenarios {
    generate: fn(&mut Rng, &Shape, &Palette) -> Scenario,
    shape: Shape,
    palette: Vec<(Name, Vec<Reading>)>,
}

impl Strategy for Scenarios {
    type Tree = Descent;
    type Value = Scenario;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let rng = &mut Rng::new(any::<u64>().new_tree(runner)?.current());
        let failing = (self.generate)(rng, &self.shape, &self.palette);
        Ok(Descent { failing, on_trial: None, untried: Vec::new().into_iter() })
    }
}

/// Tries the shrinks of the smallest scenario known to fail, and moves to the first that fails too.
struct Descent {
    failing: Scenario,
    on_trial: Option<Scenario>,
    untried: std::vec::IntoIter<Scenario>,
}

impl ValueTree for Descent {
    type Value = Scenario;

    fn current(&self) -> Scenario {
        self.on_trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current();
        self.untried = self.failing.shrinks().into_iter();
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        self.on_trial = self.untried.next();
        self.on_trial.is_some()
    }
}
