//! Theorem 6.4 as a tool: a search for an event at which two programs differ.

use semcheck_events::arbitrary::{self, every_structure};
use semcheck_events::{Rng, Scenario, SensorChoices, Shape};
use semcheck_harness::{Problem, Program, Run};
use semcheck_search::{Campaign, Failure, Shrinker, Verdict};

use crate::case::Past;
use crate::search::{Judged, Search, broken_by, undecided};
use crate::{Bounds, Exhibit, Outcome, Witness, property};

/// These cases end with their histories, so more of them fit in the time that settling takes.
pub(crate) const USUAL_CASES: u64 = 5000;

/// How many random scenarios, and how many listed in order of size, may try to beat a shrunk one.
const RIVALS: usize = 1000;
const LISTED_RIVALS: usize = 5000;

pub fn equiv(
    programs: [&dyn Program; 2],
    bounds: &Bounds,
    campaign: Campaign,
) -> Result<Outcome, Problem> {
    let search = &Search::comparing(programs.into(), bounds)?;
    let try_case = |_, rng: &mut Rng| {
        let scenario = generate(search, rng, &search.shape());
        let runs = search.run_all(&search.with_fixed_sensors(scenario.clone())?)?;
        let events = runs[0].values.len().min(runs[1].values.len());
        Ok((scenario, Judged { events, ..Judged::of(compare(search, &runs), &[]) }))
    };
    let cases = bounds.cases.unwrap_or(USUAL_CASES);
    search.try_cases(
        cases,
        campaign,
        try_case,
        |_| Vec::new(),
        |scenario, failure, rng, shrinker| {
            let (limits, property) = (&bounds.options.limits, failure.property);
            let parts = |it: &Scenario| parting(search, it, property).is_some();
            let past = scenario.structure(limits)?.past(failure.event as u32).into();
            let shrunk = match parts(&past) {
                true => smallest(search, rng, past, property, shrinker),
                // What a program does to its platform can show on a trace, and in no event structure.
                false => shrinker.shrink(scenario, Scenario::shrinks, parts),
            };
            witness(search, shrunk, property)
        },
    )
}

/// Disorder finds most differences. Those that need a long line or many rounds need calm.
pub(crate) fn generate(search: &Search, rng: &mut Rng, shape: &Shape) -> Scenario {
    let choices = search.sensor_choices(rng, |_| true);
    let smaller = Shape { events: rng.between(1, shape.events), ..*shape };
    match rng.below(5) {
        0 => return arbitrary::trace(rng, &smaller, &choices).into(),
        1 => return arbitrary::structure(rng, &smaller, &choices).into(),
        _ => {}
    }
    let setting = search.setting(rng, shape.devices, &choices);
    let ending = setting.environment();
    let rounds = (shape.events / ending.nodes.len()).max(1);
    let before = if rng.chance(0.4) { 0 } else { rng.below(rounds) };
    Past::orderly(rng, &setting, before)
        .then(&ending, rounds - before)
        .trace
        .seeded(rng.next_u64())
        .into()
}

pub(crate) fn compare(search: &Search, runs: &[Run]) -> Verdict {
    let parts =
        |event, property| Verdict::Fails(Failure { event, ..Failure::new(property, "", "") });
    let mut pairs = runs[0].values.iter().zip(&runs[1].values);
    let event = pairs.len();
    if let Some(event) =
        pairs.position(|((_, first), (_, second))| !search.same_value(first, second))
    {
        return parts(event, property::EQUIVALENCE);
    }
    let halts: Vec<_> =
        runs.iter().filter(|run| run.values.len() == event).flat_map(|run| &run.halt).collect();
    if let Some(property) = halts.iter().find_map(|halt| broken_by(halt)) {
        return parts(event, property);
    }
    match halts.iter().find(|halt| !halt.is_stuck()) {
        Some(halt) => undecided(halt),
        None if halts.len() == 1 => parts(event, property::EQUIVALENCE),
        None => Verdict::holds(event),
    }
}

/// The event at which the programs part, if that refutes the `wanted` property.
fn parting(search: &Search, scenario: &Scenario, wanted: &str) -> Option<usize> {
    let runs = search.run_all(&search.with_fixed_sensors(scenario.clone()).ok()?).ok()?;
    compare(search, &runs).failure().filter(|it| it.property == wanted).map(|it| it.event)
}

/// Shrinking ends in a local minimum, so other scenarios that are no larger get their chance too.
fn smallest(
    search: &Search,
    rng: &mut Rng,
    found: Scenario,
    wanted: &'static str,
    shrinker: &Shrinker,
) -> Scenario {
    let parting_past = |scenario: &Scenario| {
        let event = parting(search, scenario, wanted)?;
        let past = scenario.structure(&search.bounds.options.limits).ok()?.past(event as u32);
        Some(past.into()).filter(|past| parting(search, past, wanted).is_some())
    };
    let shrunk = |scenario| {
        shrinker.shrink(scenario, Scenario::shrinks, |smaller| {
            parting(search, smaller, wanted).is_some()
        })
    };
    let size = |scenario: &Scenario| (scenario.len(), scenario.devices().len());
    let mut best = shrunk(found);
    let mut shrinks_left = 20;
    for _ in 0..RIVALS {
        if best.len() == 1 || shrinks_left == 0 || shrinker.has_given_up() {
            break;
        }
        let shape = Shape { devices: best.devices().len(), events: 2 * best.len() };
        if let Some(rival) = parting_past(&generate(search, rng, &shape)) {
            best = std::cmp::min_by_key(best, shrunk(rival), size);
            shrinks_left -= 1;
        }
    }
    let shape = Shape { devices: best.devices().len().min(3), events: best.len() - 1 };
    let listed =
        shrinker.first_failing(listed_rivals(&best, &shape), |it| parting_past(it).is_some());
    listed.and_then(|rival| parting_past(&rival)).map_or(best, shrunk)
}

/// The smallest structures over the readings of `best`; none if those combine in too many ways.
fn listed_rivals(best: &Scenario, shape: &Shape) -> impl Iterator<Item = Scenario> + use<> {
    let mut choices = Vec::<SensorChoices>::new();
    for (name, reading, _) in best.readings() {
        match choices.iter_mut().find(|(known, _)| *known == name) {
            Some((_, readings)) => readings.push(reading),
            None => choices.push((name, vec![reading])),
        }
    }
    let ways =
        choices.iter().fold(1usize, |ways, (_, readings)| ways.saturating_mul(readings.len()));
    (ways <= 64)
        .then(|| every_structure(shape, &choices))
        .into_iter()
        .flatten()
        .take(LISTED_RIVALS)
        .map(Scenario::from)
}

fn witness(
    search: &Search,
    scenario: Scenario,
    property: &'static str,
) -> Result<Witness, Problem> {
    let scenario = search.with_fixed_sensors(scenario)?;
    let structure = scenario.structure(&search.bounds.options.limits)?.clone();
    let runs = search.run_all(&scenario)?;
    let event = compare(search, &runs).failure().map_or(structure.len() - 1, |it| it.event);
    let exhibit = Exhibit { scenario, ..Exhibit::of(structure, runs) };
    let [first, second] =
        [0, 1].map(|side| match (exhibit.runs[side].values.get(event), &exhibit.runs[side].halt) {
            (Some((_, value)), _) => format!("gives {value}"),
            (None, halt) => {
                format!("stops ({})", halt.as_ref().map_or("", |halt| halt.diagnostic.code))
            }
        });
    let device = exhibit.structure.device(event as u32);
    let message = format!("at event {event}, on device {device}, A {first} and B {second}");
    Ok(search.witness(property, message, vec![exhibit]))
}
