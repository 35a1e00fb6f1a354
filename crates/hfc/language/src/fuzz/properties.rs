//! Every property, with how its cases are drawn and how it is tested.

use semcheck_events::Rng;
use semcheck_generate::{Case, Feature, Features, case};
use semcheck_harness::property::{ADEQUACY, DOMAIN_ALIGNMENT, Property, TYPE_PRESERVATION};
use semcheck_search::{NO_PANIC, Verdict};
use semcheck_syntax::{Builtin, Program, parse};

use super::{Tester, attack, equality, laws, undecided};
use crate::setup_of;

/// A test depends on its case alone, so that a saved case can be replayed.
pub(super) struct Check {
    pub property: Property,
    /// Makes its case from the campaign's.
    pub draw: fn(&Tester, &mut Rng, &Case) -> Option<Case>,
    pub test: fn(&Tester, &Case) -> Verdict,
}

const fn property(name: &'static str, one_in: u32, says: &'static str) -> Property {
    Property { name, says, one_in }
}

pub(super) const THEOREMS: [Property; 3] = [
    property(ADEQUACY, 1, "Theorem 6.2: every pair of engines gives the same value at every event"),
    property(
        TYPE_PRESERVATION,
        1,
        "Theorem 6.1: no operation is ill typed, and each result has the program's type",
    ),
    property(
        DOMAIN_ALIGNMENT,
        1,
        "Theorem 6.1: no field lacks a device that is aligned where it is used",
    ),
];

pub(super) static CHECKS: [Check; 15] = [
    Check {
        property: property(
            "value-trees",
            64,
            "Theorem 6.1 at every node: each tree has its expression's shape, types and domains",
        ),
        draw: same,
        test: value_trees,
    },
    Check {
        property: property(
            "safe-soundness",
            32,
            "Our repair: Theorems 6.1 and 6.2 hold of whatever `safe` accepts",
        ),
        draw: attack::accepted_by_safe,
        test: attack::is_sound,
    },
    Check {
        property: property(
            "refines-mono",
            256,
            "Theorem 5.1: what the refined monomorphic system derives, `mono` does",
        ),
        draw: attack::maybe_typed,
        test: |tester, case| typing(tester, case, semcheck_refined::refines_mono),
    },
    Check {
        property: property(
            "ground-instances",
            256,
            "Theorem 5.3: the refined system derives each ground instance of a type of `hm`",
        ),
        draw: attack::maybe_typed,
        test: |tester, case| typing(tester, case, semcheck_refined::ground_instances),
    },
    Check {
        property: property(
            "principal-type",
            256,
            "Remark 9: each type that the refined system derives is an instance of that of `hm`",
        ),
        draw: attack::maybe_typed,
        test: |tester, case| typing(tester, case, semcheck_refined::principal_type),
    },
    Check {
        property: property(
            "syntactic-equality",
            128,
            "Proposition 6.3: some context tells two expressions apart unless they are the same",
        ),
        draw: equality::two_expressions,
        test: equality::syntactic_equality,
    },
    Check {
        property: property(
            "abstraction",
            256,
            "Theorem 6.4: two programs denote the same just if they run to the same values",
        ),
        draw: equality::two_expressions,
        test: laws::abstraction,
    },
    Check {
        property: property(
            "alignment-law",
            128,
            "Section 6.3: each field that an expression denotes is over just the neighbours in its domain",
        ),
        draw: same,
        test: laws::alignment,
    },
    Check {
        property: property(
            "restriction-law",
            128,
            "Section 6.3: a call computes in each cluster as if there were no other",
        ),
        draw: same,
        test: laws::restriction,
    },
    Check {
        property: property(
            "rep-at-source",
            128,
            "Section 6.3: at an event that sees no other, `rep` applies its update to its initial value",
        ),
        draw: same,
        test: laws::rep_at_source,
    },
    Check {
        property: property(
            "rep-is-local",
            128,
            "Section 6.3: what does not communicate depends only on the device's own events",
        ),
        draw: silent,
        test: laws::rep_is_local,
    },
    Check {
        property: property(
            "currying",
            256,
            "Remark 2: curried functions behave as uncurried ones, and `=` compares functions by name",
        ),
        draw: same,
        test: laws::currying,
    },
    Check {
        property: property("causality", 128, "A value depends only on its event's past"),
        draw: same,
        test: laws::causality,
    },
    Check {
        property: property(
            "stages",
            256,
            "The solver for `rep` and `share` gives the limit of the paper's stages",
        ),
        draw: same,
        test: laws::stages,
    },
    Check {
        property: property(
            "round-trip",
            128,
            "Printing a program and parsing the text gives the same tree",
        ),
        draw: attack::maybe_typed,
        test: round_trip,
    },
];

pub fn all_properties() -> Vec<Property> {
    THEOREMS
        .into_iter()
        .chain(CHECKS.iter().map(|check| check.property))
        .chain([property(
            NO_PANIC,
            128,
            "No case, and no damaged program text or scenario file, causes a panic",
        )])
        .collect()
}

fn same(_: &Tester, _: &mut Rng, case: &Case) -> Option<Case> {
    Some(case.clone())
}

/// What can make a value depend on another device, but for injected code.
pub(super) fn communication() -> Features {
    Features::from_iter([
        Feature::Nbr,
        Feature::Share,
        Builtin::NbrRange.into(),
        Builtin::NbrLag.into(),
        Builtin::MapHood.into(),
    ])
}

fn silent(tester: &Tester, rng: &mut Rng, _: &Case) -> Option<Case> {
    Some(case(rng, &semcheck_generate::Options { without: communication(), ..tester.generator() }))
}

pub(super) fn value_trees(tester: &Tester, case: &Case) -> Verdict {
    let (Ok(program), Ok(structure)) = (
        tester.link(&case.program, &case.scenario),
        case.scenario.structure(&tester.options.limits),
    ) else {
        return undecided();
    };
    semcheck_refined::well_formed_trees(
        &setup_of(&tester.options, &program),
        structure,
        tester.system,
    )
}

fn typing(tester: &Tester, case: &Case, test: fn(&Program, &mut Rng) -> Verdict) -> Verdict {
    let Ok(program) = Program::resolve(&case.program, &tester.options.limits) else {
        return undecided();
    };
    // The types that are tried depend on the program alone.
    test(&program, &mut Rng::new(case.program.size() as u64))
}

fn round_trip(tester: &Tester, Case { program, .. }: &Case) -> Verdict {
    for text in [program.to_string(), format!("{program:#}")] {
        match parse(&text, &tester.options.limits) {
            Ok(parsed) if parsed == *program => {}
            Ok(parsed) => {
                return Verdict::fails("another tree", format!("its text parses as `{parsed}`"));
            }
            Err(error) if error.is_limit() => return undecided(),
            Err(error) => {
                return Verdict::fails(
                    "no tree",
                    format!("its text does not parse: {}", error.message),
                );
            }
        }
    }
    Verdict::HOLDS
}
