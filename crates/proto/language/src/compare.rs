//! `proto` against its core, and against its translation to the higher-order calculus.

use std::sync::Arc;

use semcheck_device::{Firings, ValueTree};
use semcheck_diagnostics::{Cause, Diagnostic};
use semcheck_events::Scenario;
use semcheck_harness::{Engine, Halt, Options, Problem, parting};
use semcheck_number::Num;
use semcheck_proto::{self as proto, Dialect, Program};
use semcheck_proto_compare::{
    check_common_fragment, to_hfc, uses_a_later_def, with_conventions_of_the_core,
};
use semcheck_search::Verdict;
use semcheck_syntax::{Builtin, Pure};
use semcheck_types::{Type, Typing};
use semcheck_values::{Datum, DeviceId, Inputs, Linked, Reading, Setup, Value};

use crate::{CORE_AGREEMENT, Core, HFC_AGREEMENT, PROTO, PROTO_CORE, Proto, dialect, hfc};

/// How far a float may be from the exact number, relative to that or to 1.
const TOLERANCE: f64 = 1e-9;

/// The results of a run in which all are scalars.
#[derive(Default)]
pub struct Scalars {
    pub(super) values: Vec<f64>,
    pub(super) halt: Option<Halt>,
}

impl Scalars {
    /// An infinity is close to nothing else.
    pub(super) fn first_difference(&self, other: &Scalars, tolerance: f64) -> Option<usize> {
        let is_same = |(&a, &b): (&f64, &f64)| {
            let is_close = (a - b).is_finite() && (a - b).abs() <= tolerance * a.abs().max(1.0);
            a == b || (a.is_nan() && b.is_nan()) || is_close
        };
        let shared =
            self.values.iter().zip(&other.values).take_while(|pair| is_same(*pair)).count();
        (shared < self.values.len().max(other.values.len())).then_some(shared)
    }

    pub(super) fn outcome(&self, event: usize) -> String {
        match (self.values.get(event), &self.halt) {
            (Some(number), _) => format!("gives {}", proto::Value::Scalar(*number)),
            (None, Some(halt)) => format!("stops ({})", halt.diagnostic.message),
            (None, None) => "gives nothing".into(),
        }
    }
}

/// The events that take place on a scenario, and what the device rules of `proto` give for them.
pub struct Reference {
    events: Scenario,
    run: Scalars,
}

fn inconclusive(cause: Cause, why: &str) -> Verdict {
    Verdict::Inconclusive(Diagnostic::because(cause, why))
}

impl Proto {
    /// The other engines see the program's own text alone, where a file may have replaced a built-in.
    fn demand_one_text(&self) -> Result<(), Diagnostic> {
        let why = "only `proto` takes a program that uses other files";
        if self.uses_files { Err(Diagnostic::because(Cause::Unsupported, why)) } else { Ok(()) }
    }

    pub(super) fn core(&self) -> Result<&Core, Diagnostic> {
        self.demand_one_text()?;
        let compile = || Core::from_forms(&self.source, &self.program.forms);
        self.core.get_or_init(compile).as_ref().map_err(Diagnostic::clone)
    }

    pub(super) fn translation(&self, options: &Options) -> Result<&Linked, Diagnostic> {
        self.demand_one_text()?;
        let is_mit = dialect(options) == Dialect::Mit;
        let translate = || to_hfc(&self.program.forms, is_mit, &options.limits).map(Linked::new);
        self.translations[usize::from(is_mit)]
            .get_or_init(translate)
            .as_ref()
            .map_err(Diagnostic::clone)
    }

    pub fn reference(&self, scenario: &Scenario, options: &Options) -> Result<Reference, Problem> {
        let events = self.events(scenario, options)?;
        Ok(Reference { run: self.scalars(&self.program, &events, options)?, events })
    }

