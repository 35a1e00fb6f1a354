//! Sensor readings: fitting them to a program, making them up, and working them out from `--sensor`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use semcheck_diagnostics::{Cause, Diagnostic, Limits, deep, shorten};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_harness::{Problem, SensorSetting, shell_word};
use semcheck_inputs::{Datum, DeviceId, Name, NoEvent, RANDOM, Reading, Sensors, formula_in};
use semcheck_number::Num;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Input, Program, Role, SensorId, parse_term};
use semcheck_xc_types::{Form, System, Type, hiding_with_readings, infer_with_readings};
use semcheck_xc_values::{FaultKind, Linked, Local, Setup};

use crate::program::Typed;

/// The position of the reading at fault, if it is one alone, and what is wrong.
type Misfit = (Option<usize>, Diagnostic);

impl Typed {
    pub fn with_readings_of(
        &self,
        scenario: &Scenario,
        system: System,
        limits: &Limits,
    ) -> Result<Cow<'_, Typed>, Problem> {
        if self.program.sensors().is_empty() && !self.program.uses(Builtin::Input(Input::Random)) {
            return Ok(Cow::Borrowed(self));
        }
        let placed = scenario.readings();
        let readings = Vec::from_iter(placed.iter().map(|(name, reading, _)| (name, reading)));
        self.with_readings(&readings, system, limits).map(Cow::Owned).map_err(|misfit| match misfit
        {
            (Some(index), why) => scenario.refuse(&placed[index].2, why).into(),
            (None, why) => Problem::in_call(why),
        })
    }

    /// Admits the code among the readings, and checks their types. Those that nothing reads are ignored.
    pub fn with_readings(
        &self,
        readings: &[(&Name, &Reading)],
        system: System,
        limits: &Limits,
    ) -> Result<Typed, Misfit> {
        let refuse = |index: usize, why: Diagnostic| {
            let (name, reading) = readings[index];
            let message =
                format!("`{name}` cannot read `{}`: {}", shorten(reading, 80), why.message);
            let mut refusal = Diagnostic::because(Cause::BadReading, message);
            refusal.helps.clone_from(&why.helps);
            (Some(index), refusal)
        };
        let (mut program, mut read, mut indices) = (self.program.clone(), Vec::new(), Vec::new());
        // Admitted code may mention further sensors, which then join the end of the list.
        for sensor in (0..).map(SensorId) {
            let Some(name) = program.sensors().get(sensor.0 as usize).cloned() else { break };
            for (index, &(_, reading)) in
                readings.iter().enumerate().filter(|(_, it)| *it.0 == name)
            {
                if let Reading::Text(text) = reading {
                    admit(&mut program, text, limits).map_err(|why| refuse(index, why))?;
                }
                read.push((sensor, reading));
                indices.push(index);
            }
        }
        let bad_draw = readings.iter().position(|(name, it)| *name == RANDOM && !it.is_chance());
        if let Some(index) = bad_draw.filter(|_| program.uses(Builtin::Input(Input::Random))) {
            return Err(refuse(
                index,
                Diagnostic::because(Cause::BadReading, "expected a number in [0, 1)"),
            ));
        }
        match infer_with_readings(&program, system, &read, limits) {
            Ok(typing) => Ok(Typed { program, typing }),
            Err((Some(position), why)) => Err(refuse(indices[position], why)),
            Err(misfit) => Err(misfit),
        }
    }
}

/// For a program that `safe` accepts: why it does not with these readings, if `hm` does.
pub(crate) fn warnings(typed: &Typed, scenario: &Scenario, limits: &Limits) -> Vec<Diagnostic> {
    let placed = scenario.readings();
    let readings = Vec::from_iter(placed.iter().map(|(name, reading, _)| (name, reading)));
    let Ok(Typed { program, .. }) = typed.with_readings(&readings, System::Hm, limits) else {
        return Vec::new();
    };
    let of_sensor = |(id, sensor): (u32, &Name)| {
        let own = readings.iter().filter(|(name, _)| *name == sensor);
        Vec::from_iter(own.map(|&(_, reading)| (SensorId(id), reading)))
    };
    let read = Vec::from_iter((0..).zip(program.sensors()).flat_map(of_sensor));
    Vec::from_iter(hiding_with_readings(&program, &read, limits))
}

