//! Every program up to a size, on every event structure up to a size.

use semcheck_events::{Scenario, Shape, arbitrary};
use semcheck_generate::{Case, Enumeration, Feature, Features};
use semcheck_harness::Problem;
use semcheck_harness::fuzz::Bound;
use semcheck_syntax::{Program, Surface};
use semcheck_types::accepts;
use semcheck_values::Reading;

use super::Tester;

/// They are all held in memory, and each program runs on all of them.
const MOST_STRUCTURES: usize = 200_000;

/// An index is a program's number in the [`Enumeration`].
pub(super) struct Exhaustive {
    tester: Tester,

    programs: Enumeration,
    shape: Shape,
    /// With no readings, and with every choice of them.
    structures: [Vec<Scenario>; 2],
}

impl Exhaustive {
    pub const MOST_NODES: usize = Enumeration::MOST_NODES;

    pub fn new(tester: Tester, shape: Shape) -> Result<Exhaustive, Problem> {
        if tester.size > Enumeration::MOST_NODES {
            return Err(Problem::usage(format!(
                "with `--exhaustive`, `--size` is at most {}",
                Enumeration::MOST_NODES
            )));
        }
        let readings = [("sns-bool".into(), [false, true].map(Reading::from).into())];
        let structures = [&[][..], &readings].map(|choices| -> Vec<Scenario> {
            arbitrary::every_structure(&shape, choices)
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
        Ok(Exhaustive { tester, programs: Enumeration::up_to(tester.size), shape, structures })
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

    /// The cases of one index, each with a number that no other case has.
    pub fn cases(&self, index: u64) -> impl Iterator<Item = (Case, u64)> {
        let cases = self.typed(index).into_iter().flat_map(|(program, structures)| {
            structures
                .iter()
                .map(move |scenario| Case { program: program.clone(), scenario: scenario.clone() })
        });
        cases.zip(index.wrapping_mul(MOST_STRUCTURES as u64)..)
    }
}
