//! The search in any language whose programs are s-expressions.

use semcheck_diagnostics::{Cause, Diagnostic};
use semcheck_events::{Rng, Scenario, SensorChoices, Shape, arbitrary};
use semcheck_inputs::Reads;
use semcheck_search::{Failure, Shrinker, Verdict, guarded};
use semcheck_sexpr::{Sexpr, pretty, size, smaller};

use super::{DEFAULT_SIZE, Request, Shrink, Tally, Target, Witness, tightened};
use crate::property::Selection;
use crate::{Generated, Language, Options, Problem};

/// One case in this many is a trace, and is run by every engine rather than by one alone.
const THOROUGH_ONE_IN: usize = 16;

/// Is told of each rule that is used.
pub type Fired<'a> = &'a mut dyn FnMut(&'static str);

/// The language's part in the search.
pub trait FormTests: Sync {
    /// What the shrinker may put in the place of an expression.
    fn constants(&self) -> &'static [&'static str];

    /// The reduction rules of the engine that is put to the test.
    fn rules(&self, selection: &Selection) -> Vec<&'static str>;

    /// Draws a case and tests it, with a panic in the test as its failure.
    fn try_case(
        &self,
        search: &FormSearch,
        rng: &mut Rng,
        is_thorough: bool,
        fired: Fired,
    ) -> Result<(FormCase, Verdict), Diagnostic>;

    /// Nothing if the program is refused, or the scenario does not fit it.
    fn retest(&self, case: &FormCase, options: &Options) -> Option<Verdict>;

    /// As [`crate::Program::reads`].
    fn reads(&self, _case: &FormCase, _options: &Options) -> Reads {
        Reads::NONE
    }
}

/// Random programs on random traces and event structures.
pub struct FormSearch {
    tests: &'static dyn FormTests,
    pub options: Options,
    pub size: usize,
    pub selection: Selection,
}

#[derive(Clone)]
pub struct FormCase {
    pub forms: Vec<Sexpr>,
    pub scenario: Scenario,
    /// The properties that it is to test.
    pub properties: Vec<&'static str>,
    pub is_thorough: bool,
}

impl From<&[Sexpr]> for Generated {
    fn from(forms: &[Sexpr]) -> Generated {
        Generated { text: pretty(forms), size: size(forms) }
    }
}

impl FormSearch {
    pub fn target(
        language: &'static (impl Language + FormTests),
        request: &Request,
    ) -> Result<Box<dyn Target>, Problem> {
        if request.exhaustive {
            return Err(language.about().lacks("searches with `--exhaustive`"));
        }
        let selection = Selection::named(&language.properties(), &request.properties)?;
        let size = request.size.unwrap_or(DEFAULT_SIZE);
        Ok(Box::new(FormSearch {
            tests: language,
            options: tightened(&request.options, size),
            size,
            selection,
        }))
    }

    /// Small programs get small scenarios, so that a run of them is quick.
    pub fn scenario(&self, rng: &mut Rng, is_trace: bool, choices: &[SensorChoices]) -> Scenario {
        let shape = Shape {
            devices: (3 + self.size / 15).min(5),
            events: (self.size * 2 / 3).clamp(8, 16),
        };
        match is_trace {
            true => arbitrary::trace(rng, &shape, choices).into(),
            false => arbitrary::structure(rng, &shape, choices).into(),
        }
    }

    fn witness(&self, case: FormCase, failure: &Failure, shrinker: &Shrinker) -> Witness {
        let mut last = failure.clone();
        let case = case.shrink(self.tests.constants(), shrinker, |smaller| {
            let again = guarded(|| self.tests.retest(smaller, &self.options)?.failure())
                .unwrap_or_else(Some);
            again.filter(|it| it.is_like(failure)).map(|it| last = it).is_some()
        });
        Witness {
            program: pretty(&case.forms),
            size: size(&case.forms),
            reads: self.tests.reads(&case, &self.options),
            scenario: Some(case.scenario),
            message: last.diagnostic.message.clone(),
            directives: Vec::new(),
        }
    }
}

fn why_inconclusive(diagnostic: &Diagnostic) -> &'static str {
    match diagnostic.cause {
        Some(Cause::OverLimit(_)) => "over a limit",
        Some(Cause::ConventionsDiffer) => "explained by the conventions of the core",
        Some(Cause::FloatsDiffer) => "explained by floating point",
        Some(Cause::Unsupported) => "outside the fragment",
        _ => "refused, or stuck",
    }
}

impl Target for FormSearch {
    fn properties(&self) -> &Selection {
        &self.selection
    }

    fn rules(&self) -> Vec<&'static str> {
        self.tests.rules(&self.selection)
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Shrink<'_>)> {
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
        let tried = self.tests.try_case(self, &mut rng, is_thorough, &mut fired);
        hits.into_iter().for_each(|(rule, count)| tally.rule(rule, count));
        match tried {
            Err(refusal) => tally.inconclusive(why_inconclusive(&refusal)),
            Ok((case, Verdict::Inconclusive(why))) => {
                tally.inconclusive(why_inconclusive(&why));
                case.properties.iter().for_each(|property| tally.undecided(property));
            }
            Ok((case, verdict)) => {
                tally.case(case.scenario.len());
                tally.literal += u64::from(matches!(verdict, Verdict::Holds { literal: true, .. }));
                case.properties.iter().for_each(|property| tally.checked(property));
                if let Verdict::Fails(failure) = verdict {
                    return vec![(
                        failure,
                        Box::new(|it, shrinker| self.witness(case, it, shrinker)),
                    )];
                }
            }
        }
        Vec::new()
    }
}

impl FormCase {
    /// A case of which `fails` holds, and from which no cut leads to another.
    pub fn shrink(
        mut self,
        constants: &[&str],
        shrinker: &Shrinker,
        mut fails: impl FnMut(&FormCase) -> bool,
    ) -> FormCase {
        loop {
            let programs =
                smaller(&self.forms, constants).map(|forms| FormCase { forms, ..self.clone() });
            let scenarios = std::iter::once_with(|| self.scenario.simpler())
                .flatten()
                .map(|scenario| FormCase { scenario, ..self.clone() });
            let Some(next) = shrinker.first_failing(programs.chain(scenarios), &mut fails) else {
                return self;
            };
            self = next;
        }
    }
}
