//! Theorem 6.4 as a tool: a search for an event at which two programs differ.

use semcheck_events::arbitrary::{self, every_structure};
use semcheck_events::{Rng, Scenario, Shape};
use semcheck_harness::{Cause, Halt, Palette, Problem, Run, Subject};

use crate::bench::{Bench, Finding, broken_by, minimise};
use crate::history::Past;
use crate::setting::Setting;
use crate::{Outcome, Search, Witness, property};

/// How many random scenarios, and how many listed in order of size, may try to beat a shrunk one.
const RIVALS: usize = 1000;
const LISTED_RIVALS: usize = 5000;

pub fn equiv(
    programs: [&dyn Subject; 2],
    search: &Search,
    progress: &dyn Fn(),
) -> Result<Outcome, Problem> {
    let bench = &Bench::new(programs.into(), search)?;
    Ok(bench.try_cases(progress, |rng, outcome| {
        let scenario = generate(bench, rng, &bench.shape());
        let runs = bench.run_all(&bench.with_fixed_sensors(scenario.clone())?)?;
        outcome.report.events += runs[0].values.len().min(runs[1].values.len()) as u64;
        Ok(match compare(bench, &runs) {
            Comparison::Same => Finding::Holds,
            Comparison::Undecided(halt) => Finding::undecided(halt),
            Comparison::Parts { event, property } => {
                let past = scenario.structure(&search.options.limits)?.past(event as u32);
                Finding::Fails(witness(
                    bench,
                    smallest(bench, rng, past.into(), property),
                    property,
                )?)
            }
        })
    }))
}

/// Disorder finds most differences. Those that need a long line or many rounds need calm.
fn generate(bench: &Bench, rng: &mut Rng, shape: &Shape) -> Scenario {
    let palette = bench.palette(rng, |_| true);
    let smaller = Shape { events: rng.between(1, shape.events), ..*shape };
    match rng.below(5) {
        0 => return arbitrary::trace(rng, &smaller, &palette).into(),
        1 => return arbitrary::structure(rng, &smaller, &palette).into(),
        _ => {}
    }
    let setting = Setting::new(rng, shape.devices, &palette, &bench.landmarks);
    let ending = setting.environment();
    let rounds = (shape.events / ending.nodes.len()).max(1);
    let before = if rng.chance(0.4) { 0 } else { rng.below(rounds) };
    Past::orderly(rng, &setting, before).then(&ending).continued(rounds - before - 1).into()
}

enum Comparison<'a> {
    Same,
    Undecided(&'a Halt),
    Parts { event: usize, property: &'static str },
}

fn compare<'a>(bench: &Bench, runs: &'a [Run]) -> Comparison<'a> {
    let mut pairs = runs[0].values.iter().zip(&runs[1].values);
    let event = pairs.len();
    if let Some(event) =
        pairs.position(|((_, first), (_, second))| !bench.same_value(first, second))
    {
        return Comparison::Parts { event, property: property::EQUIVALENCE };
    }
    let halts: Vec<_> =
        runs.iter().filter(|run| run.values.len() == event).flat_map(|run| &run.halt).collect();
    if let Some(property) = halts.iter().find_map(|halt| broken_by(halt)) {
        return Comparison::Parts { event, property };
    }
    match halts.iter().find(|halt| halt.cause != Cause::Stuck) {
        Some(halt) => Comparison::Undecided(halt),
        None if halts.len() == 1 => Comparison::Parts { event, property: property::EQUIVALENCE },
        None => Comparison::Same,
    }
}

/// Shrinking ends in a local minimum, so other scenarios that are no larger get their chance too.
fn smallest(bench: &Bench, rng: &mut Rng, found: Scenario, wanted: &'static str) -> Scenario {
    let parting_past = |scenario: &Scenario| {
        let runs = bench.run_all(&bench.with_fixed_sensors(scenario.clone()).ok()?).ok()?;
        let Comparison::Parts { event, property } = compare(bench, &runs) else { return None };
        let structure = scenario.structure(&bench.search.options.limits).ok()?;
        (property == wanted).then(|| Scenario::from(structure.past(event as u32)))
    };
    let shrunk =
        |scenario| minimise(scenario, Scenario::shrinks, |smaller| parting_past(smaller).is_some());
    let size = |scenario: &Scenario| (scenario.len(), scenario.devices().len());
    let mut best = shrunk(found);
    let mut shrinks_left = 20;
    for _ in 0..RIVALS {
        if best.len() == 1 || shrinks_left == 0 {
            break;
        }
        let shape = Shape { devices: best.devices().len(), events: 2 * best.len() };
        if let Some(rival) = parting_past(&generate(bench, rng, &shape)) {
            best = std::cmp::min_by_key(best, shrunk(rival), size);
            shrinks_left -= 1;
        }
    }
    let shape = Shape { devices: best.devices().len().min(3), events: best.len() - 1 };
    let listed = listed_rivals(&best, &shape).find_map(|rival| parting_past(&rival));
    listed.map_or(best, shrunk)
}

/// The smallest structures over the readings of `best`; none if those combine in too many ways.
fn listed_rivals(best: &Scenario, shape: &Shape) -> impl Iterator<Item = Scenario> + use<> {
    let mut palette = Palette::new();
    for (name, reading, _) in best.readings() {
        match palette.iter_mut().find(|(known, _)| *known == name) {
            Some((_, readings)) => readings.push(reading),
            None => palette.push((name, vec![reading])),
        }
    }
    let ways =
        palette.iter().fold(1usize, |ways, (_, readings)| ways.saturating_mul(readings.len()));
    (ways <= 64)
        .then(|| every_structure(shape, &palette))
        .into_iter()
        .flatten()
        .take(LISTED_RIVALS)
        .map(Scenario::from)
}

fn witness(bench: &Bench, scenario: Scenario, property: &'static str) -> Result<Witness, Problem> {
    let exhibit = bench.exhibit(scenario, None)?;
    let event = exhibit.structure.len() - 1;
    let [first, second] =
        [0, 1].map(|side| match (exhibit.runs[side].values.get(event), &exhibit.runs[side].halt) {
            (Some((_, value)), _) => format!("gives {value}"),
            (None, halt) => {
                format!("stops ({})", halt.as_ref().map_or("", |halt| halt.diagnostic.code))
            }
        });
    let device = exhibit.structure.device(event as u32);
    let message = format!("at event {event}, on device {device}, A {first} and B {second}");
    Ok(bench.witness(property, message, vec![exhibit]))
}
