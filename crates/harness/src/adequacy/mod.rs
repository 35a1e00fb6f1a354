//! `semcheck adequacy` for one program: its own scenarios and expectations, and generated cases.

mod expectations;

use std::collections::BTreeSet;
use std::path::Path;

use semcheck_diagnostics::{Diagnostic, Source};
use semcheck_events::arbitrary::{self, Shape};
use semcheck_events::{Priority, Rng, Scenario};

use crate::directives::OwnScenario;
use crate::{
    Counterexample, Directives, Disagreement, Language, Options, Place, Problem, Report,
    SensorSetting, Subject, Verdict, property, shell_word,
};

/// A case that runs into a limit can take seconds, so a program gets only this many of them.
const MOST_CASES_OVER_A_LIMIT: u64 = 4;
/// How many smaller scenarios are tried when a generated one fails.
const MOST_SHRINKS: usize = 2000;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// With a place, nothing else is run.
    pub place: Option<Place>,
    /// One more case, beside the program's own scenarios and the generated ones.
    pub extra: Option<Place>,
    /// Readings to hold fixed in the generated scenarios.
    pub sensors: Vec<SensorSetting>,
    /// How many scenarios to generate.
    pub cases: u64,
    pub options: Options,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub report: Report,
    /// One for each counterexample of the report.
    pub failures: Vec<Problem>,
    /// Violations that the file declares, as they were found.
    pub known: Vec<(&'static str, Problem)>,
    /// Why the first inconclusive case was.
    pub inconclusive: Option<Problem>,
    /// The program is refused, as the file says that it should be.
    pub is_refused: bool,
    /// What cut the checking short.
    pub error: Option<Problem>,
}

/// `program` is how a command names the program: its path, quoted. `on_case` is called after each case.
pub fn check(
    language: Language,
    source: &Source,
    program: &str,
    plan: &Plan,
    on_case: &dyn Fn(),
) -> Findings {
    let mut check = Check {
        source,
        program,
        plan,
        on_case,
        directives: Directives::default(),
        findings: Findings::default(),
    };
    check.findings.error = check.all(language).err();
    check.findings
}

struct Check<'a> {
    source: &'a Source,
    program: &'a str,
    plan: &'a Plan,
    on_case: &'a dyn Fn(),
    directives: Directives,
    findings: Findings,
}

