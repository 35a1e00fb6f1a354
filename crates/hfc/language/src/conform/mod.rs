//! The cases that other implementations are asked about, and the faults planted in the stand-in.

mod ast;
mod cases;
mod expectation;
mod fragment;
mod large;
mod network;
pub mod planted;
mod spelling;
mod trial;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use semcheck_diagnostics::Limits;
use semcheck_events::{Rng, Scenario, Structure};
use semcheck_generate::{Feature, Features, shrink};
use semcheck_harness::conformance::{
    self, Conformance, Exposure, PlantedFault, UnknownRest, find_fault,
};
use semcheck_harness::variant::{Departure, Library};
use semcheck_harness::{Addition, Additions, Generated, Problem, Program};
use semcheck_search::Shrinker;
use semcheck_standin::Mutant;
use semcheck_syntax::{Builtin, Pure, Reach, parse};
use semcheck_values::Reads;
use serde_json::Value as Json;

use self::expectation::Expectation;
use crate::language::generated;
use crate::{HfcLanguage, variant};
pub use cases::{Cases, suite_len};
pub use fragment::Fragment;
pub use spelling::spells;
pub use trial::Trial;

impl Conformance for HfcLanguage {
    fn suite(
        &self,
        wanted: &conformance::Fragment,
        seed: u64,
    ) -> Result<Box<dyn conformance::Suite>, Problem> {
        let without =
            wanted.without.iter().map(|name| name.parse::<Feature>().map_err(Problem::usage));
        let beyond = Features::beyond(wanted.with);
        let numbers = if wanted.whole_numbers { Features::whole_numbers() } else { Features::NONE };
        let known = wanted
            .known
            .iter()
            .map(|name| find_fault(&self.suspects(), name).map(|it| mutant(&it)));
        let fragment = Arc::new(Fragment {
            without: numbers.union(beyond).union(without.collect::<Result<_, _>>()?),
            known: known.collect::<Result<_, _>>()?,
            tolerance: wanted.tolerance,
            keeps_to_first_safe: wanted.with == Additions::NONE,
            is_deep: wanted.with.has(Addition::Deep),
            variant: wanted
                .variant
                .as_ref()
                .map(|it| variant::variant(&it.names()))
                .unwrap_or_default(),
        });
        Ok(Box::new(Suite { fragment, seed, graded: OnceLock::new() }))
    }

    fn features(&self) -> Vec<conformance::Feature> {
        Feature::all().map(described).collect()
    }

    fn faults(&self) -> Vec<PlantedFault> {
        Mutant::ALL.iter().copied().map(variant::planted).collect()
    }

    fn departures(&self) -> Vec<Departure> {
        variant::departures()
    }

    fn libraries(&self) -> Vec<Library> {
        variant::libraries()
    }

    fn expose(&self, fault: &PlantedFault, rng: &mut Rng) -> Option<Exposure> {
        planted::expose(mutant(fault), rng)
    }

    fn least_size(&self, fault: &PlantedFault) -> Option<usize> {
        parse(mutant(fault).about().witness, &Limits::default()).ok().map(|witness| witness.size())
    }
}

fn mutant(fault: &PlantedFault) -> Mutant {
    Mutant::named(fault.name).expect("the fault is one of this language's")
}

struct Suite {
    fragment: Arc<Fragment>,
    seed: u64,
    graded: OnceLock<Vec<Arc<dyn conformance::Trial>>>,
}

impl conformance::Suite for Suite {
    fn graded(&self) -> &[Arc<dyn conformance::Trial>] {
        let cases = Cases { fragment: &self.fragment, seed: self.seed };
        self.graded.get_or_init(|| cases.graded().map(|it| it.within(&self.fragment)).collect())
    }

    fn own(
        &self,
        program: &dyn Program,
        scenario: &Scenario,
        limits: &Limits,
    ) -> Result<Arc<dyn conformance::Trial>, String> {
        let trial = Trial::own(program, scenario, *limits)?;
        match self.fragment.objection(&trial) {
            Some(objection) => Err(objection),
            None => Ok(trial.within(&self.fragment)),
        }
    }

