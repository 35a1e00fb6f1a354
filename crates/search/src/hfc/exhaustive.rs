//! Every program up to a size, on every event structure up to a size.

use semcheck_events::{Scenario, Shape, arbitrary};
use semcheck_generate::{Case, Enumeration, Feature, Features};
use semcheck_harness::{Language, Options, Problem};
use semcheck_syntax::{Program, Surface};
use semcheck_types::{System, accepts};
use semcheck_values::{Reading, Value};
use serde::{Deserialize, Serialize};

use super::{Specimen, THEOREMS, Tester, all_properties, coverage};
use crate::{Failure, Selection, Tally, Target, Witness};

/// They are all held in memory, and each program runs on all of them.
const MOST_STRUCTURES: usize = 200_000;

/// An index is a program's number in the [`Enumeration`].
pub struct Exhaustive {
    tester: Tester,
    selection: Selection,
    programs: Enumeration,
    shape: Shape,
    /// With no readings, and with every choice of them.
    structures: [Vec<Scenario>; 2],
}

/// What an exhaustive search covered in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bound {
    /// Every program of at most this many nodes that the type system accepts.
    pub size: usize,
    /// How many programs have at most that size, with a type or without.
    pub programs: u64,
    pub vocabulary: Vec<String>,
    pub devices: usize,
    pub events: usize,
    pub structures: usize,
    /// The same with every choice of readings, for a program that has a sensor.
    pub structures_with_readings: usize,
}

impl Exhaustive {
    pub const MOST_NODES: usize = Enumeration::MOST_NODES;

    pub fn new(
        options: &Options,
        system: System,
        size: usize,
        shape: Shape,
        names: &[String],
    ) -> Result<Exhaustive, Problem> {
        if size > Enumeration::MOST_NODES {
            return Err(Problem::usage(format!(
                "with `--exhaustive`, `--size` is at most {}",
                Enumeration::MOST_NODES
            )));
        }
        let selection = if names.is_empty() {
            Selection::usual(THEOREMS)
        } else {
            Selection::named(&all_properties(), names)?
        };
        let readings = [(
            "sns-bool".into(),
            [false, true].map(|truth| Reading::Data(Value::Bool(truth))).into(),
        )];
        let structures = [&[][..], &readings].map(|palette| -> Vec<Scenario> {
            arbitrary::every_structure(&shape, palette)
                .take(MOST_STRUCTURES + 1)
                .map(Scenario::from)
                .collect()
        });
        if structures[1].len() > MOST_STRUCTURES {
            let Shape { devices, events } = shape;
            return Err(Problem::usage(format!(
                "{devices} devices and {events} events make more than {MOST_STRUCTURES} structures; lower `--devices` or `--events`"
            )));
        }
        Ok(Exhaustive {
            tester: Tester::new(options, system, size),
            selection,
            programs: Enumeration::up_to(size),
            shape,
            structures,
        })
    }

    /// How many programs there are, or how many of the first of them make at most `cases` cases.
    pub fn indices(&self, cases: Option<u64>) -> Result<u64, Problem> {
        let all = self.programs.count(self.tester.size);
        let Some(mut left) = cases else { return Ok(all) };
        let fits = |&index: &u64| {
            let needed = self.typed(index).map_or(0, |(_, structures)| structures.len() as u64);
            left.checked_sub(needed).map(|rest| left = rest).is_some()
        };
        match (0..all).take_while(fits).count() {
            0 => Err(Problem::usage(format!(
                "one program alone makes {} cases; raise `--cases`",
                self.structures[0].len()
            ))),
            programs => Ok(programs as u64),
        }
    }

    /// What has been covered once every index below `next` has been run.
    pub fn bound(&self, next: u64) -> Bound {
        let size =
            (0..=self.tester.size).rfind(|&size| self.programs.count(size) <= next).unwrap_or(0);
        Bound {
            size,
            programs: self.programs.count(size),
            vocabulary: Enumeration::vocabulary().map(String::from).collect(),
            devices: self.shape.devices,
            events: self.shape.events,
            structures: self.structures[0].len(),
            structures_with_readings: self.structures[1].len(),
        }
    }

    /// The program of this index and what it runs on, if it has a type.
    fn typed(&self, index: u64) -> Option<(Surface, &[Scenario])> {
        let (program, limits) = (self.programs.get(index)?, &self.tester.options.limits);
        let is_typed =
            accepts(&Program::resolve(&program, limits).ok()?, self.tester.system, limits);
        let structures =
            &self.structures[usize::from(Features::of(&program).contains(Feature::Sensors))];
        is_typed.then_some((program, structures))
    }
}

impl Target for Exhaustive {
    type Case = Specimen;

    fn language(&self) -> Language {
        Language::Hfc
    }

    fn properties(&self) -> &Selection {
        &self.selection
    }

    fn rules(&self) -> Vec<&'static str> {
        coverage::rules(self.tester.options.repairs).collect()
    }

    fn exercises(&self) -> Vec<&'static str> {
        coverage::EXERCISES.into()
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Specimen)> {
        let Some((program, structures)) = self.typed(index) else { return Vec::new() };
        let cases = structures
            .iter()
            .map(|scenario| Case { program: program.clone(), scenario: scenario.clone() });
        let numbers = index.wrapping_mul(MOST_STRUCTURES as u64)..;
        cases
            .zip(numbers)
            .flat_map(|(case, number)| self.tester.try_all(case, number, &self.selection, tally))
            .collect()
    }

    fn witness(&self, case: Specimen, failure: &Failure, go_on: &dyn Fn() -> bool) -> Witness {
        self.tester.witness(case, failure, go_on)
    }
}
