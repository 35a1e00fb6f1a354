//! A case, with the values that the reference gives on it.

use std::collections::BTreeSet;
use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Limit, Limits};
use semcheck_events::{Scenario, Structure};
use semcheck_harness::conformance::{self, Feature, PlantedFault, Surveyed};
use semcheck_harness::{Addition, Generated, Options};
use semcheck_inputs::{Inputs, RANDOM, Reads};
use semcheck_number::Numbers;
use semcheck_search::Shrinker;
use semcheck_xc_device::{Firings, Observer};
use semcheck_xc_generate::{Case, features_of, features_of_number, shrink};
use semcheck_xc_standin::Departure;
use semcheck_xc_syntax::{Builtin, Input, Program, parse};
use semcheck_xc_types::System;
use semcheck_xc_values::{Cell, Local, NValue, Setup};
use serde_json::Value as Json;

use super::spelling::spells;
use super::{ast, departure, described};
use crate::compare::Outputs;
use crate::language::generated;
use crate::program::Typed;

/// Far below the usual limits, so that no case strains an implementation's stack or its patience.
pub(super) fn modest() -> Options {
    let most = [
        (Limit::Steps, 8000),
        (Limit::CallDepth, 40),
        (Limit::NumberBits, 600),
        (Limit::ValueSize, 300),
    ];
    let limits =
        most.into_iter().fold(Limits::default(), |limits, (limit, most)| limits.with(limit, most));
    Options { limits, ..Options::default() }
}

/// Which cases an implementation is asked about, and what it is to answer.
#[derive(Default)]
pub(super) struct Fragment {
    pub without: Vec<&'static str>,
    /// A case whose values one of these changes is left out.
    pub known: Vec<Departure>,
    pub tolerance: f64,
    /// With any, the stand-in's values are expected in place of the reference's.
    pub variant: Vec<Departure>,
}

/// A well-typed program, on a scenario that the reference runs to the end.
pub(super) struct Trial {
    name: String,
    text: String,
    case: Case,
    typed: Typed,
    options: Options,
    /// `safe`, or for a user's program `hm`.
    system: System,
    expected: Vec<NValue>,
    /// Whether a variant has made those differ from the reference's.
    departs: bool,
    features: BTreeSet<&'static str>,
    fragment: Arc<Fragment>,
}

impl Trial {
    /// The text is read back, so that what is run here is just what an implementation is sent.
    pub fn new(
        name: &str,
        text: String,
        scenario: &Scenario,
        (options, system): (Options, System),
        fragment: &Arc<Fragment>,
    ) -> Result<Trial, String> {
        let (limits, message) = (&options.limits, |it: Diagnostic| it.message.clone());
        let program = parse(&text, limits).map_err(message)?;
        let typed = Program::resolve(&program, limits)
            .and_then(|it| Typed::new(it, system, limits))
            .map_err(message)?;
        let typed = typed
            .with_readings_of(scenario, system, limits)
            .map_err(|it| message(it.diagnostic))?
            .into_owned();
        let scenario = only_what_is_read(&typed.program, scenario);
        let structure = scenario.structure(limits).map_err(|over| message(over.diagnostic()))?;
        let (mut firings, mut survey) = (
            Firings::new(typed.setup(&options), structure),
            Survey(features_of(&typed.program), Surveyed::default()),
        );
        let expected = structure
            .events()
            .map(|(id, _)| firings.fire(id, &mut survey))
            .collect::<Result<Vec<_>, _>>();
        let expected = expected.map_err(|stop| message(typed.describe(&stop.fault)))?;
        let mut features = survey.0;
        features
            .extend(expected.iter().any(|it| !it.entries().is_empty()).then_some("nvalue-results"));
        let (name, case, fragment) = (name.into(), Case { program, scenario }, fragment.clone());
        Trial {
            name,
            text,
            case,
            typed,
            options,
            system,
            expected,
            departs: false,
            features,
            fragment,
        }
        .into_variant()
    }

    fn into_variant(self) -> Result<Trial, String> {
        if self.fragment.variant.is_empty() {
            return Ok(self);
        }
        match self.under(&[], Numbers::Exact) {
            Outputs { values, fault: None } => {
                Ok(Trial { departs: values != self.expected, expected: values, ..self })
            }
            _ => Err("the variant does not run to its end".into()),
        }
    }

    pub fn of(name: &str, case: &Case, system: System, fragment: &Arc<Fragment>) -> Option<Trial> {
        Trial::new(name, case.program.to_string(), &case.scenario, (modest(), system), fragment)
            .ok()
    }

    /// Gives why not, if it cannot be sent.
    pub fn admitted(self) -> Result<Arc<dyn conformance::Trial>, String> {
        let Fragment { without, known, tolerance, .. } = &*self.fragment;
        let changes =
            |departures: &[Departure], numbers| !self.is_spelt_by(&self.under(departures, numbers));
        if let Some(feature) = without.iter().find(|it| self.features.contains(*it)) {
            Err(conformance::left_out(
                feature,
                Addition::ALL.into_iter().find(|it| it.name() == *feature),
            ))
        } else if self.expected.is_empty()
            || !self.expected.iter().flat_map(NValue::locals).all(|it| it.datum().is_some())
        {
            Err("its values are not all data".into())
        } else if self.case.scenario.readings().iter().any(|(_, it, _)| it.is_formula()) {
            Err("a reading is a closure that was worked out, which the protocol cannot write"
                .into())
        } else if let Some(known) = known.iter().find(|&&it| changes(&[it], Numbers::Exact)) {
            Err(format!("its values turn on `{}`", known.about().name))
        } else if *tolerance > 0.0 && changes(&[], Numbers::Float) {
            // Rounding can flip a guard, and then no tolerance covers the difference.
            Err("its values turn on rounding".into())
        } else {
            Ok(Arc::new(self))
        }
    }