impl Check<'_> {
    fn all(&mut self, language: Language) -> Result<(), Problem> {
        let limits = &self.plan.options.limits;
        self.directives = Directives::parse(self.source, language)
            .map_err(|error| Problem::in_program(error, self.source))?;
        let subject = language.load(self.source, limits);
        let size = subject.as_ref().map_or(0, |subject| subject.size());
        for unmet in expectations::unmet_statically(&self.directives, language, self.source, limits)
        {
            self.fail(property::EXPECTATION, unmet, size, None);
        }
        match (subject, &self.plan.place) {
            (Err(problem), _) if self.directives.refusals.is_empty() => return Err(problem),
            (Err(_), _) => self.findings.is_refused = true,
            (Ok(subject), Some(place)) => self.given(&*subject, place)?,
            (Ok(subject), None) => {
                self.own_scenarios(&*subject)?;
                self.generated(&*subject)?;
                self.plan.extra.iter().try_for_each(|place| self.given(&*subject, place))?;
            }
        }
        Ok(())
    }

    /// The scenario of `--on`. If a stock network lacks a reading, it gets them from their types.
    fn given(&mut self, subject: &dyn Subject, place: &Place) -> Result<(), Problem> {
        let options = &self.plan.options;
        let mut scenario = place.open(Path::new(""), subject, options)?;
        let verdict = match subject.compare(&scenario, options) {
            Err(problem)
                if problem.diagnostic.code == "missing-reading" && !scenario.is_written() =>
            {
                scenario = with_made_up_readings(&scenario, subject, options.seed);
                subject.compare(&scenario, options)?
            }
            verdict => verdict?,
        };
        self.record(subject, &scenario, verdict, || place.flags());
        Ok(())
    }

    fn own_scenarios(&mut self, subject: &dyn Subject) -> Result<(), Problem> {
        let mut fired = BTreeSet::new();
        for own in self.directives.scenarios.clone() {
            let options = Options {
                dialect: own.dialect.unwrap_or(self.plan.options.dialect),
                ..self.plan.options
            };
            let scenario = self.open(subject, &own)?;
            let verdict = match subject.compare(&scenario, &options)? {
                Verdict::Fails(failure) if !self.declares(failure.property) => {
                    Verdict::Fails(failure)
                }
                verdict => match expectations::unmet_by_run(&own, subject, &scenario, &options)? {
                    Some(unmet) => Verdict::Fails(unmet),
                    None => verdict,
                },
            };
            self.record(subject, &scenario, verdict, || " --cases 0".into());
            if !self.directives.rules.is_empty() {
                fired.extend(subject.rules_fired(own.engine, &scenario, &options)?);
            }
        }
        let shown: Vec<_> = self.findings.known.iter().map(|(property, _)| *property).collect();
        for unmet in expectations::unmet_overall(&self.directives, &fired, &shown) {
            self.fail(property::EXPECTATION, unmet, subject.size(), None);
        }
        Ok(())
    }

    fn open(&self, subject: &dyn Subject, own: &OwnScenario) -> Result<Scenario, Problem> {
        let folder = Path::new(&self.source.name).parent().unwrap_or(Path::new(""));
        // What a file expects of its own scenarios does not depend on `--seed`.
        let options = Options { seed: 0, ..self.plan.options };
        own.place.open(folder, subject, &options).map_err(|problem| {
            let (line, _) = self.source.line_and_column(own.span.start);
            let diagnostic = problem
                .diagnostic
                .note(format!("the scenario is named at {}:{line}", self.source.name));
            Problem { diagnostic, ..problem }
        })
    }

    fn generated(&mut self, subject: &dyn Subject) -> Result<(), Problem> {
        let (options, mut over_a_limit) = (&self.plan.options, 0);
        for index in 0..self.plan.cases {
            let scenario = generate(subject, options.seed, index);
            let mut scenario =
                SensorSetting::apply(&self.plan.sensors, scenario, subject, &options.limits)?;
            let mut verdict = match subject.compare(&scenario, options) {
                Err(problem) if self.plan.sensors.is_empty() => {
                    Verdict::Inconclusive(problem.diagnostic)
                }
                verdict => verdict?,
            };
            match &mut verdict {
                Verdict::Fails(failure) if self.is_new(failure.property) => {
                    shrink(subject, options, &mut scenario, failure)
                }
                Verdict::Inconclusive(why) if why.is_limit() => over_a_limit += 1,
                _ => {}
            }
            self.record(subject, &scenario, verdict, || {
                format!(" --on {}", shell_word(&scenario.to_json().to_string()))
            });
            if over_a_limit == MOST_CASES_OVER_A_LIMIT {
                // The cases that were not run are inconclusive too.
                self.findings.report.cases += self.plan.cases - index - 1;
                self.findings.report.inconclusive += self.plan.cases - index - 1;
                break;
            }
        }
        Ok(())
    }

    fn declares(&self, property: &str) -> bool {
        self.directives.violates.iter().any(|declared| declared.what == property)
    }

    fn is_new(&self, property: &str) -> bool {
        let Findings { report, known, .. } = &self.findings;
        report.counterexamples.iter().all(|found| found.property != property)
            && known.iter().all(|(found, _)| *found != property)
    }

    fn record(
        &mut self,
        subject: &dyn Subject,
        scenario: &Scenario,
        verdict: Verdict,
        replay: impl FnOnce() -> String,
    ) {
        (self.on_case)();
        self.findings.report.cases += 1;
        match verdict {
            Verdict::Agree { events } => self.findings.report.events += events as u64,
            Verdict::Inconclusive(why) => {
                self.findings.report.inconclusive += 1;
                self.findings
                    .inconclusive
                    .get_or_insert_with(|| Problem::in_program(why, self.source));
            }
            Verdict::Fails(Disagreement { property, event, diagnostic }) => {
                self.findings.report.events += event as u64 + 1;
                if !self.is_new(property) {
                    self.findings.report.disagreements += u64::from(!self.declares(property));
                    return;
                }
                let command = format!(
                    "semcheck adequacy {}{}{}",
                    self.program,
                    replay(),
                    self.plan.options.flags()
                );
                let diagnostic = diagnostic.help(format!("replay it with: {command}"));
                if self.declares(property) {
                    self.findings
                        .known
                        .push((property, Problem::in_program(diagnostic, self.source)));
                } else {
                    self.fail(property, diagnostic, subject.size(), Some((scenario, event)));
                }
            }
        }
    }

    fn fail(
        &mut self,
        property: &str,
        diagnostic: Diagnostic,
        size: usize,
        at: Option<(&Scenario, usize)>,
    ) {
        let events = at.and_then(|(scenario, event)| {
            let structure = scenario.structure(&self.plan.options.limits).ok()?;
            let is_long = structure.len() > 1000 && event < structure.len();
            Some(if is_long { structure.past(event as u32).to_json() } else { structure.to_json() })
        });
        self.findings.report.disagreements += 1;
        self.findings.report.counterexamples.push(Counterexample {
            property: property.into(),
            program: self.source.text.clone(),
            events: events.unwrap_or_else(|| serde_json::json!([])),
            size,
            message: diagnostic.message.clone(),
        });
        self.findings.failures.push(Problem::in_program(diagnostic, self.source));
    }
}

/// A sensor that has a default keeps it, so that the run is the one that `semcheck run` would show.
fn with_made_up_readings(scenario: &Scenario, subject: &dyn Subject, seed: u64) -> Scenario {
    let mut palette = subject.palette(&mut Rng::new(seed));
    palette.retain(|(name, _)| !["pick", "dt"].contains(&name.as_str()));
    let readings = |device: u32| {
        let mut rng = Rng::for_case(seed, device.into());
        palette.iter().map(|(name, readings)| (name.clone(), rng.pick(readings).clone())).collect()
    };
    scenario.with_sensors(readings, Priority::Under)
}

/// Traces and DAGs by turns, some of them long enough for counters and timers to get somewhere.
fn generate(subject: &dyn Subject, seed: u64, index: u64) -> Scenario {
    let mut rng = Rng::for_case(seed, index);
    let palette = subject.palette(&mut rng);
    let shape = if index % 5 == 4 { Shape { devices: 6, events: 60 } } else { Shape::default() };
    if index.is_multiple_of(2) {
        arbitrary::trace(&mut rng, &shape, &palette).into()
    } else {
        arbitrary::structure(&mut rng, &shape, &palette).into()
    }
}

fn shrink(
    subject: &dyn Subject,
    options: &Options,
    scenario: &mut Scenario,
    failure: &mut Disagreement,
) {
    let mut tries = 0..MOST_SHRINKS;
    loop {
        let fails_alike = |(smaller, _): (Scenario, usize)| match subject.compare(&smaller, options)
        {
            Ok(Verdict::Fails(again)) if again.property == failure.property => {
                Some((smaller, again))
            }
            _ => None,
        };
        let Some(smaller) = scenario.shrinks().into_iter().zip(&mut tries).find_map(fails_alike)
        else {
            return;
        };
        (*scenario, *failure) = smaller;
    }
}
