//! `semcheck adequacy` for one program: its own scenarios and expectations, and generated cases.

mod expectations;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;

use semcheck_diagnostics::alarm::unless_interrupted;
use semcheck_diagnostics::{Cause, Diagnostic, Severity, Source};
use semcheck_events::arbitrary::{self, Shape};
use semcheck_events::{Priority, Rng, Scenario, Structure};
use semcheck_inputs::{Name, RANDOM, Reads};
use semcheck_search::{Campaign, Failure, Finding, Report, Verdict};

use crate::directives::OwnScenario;
use crate::{
    Directives, Language, Options, Place, Problem, Program, SensorSetting, ignored, property,
    shell_word,
};

/// A case that runs into a limit can take seconds, so a program gets only this many of them.
const MOST_CASES_OVER_A_LIMIT: u64 = 4;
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
pub struct Outcome {
    pub report: Report,
    /// One for each counterexample of the report.
    pub failures: Vec<Problem>,
    /// Violations that the file declares, as they were found.
    pub known: Vec<(&'static str, Problem)>,
    /// Why the first inconclusive case was.
    pub inconclusive: Option<Problem>,
    /// The program is refused, as the file says that it should be.
    pub is_refused: bool,
    /// The file holds defs alone, which pass their checks.
    pub is_library: bool,
    /// It has expectations that the flags left unchecked.
    pub is_partly_checked: bool,
    /// About input that had no effect, and readings that `safe` would refuse.
    pub warnings: Vec<Problem>,
    /// The sensors of the program, if it was loaded.
    pub sensors: Option<BTreeSet<Name>>,
    /// What cut the checking short.
    pub error: Option<Problem>,
}

/// `argument` is how a command names the program: its path, quoted.
pub fn check(
    language: &dyn Language,
    source: &Source,
    argument: &str,
    plan: &Plan,
    campaign: Campaign,
) -> Outcome {
    let mut check = Check {
        source,
        argument,
        plan: plan.clone(),
        campaign,
        standalone: source.text.clone(),
        directives: Directives::default(),
        outcome: Outcome::default(),
    };
    match unless_interrupted(|| check.all(language)) {
        Some(ending) => check.outcome.error = ending.err(),
        None => check.outcome.report.interrupted = true,
    }
    let Outcome { report, inconclusive, .. } = &mut check.outcome;
    if let Some(why) = inconclusive.as_mut().filter(|_| !report.is_all_inconclusive()) {
        why.diagnostic.severity = Severity::Warning;
        why.diagnostic.notes.push("so a case is inconclusive".into());
    }
    check.outcome
}

struct Check<'a> {
    source: &'a Source,
    argument: &'a str,
    /// The program as one text.
    standalone: String,
    plan: Plan,
    campaign: Campaign<'a>,
    directives: Directives,
    outcome: Outcome,
}

