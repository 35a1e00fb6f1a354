//! The search in the 2013 field calculus and in Proto, whose programs are s-expressions.

mod fc;
mod proto;

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Rng, Scenario, Shape, arbitrary};
use semcheck_harness::{Language, Options, Palette, Problem, Verdict};
use semcheck_sexpr::{Sexpr, pretty, size, smaller};

use crate::campaign::{MOST_SHRINKS, tightened};
use crate::{Failure, Property, Selection, Tally, Target, Witness, guarded};

/// One case in this many is a trace, and is run by every engine rather than by `device` alone.
const THOROUGH_ONE_IN: usize = 16;

/// Random programs on random traces and event structures.
pub struct Ancestors {
    language: Language,
    options: Options,
    size: usize,
    selection: Selection,
}

#[derive(Clone)]
pub struct Case {
    forms: Vec<Sexpr>,
    scenario: Scenario,
    /// The properties that it is to test.
    properties: Vec<&'static str>,
    is_thorough: bool,
}

pub fn properties(language: Language) -> &'static [Property] {
    if language == Language::Fc { &fc::PROPERTIES } else { &proto::PROPERTIES }
}

/// The text and the size of a program for `semcheck gen`, which `semcheck types` accepts.
pub fn program(
    language: Language,
    rng: &mut Rng,
    nodes: usize,
    limits: &Limits,
) -> Result<(String, usize), Diagnostic> {
    let forms = match language {
        Language::Fc => semcheck_fc::generate(rng, nodes, false, limits)?.0,
        _ => proto::checked_program(rng, nodes, limits)?,
    };
    Ok((pretty(&forms), size(&forms)))
}

impl Ancestors {
    /// With no `names`, all the properties of the language.
    pub fn new(
        language: Language,
        options: &Options,
        size: usize,
        names: &[String],
    ) -> Result<Ancestors, Problem> {
        let all = properties(language);
        let selection = if names.is_empty() {
            Selection::usual(all.iter().copied())
        } else {
            Selection::named(all, names)?
        };
        Ok(Ancestors { language, options: tightened(options, size), size, selection })
    }

    /// Small programs get small scenarios, so that a run of them is quick.
    fn scenario(&self, rng: &mut Rng, is_trace: bool, palette: &Palette) -> Scenario {
        let shape = Shape {
            devices: (3 + self.size / 15).min(5),
            events: (self.size * 2 / 3).clamp(8, 16),
        };
        match is_trace {
            true => arbitrary::trace(rng, &shape, palette).into(),
            false => arbitrary::structure(rng, &shape, palette).into(),
        }
    }

    /// Nothing if the program is refused, or the scenario does not fit it.
    fn retest(&self, case: &Case) -> Option<Verdict> {
        match self.language {
            Language::Fc => fc::retest(case, &self.options),
            _ => proto::test(case, &self.options, &mut |_| {}).ok(),
        }
    }

    fn fails_alike(&self, case: &Case, failure: &Failure) -> bool {
        guarded(|| self.retest(case).as_ref().and_then(failure_of)).unwrap_or_else(Some).as_ref()
            == Some(failure)
    }
}

fn failure_of(verdict: &Verdict) -> Option<Failure> {
    let Verdict::Fails(disagreement) = verdict else { return None };
    Some(Failure { property: disagreement.property, kind: disagreement.diagnostic.code.into() })
}

/// A generated program has no text until somebody is to read it.
fn no_source() -> Source {
    Source::new("", "")
}

fn why_inconclusive(diagnostic: &Diagnostic) -> &'static str {
    match diagnostic.code {
        _ if diagnostic.is_limit() => "over a limit",
        "conventions-differ" => "explained by the conventions of the core",
        "floats-differ" => "explained by floating point",
        "unsupported" => "outside the fragment",
        _ => "refused, or stuck",
    }
}

impl Target for Ancestors {
    type Case = Case;

    fn language(&self) -> Language {
        self.language
    }

    fn properties(&self) -> &Selection {
        &self.selection
    }