    pub(super) fn events(
        &self,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<Scenario, Problem> {
        Ok(if scenario.trace().is_some() {
            self.structure(scenario, options)?.into_owned().into()
        } else {
            scenario.clone()
        })
    }

    fn scalars(
        &self,
        program: &Program,
        events: &Scenario,
        options: &Options,
    ) -> Result<Scalars, Problem> {
        let (setup, mut run) =
            (proto::Setup { program, ..self.setup(options) }, Scalars::default());
        let ending =
            proto::run(
                &setup,
                events.structure(&options.limits)?,
                &mut |_, round| match round.value {
                    proto::Value::Scalar(number) => run.values.push(number),
                    _ => {
                        run.halt =
                            Some(Halt::unsupported("only scalars are compared with other engines"))
                    }
                },
            );
        Ok(Scalars { halt: ending.err().map(|stop| self.halt(stop)).or(run.halt), ..run })
    }

    /// `fired` is told of each rule of the core that is used.
    pub fn against_core(
        &self,
        Reference { events, run: ours }: &Reference,
        scenario: &Scenario,
        options: &Options,
        fired: &mut dyn FnMut(&'static str),
    ) -> Result<Verdict, Problem> {
        let core = match self.core() {
            Ok(core) => core,
            Err(outside) => return Ok(Verdict::Inconclusive(outside)),
        };
        if let failure @ Verdict::Fails(_) = core.against_itself(scenario, options, fired)? {
            return Ok(failure);
        }
        if let Err(outside) = check_common_fragment(&self.program.forms) {
            return Ok(Verdict::Inconclusive(outside));
        }
        let theirs = core.scalars(events, options, fired)?;
        if let Some(halt) =
            ours.halt.as_ref().or(theirs.halt.as_ref().filter(|halt| halt.diagnostic.is_limit()))
        {
            return Ok(Verdict::Inconclusive(halt.diagnostic.clone()));
        }
        let Some(event) = ours.first_difference(&theirs, 0.0) else {
            return Ok(Verdict::holds(ours.values.len()));
        };
        if let Some(verdict) = self.explained_by_conventions(&theirs, events, options)? {
            return Ok(verdict);
        }
        let sides = [(PROTO, ours.outcome(event)), (PROTO_CORE, theirs.outcome(event))];
        Ok(Verdict::Fails(parting(CORE_AGREEMENT, event, events, sides)))
    }

    /// A case is outside the common fragment if `proto` gives what the `core` does once the core's
    /// conventions are written into the program, and only then.
    fn explained_by_conventions(
        &self,
        core: &Scalars,
        events: &Scenario,
        options: &Options,
    ) -> Result<Option<Verdict>, Problem> {
        let differ = |how| {
            inconclusive(
                Cause::ConventionsDiffer,
                &format!("`proto-core` and `proto` differ here {how}"),
            )
        };
        if uses_a_later_def(&self.program.forms) {
            return Ok(Some(differ("on a def that is used before it is made")));
        }
        let forms = with_conventions_of_the_core(&self.program.forms);
        let spelt_out = match Program::from_forms(forms, &[], &options.limits) {
            Ok(program) => self.scalars(&program, events, options)?,
            Err(refusal) => return Ok(Some(Verdict::Inconclusive(refusal))),
        };
        Ok(match &spelt_out.halt {
            Some(Halt { diagnostic, .. }) => {
                let mut why = diagnostic.clone();
                // They are in a text that the user has not seen.
                why.places.clear();
                Some(Verdict::Inconclusive(why))
            }
            _ if spelt_out.first_difference(core, 0.0).is_some() => None,
            _ => {
                Some(differ("only by their conventions, such as the device's own place in a field"))
            }
        })
    }

    /// If there are any `engines`, `device` is among them.
    pub fn against_translation(
        &self,
        Reference { events, run: ours }: &Reference,
        engines: &[Engine],
        options: &Options,
    ) -> Result<Verdict, Problem> {
        let (program, events) = match (self.translation(options), &ours.halt) {
            (Ok(program), None) => (program, with_numeric_readings(events, program)),
            (Err(outside), _) => return Ok(Verdict::Inconclusive(outside)),
            (_, Some(halt)) => return Ok(Verdict::Inconclusive(halt.diagnostic.clone())),
        };
        let Some(events) = events else { return Ok(Verdict::undecided(NOT_SCALAR)) };
        let setup = hfc::setup_of(options, program);
        let comparison = hfc::compare_with(&setup, &Type::Num, engines, |engine, emit| {
            hfc::run_in_comparison(engine, &setup, &events, emit)
        });
        let verdict = comparison.verdict(&setup, &typing(), &events, &self.source)?;
        let theirs =
            Scalars { values: comparison.device.values.iter().map(float).collect(), halt: None };
        let (Verdict::Holds { .. }, Some(event)) =
            (&verdict, ours.first_difference(&theirs, TOLERANCE))
        else {
            return Ok(verdict);
        };
        if floats_may_differ(&setup, &events, event)? {
            return Ok(inconclusive(
                Cause::FloatsDiffer,
                "floats and exact numbers differ here: the run meets a rounded number, `nan` or a division by zero",
            ));
        }
        let sides = [(PROTO, ours.outcome(event)), (hfc::DEVICE, theirs.outcome(event))];
        Ok(Verdict::Fails(parting(HFC_AGREEMENT, event, &events, sides)))
    }

    /// Runs the translation, and gives its numbers as floats.
    pub(super) fn run_translation(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        emit: &mut dyn FnMut(DeviceId, f64),
    ) -> Result<Option<Halt>, Problem> {
        let program = match self.translation(options) {
            Ok(program) => program,
            Err(outside) => return Ok(Some(Halt::new(0, outside))),
        };
        // The platform measures `dt`, so the translation needs the events that it made.
        let Some(events) = with_numeric_readings(&self.events(scenario, options)?, program) else {
            return Ok(Some(Halt::unsupported(NOT_SCALAR)));
        };
        let ending =
            hfc::run(engine, &hfc::setup_of(options, program), &events, &mut |device, value| {
                emit(device, float(value))
            });
        Ok(hfc::halt(&ending, program, &typing()))
    }
}

const NOT_SCALAR: &str = "the translation to the higher-order calculus reads only scalars";

fn typing() -> Typing {
    Typing { main: Type::Num, defs: Vec::new(), sensors: Vec::new() }
}

fn float(value: &Value) -> f64 {
    if let Value::Num(number) = value { number.to_f64() } else { f64::NAN }
}

/// Proto reads a Boolean as 1 or 0.
fn with_numeric_readings(events: &Scenario, program: &Linked) -> Option<Scenario> {
    let mut is_scalar = true;
    let converted = events.map_inputs(&mut |_, inputs| {
        let readings = program.sensors().iter().filter_map(|name| {
            let number = match inputs.sensors.get(name) {
                Some(Reading::Data(Datum::Num(number))) => Some(number.clone()),
                Some(Reading::Data(Datum::Bool(truth))) => Some(i64::from(*truth).into()),
                Some(Reading::Text(text)) => {
                    ["#f", "#t"].iter().position(|it| **it == **text).map(|it| (it as i64).into())
                }
                Some(_) => None,
                None => return None,
            };
            is_scalar &= number.is_some();
            Some((name.clone(), Reading::Data(Datum::Num(number?))))
        });
        Arc::new(Inputs { sensors: readings.collect(), ..Inputs::clone(inputs) })
    });
    is_scalar.then_some(converted)
}

/// Whether anything worked out in the causal past of `event` is not the same in floating point.
fn floats_may_differ(setup: &Setup, events: &Scenario, event: usize) -> Result<bool, Problem> {
    let past = events.structure(&setup.limits)?.past(event as u32);
    let mut firings = Firings::new(setup, &past);
    Ok((0..past.len()).map_while(|_| firings.fire_next(&mut ()).ok()).any(|tree| {
        let mut pending: Vec<&ValueTree> = vec![&tree];
        std::iter::from_fn(|| pending.pop().inspect(|tree| pending.extend(&tree.children))).any(|tree| {
            let divides_by_zero = matches!(tree.children.as_slice(), [_, divisor, function]
                if is_division(&function.root) && has_number(&divisor.root, |number| *number == Num::ZERO));
            divides_by_zero || has_number(&tree.root, |number| !is_plain(number))
        })
    }))
}

fn is_division(function: &Value) -> bool {
    matches!(
        function,
        Value::Builtin(Builtin::Pure(Pure::Divide) | Builtin::Lifted(Pure::Divide, _))
    )
}

fn has_number(value: &Value, is_sought: impl Fn(&Num) -> bool) -> bool {
    let is_one = |value: &Value| matches!(value, Value::Num(number) if is_sought(number));
    if let Value::Field(field) = value { field.values().any(is_one) } else { is_one(value) }
}

/// An infinity, or a number so short that floats hold it, and any sum of a field of them, exactly.
fn is_plain(number: &Num) -> bool {
    let scaled = number * &Num::from(1 << 16);
    number.to_f64().is_infinite() && !number.is_finite()
        || scaled.to_i64().is_some_and(|whole| whole.unsigned_abs() < 1 << 42)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_diagnostics::{Limits, Source};

    use super::*;

    fn load(text: &str) -> Proto {
        Proto::new(&Source::new("", text), Dialect::Documents, &Limits::default()).unwrap()
    }

    /// How `text` fares against the core and the translation of `other`, on two devices.
    fn verdicts(text: &str, other: &str) -> [&'static str; 2] {
        let (mut proto, options) = (load(text), Options::default());
        let Proto { source, program, .. } = load(other);
        proto.core = Core::from_forms(&source, &program.forms).into();
        proto.translations[0] =
            to_hfc(&program.forms, false, &options.limits).map(Linked::new).into();
        let scenario = Scenario::open("line:2", &Default::default()).unwrap();
        let reference = proto.reference(&scenario, &options).unwrap();
        let core = proto.against_core(&reference, &scenario, &options, &mut |_| {});
        [core, proto.against_translation(&reference, &[hfc::DEVICE], &options)].map(|verdict| {
            match verdict.unwrap() {
                Verdict::Holds { .. } => "agree",
                Verdict::Inconclusive(why) => why.code,
                Verdict::Fails(disagreement) => disagreement.property,
            }
        })
    }

    #[rstest]
    #[case("(rep x 0 (+ 1 (fold-hood* max x (nbr x))))", ["agree", "agree"])]
    #[case("(/ 1 3)", ["agree", "agree"])]
    #[case("(fold-hood* + 0 (nbr 1))", ["conventions-differ", "agree"])]
    #[case("(def mid () 4) (fold-hood* + (mid) (nbr 1))", ["conventions-differ", "agree"])]
    #[case("(if 2 10 20)", ["conventions-differ", "agree"])]
    #[case("(= (+ 0.1 0.2) 0.3)", ["agree", "floats-differ"])]
    #[case("(/ 1 (* -1 0))", ["agree", "floats-differ"])]
    #[case("(= (/ 0 0) (/ 0 0))", ["agree", "floats-differ"])]
    #[case("(rep x (fold-hood* + 0 (nbr-range)) x)", ["unsupported", "agree"])]
    #[case("(def f (a) (fold-hood* + 0 a)) (f (nbr-range))", ["unsupported", "agree"])]
    #[case("(let* ((a (mid)) (b (nbr a))) (if (or a 0) (sum-hood b) (dt)))", ["unsupported", "agree"])]
    #[case("(fold-hood* + 0 (+ 1 2))", ["unsupported", "unsupported"])]
    #[case("(elt (tup 1 2) 0)", ["unsupported", "unsupported"])]
    fn each_fragment_has_its_bounds(#[case] text: &str, #[case] expected: [&str; 2]) {
        assert_eq!(verdicts(text, text), expected);
    }

    #[rstest]
    #[case("(rep x (f 1) (+ x (g 1)))", true)]
    #[case("(rep x (g 1) x)", false)]
    #[case("(+ (g 1) (rep x (g 1) x))", false)]
    fn in_mits_dialect_no_initial_value_communicates(#[case] main: &str, #[case] is_taken: bool) {
        let proto = load(&format!("(def f (a) a) (def g (a) (fold-hood + 0 a)) {main}"));
        let options = Options { dialect: Some("mit"), ..Options::default() };
        assert_eq!(proto.translation(&options).is_ok(), is_taken);
    }

    #[rstest]
    #[case("(rep x 0 (+ x 1))", "(rep x 1 (+ x 1))")]
    #[case("(fold-hood* + 0 (nbr 1))", "(fold-hood* + 0 (nbr 2))")]
    #[case("inf", "-inf")]
    fn a_wrong_engine_is_not_explained_away(#[case] text: &str, #[case] other: &str) {
        assert_eq!(verdicts(text, other), [CORE_AGREEMENT, HFC_AGREEMENT]);
    }
}
