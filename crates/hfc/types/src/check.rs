//! Typing whole programs: the entry points.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Diagnostic, Limits, Severity};
use semcheck_syntax::{Program, SensorId};
use semcheck_values::{Linked, Reading};

use crate::failure::{Failure, Site, Typed};
use crate::inference::Inference;
use crate::system::Premises;
use crate::{Kind, System, Type, messages};

/// `check` stops after this many ill-typed defs.
const MOST_ERRORS: usize = 20;

/// The principal types of a program.
#[derive(Clone, Debug)]
pub struct Typing {
    pub main: Type,
    /// By `DefId`.
    pub defs: Vec<Type>,
    /// By `SensorId`: the type of a reading, so `num` for `sns-num`.
    pub sensors: Vec<Type>,
}

/// All that there is to say about a program's types.
#[derive(Clone, Debug)]
pub struct Report {
    pub typing: Option<Typing>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

/// An error, and the rule that did not apply.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub rule: &'static str,
    pub error: Diagnostic,
}

/// The principal types, or the first error.
pub fn infer(program: &Program, system: System, limits: &Limits) -> Result<Typing, Diagnostic> {
    solve(program, system.premises(), limits, whole_program).map_err(|refusal| refusal.error)
}

/// Whether [`infer`] succeeds. This spends nothing on the words of an error.
pub fn accepts(program: &Program, system: System, limits: &Limits) -> bool {
    whole_program(&mut Inference::new(program, system.premises(), limits)).is_ok()
}

/// Whether `safe` accepts it even if no lambda may capture a function that returns a field, as in the
/// first release.
pub fn is_narrowly_safe(program: &Program, limits: &Limits) -> bool {
    let safe = System::Safe.premises();
    let narrow = Premises { field_lambda_captures: safe.lambda_captures, ..safe };
    whole_program(&mut Inference::new(program, narrow, limits)).is_ok()
}

/// As [`infer`], where each reading must have its sensor's one type. Each [`Reading::Text`] must
/// have been admitted. An error has the index of the reading at fault, if it is not the program,
/// and all its places are in the program's text.
pub fn infer_with_readings(
    linked: &Linked,
    system: System,
    readings: &[(SensorId, &Reading)],
    limits: &Limits,
) -> Result<Typing, (Option<usize>, Diagnostic)> {
    solve_with_readings(linked, system, readings, limits, |_, typing| Ok(typing))
}

/// As [`infer_with_readings`], and the type of each expression by `ExprId`, but for the nodes that
/// an `if` or a `let` expands to.
pub fn infer_everywhere(
    linked: &Linked,
    system: System,
    readings: &[(SensorId, &Reading)],
    limits: &Limits,
) -> Result<(Typing, Vec<Option<Type>>), Diagnostic> {
    let with_exprs = |inference: &mut Inference, typing| Ok((typing, inference.export_exprs()?));
    solve_with_readings(linked, system, readings, limits, with_exprs).map_err(|(_, error)| error)
}

fn solve_with_readings<T>(
    linked: &Linked,
    system: System,
    readings: &[(SensorId, &Reading)],
    limits: &Limits,
    then: impl Fn(&mut Inference, Typing) -> Typed<T>,
) -> Result<T, (Option<usize>, Diagnostic)> {
    let mut at_fault = None;
    let solved = solve(linked, system.premises(), limits, |inference| {
        let typing = inference.with_readings(linked, readings, &mut at_fault)?;
        then(inference, typing)
    });
    solved.map_err(|Refusal { error, .. }| match at_fault {
        Some(index) => (at_fault, messages::in_reading(error, linked, readings[index].0)),
        None => (None, error),
    })
}

/// The warnings of [`check`], for a program with readings that `hm` accepts.
pub fn errata_with_readings(
    linked: &Linked,
    readings: &[(SensorId, &Reading)],
    limits: &Limits,
) -> Vec<Diagnostic> {
    let warnings =
        errata(linked, limits, |inference| inference.with_readings(linked, readings, &mut None));
    let note =
        "`hm` accepts these readings, as published; `safe` accepts the program, but not with them";
    warnings.map(|warning| warning.note(note)).collect()
}

