//! A program together with something to run it on.

use std::sync::Arc;

use semcheck_diagnostics::{Limits, deep};
use semcheck_events::{Rng, Scenario, Shape, arbitrary};
use semcheck_number::Num;
use semcheck_syntax::{Name, Program, Surface, Term, TermKind};
use semcheck_values::{Datum, Inputs, RANDOM, Reading};

use crate::features::of_number;
use crate::terms::{bodies, mentions};
use crate::typed::{FUNCTION_SENSORS, generate};
use crate::{Feature, Features, Options};

#[derive(Clone, Debug)]
pub struct Case {
    pub program: Surface,
    /// With a reading for each sensor that the program names.
    pub scenario: Scenario,
}

/// A well-typed program on a random trace or event structure.
pub fn case(rng: &mut Rng, options: &Options) -> Case {
    let (program, thunks) = generate(rng, options);
    let scenario = scenario_with(rng, &program, &thunks, options.without);
    Case { program, scenario }
}

/// A random trace or event structure for a program that reads only the standard sensors.
pub fn scenario_for(rng: &mut Rng, program: &Surface, without: Features) -> Scenario {
    scenario_with(rng, program, &[], without)
}

/// `thunks` are lambdas of the program that have the type of a function sensor's readings.
fn scenario_with(rng: &mut Rng, program: &Surface, thunks: &[Term], without: Features) -> Scenario {
    let sensor_choices = sensor_choices(rng, program, thunks, without);
    let shape = match rng.below(16) {
        0 => Shape { devices: 6, events: 24 },
        1..3 => Shape { devices: 4, events: 12 },
        3..6 => Shape { devices: 2, events: 8 },
        _ => Shape { devices: 3, events: 9 },
    };
    let scenario: Scenario = if rng.chance(0.6) {
        arbitrary::trace(rng, &shape, &sensor_choices).into()
    } else {
        arbitrary::structure(rng, &shape, &sensor_choices).into()
    };
    if !without.contains(Feature::Fractions) {
        return scenario;
    }
    // Random ranges and coordinates are multiples of a half.
    scenario.map_inputs(&mut |_, inputs| {
        let ranges = inputs.ranges.iter().map(|(device, range)| (*device, range + range)).collect();
        let position = inputs.position.as_ref().map(|point| point.each_ref().map(|it| it + it));
        Arc::new(Inputs { sensors: inputs.sensors.clone(), ranges, position })
    })
}

pub(crate) fn names(program: &Surface, name: &str) -> bool {
    bodies(program).any(|body| mentions(body, name))
}

fn sensor_choices(
    rng: &mut Rng,
    program: &Surface,
    thunks: &[Term],
    without: Features,
) -> Vec<(Name, Vec<Reading>)> {
    let (mut sensor_choices, mut named) = (Vec::new(), Vec::new());
    bodies(program).for_each(|body| inputs_named(body, &mut named));
    let mut offer = |sensors: &[&'static str], readings: &mut dyn FnMut() -> Vec<Reading>| {
        let read = sensors.iter().filter(|sensor| named.contains(sensor));
        sensor_choices.extend(read.map(|sensor| (Name::new_static(sensor), readings())));
    };
    offer(&["sns-num", "sns-temp", "sns-range"], &mut || numbers(rng, without));
    offer(&["sns-bool", "sns-injection-point"], &mut || {
        [false, true].map(|truth| Reading::Data(Datum::Bool(truth))).into()
    });
    offer(&FUNCTION_SENSORS, &mut || functions(rng, thunks, without));
    if named.contains(&"pick-hood") && rng.chance(0.9) {
        sensor_choices.push((
            "pick".into(),
            [0, 1, 1, 2, 3, 7].map(|pick| Reading::Data(pick.into())).into(),
        ));
    }
    if named.contains(&RANDOM) && rng.chance(0.5) {
        sensor_choices.push((
            RANDOM.into(),
            [0, 1, 2, 3].map(|quarters| Num::ratio(quarters, 4).into()).into(),
        ));
    }
    sensor_choices
}

/// The sensors, and the built-ins that read one.
fn inputs_named<'a>(term: &'a Term, named: &mut Vec<&'a str>) {
    match &term.kind {
        TermKind::Name(name)
            if name.starts_with("sns-") || name == "pick-hood" || name == RANDOM =>
        {
            named.push(name)
        }
        TermKind::Name(_) | TermKind::Literal(_) => {}
        _ => deep(|| term.children().for_each(|child| inputs_named(child, named))),
    }
}

/// Few enough that neighbours often tie, and on both sides of the constants in guards.
fn numbers(rng: &mut Rng, without: Features) -> Vec<Reading> {
    let mut numbers: Vec<Num> = [0, 1, 2, *rng.pick(&[1, 3, 5, 10])].map(Num::from).into();
    match rng.below(10) {
        0 | 1 => numbers.extend([-1, -3].map(Num::from)),
        2 | 3 => numbers.extend([Num::ratio(1, 2), Num::ratio(-7, 2), Num::ratio(1, 3)]),
        4 => numbers.extend([Num::INFINITY, Num::NEGATIVE_INFINITY, Num::NAN]),
        _ => {}
    }
    let allowed = numbers.into_iter().filter(|number| of_number(number).is_disjoint(without));
    allowed.map(|number| Reading::Data(Datum::Num(number))).collect()
}

/// Code to inject, with what each piece needs. Some pieces share a tag and some nearly do.
fn functions(rng: &mut Rng, thunks: &[Term], without: Features) -> Vec<Reading> {
    const CODE: [(&str, &[&str]); 8] = [
        ("() => 1", &[]),
        ("() => 2", &[]),
        ("uid", &["uid"]),
        ("() => sum-hood(nbr{1})", &["sum-hood", "nbr"]),
        ("() => sum-hood(nbr{10})", &["sum-hood", "nbr"]),
        ("() => rep(0) { (n) => n + 1 }", &["rep", "+"]),
        ("() => rep(0) { (m) => m + 1 }", &["rep", "+"]),
        ("() => share(uid()) { (u) => max-hood(u) }", &["share", "uid", "max-hood"]),
    ];
    let is_left_out =
        |name: &&str| name.parse().is_ok_and(|feature: Feature| without.contains(feature));
    let stock = (0..3).map(|_| match rng.pick(&CODE) {
        (_, needs) if needs.iter().any(is_left_out) => "() => 0".into(),
        (code, _) => Arc::from(*code),
    });
    // One that read a function sensor could be made to call itself.
    let can_travel = |thunk: &&Term| {
        let alone = Surface { defs: Vec::new(), main: Term::clone(thunk) };
        !FUNCTION_SENSORS.iter().any(|sensor| mentions(thunk, sensor))
            && Program::resolve(&alone, &Limits::default())
                .is_ok_and(|alone| alone.sensors().is_empty())
    };
    let own = thunks.iter().filter(can_travel).take(2).map(|thunk| thunk.to_string().into());
    stock.chain(own).map(Reading::Text).collect()
}
