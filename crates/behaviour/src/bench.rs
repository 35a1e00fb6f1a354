//! What the three searches share: the programs, their inputs, and the loop over cases.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Limit};
use semcheck_events::{Rng, Scenario, Shape, Structure};
use semcheck_harness::hfc::Hfc;
use semcheck_harness::{
    Cause, Counterexample, Halt, Keep, Palette, Problem, Run, SensorSetting, Subject, property,
};
use semcheck_number::Num;
use semcheck_syntax::{Expr, Name, Program, parse_term};
use semcheck_values::{Inputs, Reading, Value};

use crate::landmarks::Landmarks;
use crate::{Exhibit, Outcome, Search, Witness};

/// A case over a limit is slow, so a search ends when it has met this many.
const MOST_OVER_LIMIT: u64 = 20;

/// So is a run that never settles, so a search also ends if this many cases have decided nothing at all.
const MOST_IN_VAIN: u64 = 200;

/// What one case showed.
pub(crate) enum Finding {
    Holds,
    Doubt(String),
    OverLimit(String),
    Fails(Witness),
}

impl Finding {
    /// For a run that stopped without refuting anything.
    pub fn undecided(halt: &Halt) -> Finding {
        let why = format!("a run stopped: {}", halt.diagnostic.message);
        if halt.cause == Cause::OverLimit { Finding::OverLimit(why) } else { Finding::Doubt(why) }
    }
}

/// The part of Theorem 6.1 that a stop refutes, if it does.
pub(crate) fn broken_by(halt: &Halt) -> Option<&'static str> {
    match halt.diagnostic.code {
        "misaligned" => Some(property::DOMAIN_ALIGNMENT),
        "ill-typed-operation" => Some(property::TYPE_PRESERVATION),
        _ => None,
    }
}

/// Moves to the first smaller case that still fails, for as long as there is one.
pub(crate) fn minimise<T>(
    mut case: T,
    smaller: impl Fn(&T) -> Vec<T>,
    fails: impl Fn(&T) -> bool,
) -> T {
    while let Some(next) = smaller(&case).into_iter().find(&fails) {
        case = next;
    }
    case
}

pub(crate) struct Bench<'a> {
    pub programs: Vec<&'a dyn Subject>,
    pub search: &'a Search,
    pub landmarks: Landmarks,
    /// A program and a sensor, where another program could not take the readings made up for the first.
    unfit: Vec<(usize, Name)>,
    /// What [`Bench::same_value`] has found out about texts that differ.
    compared: RefCell<HashMap<[String; 2], bool>>,
}

