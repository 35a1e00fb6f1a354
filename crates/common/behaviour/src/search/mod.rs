//! What the searches share: the programs, their inputs, and the loop over cases.

mod cases;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use semcheck_diagnostics::alarm::unless_interrupted;
use semcheck_diagnostics::{Cause, Diagnostic, Limit};
use semcheck_events::{Rng, Scenario, SensorChoices, Shape, Structure};
use semcheck_harness::claims::ReadingSet;
use semcheck_harness::{
    Formula, Halt, Keep, Observed, Problem, Program, Run, SensorSetting, property,
};
use semcheck_inputs::{Datum, Inputs, Name, RANDOM, Reading, Reads, formula_in};
use semcheck_number::Num;
use semcheck_search::Verdict;

pub(crate) use self::cases::{Judged, Standing};
use crate::Bounds;
use crate::case::{Case, Way};
use crate::constants::Constants;
use crate::network::PICK;
use crate::setting::Setting;

/// For a run that stopped without refuting anything.
pub(crate) fn undecided(halt: &Halt) -> Verdict {
    let mut why = halt.diagnostic.clone();
    why.message = format!("a run stopped: {}", why.message);
    Verdict::Inconclusive(why)
}

/// The part of type soundness that a stop refutes, if it does.
pub(crate) fn broken_by(halt: &Halt) -> Option<&'static str> {
    match halt.diagnostic.cause? {
        Cause::Misaligned => Some(property::DOMAIN_ALIGNMENT),
        Cause::IllTyped => Some(property::TYPE_PRESERVATION),
        _ => None,
    }
}

pub(crate) struct Search<'a> {
    pub programs: Vec<&'a dyn Program>,
    /// One for each program; or none, in a search that only runs whole scenarios and can do without.
    pub observed: Vec<Box<dyn Observed + 'a>>,
    pub bounds: &'a Bounds,
    pub constants: Constants,
    pub reads: Reads,
    /// Whether each event has a `pick` of its own. If not, it is a reading like any other.
    pub redraws_pick: bool,
    /// The sets of `--readings`.
    given: Vec<SensorChoices>,
    /// A program and a sensor, where another program could not take the readings made up for the first.
    unfit: Vec<(usize, Name)>,
    /// What [`Search::same_value`] has found out about texts that differ.
    compared: Mutex<HashMap<[String; 2], bool>>,
}

