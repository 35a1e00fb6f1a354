//! Cases of Proto. Each is drawn for one comparison, from that comparison's fragment.

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::Rng;
use semcheck_harness::proto::Proto;
use semcheck_harness::{Engine, Options, Palette, Verdict, hfc, property};
use semcheck_number::Num;
use semcheck_proto_compare::{Vocabulary, generate};
use semcheck_sexpr::Sexpr;
use semcheck_values::{Reading, Value};

use super::{Ancestors, Case, no_source};
use crate::{Failure, Property, guarded};

pub(super) const CORE: Property = Property {
    name: property::CORE_AGREEMENT,
    says: "`proto-core` agrees with `proto` on their common fragment",
    one_in: 1,
};

pub(super) const PROPERTIES: [Property; 2] = [
    CORE,
    Property {
        name: property::HFC_AGREEMENT,
        says: "`proto` agrees with its translation to the higher-order calculus",
        one_in: 1,
    },
];

pub(super) fn checked_program(
    rng: &mut Rng,
    size: usize,
    limits: &Limits,
) -> Result<Vec<Sexpr>, Diagnostic> {
    let vocabulary = *rng.pick(&[Vocabulary::Core, Vocabulary::Translatable]);
    let forms = generate(rng, vocabulary, size);
    load(&forms, limits).map(|_| forms)
}

fn load(forms: &[Sexpr], limits: &Limits) -> Result<Proto, Diagnostic> {
    Proto::of(
        no_source(),
        semcheck_proto::Program::from_forms(forms.to_vec(), &[], limits)?,
        limits,
    )
}

pub(super) fn try_case(
    target: &Ancestors,
    rng: &mut Rng,
    is_thorough: bool,
    fired: &mut dyn FnMut(&'static str),
) -> (Case, Result<Verdict, Failure>) {
    let selected: Vec<_> = target.selection.iter().map(|property| property.name).collect();
    let property = *rng.pick(&selected);
    let vocabulary =
        if property == CORE.name { Vocabulary::Core } else { Vocabulary::Translatable };
    let (forms, palette) = (generate(rng, vocabulary, target.size), palette(vocabulary));
    let scenario = target.scenario(rng, is_thorough, &palette);
    let case = Case { forms, scenario, properties: vec![property], is_thorough };
    let outcome =
        guarded(|| test(&case, &target.options, fired).unwrap_or_else(Verdict::Inconclusive));
    (case, outcome)
}

/// To the core a sensor is on or off. The translation takes any number.
fn palette(vocabulary: Vocabulary) -> Palette {
    let halves = |halves: &[i64]| {
        halves.iter().map(|&it| Reading::Data(Value::Num(Num::ratio(it, 2)))).collect()
    };
    let rest: &[(&str, &[i64])] = match vocabulary {
        Vocabulary::Core => &[("sense-3", &[0, 2])],
        Vocabulary::Translatable => &[("sense-3", &[0, 2, 3, -4]), ("dt", &[2, 1, 4])],
    };
    [("sense-1", &[0, 2][..]), ("sense-2", &[0, 2])]
        .iter()
        .chain(rest)
        .map(|&(name, readings)| (name.into(), halves(readings)))
        .collect()
}

pub(super) fn test(
    case: &Case,
    options: &Options,
    fired: &mut dyn FnMut(&'static str),
) -> Result<Verdict, Diagnostic> {
    let proto = load(&case.forms, &options.limits)?;
    let verdict = proto.reference(&case.scenario, options).and_then(|reference| {
        if case.properties.contains(&CORE.name) {
            return proto.against_core(&reference, &case.scenario, options, fired);
        }
        let engines =
            if case.is_thorough { hfc::engines(options.repairs) } else { vec![Engine::Device] };
        proto.against_translation(&reference, &engines, options)
    });
    verdict.map_err(|problem| problem.diagnostic)
}
