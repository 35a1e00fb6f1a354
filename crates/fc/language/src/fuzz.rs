//! Cases of the 2013 field calculus.

use semcheck_diagnostics::{Diagnostic, Source};
use semcheck_events::Rng;
use semcheck_harness::fuzz::forms::{Fired, FormCase, FormSearch, FormTests};
use semcheck_harness::property::{self, Property, Selection};
use semcheck_harness::{Options, Program};
use semcheck_search::{Verdict, guarded};
use semcheck_values::Reads;

use crate::compare::Checks;
use crate::{ARGUMENT_ORDER, Fc, FcLanguage, PROGRESS, hfc};

pub(super) const PROPERTIES: [Property; 4] = [
    Property {
        name: property::ADEQUACY,
        says: "`annotated` agrees with the translation to the higher-order calculus",
        one_in: 1,
    },
    Property { name: PROGRESS, says: "P1: a well-formed program does not get stuck", one_in: 1 },
    Property {
        name: property::DOMAIN_ALIGNMENT,
        says: "P2: every field is over the aligned neighbours and the device",
        one_in: 1,
    },
    Property {
        name: ARGUMENT_ORDER,
        says: "The order in which arguments are reduced does not change the tree",
        one_in: 1,
    },
];

impl FormTests for FcLanguage {
    fn constants(&self) -> &'static [&'static str] {
        &["0", "1", "true", "false", "Nil"]
    }

    fn rules(&self, _: &Selection) -> Vec<&'static str> {
        semcheck_spec::names_in("fc").filter(|name| !name.starts_with("FC-WF-")).collect()
    }

    fn try_case(
        &self,
        search: &FormSearch,
        rng: &mut Rng,
        is_thorough: bool,
        fired: Fired,
    ) -> Result<(FormCase, Verdict), Diagnostic> {
        let (forms, checked) = semcheck_fc::generate(
            rng,
            search.size,
            semcheck_fc::Uses { partial: true, maths: true },
            &search.options.limits,
        )?;
        let fc = Fc::of(Source::default(), checked, semcheck_sexpr::size(&forms));
        let choices = fc.sensor_choices(rng);
        let scenario = search.scenario(rng, is_thorough, &choices);
        let properties = search.selection.iter().map(|it| it.name).collect();
        let case = FormCase { forms, scenario, properties, is_thorough };
        let verdict = guarded(|| test(&fc, &case, &search.options, fired));
        Ok((case, verdict.unwrap_or_else(Verdict::Fails)))
    }

    fn reads(&self, case: &FormCase, options: &Options) -> Reads {
        let fc = Fc::from_forms(Source::default(), &case.forms, &options.limits);
        fc.map_or(Reads::NONE, |fc| fc.reads(None))
    }

    fn retest(&self, case: &FormCase, options: &Options) -> Option<Verdict> {
        let fc = Fc::from_forms(Source::default(), &case.forms, &options.limits).ok()?;
        fc.check_readings(&case.scenario).ok()?;
        Some(test(&fc, case, options, &mut |_| {}))
    }
}

fn test(fc: &Fc, case: &FormCase, options: &Options, fired: Fired) -> Verdict {
    let has = |property| case.properties.contains(&property);
    let engines = match (has(property::ADEQUACY), case.is_thorough) {
        (false, _) => Vec::new(),
        (true, false) => vec![hfc::DEVICE, hfc::LITERAL],
        (true, true) => hfc::engines(hfc::repairs(options)),
    };
    let checks =
        Checks { domains: has(property::DOMAIN_ALIGNMENT), order: has(ARGUMENT_ORDER), engines };
    let verdict = fc.compare_by(&checks, &case.scenario, options, &mut |rule| fired(rule.name()));
    verdict.unwrap_or_else(|problem| Verdict::Inconclusive(problem.diagnostic))
}

#[cfg(test)]
mod tests {
    use semcheck_diagnostics::Limits;
    use semcheck_events::{Priority, Scenario};
    use semcheck_harness::Language;
    use semcheck_harness::fuzz::Request;
    use semcheck_sexpr::pretty;
    use semcheck_values::Reading;

    use super::*;

    #[test]
    fn most_cases_are_decided_and_none_fails() {
        let request =
            Request { cases: Some(150), options: Options::default(), ..Request::default() };
        let target = FcLanguage.fuzzer(&request).unwrap();
        let summary =
            request.run(FcLanguage.about(), &*target, Default::default(), &|_| ()).unwrap();
        assert!(summary.passes() && summary.report.inconclusive < 50, "{summary:?}");
        assert_eq!(summary.rules_never_hit, [""; 0]);
    }

    /// The engines agree, so the failure is that of a sensor whose reading has the wrong type.
    #[test]
    fn a_failing_case_is_shrunk() {
        let limits = Limits::default();
        let forms = semcheck_sexpr::read(
            "(def f (x) (+ x (rep y 0 (* (sns-num) y)))) (min-hood (nbr (f 2)))",
            &limits,
        )
        .unwrap();
        let ill_typed =
            |_| [("sns-num".into(), Reading::parse("True", &limits))].into_iter().collect();
        let scenario = Scenario::open("line:3", &Default::default())
            .unwrap()
            .with_sensors(ill_typed, Priority::Over);
        let is_stuck = |case: &FormCase| {
            let fc = Fc::from_forms(Source::default(), &case.forms, &limits);
            fc.is_ok_and(|fc| {
                matches!(test(&fc, case, &Options::default(), &mut |_| {}), Verdict::Fails(_))
            })
        };
        let case = FormCase { forms, scenario, properties: vec![PROGRESS], is_thorough: false };
        let case = case.shrink(&["0"], &Default::default(), is_stuck);
        assert_eq!((pretty(&case.forms).as_str(), case.scenario.len()), ("(* (sns-num) 0)", 1));
    }
}