/// Each setting is an expression, which a device works out alone. Its own entry is the reading.
pub(crate) fn of_settings(
    typed: &Typed,
    settings: &[SensorSetting],
    devices: &[DeviceId],
    limits: &Limits,
) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
    let mut given: BTreeMap<DeviceId, Vec<(Name, Reading)>> = BTreeMap::new();
    for setting in settings {
        let term = parse_term(&setting.text, limits).map_err(|error| setting.problem(error))?;
        let mut program = typed.program.clone();
        program.run_instead(&term, limits).map_err(|error| setting.problem(error))?;
        let setup = Setup { limits: *limits, ..Setup::new(&program) };
        let is_value = typed.program.clone().admit(&setting.text.as_str().into(), limits).is_ok();
        for &device in devices {
            let value = alone(&setup, device).map_err(|why| setting.problem(why))?;
            let reading = match !is_value && has_a_lambda(&value, &program) {
                true => Reading::formula(&setting.text, device),
                false => Reading::parse(&value.show(&program).to_string(), limits),
            };
            given.entry(device).or_default().push((setting.name.clone(), reading));
        }
    }
    // They are checked apart from any scenario, so that its file is not blamed for them.
    let all = Vec::from_iter(given.values().flatten().map(|(name, reading)| (name, reading)));
    typed.with_readings(&all, System::Hm, limits).map_err(|(_, why)| Problem::in_call(why))?;
    Ok(given
        .into_iter()
        .map(|(device, readings)| (device, readings.into_iter().collect()))
        .collect())
}

fn admit(program: &mut Linked, text: &Arc<str>, limits: &Limits) -> Result<(), Diagnostic> {
    match formula_in(text) {
        Some((code, device)) => program.admit_by(text, code, limits, |it| alone(it, device)),
        None => program.admit(text, limits),
    }
}

/// The main expression's own entry, at the first event of a device that hears and senses nothing.
fn alone(setup: &Setup<'_>, device: DeviceId) -> Result<Local, Diagnostic> {
    let nothing = NoEvent::default();
    let tree = semcheck_xc_device::fire(setup, device, [].into_iter(), &nothing, &mut ());
    nothing.check(tree.as_ref().is_err_and(|it| matches!(*it.kind, FaultKind::MissingPosition)))?;
    tree.map(|tree| tree.root.at(device).clone())
        .map_err(|fault| fault.kind.diagnostic(setup.program).note(format!("for device {device}")))
}

/// A lambda is named by its place, which its text does not give.
fn has_a_lambda(value: &Local, program: &Program) -> bool {
    match value {
        Local::Closure(closure) => !matches!(program[closure.fun].role, Role::Def(_)),
        Local::Pair(cell) | Local::Cons(cell) => {
            deep(|| cell.parts.iter().any(|part| has_a_lambda(part, program)))
        }
        _ => false,
    }
}

/// The numbers in the code that `roots` can reach.
pub(crate) fn constants(program: &Program, roots: &[ExprId]) -> Vec<Num> {
    let number = |expr| match &program[expr] {
        Expr::Literal(Datum::Num(number)) => Some(number.clone()),
        _ => None,
    };
    program.reachable(roots).into_iter().filter_map(number).collect()
}

/// The sensors that `roots` can read, each with the type of its readings.
pub(crate) fn sensors<'a>(
    typed: &'a Typed,
    roots: &[ExprId],
) -> impl Iterator<Item = (&'a Name, &'a Type)> {
    let sensor = |expr| match typed.program[expr] {
        Expr::Builtin(Builtin::Input(Input::Sensor(sensor))) => Some(sensor),
        _ => None,
    };
    let read = std::collections::BTreeSet::from_iter(
        typed.program.reachable(roots).into_iter().filter_map(sensor),
    );
    read.into_iter()
        .map(|sensor| (&typed.program[sensor], &typed.typing.sensors[sensor.0 as usize]))
}

