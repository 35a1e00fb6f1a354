//! A program together with something to run it on.

use std::sync::Arc;

use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::{Rng, Scenario, SensorChoices, Shape, arbitrary};
use semcheck_inputs::{Inputs, Name, Reading};
use semcheck_xc_syntax::{Surface, Term, parse};

use crate::scope::Generator;

#[derive(Clone, Debug)]
pub struct Options {
    /// Roughly how many syntax nodes a program has.
    pub size: usize,
    /// The features that it should avoid. One that it cannot do without may still turn up.
    pub without: Vec<&'static str>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub program: Surface,
    /// With a reading for each sensor that the program names.
    pub scenario: Scenario,
}

/// A program that `hm` accepts. Some are aimed at the hole in `hm`, and `safe` refuses those.
pub fn program(rng: &mut Rng, options: &Options) -> Surface {
    let text = Generator::new(rng, &options.without).program(options.size);
    let limits = Limits::default().with(Limit::SourceBytes, u64::MAX);
    parse(&text, &limits).unwrap_or_else(|error| panic!("the generator wrote `{text}`: {error}"))
}

/// A random trace or event structure, for a program that reads only the standard sensors.
pub fn scenario_for(rng: &mut Rng, program: &Surface, without: &[&str]) -> Scenario {
    let names = |wanted: &str| {
        program
            .terms()
            .flat_map(Term::subterms)
            .any(|it| it.as_name().is_some_and(|it| it == wanted))
    };
    let allows = |feature| !without.contains(&feature);
    let code =
        ["() => 1", "uid", "() => nfold(+, 1, 0)", "() => nfold(+, 1,  0)", "() => nbr(0, uid())"];
    let readings: [(&str, &[&str]); 3] = [
        ("sns-num", &["0", "1", "2", "-3", "1/2"][..if allows("fractions") { 5 } else { 4 }]),
        ("sns-bool", &["True", "False"]),
        ("sns-fun", &code),
    ];
    let choices =
        readings.into_iter().filter(|(sensor, _)| names(sensor)).map(|(sensor, texts)| {
            let reading = |text: &&str| Reading::parse(text, &Limits::default());
            (Name::new_static(sensor), texts.iter().map(reading).collect())
        });
    let choices: Vec<SensorChoices> = choices.collect();
    let (devices, events) = *rng.pick(&[(2, 6), (2, 8), (3, 9), (3, 9), (3, 12), (4, 12), (5, 20)]);
    let is_wide = allows("deep") && rng.chance(0.01);
    let shape = if is_wide { Shape { devices: 20, events: 80 } } else { Shape { devices, events } };
    let scenario: Scenario = match rng.chance(0.6) {
        true => arbitrary::trace(rng, &shape, &choices).into(),
        false => arbitrary::structure(rng, &shape, &choices).into(),
    };
    let (is_whole, is_placed) = (!allows("fractions"), names("position"));
    scenario.map_inputs(&mut |_, inputs| {
        let mut inputs = Inputs::clone(inputs);
        if is_whole {
            inputs.ranges.iter_mut().for_each(|(_, range)| *range = range.ceil());
        }
        if is_placed && inputs.position.is_none() {
            inputs.position = Some([(); 2].map(|()| (rng.below(4) as i64).into()));
        }
        Arc::new(inputs)
    })
}