    /// What the stand-in gives, with these on as well as the variant's.
    fn under(&self, departures: &[Departure], numbers: Numbers) -> Outputs {
        let setup = Setup { numbers, ..self.typed.setup(&self.options) };
        let (structure, departures) =
            (conformance::Trial::structure(self), &[departures, &self.fragment.variant].concat());
        Outputs::of(|emit| Some(semcheck_xc_standin::run(&setup, departures, structure, emit)))
            .unwrap_or_default()
    }

    /// Whether the stand-in differs from the reference. Running into a limit shows nothing.
    pub fn shows(&self, departures: &[Departure]) -> bool {
        let reference = Outputs { values: self.expected.clone(), fault: None };
        reference.parts_from(&self.under(departures, Numbers::Exact)).is_some()
    }

    fn show(&self, values: &[NValue]) -> Vec<String> {
        values.iter().map(|value| value.show(&self.typed.program).to_string()).collect()
    }

    fn spell(&self, answers: &[String], values: &[NValue]) -> bool {
        answers.len() == values.len()
            && answers
                .iter()
                .zip(values)
                .all(|(text, value)| spells(text, value, self.fragment.tolerance))
    }

    fn is_spelt_by(&self, outputs: &Outputs) -> bool {
        outputs.values == self.expected || self.spell(&self.show(&outputs.values), &self.expected)
    }
}

impl conformance::Trial for Trial {
    fn name(&self) -> &str {
        &self.name
    }

    fn text(&self) -> &str {
        &self.text
    }

    fn pretty(&self) -> Generated {
        generated(&self.case.program)
    }

    fn ast(&self) -> Json {
        ast::whole(&self.typed.program, &self.case.scenario)
    }

    fn structure(&self) -> &Structure {
        self.case.scenario.structure(&self.options.limits).expect("the reference has run on it")
    }

    fn reads(&self) -> Reads {
        self.typed.reads()
    }

    fn expected(&self) -> Vec<String> {
        self.show(&self.expected)
    }

    fn features(&self) -> Vec<Feature> {
        self.features.iter().copied().map(described).collect()
    }

    fn rules(&self) -> BTreeSet<&'static str> {
        self.typed.rules_fired(self.structure(), &self.options)
    }

    fn departs(&self) -> bool {
        self.departs
    }

    fn oracle(&self) -> &'static str {
        if self.fragment.variant.is_empty() { "calculus" } else { "variant" }
    }

    fn is_right(&self, event: usize, answer: &str) -> bool {
        spells(answer, &self.expected[event], self.fragment.tolerance)
    }

    fn passes_under(&self, fault: &PlantedFault) -> bool {
        self.is_spelt_by(&self.under(&[departure(fault.name)], Numbers::Exact))
    }

    fn gives_under(&self, fault: &PlantedFault, answers: &[String]) -> bool {
        self.spell(answers, &self.under(&[departure(fault.name)], Numbers::Exact).values)
    }

    fn shrink(
        &self,
        shrinker: &Shrinker,
        fails: &mut dyn FnMut(Arc<dyn conformance::Trial>) -> bool,
    ) -> String {
        let admitted =
            |case: &Case| Trial::of(&self.name, case, self.system, &self.fragment)?.admitted().ok();
        shrink(self.case.clone(), shrinker, |case| admitted(case).is_some_and(&mut *fails))
            .program
            .to_string()
    }
}

fn only_what_is_read(program: &Program, scenario: &Scenario) -> Scenario {
    let [measures, draws] =
        [Input::NbrRange, Input::Random].map(|it| program.uses(Builtin::Input(it)));
    scenario.map_inputs(&mut |_, inputs| {
        let read = inputs
            .sensors
            .iter()
            .filter(|(name, _)| program.sensors().contains(name) || draws && name == RANDOM);
        let ranges = inputs.ranges.iter().filter(|_| measures).cloned().collect();
        Arc::new(Inputs { sensors: read.cloned().collect(), ranges, ..Inputs::clone(inputs) })
    })
}

/// Notes the kinds of number that come up in a run.
struct Survey(BTreeSet<&'static str>, Surveyed<Cell<[Local; 2]>>);

impl Observer for Survey {
    fn leave(&mut self, value: Option<&NValue>) {
        let mut pending = Vec::from_iter(value.into_iter().flat_map(NValue::locals));
        while let Some(next) = pending.pop() {
            match next {
                Local::Num(number) => self.0.extend(features_of_number(number)),
                Local::Pair(cell) | Local::Cons(cell) if self.1.is_new(cell) => {
                    pending.extend(&cell.parts)
                }
                _ => {}
            }
        }
    }
}
