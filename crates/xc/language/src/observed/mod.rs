//! A program with a user's properties, for the searches that choose for themselves who fires next.

mod evaluate;
mod formulas;
mod instance;
mod renaming;
mod slots;

use std::borrow::Cow;
use std::sync::OnceLock;

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_harness::{
    self as harness, Data, Evaluation, Firing, Formula, Halt, Machine, Observed, Options, Problem,
    Semantics, SensorSetting, Slot, Snapshot,
};
use semcheck_inputs::{Datum, DeviceId, Reading, Reads};
use semcheck_number::Num;
use semcheck_xc_device::Tree;
use semcheck_xc_syntax::{ExprId, Program, parse_term};
use semcheck_xc_types::{Form, System, Types, infer_everywhere};
use semcheck_xc_values::NValue;

use self::evaluate::Evaluator;
use crate::program::{Typed, Xc};
use crate::{FAST, readings};

pub(crate) struct ObservedXc {
    /// With the formulas.
    typed: Typed,
    /// The main expression, the formulas and the fixed readings.
    roots: Vec<ExprId>,
    texts: Vec<String>,
    options: Options,
    /// Once a corruption has needed them.
    types: OnceLock<Types>,
}

impl ObservedXc {
    pub fn new(
        xc: &Xc,
        formulas: &[Formula],
        fixed: &[SensorSetting],
        options: &Options,
    ) -> Result<ObservedXc, Problem> {
        let (mut program, limits) = (Program::clone(&xc.typed.program), &options.limits);
        let mut roots = vec![program.main];
        for setting in fixed {
            let code = parse_term(&setting.text, limits).and_then(|it| program.inject(&it, limits));
            roots.push(code.map_err(|error| setting.problem(error))?);
        }
        for formula in formulas {
            let body = formulas::add(&mut program, formula, limits);
            roots.push(body.map_err(|error| formula.problem(error))?);
        }
        let mut typed = Typed::new(program, System::Hm, limits)
            .map_err(|error| Problem::in_program(error, &xc.source))?;
        // A sensor that only a fixed reading names gets its type from that.
        for setting in fixed {
            let reading = Reading::formula(&setting.text, 0);
            let bound = typed.with_readings(&[(&setting.name, &reading)], System::Hm, limits);
            let found = bound.into_iter().flat_map(|it| it.typing.sensors);
            let sensors = typed.typing.sensors.iter_mut().zip(found);
            sensors
                .filter(|(known, _)| matches!(known.form, Form::Var(_)))
                .for_each(|(known, found)| *known = found);
        }
        let texts = formulas.iter().map(|formula| formula.text.clone()).collect();
        Ok(ObservedXc { typed, roots, texts, options: *options, types: OnceLock::new() })
    }

    fn on(&self, scenario: &Scenario) -> Result<Cow<'_, Typed>, Problem> {
        self.typed.with_readings_of(scenario, System::Hm, &self.options.limits)
    }
}

impl Observed for ObservedXc {
    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        readings::choices(&self.typed, &self.roots, rng)
    }

    fn small_readings(&self) -> Vec<SensorChoices> {
        readings::small_choices(&self.typed, &self.roots, &self.options.limits)
    }

    fn constants(&self) -> Vec<Num> {
        readings::constants(&self.typed.program, &self.roots)
    }

    fn reads(&self) -> Reads {
        self.typed.program.reads(&self.roots)
    }

    fn tells_ids_apart(&self) -> bool {
        renaming::can_tell(&self.typed, &self.roots, self.options.numbers.unwrap_or_default())
    }

    fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem> {
        self.on(scenario).map(drop)
    }

    fn machine(
        &self,
        scenario: &Scenario,
        limits: &Limits,
    ) -> Result<Box<dyn Machine + '_>, Problem> {
        let has_code = scenario.readings().iter().any(|it| matches!(it.1, Reading::Text(_)));
        let typed = if has_code { self.on(scenario)? } else { Cow::Borrowed(&self.typed) };
        let options = Options { limits: *limits, ..self.options };
        Ok(harness::machine(Device { observed: self, typed, options }))
    }
}

struct Device<'a> {
    observed: &'a ObservedXc,
    /// With the code that arrives through sensors.
    typed: Cow<'a, Typed>,
    options: Options,
}

impl Device<'_> {
    fn evaluator<'a>(
        &'a self,
        formula: usize,
        snapshot: &'a Snapshot,
        values: &'a [Option<&'a NValue>],
    ) -> Evaluator<'a> {
        Evaluator::new(self.typed.setup(&self.observed.options), formula, snapshot, values)
    }
}

impl Semantics for Device<'_> {
    type Message = Tree;
    type Value = NValue;

    fn fire(
        &self,
        Firing { device, senses, .. }: Firing,
        heard: &[(DeviceId, &Tree)],
    ) -> Result<(NValue, Tree), Diagnostic> {
        let setup = &self.typed.setup(&self.options);
        let mut tree =
            semcheck_xc_device::fire(setup, device, heard.iter().copied(), senses, &mut ())
                .map_err(|fault| self.typed.describe(&fault))?;
        let value = tree.root.clone();
        tree.keep_only_what_is_read();
        Ok((value, tree))
    }

    fn run(
        &self,
        scenario: &Scenario,
        emit: &mut dyn FnMut(DeviceId, NValue),
    ) -> Result<Option<Halt>, Problem> {
        let emit = &mut |device, value: &NValue| emit(device, value.clone());
        let ending = self.typed.run(FAST, scenario, &self.options, emit);
        Ok(ending.and_then(Result::err).map(|stop| self.typed.halt(&stop)))
    }

    fn show(&self, value: &NValue) -> String {
        value.show(&self.typed.program).to_string()
    }

    fn data(&self, value: &NValue) -> Option<Data> {
        let entries = value.entries().iter().map(|(device, entry)| Some((*device, entry.datum()?)));
        let default = Some(value.default_value().datum()?);
        Some(Data { default, entries: entries.collect::<Option<_>>()? })
    }

    fn slots(&self, tree: &Tree) -> Vec<Slot> {
        let ObservedXc { typed, types, options, .. } = self.observed;
        let types = types.get_or_init(|| infer_everywhere(&typed.program, &options.limits));
        slots::of(tree, &self.typed.program, types)
    }

    fn with_data(&self, tree: &Tree, data: &[Option<Datum>]) -> Tree {
        slots::with_data(tree, &self.typed.program, data, self.options.numbers.unwrap_or_default())
    }

    fn evaluate(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&NValue>],
        at: &[usize],
    ) -> Vec<Evaluation> {
        self.evaluator(formula, snapshot, values).formula(at)
    }

    fn parts(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&NValue>],
        at: usize,
    ) -> Vec<(String, String)> {
        self.evaluator(formula, snapshot, values).parts(&self.observed.texts[formula], at)
    }
}
