//! Cases of Proto. Each is drawn for one comparison, from that comparison's fragment.

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Rng, SensorChoices};
use semcheck_harness::Options;
use semcheck_harness::fuzz::forms::{Fired, FormCase, FormSearch, FormTests};
use semcheck_harness::property::{Property, Selection};
use semcheck_number::Num;
use semcheck_proto_compare::{Vocabulary, generate};
use semcheck_search::{Verdict, guarded};
use semcheck_sexpr::Sexpr;
use semcheck_values::{Datum, Reading};

use crate::{CORE_AGREEMENT, HFC_AGREEMENT, Proto, ProtoLanguage, hfc};

pub(super) const CORE: Property = Property {
    name: CORE_AGREEMENT,
    says: "`proto-core` agrees with `proto` on their common fragment",
    one_in: 1,
};

pub(super) const PROPERTIES: [Property; 2] = [
    CORE,
    Property {
        name: HFC_AGREEMENT,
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
        Source::default(),
        semcheck_proto::Program::from_forms(forms.to_vec(), &[], limits)?,
        semcheck_proto::Dialect::Documents,
        limits,
    )
}

impl FormTests for ProtoLanguage {
    fn constants(&self) -> &'static [&'static str] {
        &["0", "1", "2"]
    }

    fn rules(&self, selection: &Selection) -> Vec<&'static str> {
        semcheck_spec::names_in("proto-core").filter(|_| selection.has(CORE.name)).collect()
    }

    fn try_case(
        &self,
        search: &FormSearch,
        rng: &mut Rng,
        is_thorough: bool,
        fired: Fired,
    ) -> Result<(FormCase, Verdict), Diagnostic> {
        let selected: Vec<_> = search.selection.iter().map(|property| property.name).collect();
        let property = *rng.pick(&selected);
        let vocabulary =
            if property == CORE.name { Vocabulary::Core } else { Vocabulary::Translatable };
        let forms = generate(rng, vocabulary, search.size);
        let scenario = search.scenario(rng, is_thorough, &choices(vocabulary));
        let case = FormCase { forms, scenario, properties: vec![property], is_thorough };
        let verdict =
            guarded(|| test(&case, &search.options, fired).unwrap_or_else(Verdict::Inconclusive));
        Ok((case, verdict.unwrap_or_else(Verdict::Fails)))
    }

    fn retest(&self, case: &FormCase, options: &Options) -> Option<Verdict> {
        test(case, options, &mut |_| {}).ok()
    }
}

/// To the core a sensor is on or off. The translation takes any number.
fn choices(vocabulary: Vocabulary) -> Vec<SensorChoices> {
    let halves = |halves: &[i64]| {
        halves.iter().map(|&it| Reading::Data(Datum::Num(Num::ratio(it, 2)))).collect()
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

fn test(case: &FormCase, options: &Options, fired: Fired) -> Result<Verdict, Diagnostic> {
    let proto = load(&case.forms, &options.limits)?;
    let verdict = proto.reference(&case.scenario, options).and_then(|reference| {
        if case.properties.contains(&CORE.name) {
            return proto.against_core(&reference, &case.scenario, options, fired);
        }
        let engines = if case.is_thorough {
            hfc::engines(hfc::repairs(options))
        } else {
            vec![hfc::DEVICE, hfc::LITERAL]
        };
        proto.against_translation(&reference, &engines, options)
    });
    verdict.map_err(|problem| problem.diagnostic)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_harness::Language;
    use semcheck_harness::fuzz::Request;

    use super::*;

    #[rstest]
    fn most_cases_are_decided_and_none_fails(
        #[values(None, Some("mit"))] dialect: Option<&'static str>,
    ) {
        let request = Request {
            cases: Some(150),
            options: Options { dialect, ..Options::default() },
            ..Request::default()
        };
        let target = ProtoLanguage::DOCUMENTS.fuzzer(&request).unwrap();
        let summary = request
            .run(ProtoLanguage::DOCUMENTS.about(), &*target, Default::default(), &|_| ())
            .unwrap();
        assert!(summary.passes() && summary.report.inconclusive < 50, "{summary:?}");
        assert!(
            summary.rules_never_hit.iter().all(|rule| rule == "PC-DROP" || rule == "PC-SIGNAL")
        );
    }
}