    fn generated(&self, index: u64) -> Option<Arc<dyn conformance::Trial>> {
        Some(
            Cases { fragment: &self.fragment, seed: self.seed }
                .generated(index)?
                .within(&self.fragment),
        )
    }
}

/// A trial, with the fragment that it is in.
struct Admitted {
    trial: Trial,
    fragment: Arc<Fragment>,
    expectation: Expectation,
}

impl Admitted {
    fn under(&self, fault: &PlantedFault) -> Expectation {
        Expectation::of(&self.trial, self.fragment.variant.with(mutant(fault)))
    }
}

impl Trial {
    pub fn within(self, fragment: &Arc<Fragment>) -> Arc<dyn conformance::Trial> {
        let expectation = Expectation::of(&self, fragment.variant);
        Arc::new(Admitted { trial: self, fragment: fragment.clone(), expectation })
    }
}

impl conformance::Trial for Admitted {
    fn name(&self) -> &str {
        &self.trial.name
    }

    fn text(&self) -> &str {
        &self.trial.text
    }

    fn pretty(&self) -> Generated {
        generated(&self.trial.case.program)
    }

    fn ast(&self) -> Json {
        ast::whole(&self.trial.program, &self.trial.case.scenario)
    }

    fn structure(&self) -> &Structure {
        self.trial.structure()
    }

    fn reads(&self) -> Reads {
        self.trial.program.reads()
    }

    fn expected(&self) -> Vec<String> {
        self.expectation.shown(&self.trial)
    }

    fn departs(&self) -> bool {
        let (trial, tolerance) = (&self.trial, self.fragment.tolerance);
        !self.fragment.variant.is_empty()
            && !self.expectation.is_spelt_by(&trial.show(&trial.expected), trial, tolerance)
    }

    fn unknown_rest(&self) -> Option<UnknownRest> {
        self.expectation.unknown_rest.clone()
    }

    fn oracle(&self) -> &'static str {
        if self.fragment.variant.is_empty() { "calculus" } else { "variant" }
    }

    fn features(&self) -> Vec<conformance::Feature> {
        Feature::all().filter(|&(_, it)| self.trial.features.contains(it)).map(described).collect()
    }

    fn rules(&self) -> BTreeSet<&'static str> {
        self.trial.rules()
    }

    fn is_right(&self, event: usize, answer: &str) -> bool {
        self.expectation.is_met(event, answer, self.fragment.tolerance)
    }

    fn passes_under(&self, fault: &PlantedFault) -> bool {
        self.gives_under(fault, &self.expected())
    }

    fn gives_under(&self, fault: &PlantedFault, answers: &[String]) -> bool {
        self.under(fault).is_spelt_by(answers, &self.trial, self.fragment.tolerance)
    }

    fn shrink(
        &self,
        shrinker: &Shrinker,
        fails: &mut dyn FnMut(Arc<dyn conformance::Trial>) -> bool,
    ) -> String {
        let smallest = shrink(self.trial.case.clone(), shrinker, |case| {
            let trial = self.trial.like(case).filter(|trial| self.fragment.admits(trial));
            trial.is_some_and(|it| fails(it.within(&self.fragment)))
        });
        smallest.program.to_string()
    }
}

fn described((name, feature): (&'static str, Feature)) -> conformance::Feature {
    let is_minor = matches!(feature, Feature::Builtin(Builtin::Pure(_)));
    conformance::Feature { name, prominence: prominence(feature), is_minor }
}

fn prominence(feature: Feature) -> u8 {
    match feature {
        Feature::Rep | Feature::Share | Feature::If | Feature::Recursion | Feature::HigherOrder => {
            3
        }
        Feature::Builtin(Builtin::MapHood | Builtin::FoldHood | Builtin::PickHood) => 3,
        Feature::Lifting | Feature::Builtin(Builtin::Hood(_, Reach::OthersOnly)) => 3,
        Feature::Builtin(Builtin::Hood(..)) => 2,
        Feature::Builtin(Builtin::Pure(Pure::Pair)) => 0,
        Feature::Builtin(Builtin::Pure(_)) => 1,
        _ => 0,
    }
}