    /// The reduction rules of the engine that is put to the test.
    fn rules(&self) -> Vec<&'static str> {
        let calculus = match self.language {
            Language::Fc => "fc",
            _ if self.selection.has(proto::CORE.name) => "proto-core",
            _ => return Vec::new(),
        };
        let rules = semcheck_spec::rules().iter().filter(|rule| rule.calculus == calculus);
        rules.map(|rule| rule.name.as_str()).filter(|name| !name.starts_with("FC-WF-")).collect()
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Case)> {
        let mut rng = Rng::for_case(self.options.seed, index);
        let is_thorough = rng.below(THOROUGH_ONE_IN) == 0;
        let mut hits: Vec<(&'static str, u64)> = Vec::new();
        let mut fired = |rule: &'static str| match hits
            .iter_mut()
            .find(|(known, _)| std::ptr::eq(*known, rule))
        {
            Some((_, count)) => *count += 1,
            None => hits.push((rule, 1)),
        };
        let tried = match self.language {
            Language::Fc => fc::try_case(self, &mut rng, is_thorough, &mut fired),
            _ => Ok(proto::try_case(self, &mut rng, is_thorough, &mut fired)),
        };
        hits.into_iter().for_each(|(rule, count)| tally.rule(rule, count));
        let (case, outcome) = match tried {
            Ok(tried) => tried,
            Err(refusal) => {
                tally.inconclusive(why_inconclusive(&refusal));
                return Vec::new();
            }
        };
        let failure = match outcome {
            Ok(Verdict::Inconclusive(why)) => {
                tally.inconclusive(why_inconclusive(&why));
                case.properties.iter().for_each(|property| tally.undecided(property));
                return Vec::new();
            }
            Ok(verdict) => failure_of(&verdict),
            Err(panic) => Some(panic),
        };
        tally.case(case.scenario.len());
        case.properties.iter().for_each(|property| tally.checked(property));
        failure.map(|failure| (failure, case)).into_iter().collect()
    }

    fn witness(&self, case: Case, failure: &Failure, go_on: &dyn Fn() -> bool) -> Witness {
        let constants: &[&str] = if self.language == Language::Fc {
            &["0", "1", "true", "false", "Nil"]
        } else {
            &["0", "1", "2"]
        };
        let case = shrink(case, constants, go_on, |smaller| self.fails_alike(smaller, failure));
        let message = match guarded(|| self.retest(&case)) {
            Ok(Some(Verdict::Fails(disagreement))) => disagreement.diagnostic.message.clone(),
            _ => failure.kind.clone(),
        };
        Witness {
            program: pretty(&case.forms),
            size: size(&case.forms),
            scenario: Some(case.scenario),
            message,
            directives: Vec::new(),
        }
    }
}

/// A case of which `fails` holds, and from which no cut leads to another.
fn shrink(
    mut case: Case,
    constants: &[&str],
    go_on: &dyn Fn() -> bool,
    fails: impl Fn(&Case) -> bool,
) -> Case {
    let mut tries = 0..MOST_SHRINKS;
    loop {
        let programs = smaller(&case.forms, constants).map(|forms| Case { forms, ..case.clone() });
        let scenarios = std::iter::once_with(|| simpler(&case.scenario))
            .flatten()
            .map(|scenario| Case { scenario, ..case.clone() });
        let allowed = programs.chain(scenarios).take_while(|_| go_on() && tries.next().is_some());
        let Some(next) = { allowed }.find(&fails) else { return case };
        case = next;
    }
}

/// A structure is easier to read than a trace, so that comes first.
fn simpler(scenario: &Scenario) -> Vec<Scenario> {
    let structure = scenario.trace().and_then(|trace| trace.structure(&Limits::default()).ok());
    structure.map(Scenario::from).into_iter().chain(scenario.shrinks()).collect()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_events::Priority;
    use semcheck_harness::fc::Fc;
    use semcheck_harness::{Dialect, property};
    use semcheck_values::Reading;

    use super::*;

    #[rstest]
    #[case(Language::Fc, Dialect::Documents)]
    #[case(Language::Proto, Dialect::Documents)]
    #[case(Language::Proto, Dialect::Mit)]
    fn most_cases_are_decided_and_none_fails(#[case] language: Language, #[case] dialect: Dialect) {
        let target =
            Ancestors::new(language, &Options { dialect, ..Options::default() }, 30, &[]).unwrap();
        let mut tally = Tally::default();
        assert!((0..150).all(|index| target.try_case(index, &mut tally).is_empty()));
        assert!(tally.inconclusive.values().sum::<u64>() < 50, "{:?}", tally.inconclusive);
        let is_rare = |rule| ["PC-DROP", "PC-SIGNAL"].contains(&rule);
        assert!(
            target.rules().into_iter().all(|rule| tally.rules.contains_key(rule) || is_rare(rule))
        );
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
        let is_stuck = |case: &Case| {
            let fc = Fc::from_forms(no_source(), &case.forms, &limits);
            fc.is_ok_and(|fc| {
                matches!(fc::test(&fc, case, &Options::default(), &mut |_| {}), Verdict::Fails(_))
            })
        };
        let case =
            Case { forms, scenario, properties: vec![property::PROGRESS], is_thorough: false };
        let case = shrink(case, &["0"], &|| true, is_stuck);
        assert_eq!((pretty(&case.forms).as_str(), case.scenario.len()), ("(* (sns-num) 0)", 1));
    }
}
