//! Warnings about input that has no effect. Scripts may pass it, so it is no error.

use std::collections::BTreeSet;
use std::sync::Arc;

use semcheck_diagnostics::alarm::unless_interrupted;
use semcheck_diagnostics::{Diagnostic, Limits, nearest};
use semcheck_events::{Rng, Scenario, Schedule, Step, Structure};
use semcheck_inputs::{Inputs, Name, RANDOM, Reading};
use semcheck_number::Numbers;

use crate::claims::ReadingSet;
use crate::directives::OwnScenario;
use crate::{
    About, Addition, Additions, Formula, Options, Place, Problem, Program, SensorSetting, list,
};

/// `why` completes "`--FLAG` has no effect ...".
pub fn flag(flag: &str, why: impl std::fmt::Display) -> Problem {
    Problem::in_call(Diagnostic::warning("ignored-flag", format!("`--{flag}` has no effect {why}")))
}

/// For a flag that is of no use to any of the `languages`.
pub fn flag_of_other_languages(
    name: &str,
    languages: &[&About],
    has_use: impl Fn(&About) -> bool,
) -> Option<Problem> {
    let kinds = BTreeSet::from_iter(languages.iter().map(|it| format!(".{}", it.extension)));
    let is_idle = !languages.is_empty() && !languages.iter().any(|it| has_use(it));
    is_idle.then(|| flag(name, format!("on {} programs", Vec::from_iter(kinds).join(" and "))))
}

/// Those of `--with` that the `language` does not have.
pub fn additions(with: Additions, language: &About) -> Vec<Problem> {
    let warning = |addition: Addition| {
        let name = format!("with {}", addition.name());
        flag_of_other_languages(&name, &[language], |it| it.additions.contains(&addition))
    };
    Addition::ALL.into_iter().filter(|&it| with.has(it)).filter_map(warning).collect()
}

/// The flags that gave these `options`, and that none of the `languages` heeds.
pub fn options(options: &Options, languages: &[&About]) -> Vec<Problem> {
    let has_it = |it: &About| options.dialect.is_none_or(|dialect| it.dialects.contains(&dialect));
    let heeds_numbers = |it: &About| it.chooses_numbers || options.numbers != Some(Numbers::Exact);
    let dialect = flag_of_other_languages("dialect", languages, has_it);
    dialect
        .into_iter()
        .chain(flag_of_other_languages("numbers exact", languages, heeds_numbers))
        .collect()
}

/// All that the flags of a search give in vain to these `programs`, and to the `formulas` about them.
pub fn by_programs(
    programs: &[&dyn Program],
    formulas: &[Formula],
    (settings, sets): (&[SensorSetting], &[ReadingSet]),
    given: &Options,
) -> Vec<Problem> {
    let languages = Vec::from_iter(programs.iter().map(|it| it.language()));
    let read = programs.iter().flat_map(|it| sensors_with(*it, formulas, given)).collect();
    let of_readings =
        programs.iter().filter(|_| !settings.is_empty() || !sets.is_empty()).flat_map(|program| {
            let sample = unless_interrupted(|| sample(*program, settings, sets, given)).flatten();
            let warnings =
                sample.map(|it| program.warnings_on(&it, &given.limits)).unwrap_or_default();
            warnings.into_iter().map(|it| Problem::in_program(it, program.source()))
        });
    let named =
        sets.iter().map(|it| SensorSetting { name: it.name.clone(), text: it.texts.join(",") });
    let named = Vec::from_iter(named.chain(settings.iter().cloned()));
    [options(given, &languages), sensors(&named, &read, None), of_readings.collect()].concat()
}

/// Lone events, which have the `settings` of six devices, and between them each reading of the `sets`.
fn sample(
    program: &dyn Program,
    settings: &[SensorSetting],
    sets: &[ReadingSet],
    options: &Options,
) -> Option<Scenario> {
    let (devices, mut structure) = (Vec::from_iter(0..6), Structure::default());
    for turn in 0..sets.iter().map(|it| it.texts.len()).max().unwrap_or(1) {
        let chosen = sets.iter().map(|ReadingSet { name, texts }| SensorSetting {
            name: name.clone(),
            text: texts[turn % texts.len()].clone(),
        });
        let all = Vec::from_iter(chosen.chain(settings.iter().cloned()));
        for (device, sensors) in program.readings(&all, &devices, &options.limits).ok()? {
            structure.push(device, [], Arc::new(Inputs { sensors, ..Inputs::default() }));
        }
    }
    Some(structure.into())
}

/// Those of the program, and those that only the `formulas` read.
pub fn sensors_with(
    program: &dyn Program,
    formulas: &[Formula],
    options: &Options,
) -> BTreeSet<Name> {
    let mut read = sensors_of(program);
    if !formulas.is_empty()
        && let Ok(observed) = program.observed(formulas, &[], options)
    {
        read.extend(observed.sensor_choices(&mut Rng::new(0)).into_iter().map(|(name, _)| name));
        read.extend(observed.reads().random.then(|| RANDOM.into()));
    }
    read
}

