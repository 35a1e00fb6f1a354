//! `--sensor` expressions, which are in this language whatever that of the program.

use std::collections::BTreeMap;
use std::sync::Arc;

use semcheck_device::{TreeEnv, fire};
use semcheck_diagnostics::{Diagnostic, Limits, deep};
use semcheck_harness::{Problem, SensorSetting};
use semcheck_syntax::{Program, TermKind, parse_term};
use semcheck_values::{
    DeviceId, FaultKind, Linked, NoEvent, Reading, Sensors, Setup, Value, formula_in,
};

/// The readings that `settings` give to each of the `devices`. They may use the defs of `scope`.
pub fn readings(
    settings: &[SensorSetting],
    scope: Option<&Program>,
    devices: &[DeviceId],
    limits: &Limits,
) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
    let formulas: Vec<_> =
        settings.iter().map(|it| Formula::new(it, scope, limits)).collect::<Result<_, _>>()?;
    let sensors_of = |&device: &DeviceId| {
        let readings =
            formulas.iter().map(|it| Ok((it.setting.name.clone(), it.at(device, limits)?)));
        Ok((device, readings.collect::<Result<Sensors, Problem>>()?))
    };
    devices.iter().map(sensors_of).collect()
}

struct Formula<'a> {
    setting: &'a SensorSetting,
    /// With the setting as its main expression; nothing if that is a value already.
    program: Option<Linked>,
}

impl<'a> Formula<'a> {
    fn new(
        setting: &'a SensorSetting,
        scope: Option<&Program>,
        limits: &Limits,
    ) -> Result<Formula<'a>, Problem> {
        if matches!(Reading::parse(&setting.text, limits), Reading::Data(_)) {
            return Ok(Formula { setting, program: None });
        }
        let compile = || {
            let term = parse_term(&setting.text, limits)?;
            let mut program = scope.cloned().map_or_else(|| Program::from_text("0", limits), Ok)?;
            program.main = program.inject(&term, limits)?;
            let is_value = matches!(term.kind, TermKind::Literal(_) | TermKind::Lambda { .. });
            Ok((!is_value).then(|| Linked::new(program)))
        };
        match compile() {
            Ok(program) => Ok(Formula { setting, program }),
            // It may be a value of the program's own language.
            Err(_) if scope.is_none() => Ok(Formula { setting, program: None }),
            Err(diagnostic) => Err(setting.problem(diagnostic)),
        }
    }

    fn at(&self, device: DeviceId, limits: &Limits) -> Result<Reading, Problem> {
        let Some(program) = &self.program else {
            return Ok(Reading::parse(&self.setting.text, limits));
        };
        let value = alone(program, device, limits).map_err(|why| self.setting.problem(why))?;
        Ok(match has_captured(&value) {
            true => Reading::formula(&self.setting.text, device),
            false => Reading::parse(&value.show(program).to_string(), limits),
        })
    }
}

/// Adds the code of a reading to the program.
pub(crate) fn admit(
    program: &mut Linked,
    text: &Arc<str>,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    match formula_in(text) {
        Some((code, device)) => {
            program.admit_by(text, code, limits, |it| alone(it, device, limits))
        }
        None => program.admit(text, limits).map(drop),
    }
}

/// The main expression's value at the first event of a device that hears and senses nothing.
fn alone(program: &Linked, device: DeviceId, limits: &Limits) -> Result<Value, Diagnostic> {
    let setup = Setup { limits: *limits, ..Setup::new(program) };
    let nothing = NoEvent::default();
    let tree = fire(&setup, device, &TreeEnv::default(), &nothing, &mut ());
    nothing.check(tree.as_ref().is_err_and(|it| *it.kind == FaultKind::MissingPosition))?;
    tree.map(|tree| tree.root.clone()).map_err(|fault| {
        fault
            .kind
            .diagnostic(program)
            .note(format!("while working out the reading of device {device}"))
    })
}

fn has_captured(value: &Value) -> bool {
    match value {
        Value::Closure(closure) => !closure.captured.is_empty(),
        Value::Pair(cell) | Value::Cons(cell) => {
            deep(|| has_captured(&cell.first) || has_captured(&cell.second))
        }
        _ => false,
    }
}