impl<'a> Bench<'a> {
    pub fn new(programs: Vec<&'a dyn Subject>, search: &'a Search) -> Result<Bench<'a>, Problem> {
        let longest = search.devices.saturating_mul(search.rounds.saturating_add(search.patience));
        search.options.limits.check(Limit::Events, longest)?;
        let landmarks = Landmarks::of(programs.iter().filter_map(|program| program.scope()));
        let mut bench =
            Bench { programs, search, landmarks, unfit: Vec::new(), compared: RefCell::default() };
        // A fixed reading that is at fault is reported here, and not as a doubt about every case.
        let lone = bench.with_fixed_sensors(lone_event(Inputs::default()))?;
        bench.run_all(&lone)?;
        bench.unfit = bench.find_unfit()?;
        Ok(bench)
    }

    fn find_unfit(&self) -> Result<Vec<(usize, Name)>, Problem> {
        let mut unfit: Vec<(usize, Name)> = Vec::new();
        for (index, program) in self.programs.iter().enumerate().filter(|_| self.programs.len() > 1)
        {
            for (name, readings) in program.palette(&mut Rng::new(0)) {
                let fits = |reading: &Reading| {
                    let sensors = [(name.clone(), reading.clone())].into_iter().collect();
                    self.run_all(&lone_event(Inputs { sensors, ranges: Vec::new() })).is_ok()
                };
                if self.is_fixed(&name) || readings.iter().all(fits) {
                    continue;
                }
                if unfit.iter().any(|(_, known)| *known == name) {
                    let message = format!("the two programs read `{name}` at different types");
                    return Err(Problem::in_call(Diagnostic::error("sensor-clash", message)));
                }
                unfit.push((index, name));
            }
        }
        Ok(unfit)
    }

    fn is_fixed(&self, sensor: &Name) -> bool {
        self.search.sensors.iter().any(|setting| setting.name == *sensor)
    }

    pub fn shape(&self) -> Shape {
        Shape { devices: self.search.devices, events: self.search.devices * self.search.rounds }
    }

    /// Readings for every sensor of every program. Numbers near their constants that pass `allowed` are added.
    pub fn palette(&self, rng: &mut Rng, allowed: fn(&Num) -> bool) -> Palette {
        let mut palette = Palette::new();
        for (index, program) in self.programs.iter().enumerate() {
            for (name, readings) in program.palette(rng) {
                match palette.iter_mut().find(|(known, _)| *known == name) {
                    _ if self.is_fixed(&name) || self.unfit.contains(&(index, name.clone())) => {}
                    Some((_, known)) => known.extend(readings),
                    None => palette.push((name, readings)),
                }
            }
        }
        palette.retain(|(_, readings)| !readings.is_empty());
        for (name, readings) in &mut palette {
            if name != "pick"
                && matches!(readings[0], Reading::Data(Value::Num(_)))
                && rng.chance(0.6)
            {
                readings.truncate(rng.between(1, readings.len()));
                let numbers = (0..3).map(|_| self.landmarks.number(rng)).filter(allowed);
                readings.extend(numbers.map(|number| Reading::Data(Value::Num(number))));
            }
        }
        palette
    }

    /// These are added last, so that shrinking cannot change them.
    pub fn with_fixed_sensors(&self, scenario: Scenario) -> Result<Scenario, Problem> {
        SensorSetting::apply(
            &self.search.sensors,
            scenario,
            self.programs[0],
            &self.search.options.limits,
        )
    }

    pub fn run_all(&self, scenario: &Scenario) -> Result<Vec<Run>, Problem> {
        let options = &self.search.options;
        let run = |program: &&dyn Subject| {
            program.run(program.engines(options)[0], scenario, options, Keep::All)
        };
        self.programs.iter().map(run).collect()
    }

    pub fn exhibit(
        &self,
        scenario: Scenario,
        fixed_from: Option<usize>,
    ) -> Result<Exhibit, Problem> {
        let scenario = self.with_fixed_sensors(scenario)?;
        let structure = scenario.structure(&self.search.options.limits)?.clone();
        Ok(Exhibit { runs: self.run_all(&scenario)?, structure, scenario, fixed_from })
    }

    pub fn witness(
        &self,
        property: &'static str,
        message: String,
        exhibits: Vec<Exhibit>,
    ) -> Witness {
        let runs = exhibits.iter().flat_map(|exhibit| exhibit.runs.iter().zip(&self.programs));
        let mut stops = runs.filter_map(|(run, program)| {
            Some(Problem::in_program(run.halt.as_ref()?.diagnostic.clone(), program.source()))
        });
        Witness { property, message, stop: stops.next(), exhibits }
    }

    /// Functions are the same if their sources are, up to the names of bound variables.
    pub fn same_value(&self, first: &str, second: &str) -> bool {
        let with_lambdas = self.programs[0].scope().filter(|_| first.contains("=>"));
        first == second
            || with_lambdas.is_some_and(|scope| {
                let mut compared = self.compared.borrow_mut();
                let known = compared.entry([first.into(), second.into()]);
                *known.or_insert_with(|| self.share_a_tag(scope.clone(), [first, second]))
            })
    }

    fn share_a_tag(&self, mut scope: Program, values: [&str; 2]) -> bool {
        let limits = &self.search.options.limits;
        let [first, second] = values.map(|value| {
            // A field has no syntax, so its ids and entries become the arguments of a call.
            let term = match value.strip_prefix('{').and_then(|field| field.strip_suffix('}')) {
                Some(entries) => format!("() => 0({})", entries.replace(": ", ", ")),
                None => format!("() => {value}"),
            };
            let expr = scope.inject(&parse_term(&term, limits).ok()?, limits).ok()?;
            if let Expr::Lambda(lambda) = scope[expr] { Some(scope[lambda].tag) } else { None }
        });
        first.is_some() && first == second
    }

    /// A case depends only on the seed and its index.
    pub fn try_cases(
        &self,
        progress: &dyn Fn(),
        try_case: impl Fn(&mut Rng, &mut Outcome) -> Result<Finding, Problem>,
    ) -> Outcome {
        let (mut outcome, mut over_limit) = (Outcome::default(), 0);
        while outcome.report.cases < self.search.cases && outcome.witness.is_none() {
            let hopeless =
                outcome.report.is_all_inconclusive() && outcome.report.cases >= MOST_IN_VAIN;
            if hopeless || over_limit == MOST_OVER_LIMIT {
                break;
            }
            let finding = try_case(
                &mut Rng::for_case(self.search.options.seed, outcome.report.cases),
                &mut outcome,
            );
            let finding = finding.unwrap_or_else(|problem| {
                Finding::Doubt(format!("no run was possible ({})", problem.diagnostic.code))
            });
            over_limit += u64::from(matches!(finding, Finding::OverLimit(_)));
            outcome.report.cases += 1;
            match finding {
                Finding::Holds => {}
                Finding::Doubt(why) | Finding::OverLimit(why) => {
                    outcome.report.inconclusive += 1;
                    *outcome.doubts.entry(why).or_default() += 1;
                }
                Finding::Fails(witness) => {
                    outcome.report.disagreements += 1;
                    outcome.report.counterexamples.push(self.counterexample(&witness));
                    outcome.witness = Some(witness);
                }
            }
            progress();
        }
        outcome
    }

    fn counterexample(&self, witness: &Witness) -> Counterexample {
        Counterexample {
            property: witness.property.into(),
            program: self.programs[0].source().text.clone(),
            events: witness.exhibits[0].structure.to_json(),
            size: self.programs[0].size(),
            message: witness.message.clone(),
        }
    }
}

/// Only the higher-order calculus has value-trees to watch.
pub(crate) fn higher_order(program: &dyn Subject) -> Result<&Hfc, Problem> {
    let name = &program.source().name;
    program.downcast().ok_or_else(|| {
        Problem::usage(format!("settling is checked for .hfc programs only, and {name} is not one"))
    })
}

fn lone_event(inputs: Inputs) -> Scenario {
    let mut structure = Structure::default();
    structure.push(0, [], Arc::new(inputs));
    structure.into()
}