/// A few readings for each sensor, so that neighbours sometimes agree and sometimes do not.
pub(crate) fn choices(typed: &Typed, roots: &[ExprId], rng: &mut Rng) -> Vec<SensorChoices> {
    let mut numbers = Vec::from_iter([0, 1, 2, 3, 5, 10, -1].map(Num::from));
    for own in constants(&typed.program, roots).into_iter().filter(Num::is_finite).take(20) {
        numbers.extend([&own - &Num::ONE, &own + &Num::ratio(1, 2), own]);
    }
    let can_align = ["nbr", "nfold", "+"].iter().all(|name| !typed.program.hides(name));
    let of_sensor = |(name, ty): (&Name, &Type)| {
        let texts: Vec<String> = match ty.form {
            Form::Bool => {
                (0..rng.between(2, 4)).map(|index| Datum::Bool(index == 0).to_string()).collect()
            }
            _ => (0..rng.between(2, 5))
                .map(|_| example(ty, &mut |bound| rng.below(bound), &numbers, can_align))
                .collect(),
        };
        (name.clone(), texts.iter().map(|text| Reading::parse(text, &Limits::default())).collect())
    };
    sensors(typed, roots).map(of_sensor).collect()
}

/// For the same sensors, three numbers or two values of any other type.
pub(crate) fn small_choices(
    typed: &Typed,
    roots: &[ExprId],
    limits: &Limits,
) -> Vec<SensorChoices> {
    let numbers = [0, 1, 2].map(Num::from);
    let of_sensor = |(name, ty): (&Name, &Type)| {
        let count = if matches!(ty.form, Form::Num | Form::Var(_)) { 3 } else { 2 };
        let texts = (0..count).map(|choice| example(ty, &mut |_| choice, &numbers, false));
        (name.clone(), texts.map(|text| Reading::parse(&text, limits)).collect())
    };
    sensors(typed, roots).map(of_sensor).collect()
}

/// A value of the type, as text. A type variable is taken for `num`.
pub(crate) fn example(
    ty: &Type,
    below: &mut dyn FnMut(usize) -> usize,
    numbers: &[Num],
    can_align: bool,
) -> String {
    let choice = below(6);
    let mut part = |index: usize| deep(|| example(&ty.parts[index], below, numbers, can_align));
    match ty.form {
        Form::Bool => Datum::Bool(choice % 2 == 1).to_string(),
        Form::Str => format!("\"{}\"", ["a", "b", ""][choice % 3]),
        Form::Pair => format!("Pair({}, {})", part(0), part(1)),
        Form::List => {
            // Lists of lists stay short, so that the text grows no faster than the type.
            let length = choice % if ty.parts[0].parts.is_empty() { 4 } else { 2 };
            (0..length).fold("Nil".into(), |rest, _| format!("Cons({}, {rest})", part(0)))
        }
        Form::Function => {
            let last = ty.parts.len() - 1;
            let body = match (ty.parts[last].form, choice) {
                (Form::Num, 0) if can_align => "nfold(+, 1, 0)".into(),
                (Form::Num, 2) if can_align => "nbr(0, 1)".into(),
                _ => part(last),
            };
            format!(
                "({}) => {body}",
                Vec::from_iter((1..=last).map(|it| format!("x{it}"))).join(", ")
            )
        }
        Form::Num | Form::Var(_) => numbers[below(numbers.len())].to_string(),
    }
}

/// How to give a sensor the reading that it lacks.
pub(crate) fn how_to_supply(name: &str, ty: &Type) -> String {
    let setting = match ty.form {
        Form::Num | Form::Var(_) => "uid() + 1".into(),
        Form::Bool => "uid() = 0".into(),
        _ => example(ty, &mut |bound| 1 % bound, &[Num::ONE], false),
    };
    let flag = shell_word(&format!("{name}={setting}")).into_owned();
    format!("add `--sensor {flag}`, or give it under `sensors` in a scenario file")
}