impl<'a> Search<'a> {
    /// For a search that waits for values to settle.
    pub fn settling(
        programs: Vec<&'a dyn Program>,
        formulas: &[Formula],
        bounds: &'a Bounds,
    ) -> Result<Search<'a>, Problem> {
        let observed = observe(&programs, formulas, bounds)?;
        Search::new(programs, observed, bounds)
    }

    /// For one that compares whole runs.
    pub fn comparing(
        programs: Vec<&'a dyn Program>,
        bounds: &'a Bounds,
    ) -> Result<Search<'a>, Problem> {
        let observed = observe(&programs, &[], bounds).unwrap_or_default();
        Search::new(programs, observed, bounds)
    }

    fn new(
        programs: Vec<&'a dyn Program>,
        observed: Vec<Box<dyn Observed + 'a>>,
        bounds: &'a Bounds,
    ) -> Result<Search<'a>, Problem> {
        if let [first, second] = programs[..]
            && first.language().values != second.language().values
        {
            let [first, second] = [first, second].map(|program| program.language().extension);
            return Err(Problem::usage(format!(
                "the values of .{first} and .{second} programs cannot be compared"
            )));
        }
        let limits = &bounds.options.limits;
        limits.check(
            Limit::Events,
            bounds.devices.saturating_mul(bounds.rounds.saturating_add(bounds.patience)),
        )?;
        let (reads, constants): (Vec<_>, Vec<_>) = match observed.is_empty() {
            true => programs.iter().map(|it| (it.reads(None), it.constants())).unzip(),
            false => observed.iter().map(|it| (it.reads(), it.constants())).unzip(),
        };
        let parsed = |ReadingSet { name, texts }: &ReadingSet| {
            (name.clone(), texts.iter().map(|text| Reading::parse(text, limits)).collect())
        };
        let mut search = Search {
            programs,
            observed,
            bounds,
            constants: Constants::among(constants.concat()),
            reads: reads.into_iter().fold(Reads::NONE, |all, reads| all | reads),
            redraws_pick: false,
            given: bounds.readings.iter().map(parsed).collect(),
            unfit: Vec::new(),
            compared: Mutex::default(),
        };
        let unfit =
            unless_interrupted(|| search.check_given_readings().and_then(|()| search.find_unfit()));
        search.unfit = unfit.transpose()?.unwrap_or_default();
        Ok(search)
    }

    /// Takes `pick-hood` as chance, unless the user has said what `pick` is.
    pub fn with_chance_in_picks(self) -> Search<'a> {
        let picks = self.own_choices(0, &mut Rng::new(0)).iter().any(|(name, _)| name == PICK);
        let is_given = self.is_fixed(PICK) || self.given_readings(PICK).is_some();
        Search { redraws_pick: picks && !is_given, ..self }
    }

    /// Whether time or chance is read, so that a state which comes back decides nothing.
    pub fn is_timed(&self) -> bool {
        self.reads.time || self.has_chance()
    }

    pub fn has_chance(&self) -> bool {
        self.redraws_pick || (self.reads.random && !self.is_fixed(RANDOM))
    }

    /// A reading that is at fault is reported here, and not as a doubt about every case.
    fn check_given_readings(&self) -> Result<(), Problem> {
        let given = self
            .given
            .iter()
            .flat_map(|(name, set)| set.iter().map(move |it| reading_alone(name, it)));
        let mut scenarios = [Inputs::default()].into_iter().chain(given).map(lone_event);
        scenarios.try_for_each(|scenario| self.check_readings(&self.with_fixed_sensors(scenario)?))
    }

    pub fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem> {
        match self.observed.is_empty() {
            true => self.run_all(scenario).map(drop),
            false => self.observed.iter().try_for_each(|it| it.check_readings(scenario)),
        }
    }

    fn find_unfit(&self) -> Result<Vec<(usize, Name)>, Problem> {
        let mut unfit: Vec<(usize, Name)> = Vec::new();
        for index in (0..self.programs.len()).filter(|_| self.programs.len() > 1) {
            for (name, readings) in self.own_choices(index, &mut Rng::new(0)) {
                let fits = |it: &Reading| {
                    self.check_readings(&lone_event(reading_alone(&name, it))).is_ok()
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

    pub fn is_fixed(&self, sensor: &str) -> bool {
        self.bounds.sensors.iter().any(|setting| setting.name == sensor)
    }

    /// The only readings that the user allows a sensor, if they have said.
    pub fn given_readings(&self, sensor: &str) -> Option<&[Reading]> {
        self.given.iter().rfind(|(name, _)| name == sensor).map(|(_, set)| set.as_slice())
    }

    /// A sensor that has a default, such as `dt`, gets no readings unless the user has given a set.
    pub fn add_given_measures(&self, choices: &mut Vec<SensorChoices>) {
        let measured = self.programs.iter().flat_map(|it| it.measured_sensors());
        for name in measured.chain(self.reads.random.then(|| RANDOM.into())) {
            let is_open = !self.is_fixed(&name) && choices.iter().all(|(known, _)| *known != name);
            let given = self.given_readings(&name).filter(|_| is_open);
            choices.extend(given.map(|set| (name, set.to_vec())));
        }
    }

    pub fn shape(&self) -> Shape {
        Shape { devices: self.bounds.devices, events: self.bounds.devices * self.bounds.rounds }
    }

    pub fn setting<'s>(
        &'s self,
        rng: &mut Rng,
        devices: usize,
        choices: &'s [SensorChoices],
    ) -> Setting<'s> {
        Setting::new(rng, devices, choices, &self.constants, self.reads.position)
    }

    fn own_choices(&self, program: usize, rng: &mut Rng) -> Vec<SensorChoices> {
        match self.observed.get(program) {
            Some(observed) => observed.sensor_choices(rng),
            None => self.programs[program].sensor_choices(rng),
        }
    }

    /// Readings for every sensor of every program. Numbers near their constants that pass `allowed` are added.
    pub fn sensor_choices(&self, rng: &mut Rng, allowed: fn(&Num) -> bool) -> Vec<SensorChoices> {
        let mut choices = Vec::<SensorChoices>::new();
        for index in 0..self.programs.len() {
            for (name, readings) in self.own_choices(index, rng) {
                match choices.iter_mut().find(|(known, _)| *known == name) {
                    _ if self.is_fixed(&name) || self.unfit.contains(&(index, name.clone())) => {}
                    Some((_, known)) => known.extend(readings),
                    None => choices.push((name, readings)),
                }
            }
        }
        self.add_given_measures(&mut choices);
        choices
            .retain(|(name, readings)| !(readings.is_empty() || self.redraws_pick && name == PICK));
        for (name, readings) in &mut choices {
            if let Some(given) = self.given_readings(name) {
                *readings = given.to_vec();
            } else if name != PICK
                && matches!(readings[0], Reading::Data(Datum::Num(_)))
                && rng.chance(0.6)
            {
                readings.truncate(rng.between(1, readings.len()));
                let numbers = (0..3).map(|_| self.constants.number(rng)).filter(allowed);
                readings.extend(numbers.map(|number| Reading::Data(Datum::Num(number))));
            }
        }
        choices
    }

    /// These are added last, so that shrinking cannot change them.
    pub fn with_fixed_sensors(&self, scenario: Scenario) -> Result<Scenario, Problem> {
        SensorSetting::apply(
            &self.bounds.sensors,
            scenario,
            self.programs[0],
            &self.bounds.options.limits,
        )
    }

    pub fn run_all(&self, scenario: &Scenario) -> Result<Vec<Run>, Problem> {
        let options = &self.bounds.options;
        let run = |program: &&dyn Program| {
            program.run(program.engines(options)[0], scenario, options, Keep::All)
        };
        self.programs.iter().map(run).collect()
    }

    pub fn same_value(&self, first: &str, second: &str) -> bool {
        let is_renaming =
            || self.programs[0].is_renaming(first, second, &self.bounds.options.limits);
        first == second || {
            let mut compared = self.compared.lock().unwrap_or_else(PoisonError::into_inner);
            *compared.entry([first.into(), second.into()]).or_insert_with(is_renaming)
        }
    }
}

fn observe<'a>(
    programs: &[&'a dyn Program],
    formulas: &[Formula],
    bounds: &Bounds,
) -> Result<Vec<Box<dyn Observed + 'a>>, Problem> {
    let given = bounds.readings.iter().flat_map(|ReadingSet { name, texts }| {
        texts.iter().map(|text| SensorSetting { name: name.clone(), text: text.clone() })
    });
    let given = given.chain(replayed_code(bounds));
    let settings: Vec<_> = bounds.sensors.iter().cloned().chain(given).collect();
    programs.iter().map(|program| program.observed(formulas, &settings, &bounds.options)).collect()
}

/// The code among the readings of a saved case, which may read time or chance. A case that cannot be
/// read is reported when it is run.
fn replayed_code(bounds: &Bounds) -> Vec<SensorSetting> {
    let read = |text: &String| Case::from_json(text, &bounds.options.limits).ok();
    let Some(case) = bounds.replay.as_ref().and_then(read) else { return Vec::new() };
    let of_way = |way: &Way| Scenario::from(way.trace_to(&case.ending)).readings();
    let setting = |(name, reading, _)| {
        let Reading::Text(text) = reading else { return None };
        let code = formula_in(&text).map_or(&*text, |(code, _)| code);
        Some(SensorSetting { name, text: code.into() })
    };
    case.ways.iter().flat_map(of_way).filter_map(setting).collect()
}

fn reading_alone(name: &Name, reading: &Reading) -> Inputs {
    Inputs { sensors: [(name.clone(), reading.clone())].into_iter().collect(), ..Inputs::default() }
}

fn lone_event(inputs: Inputs) -> Scenario {
    let mut structure = Structure::default();
    structure.push(0, [], Arc::new(inputs));
    structure.into()
}