impl Inference<'_> {
    fn with_readings(
        &mut self,
        linked: &Linked,
        readings: &[(SensorId, &Reading)],
        at_fault: &mut Option<usize>,
    ) -> Typed<Typing> {
        let (main, mut seen) = (self.t_program()?, FxHashSet::default());
        for (index, &(sensor, reading)) in readings.iter().enumerate() {
            let is_new = match reading {
                Reading::Text(text) => seen.insert((sensor, text)),
                Reading::Data(_) => true,
            };
            if is_new {
                self.t_reading(linked, sensor, reading).inspect_err(|_| *at_fault = Some(index))?;
            }
        }
        self.finish(main)
    }

    /// A reading has its sensor's one type. Code is typed as if it stood in the main expression.
    fn t_reading(&mut self, linked: &Linked, sensor: SensorId, reading: &Reading) -> Typed<()> {
        let expected = self.sensors[sensor.0 as usize];
        match reading {
            Reading::Data(datum) => self.value(&datum.into(), expected),
            Reading::Text(text) => linked.code_of(text).map_or(Ok(()), |code| {
                let found = self.expr(code)?;
                self.equal("T-DAT", Site::Reading, expected, (code, found))
            }),
        }
    }
}

/// The types or the errors, and under `hm` what `safe` would make of the program.
pub fn check(program: &Program, system: System, limits: &Limits) -> Report {
    let is_hm = system == System::Hm;
    let safe_accepts = || accepts(program, System::Safe, limits);
    let errors = match infer(program, system, limits) {
        Ok(typing) => {
            let note = "`hm` accepts this program, as published; `--system safe` refuses it";
            let errata = (is_hm && !safe_accepts()).then(|| errata(program, limits, whole_program));
            let warnings = errata.into_iter().flatten().map(|it| it.note(note)).collect();
            return Report { typing: Some(typing), errors: Vec::new(), warnings };
        }
        Err(first) if first.is_limit() => vec![first],
        Err(first) if is_hm && safe_accepts() => vec![messages::safe_accepts(first)],
        Err(first) => {
            let all = errors_by_def(program, system, limits);
            if all.len() > 1 { all } else { vec![first] }
        }
    };
    Report { typing: None, errors, warnings: Vec::new() }
}

/// Why `safe` refuses a program that `hm` accepts. Each of its two premises is tried apart.
fn errata(
    program: &Program,
    limits: &Limits,
    work: impl Fn(&mut Inference) -> Typed<Typing>,
) -> impl Iterator<Item = Diagnostic> {
    let refusal = |premises| solve(program, premises, limits, &work).err();
    let safe = System::Safe.premises();
    let captured = refusal(Premises { hides: false, ..safe });
    let lambda_captures = if captured.is_some() { Kind::Local } else { safe.lambda_captures };
    let hidden = refusal(Premises { lambda_captures, ..safe });
    let warn = |Refusal { mut error, .. }| {
        error.severity = Severity::Warning;
        error
    };
    captured.into_iter().chain(hidden).filter(|refusal| !refusal.error.is_limit()).map(warn)
}

/// The first error of each def and of the main expression. A def that fails may be used at any type.
fn errors_by_def(program: &Program, system: System, limits: &Limits) -> Vec<Diagnostic> {
    let mut inference =
        Inference::new(program, Premises { hides: false, ..system.premises() }, limits);
    let mut errors = Vec::new();
    for def in program.defs() {
        if let Err(failure) = inference.t_function(def) {
            errors.push(messages::describe(&mut inference, &failure));
            if failure.is_limit() || errors.len() == MOST_ERRORS {
                return errors;
            }
            let anything = inference.store.any(def.body);
            inference.defs.push(anything);
        }
    }
    let main = inference.expr(program.main).err();
    errors.extend(main.map(|failure| messages::describe(&mut inference, &failure)));
    errors
}

pub(crate) fn whole_program(inference: &mut Inference) -> Typed<Typing> {
    let main = inference.t_program()?;
    inference.finish(main)
}

/// Runs `work`, and puts its failure into words.
///
/// Typing each lambda by itself moves an ordinary error away from its cause. So a failure is
/// looked for again without hidden variables, and is put down to them only if it then goes away.
pub(crate) fn solve<T>(
    program: &Program,
    premises: Premises,
    limits: &Limits,
    mut work: impl FnMut(&mut Inference) -> Typed<T>,
) -> Result<T, Refusal> {
    let refuse = |inference: &mut Inference, failure: &Failure| Refusal {
        rule: failure.rule,
        error: messages::describe(inference, failure),
    };
    let mut inference = Inference::new(program, premises, limits);
    work(&mut inference).map_err(|failure| {
        if !premises.hides || failure.is_limit() {
            return refuse(&mut inference, &failure);
        }
        let mut plain = Inference::new(program, Premises { hides: false, ..premises }, limits);
        match work(&mut plain) {
            Err(ordinary) => refuse(&mut plain, &ordinary),
            Ok(_) => {
                Refusal { rule: "T-TAG", error: messages::hidden_clash(&mut inference, &failure) }
            }
        }
    })
}