pub fn sensors_of(program: &dyn Program) -> BTreeSet<Name> {
    let offered = program.sensor_choices(&mut Rng::new(0)).into_iter().map(|(name, _)| name);
    offered
        .chain(program.measured_sensors())
        .chain(program.reads(None).random.then(|| RANDOM.into()))
        .collect()
}

/// The `settings` that give a sensor twice, or one that is not `read`, nor named by injected code.
pub fn sensors(
    settings: &[SensorSetting],
    read: &BTreeSet<Name>,
    scenario: Option<&Scenario>,
) -> Vec<Problem> {
    let injected =
        scenario.filter(|_| !settings.is_empty()).map(Scenario::readings).unwrap_or_default();
    let code = injected
        .iter()
        .filter_map(|(_, it, _)| if let Reading::Text(text) = it { Some(&**text) } else { None });
    let code: Vec<&str> = code.chain(settings.iter().map(|it| it.text.as_str())).collect();
    let is_in_code = |name: &str| {
        code.iter()
            .flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && !"-_".contains(c)))
            .any(|word| word == name)
    };
    let warning = |(index, SensorSetting { name, .. }): (usize, &SensorSetting)| {
        if settings[index + 1..].iter().any(|later| later.name == *name) {
            let message =
                format!("`{name}` is given more than once, and only the last reading counts");
            return Some(Diagnostic::warning("ignored-sensor", message));
        }
        let message = format!("nothing reads the sensor `{name}`, so its reading has no effect");
        (!read.contains(name) && !is_in_code(name))
            .then(|| Diagnostic::warning("ignored-sensor", message).help(meant(name, read)))
    };
    settings.iter().enumerate().filter_map(warning).map(Problem::in_call).collect()
}

fn meant(name: &str, read: &BTreeSet<Name>) -> String {
    let names = || read.iter().map(Name::as_str);
    let stem =
        |name: &str| name.to_lowercase().replace('_', "-").trim_start_matches("sns-").to_owned();
    let stems: Vec<String> = names().map(stem).collect();
    let near = nearest(&stem(name), stems.iter().map(String::as_str));
    match names().find(|it| Some(&*stem(it)) == near) {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            format!("the program reads {}", list("sensor", names().map(|it| format!("`{it}`"))))
        }
    }
}

/// What to tell the user of a scenario that was opened from `place`.
pub fn in_scenario(
    place: &Place,
    scenario: &Scenario,
    program: &dyn Program,
    Options { limits, schedule, .. }: &Options,
) -> Vec<Problem> {
    let schedule = (*schedule == Some(Schedule::Lockstep) && scenario.lockstep().is_none())
        .then(|| flag("schedule", "except on a stock network that fires in rounds"));
    let is_listed = !scenario.is_stock && scenario.world().is_none();
    let rounds = (is_listed && place.rounds.is_some())
        .then(|| flag("rounds", "on a scenario that lists its events or steps"));
    let range =
        (is_listed && program.reads_ranges()).then(|| missing_range(scenario, limits)).flatten();
    let readings = program
        .warnings_on(scenario, limits)
        .into_iter()
        .map(|it| Problem::in_program(it, program.source()));
    rounds.into_iter().chain(schedule).chain(range).chain(readings).collect()
}

/// The same for a scenario that the program's directives name, with the sensors that it gives in vain.
pub fn in_own_scenario(
    own: &OwnScenario,
    scenario: &Scenario,
    program: &dyn Program,
    options: &Options,
) -> Vec<Problem> {
    let unread = sensors(&own.place.sensors, &sensors_of(program), Some(scenario));
    let placed = |warning: Problem| match warning.source {
        Some(_) => warning,
        None => Problem::in_program(
            warning.diagnostic.at(own.span, "in this scenario"),
            program.source(),
        ),
    };
    unread
        .into_iter()
        .chain(in_scenario(&own.place, scenario, program, options))
        .map(placed)
        .collect()
}

/// A message outlives its link, so a range has to be given for longer than one would think.
fn missing_range(scenario: &Scenario, limits: &Limits) -> Option<Problem> {
    let gives_ranges = |step: &Step| match step {
        Step::Env(it) => it.nodes.iter().any(|node| !node.inputs.ranges.is_empty()),
        Step::Fire { .. } => false,
    };
    scenario.trace()?.steps().find(gives_ranges)?;
    let structure = scenario.structure(limits).ok()?;
    structure.events().find_map(|(id, event)| {
        let has_range = |other| event.inputs.ranges.binary_search_by_key(&other, |it| it.0).is_ok();
        let mut heard = event.sees.iter().map(|&seen| structure.device(seen));
        let other = heard.find(|&other| other != event.device && !has_range(other))?;
        let message = format!(
            "at event {id}, device {} holds a message from device {other} but has no range to it, so the range is 1",
            event.device
        );
        let help = "give the range in each `Env` until the message has expired, even after the link has gone";
        Some(Problem::in_call(Diagnostic::warning("missing-range", message).help(help)))
    })
}
