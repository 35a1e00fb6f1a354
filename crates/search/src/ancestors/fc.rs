//! Cases of the 2013 field calculus.

use semcheck_diagnostics::Diagnostic;
use semcheck_events::Rng;
use semcheck_harness::fc::{Checks, Fc};
use semcheck_harness::{Engine, Options, Subject, Verdict, hfc, property};

use super::{Ancestors, Case, no_source};
use crate::{Failure, Property, guarded};

pub(super) const PROPERTIES: [Property; 4] = [
    Property {
        name: property::ADEQUACY,
        says: "`annotated` agrees with the translation to the higher-order calculus",
        one_in: 1,
    },
    Property {
        name: property::PROGRESS,
        says: "P1: a well-formed program does not get stuck",
        one_in: 1,
    },
    Property {
        name: property::DOMAIN_ALIGNMENT,
        says: "P2: every field is over the aligned neighbours and the device",
        one_in: 1,
    },
    Property {
        name: property::ARGUMENT_ORDER,
        says: "The order in which arguments are reduced does not change the tree",
        one_in: 1,
    },
];

pub(super) fn try_case(
    target: &Ancestors,
    rng: &mut Rng,
    is_thorough: bool,
    fired: &mut dyn FnMut(&'static str),
) -> Result<(Case, Result<Verdict, Failure>), Diagnostic> {
    let (forms, checked) = semcheck_fc::generate(rng, target.size, true, &target.options.limits)?;
    let fc = Fc::of(no_source(), checked, semcheck_sexpr::size(&forms));
    let palette = fc.palette(rng);
    let scenario = target.scenario(rng, is_thorough, &palette);
    let case = Case {
        forms,
        scenario,
        properties: target.selection.iter().map(|it| it.name).collect(),
        is_thorough,
    };
    let outcome = guarded(|| test(&fc, &case, &target.options, fired));
    Ok((case, outcome))
}

pub(super) fn retest(case: &Case, options: &Options) -> Option<Verdict> {
    let fc = Fc::from_forms(no_source(), &case.forms, &options.limits).ok()?;
    fc.check_readings(&case.scenario).ok()?;
    Some(test(&fc, case, options, &mut |_| {}))
}

pub(super) fn test(
    fc: &Fc,
    case: &Case,
    options: &Options,
    fired: &mut dyn FnMut(&'static str),
) -> Verdict {
    let has = |property| case.properties.contains(&property);
    let engines = match (has(property::ADEQUACY), case.is_thorough) {
        (false, _) => Vec::new(),
        (true, false) => vec![Engine::Device],
        (true, true) => hfc::engines(options.repairs),
    };
    let checks = Checks {
        domains: has(property::DOMAIN_ALIGNMENT),
        order: has(property::ARGUMENT_ORDER),
        engines,
    };
    let verdict = fc.compare_by(&checks, &case.scenario, options, &mut |rule| fired(rule.name()));
    verdict.unwrap_or_else(|problem| Verdict::Inconclusive(problem.diagnostic))
}
