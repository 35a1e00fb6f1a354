//! The cases that other implementations are asked about, and the faults planted in the stand-in.

mod ast;
mod large;
mod spelling;
mod trial;

use std::sync::Arc;

use semcheck_diagnostics::{Limits, nearest};
use semcheck_events::{Rng, Scenario};
use semcheck_harness::conformance::{
    self, Conformance, Exposure, Feature, PlantedFault, find_fault,
};
use semcheck_harness::fuzz::DEFAULT_SIZE;
use semcheck_harness::property::fingerprint;
use semcheck_harness::variant::{self, Library, Variant};
use semcheck_harness::{Addition, Additions, Generated, Problem, Program};
use semcheck_xc_generate::{Case, Options, features, program, scenario_for, shrink};
use semcheck_xc_standin::{CONFIRMED, Departure, LIBRARIES};
use semcheck_xc_syntax::{Builtin, parse};
use semcheck_xc_types::System;

use self::trial::{Fragment, Trial};
use crate::XcLanguage;

/// How many draws may fall outside a fragment before it counts as empty.
const MOST_DRAWS: usize = 400;

impl Conformance for XcLanguage {
    fn suite(
        &self,
        wanted: &conformance::Fragment,
        seed: u64,
    ) -> Result<Box<dyn conformance::Suite>, Problem> {
        let mut without =
            wanted.without.iter().map(|name| feature_named(name)).collect::<Result<Vec<_>, _>>()?;
        without.extend(left_out(wanted.with));
        if wanted.whole_numbers {
            without.extend(["fractions", "non-finite", "huge-numbers", "/", "nbr-range"]);
        }
        let known = wanted
            .known
            .iter()
            .map(|name| find_fault(&self.faults(), name).map(|it| departure(it.name)));
        let known = known.collect::<Result<_, _>>()?;
        let variant = wanted.variant.iter().flat_map(Variant::names).map(departure).collect();
        let fragment = Arc::new(Fragment { without, known, tolerance: wanted.tolerance, variant });
        let is_deep = wanted.with.has(Addition::Deep);
        let size = if is_deep { 8 * DEFAULT_SIZE } else { DEFAULT_SIZE };
        Ok(Box::new(Suite { graded: graded(is_deep, &fragment), fragment, seed, size }))
    }

    fn features(&self) -> Vec<Feature> {
        features().map(described).collect()
    }

    fn faults(&self) -> Vec<PlantedFault> {
        let planted = |departure: &Departure| {
            let semcheck_xc_standin::About { name, rule, description, .. } = departure.about();
            PlantedFault { name, rule, description, is_in_typing: false }
        };
        Departure::ALL.iter().map(planted).collect()
    }

    fn departures(&self) -> Vec<variant::Departure> {
        let described = |(fault, own): (_, &Departure)| variant::Departure {
            fault,
            witness: own.about().witness,
            needs: Vec::new(),
            is_left_out: false,
        };
        self.faults().into_iter().zip(Departure::ALL).map(described).collect()
    }

    fn libraries(&self) -> Vec<Library> {
        let profile = |(name, release, departures): (_, _, &[Departure])| {
            let departures = departures.iter().map(|it| it.about().name).collect();
            Library {
                name,
                release,
                is_confirmed: CONFIRMED.contains(&name),
                lacks: &[],
                departures,
            }
        };
        LIBRARIES.map(profile).into()
    }

    fn expose(&self, fault: &PlantedFault, rng: &mut Rng) -> Option<Exposure> {
        let (departures, anything) = ([departure(fault.name)], Arc::default());
        let shows = move |case: &Case| {
            Trial::of("", case, System::Safe, &anything).is_some_and(|it| it.shows(&departures))
        };
        let case =
            Some(draw(rng, &Options { size: DEFAULT_SIZE, without: Vec::new() })).filter(&shows)?;
        Some(Box::new(move |shrinker| {
            let least = shrink(case, shrinker, shows).program;
            Generated { text: least.to_string(), size: least.size() }
        }))
    }

    fn least_size(&self, fault: &PlantedFault) -> Option<usize> {
        parse(departure(fault.name).about().witness, &Limits::default()).ok().map(|it| it.size())
    }
}

