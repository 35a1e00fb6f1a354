//! A program with a user's properties, for the searches that choose for themselves who fires next.
//!
//! The languages that have no syntax for properties take this one's.

mod evaluate;
mod instance;
mod message;
mod properties;
mod reach;

use std::borrow::Cow;
use std::sync::OnceLock;

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_harness::{
    self as harness, Data, Evaluation, Firing, Formula, Halt, Machine, Observed, Options, Problem,
    Semantics, SensorSetting, Slot, Snapshot,
};
use semcheck_number::Num;
use semcheck_syntax::{ExprId, parse_term};
use semcheck_types::{System, Type, Typing, infer_everywhere};
use semcheck_values::Reads;
use semcheck_values::{Datum, DeviceId, Linked, Reading, Value};

use self::instance::Instance;
use self::message::Hashed;
use self::message::Message;
pub use self::message::datum;
pub use self::properties::Properties;
use self::reach::Reach;
use crate::engines::describe;
use crate::{Hfc, engines, halt, repairs, run, setup_of};

/// Checks readings by the rules of the language that a program was translated from.
pub type CheckReadings<'a> = Box<dyn Fn(&Scenario) -> Result<(), Problem> + Sync + 'a>;

pub struct ObservedHfc<'a> {
    /// With the properties among its expressions, unless it is a translation.
    program: Linked,
    typing: Typing,
    properties: Properties,
    /// What the main expression and the fixed readings can run.
    reach: Reach,
    options: Options,
    /// If it is a translation.
    check_readings: Option<CheckReadings<'a>>,
    /// By `ExprId`, once a corruption has needed them; and the type that the properties give `value`.
    types: OnceLock<(Vec<Option<Type>>, Option<Type>)>,
}

impl<'a> ObservedHfc<'a> {
    pub fn new(
        hfc: &Hfc,
        formulas: &[Formula],
        fixed: &[SensorSetting],
        options: &Options,
    ) -> Result<ObservedHfc<'a>, Problem> {
        let properties = Properties::within(hfc, formulas, options)?;
        let Hfc { program, typing, .. } = &properties.typed;
        let mut with_code = semcheck_syntax::Program::clone(program);
        let code = fixed.iter().filter_map(|it| {
            with_code.inject(&parse_term(&it.text, &options.limits).ok()?, &options.limits).ok()
        });
        let roots: Vec<ExprId> = code.chain([hfc.program.main]).collect();
        let sensors = types_of_sensors(&properties.typed, &with_code, fixed, &options.limits);
        Ok(ObservedHfc {
            program: program.clone().with_main(hfc.program.main),
            typing: Typing { main: hfc.typing.main.clone(), ..typing.clone() },
            reach: Reach::of(&with_code, &roots, &sensors, options.numbers.unwrap_or_default()),
            properties,
            options: *options,
            check_readings: None,
            types: OnceLock::new(),
        })
    }

    /// For a translation from a first-order language. Its defs are not the user's, so properties lack them.
    pub fn translated(
        (program, typing): &(Linked, Typing),
        formulas: &[Formula],
        options: &Options,
        check_readings: CheckReadings<'a>,
    ) -> Result<ObservedHfc<'a>, Problem> {
        Ok(ObservedHfc {
            properties: Properties::apart(
                Some(&typing.main),
                program.sensors(),
                formulas,
                options,
            )?,
            reach: Reach::of(
                program,
                &[program.main],
                &typing.sensors,
                options.numbers.unwrap_or_default(),
            ),
            program: program.clone(),
            typing: typing.clone(),
            options: *options,
            check_readings: Some(check_readings),
            types: OnceLock::new(),
        })
    }
}

/// By `SensorId` of `with_code`, which has those of `hfc` and those that only the `fixed` readings name.
fn types_of_sensors(
    hfc: &Hfc,
    with_code: &semcheck_syntax::Program,
    fixed: &[SensorSetting],
    limits: &Limits,
) -> Vec<Type> {
    let own = &hfc.typing.sensors;
    let type_of = |name| {
        let typed_by = |setting: &SensorSetting| {
            let reading = Reading::formula(&setting.text, 0);
            let bound = hfc.bind_readings(&[(&setting.name, &reading)], limits).ok()?;
            let id = bound.program.sensors().iter().position(|it| it == name)?;
            bound.typing.sensors.get(id).cloned()
        };
        fixed.iter().find_map(typed_by).unwrap_or(Type::Num)
    };
    own.iter().cloned().chain(with_code.sensors().iter().skip(own.len()).map(type_of)).collect()
}