impl Check<'_> {
    fn all(&mut self, language: &dyn Language) -> Result<(), Problem> {
        let limits = &{ self.plan.options.limits };
        self.directives = Directives::parse(self.source, language.about())
            .map_err(|error| Problem::in_program(error, self.source))?;
        self.plan.options = self.directives.options_of_file(&self.plan.options);
        let ignored = self.directives.ignored.iter();
        self.outcome
            .warnings
            .extend(ignored.map(|it| Problem::in_program(it.clone(), self.source)));
        let in_dialect = |dialect| language.in_dialect(dialect).unwrap_or(language);
        let source = self.source;
        let load = |dialect| in_dialect(dialect).load(source, None, limits);
        let mut program = load(self.plan.options.dialect);
        // A program that needs its first scenario's dialect has that in every case.
        let first = self.directives.options(&self.plan.options).dialect;
        if program.is_err() && first != self.plan.options.dialect {
            (program, self.plan.options.dialect) = (load(first), first);
        }
        let language = in_dialect(self.plan.options.dialect);
        if let Ok(program) = &program {
            self.standalone = self.plan.options.standalone(&**program);
            let is_new = |it: &Diagnostic| {
                self.directives.warnings.iter().all(|known| known.what != it.code)
            };
            let warnings = program.warnings(limits).into_iter().filter(is_new);
            self.outcome.warnings.extend(warnings.map(|it| Problem::in_program(it, source)));
        }
        self.outcome.sensors = program.as_deref().ok().map(ignored::sensors_of);
        let size = program.as_ref().map_or(0, |program| program.size());
        for unmet in expectations::unmet_statically(&self.directives, language, self.source, limits)
        {
            self.unmet(unmet, size);
        }
        match (&program, &self.plan.place.clone()) {
            (Err(problem), _) if problem.diagnostic.cause == Some(Cause::NoMain) => {
                self.outcome.is_library = true;
                self.has_no_run("the file holds defs alone");
            }
            (Err(problem), _) if self.directives.refusals.is_empty() => return Err(problem.clone()),
            (Err(_), _) => {
                self.outcome.is_refused = true;
                self.has_no_run("the program is refused");
            }
            (Ok(program), Some(place)) => {
                self.outcome.is_partly_checked =
                    self.directives.expects_of_scenarios() || self.directives.expects_of_searches();
                self.given(&**program, place)?
            }
            (Ok(program), None) => {
                let own = self.directives.scenarios.iter().filter_map(|it| it.dialect);
                let mut others = own.filter(|&it| Some(it) != self.plan.options.dialect);
                others.try_for_each(|dialect| load(Some(dialect)).map(drop))?;
                self.own_scenarios(&**program)?;
                self.generated(&**program)?;
                let extra = self.plan.extra.clone().filter(|_| !self.outcome.report.interrupted);
                extra.iter().try_for_each(|place| self.given(&**program, place))?;
            }
        }
        if self.plan.place.is_none() && !self.outcome.report.interrupted {
            self.named_properties(language, program.as_deref().ok())?;
        }
        Ok(())
    }

    fn has_no_run(&mut self, why: &str) {
        if let Some(unmet) = expectations::unmet_for_want_of_a_run(&self.directives, why) {
            self.unmet(unmet, 0);
        }
    }

    /// Tests each property that a `property` directive names, on each of the file's scenarios.
    fn named_properties(
        &mut self,
        language: &dyn Language,
        program: Option<&dyn Program>,
    ) -> Result<(), Problem> {
        for named in self.directives.properties.clone() {
            let own = self.directives.scenarios.iter().map(|own| self.open(program, own));
            let mut scenarios: Vec<Scenario> = own.collect::<Result<_, _>>()?;
            scenarios.extend(scenarios.is_empty().then(|| Structure::default().into()));
            let here =
                |it: Diagnostic| if it.places.is_empty() { it.at(named.span, "") } else { it };
            let mut doubts = Vec::new();
            for scenario in &scenarios {
                let replayed =
                    language.replay(self.source, &named.what, scenario, &self.plan.options);
                let (verdict, size) =
                    replayed.map_err(|error| Problem::in_program(here(error), self.source))?;
                self.outcome.report.count(&verdict);
                if let Verdict::Inconclusive(why) = &verdict {
                    doubts.push(why.message.clone());
                }
                if let Verdict::Fails(Failure { property, diagnostic, .. }) = verdict {
                    let reads = program.map_or(Reads::NONE, |it| it.reads(Some(scenario)));
                    self.found(
                        property,
                        here(diagnostic),
                        size,
                        Some((scenario, usize::MAX, reads)),
                    );
                }
            }
            if doubts.len() == scenarios.len() {
                let message = format!("`{}` is not tested: {}", named.what, doubts[0]);
                let warning = Diagnostic::warning("ignored-directive", message)
                    .at(named.span, "this is about the file's own scenarios");
                self.outcome.warnings.push(Problem::in_program(warning, self.source));
            }
        }
        Ok(())
    }

    /// The scenario of `--on`. If a stock network lacks a reading, it gets them from their types.
    fn given(&mut self, program: &dyn Program, place: &Place) -> Result<(), Problem> {
        let options = &{ self.plan.options };
        let mut scenario = place.open(Path::new(""), program, options)?;
        self.outcome.warnings.extend(ignored::in_scenario(place, &scenario, program, options));
        let verdict = match program.compare(&scenario, options) {
            Err(problem)
                if problem.diagnostic.cause == Some(Cause::MissingReading) && scenario.is_stock =>
            {
                scenario = with_made_up_readings(&scenario, program, options.seed);
                program.compare(&scenario, options)?
            }
            verdict => verdict?,
        };
        self.record(program, &scenario, verdict, || place.flags());
        Ok(())
    }

    fn own_scenarios(&mut self, program: &dyn Program) -> Result<(), Problem> {
        let mut fired = BTreeSet::new();
        for own in self.directives.scenarios.clone() {
            let flags = self.plan.options;
            let dialect = own.dialect.or(flags.dialect);
            let options = Options {
                dialect,
                numbers: own.numbers.or(flags.numbers),
                schedule: own.schedule,
                ..flags
            };
            // `--numbers` changes what is compared, but not what the file expects.
            let as_written = Options { numbers: own.numbers, ..options };
            let scenario = self.open(Some(program), &own)?;
            self.outcome
                .warnings
                .extend(ignored::in_own_scenario(&own, &scenario, program, &options));
            let verdict = match program.compare(&scenario, &options)? {
                Verdict::Fails(failure) if !self.declares(failure.property) => {
                    Verdict::Fails(failure)
                }
                verdict => match expectations::unmet_by_run(&own, program, &scenario, &as_written)?
                {
                    Some(unmet) => Verdict::Fails(unmet),
                    None => verdict,
                },
            };
            self.record(program, &scenario, verdict, || " --cases 0".into());
            if !self.directives.rules.is_empty() {
                fired.extend(program.rules_fired(own.engine, &scenario, &as_written)?);
            }
        }
        let shown: Vec<_> = self.outcome.known.iter().map(|(property, _)| *property).collect();
        for unmet in expectations::unmet_overall(&self.directives, &fired, &shown) {
            self.unmet(unmet, program.size());
        }
        Ok(())
    }

    fn open(&self, program: Option<&dyn Program>, own: &OwnScenario) -> Result<Scenario, Problem> {
        let folder = Path::new(&self.source.name).parent().unwrap_or(Path::new(""));
        // What a file expects of its own scenarios does not depend on `--seed` or `--schedule`.
        let options = Options { seed: 0, schedule: own.schedule, ..self.plan.options };
        let opened = match program {
            Some(program) => own.place.open(folder, program, &options),
            None => own.place.open_without_sensors(folder, &options),
        };
        opened.map_err(|problem| {
            let (line, _) = self.source.line_and_column(own.span.start);
            let diagnostic = problem
                .diagnostic
                .note(format!("the scenario is named at {}:{line}", self.source.name));
            Problem { diagnostic, ..problem }
        })
    }

    fn generated(&mut self, program: &dyn Program) -> Result<(), Problem> {
        let (Plan { sensors, cases, options, .. }, campaign) = (&self.plan.clone(), self.campaign);
        let try_case = |index| {
            let scenario = generate(program, options.seed, index);
            let scenario = SensorSetting::apply(sensors, scenario, program, &options.limits)?;
            match program.compare(&scenario, options) {
                Err(problem) if sensors.is_empty() => {
                    Ok((scenario, Verdict::Inconclusive(problem.diagnostic)))
                }
                verdict => Ok((scenario, verdict?)),
            }
        };
        if !sensors.is_empty() && *cases > 0 {
            let first = SensorSetting::apply(
                sensors,
                generate(program, options.seed, 0),
                program,
                &options.limits,
            )?;
            let warnings = program.warnings_on(&first, &options.limits).into_iter();
            self.outcome.warnings.extend(warnings.map(|it| Problem::in_program(it, self.source)));
        }
        let (mut over_a_limit, mut ending) = (0, Ok(()));
        let ran = campaign.run_warily(*cases, try_case, |_, tried: Result<_, Problem>| {
            let Ok((mut scenario, mut verdict)) = tried.map_err(|problem| ending = Err(problem))
            else {
                return ControlFlow::Break(());
            };
            if let Verdict::Fails(failure) = &mut verdict
                && self.is_new(failure.property)
            {
                scenario = campaign.shrinker().shrink(scenario, Scenario::shrinks, |smaller| {
                    let again = program.compare(smaller, options).ok().and_then(Verdict::failure);
                    again
                        .filter(|it| it.property == failure.property)
                        .map(|it| *failure = it)
                        .is_some()
                });
            }
            over_a_limit += u64::from(verdict.is_over_a_limit());
            self.record(program, &scenario, verdict, || {
                format!(
                    " --on {}",
                    shell_word(&scenario.to_json(program.reads(Some(&scenario))).to_string())
                )
            });
            if over_a_limit < MOST_CASES_OVER_A_LIMIT {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        match over_a_limit {
            MOST_CASES_OVER_A_LIMIT => self.outcome.report.skipped += cases - ran,
            _ => self.outcome.report.interrupted |= ran < *cases && ending.is_ok(),
        }
        ending
    }

    fn declares(&self, property: &str) -> bool {
        self.directives.violates.iter().any(|declared| declared.what == property)
    }

    fn is_new(&self, property: &str) -> bool {
        let Outcome { report, known, .. } = &self.outcome;
        report.counterexamples.iter().all(|found| found.property != property)
            && known.iter().all(|(found, _)| *found != property)
    }

    fn record(
        &mut self,
        program: &dyn Program,
        scenario: &Scenario,
        verdict: Verdict,
        replay: impl FnOnce() -> String,
    ) {
        self.outcome.report.count(&verdict);
        match verdict {
            Verdict::Holds { .. } => {}
            Verdict::Inconclusive(why) => {
                self.outcome
                    .inconclusive
                    .get_or_insert_with(|| Problem::in_program(why, self.source));
            }
            Verdict::Fails(Failure { property, event, diagnostic, .. }) => {
                self.outcome.report.disagreements -= u64::from(self.declares(property));
                if !self.is_new(property) {
                    return;
                }
                let command = format!(
                    "semcheck adequacy {}{}{}",
                    self.argument,
                    replay(),
                    self.plan.options.flags()
                );
                let diagnostic = diagnostic.help(format!("replay it with: {command}"));
                if self.declares(property) {
                    self.outcome
                        .known
                        .push((property, Problem::in_program(diagnostic, self.source)));
                } else {
                    self.found(
                        property,
                        diagnostic,
                        program.size(),
                        Some((scenario, event, program.reads(Some(scenario)))),
                    );
                }
            }
        }
    }

    fn unmet(&mut self, expectation: Diagnostic, size: usize) {
        self.outcome.report.disagreements += 1;
        self.found(property::EXPECTATION, expectation, size, None);
    }

    fn found(
        &mut self,
        property: &str,
        diagnostic: Diagnostic,
        size: usize,
        at: Option<(&Scenario, usize, Reads)>,
    ) {
        let events = at.and_then(|(scenario, event, reads)| {
            let structure = scenario.structure(&self.plan.options.limits).ok()?;
            let is_long = structure.len() > 1000 && event < structure.len();
            Some(if is_long {
                structure.past(event as u32).to_json(reads)
            } else {
                structure.to_json(reads)
            })
        });

        self.outcome.report.counterexamples.push(Finding {
            property: property.into(),
            program: self.standalone.clone(),
            events: events.unwrap_or_else(|| serde_json::json!([])),
            size,
            message: diagnostic.message.clone(),
            ..Finding::default()
        });
        self.outcome.failures.push(Problem::in_program(diagnostic, self.source));
    }
}

/// A sensor that has a default keeps it, so that the run is the one that `semcheck run` would show.
pub fn with_made_up_readings(scenario: &Scenario, program: &dyn Program, seed: u64) -> Scenario {
    let mut choices = program.sensor_choices(&mut Rng::new(seed));
    choices.retain(|(name, _)| !["pick", "dt", RANDOM].contains(&name.as_str()));
    let readings = |device: u32| {
        let mut rng = Rng::for_case(seed, device.into());
        choices.iter().map(|(name, readings)| (name.clone(), rng.pick(readings).clone())).collect()
    };
    scenario.with_sensors(readings, Priority::Under)
}

/// Traces and DAGs by turns, some of them long enough for counters and timers to get somewhere.
pub fn generate(program: &dyn Program, seed: u64, index: u64) -> Scenario {
    let mut rng = Rng::for_case(seed, index);
    let choices = program.sensor_choices(&mut rng);
    let shape = if index % 5 == 4 { Shape { devices: 6, events: 60 } } else { Shape::default() };
    if index.is_multiple_of(2) {
        arbitrary::trace(&mut rng, &shape, &choices).into()
    } else {
        arbitrary::structure(&mut rng, &shape, &choices).into()
    }
}