/// The features that `--with` has not asked for.
pub(crate) fn left_out(with: Additions) -> impl Iterator<Item = &'static str> {
    Addition::ALL.into_iter().filter(move |&addition| !with.has(addition)).map(Addition::name)
}

fn feature_named(name: &str) -> Result<&'static str, Problem> {
    features().find(|&known| known == name).ok_or_else(|| {
        let all = || format!("those of .xc are: {}", Vec::from_iter(features()).join(" "));
        let hint =
            nearest(name, features()).map_or_else(all, |near| format!("did you mean `{near}`?"));
        Problem::usage(format!("there is no feature `{name}`; {hint}"))
    })
}

fn described(name: &'static str) -> Feature {
    let is_minor = matches!(Builtin::named(name), Some(Builtin::Pure(_)));
    let prominence = match name {
        "spawn" | "oldnbr" | "old" | "updateDef" | "if" | "recursion" | "higher-order" => 3,
        "exchange" | "nbr" | "nfold" | "updateSelf" | "nbr-range" => 2,
        _ => is_minor.into(),
    };
    Feature { name, prominence, is_minor }
}

fn departure(name: &str) -> Departure {
    Departure::named(name).expect("the fault is one of this language's")
}

fn draw(rng: &mut Rng, options: &Options) -> Case {
    let program = program(rng, options);
    Case { scenario: scenario_for(rng, &program, &options.without), program }
}

/// The written cases, each planted fault's witness on a scenario where it shows, and the large cases.
fn graded(is_deep: bool, fragment: &Arc<Fragment>) -> Vec<Arc<dyn conformance::Trial>> {
    let trials = |name: &'static str, text: &str| {
        let program = parse(text, &Limits::default()).expect("the suite is well formed");
        (0..100).filter_map(move |index| {
            let scenario = scenario_for(
                &mut Rng::for_case(fingerprint(name), index),
                &program,
                &fragment.without,
            );
            Trial::of(name, &Case { program: program.clone(), scenario }, System::Safe, fragment)
        })
    };
    let lines = include_str!("suite.txt").lines().filter_map(|line| line.split_once(": "));
    let has_company = |trial: &Trial| {
        conformance::Trial::structure(trial).events().any(|(_, it)| it.sees.len() > 2)
    };
    let written = lines.filter_map(|(name, text)| trials(name, text).find(has_company));
    let witnesses = Departure::ALL.iter().filter_map(|&departure| {
        trials(departure.about().name, departure.about().witness)
            .find(|trial| trial.shows(&[departure]))
    });
    written
        .chain(witnesses)
        .chain(large::trials(is_deep, fragment))
        .filter_map(|trial| trial.admitted().ok())
        .collect()
}

struct Suite {
    fragment: Arc<Fragment>,
    seed: u64,
    /// Of the largest programs.
    size: usize,
    graded: Vec<Arc<dyn conformance::Trial>>,
}

impl conformance::Suite for Suite {
    fn graded(&self) -> &[Arc<dyn conformance::Trial>] {
        &self.graded
    }

    fn own(
        &self,
        program: &dyn Program,
        scenario: &Scenario,
        limits: &Limits,
    ) -> Result<Arc<dyn conformance::Trial>, String> {
        let (name, text) = (&program.source().name, program.standalone().into());
        let options = semcheck_harness::Options { limits: *limits, ..Default::default() };
        Trial::new(name, text, scenario, (options, System::Hm), &self.fragment)?.admitted()
    }

    fn generated(&self, index: u64) -> Option<Arc<dyn conformance::Trial>> {
        let (mut rng, name) = (Rng::for_case(self.seed, index), format!("generated-{index}"));
        let without = self.fragment.without.iter().copied().chain(["undefined"]).collect();
        let options = Options { size: rng.between(self.size / 3, self.size * 4 / 3), without };
        (0..MOST_DRAWS).find_map(|_| {
            Trial::of(&name, &draw(&mut rng, &options), System::Safe, &self.fragment)?
                .admitted()
                .ok()
        })
    }
}