impl Observed for ObservedHfc<'_> {
    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        let own = self.reach.sensor_choices(&self.program, &self.typing, rng);
        self.properties.with_sensor_choices(own, rng)
    }

    fn small_readings(&self) -> Vec<SensorChoices> {
        self.properties.with_small_readings(self.reach.small_readings(&self.options.limits))
    }

    fn constants(&self) -> Vec<Num> {
        [&self.reach.constants[..], self.properties.constants()].concat()
    }

    fn reads(&self) -> Reads {
        self.reach.reads | self.properties.reads()
    }

    fn tells_ids_apart(&self) -> bool {
        self.reach.tells_ids_apart || self.properties.reach.tells_ids_apart
    }

    fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem> {
        match &self.check_readings {
            Some(check) => check(scenario),
            None => self.properties.typed.bind(scenario, &self.options.limits).map(drop),
        }
    }

    fn machine(
        &self,
        scenario: &Scenario,
        limits: &Limits,
    ) -> Result<Box<dyn Machine + '_>, Problem> {
        let is_code = |(_, reading, _): &(_, Reading, _)| matches!(reading, Reading::Text(_));
        let program = match self.check_readings.is_none() && scenario.readings().iter().any(is_code)
        {
            true => {
                let bound = self.properties.typed.bind(scenario, &self.options.limits)?;
                Cow::Owned(bound.program.into_owned().with_main(self.program.main))
            }
            false => Cow::Borrowed(&self.program),
        };
        let options = Options { limits: *limits, ..self.options };
        Ok(harness::machine(Device { observed: self, program, options }))
    }
}

struct Device<'a> {
    observed: &'a ObservedHfc<'a>,
    /// With the code that arrives through sensors.
    program: Cow<'a, Linked>,
    options: Options,
}

impl Device<'_> {
    fn types(&self) -> Instance<'_> {
        let ObservedHfc { types, program, options, properties, .. } = self.observed;
        let everywhere = |program| {
            let typed = |system| infer_everywhere(program, system, &[], &options.limits).ok();
            [System::Safe, System::Hm].into_iter().find_map(typed).map_or(Vec::new(), |it| it.1)
        };
        let (types, result) = types.get_or_init(|| {
            let value = properties.lets[&properties.result].index();
            (
                everywhere(program),
                everywhere(&properties.typed.program).get(value).cloned().flatten(),
            )
        });
        Instance::with(types, program.main, result.as_ref())
    }

    /// The program in which the properties stand.
    fn scope(&self) -> Option<&Linked> {
        self.observed.check_readings.is_none().then_some(&self.program)
    }
}

impl Semantics for Device<'_> {
    type Message = Message;
    type Value = Hashed;

    fn fire(
        &self,
        firing: Firing,
        heard: &[(DeviceId, &Message)],
    ) -> Result<(Hashed, Message), Diagnostic> {
        let heard =
            semcheck_device::TreeEnv::new(heard.iter().map(|(sender, it)| (*sender, it.tree())));
        let setup = setup_of(&self.options, &self.program);
        let tree = semcheck_device::fire(&setup, firing.device, &heard, firing.senses, &mut ())
            .map_err(|fault| describe(&fault, &self.program, &self.observed.typing))?;
        Ok((Hashed(tree.root.clone()), Message::of(tree, &self.program)))
    }

    fn run(
        &self,
        scenario: &Scenario,
        emit: &mut dyn FnMut(DeviceId, Hashed),
    ) -> Result<Option<Halt>, Problem> {
        let (engine, setup) =
            (engines(repairs(&self.options))[0], setup_of(&self.options, &self.program));
        let ending =
            run(engine, &setup, scenario, &mut |device, value| emit(device, Hashed(value.clone())));
        Ok(halt(&ending, &self.program, &self.observed.typing))
    }

    fn show(&self, Hashed(value): &Hashed) -> String {
        value.show(&self.program).to_string()
    }

    fn data(&self, Hashed(value): &Hashed) -> Option<Data> {
        let Value::Field(field) = value else { return datum(value).map(Data::from) };
        let entries = field.iter().map(|(device, entry)| Some((device, datum(entry)?)));
        Some(Data { default: None, entries: entries.collect::<Option<_>>()? })
    }

    fn slots(&self, message: &Message) -> Vec<Slot> {
        message.slots(&self.program, &self.types())
    }

    fn with_data(&self, message: &Message, data: &[Option<Datum>]) -> Message {
        message.with_data(&self.program, data, self.options.numbers.unwrap_or_default())
    }

    fn evaluate(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&Hashed>],
        at: &[usize],
    ) -> Vec<Evaluation> {
        let value = |at: usize| values[at].map(|it| it.0.clone());
        self.observed.properties.evaluator(self.scope(), snapshot, &value).formula(formula, at)
    }

    fn parts(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&Hashed>],
        at: usize,
    ) -> Vec<(String, String)> {
        let value = |at: usize| values[at].map(|it| it.0.clone());
        self.observed.properties.evaluator(self.scope(), snapshot, &value).parts(formula, at)
    }
}
