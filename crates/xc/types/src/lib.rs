//! The types of the exchange calculus: Hindley-Milner, in which an nvalue has the type of its entries.
//!
//! Internal to semcheck: no stable API.

mod derivation;
mod errors;
mod rules;
mod signatures;
mod ty;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limits, Proof, Severity};
use semcheck_inputs::{Name, Reading};
use semcheck_xc_syntax::{ExprId, Program, SensorId};
use semcheck_xc_values::Linked;

use crate::rules::Inference;
pub use crate::ty::{Form, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Hm,
    /// `hm`, with hidden variables. It accepts no more than `hm` does.
    Safe,
}

impl System {
    pub fn named(name: &str) -> Option<System> {
        [System::Hm, System::Safe].into_iter().find(|system| system.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            System::Hm => "hm",
            System::Safe => "safe",
        }
    }
}

/// Principal types.
#[derive(Clone, Debug)]
pub struct Typing {
    pub main: Type,
    /// Those of the program's own text.
    pub defs: Vec<(Name, Type)>,
    /// Of the readings, indexed by [`SensorId`].
    pub sensors: Vec<Type>,
}

/// A refusal, and the rule that has no instance.
#[derive(Clone, Debug)]
pub struct Untypable {
    pub rule: &'static str,
    pub diagnostic: Diagnostic,
}

pub fn infer(program: &Program, system: System, limits: &Limits) -> Result<Typing, Untypable> {
    let mut inference = Inference::new(program, system, limits);
    let typing = inference.program().and_then(|main| inference.typing(main));
    match typing {
        Err(refusal) if system == System::Safe && !refusal.diagnostic.is_limit() => {
            infer(program, System::Hm, limits).and(Err(due_to_hiding(refusal.diagnostic)))
        }
        _ => typing,
    }
}

/// For what `safe` finds in a program that `hm` accepts.
fn due_to_hiding(mut diagnostic: Diagnostic) -> Untypable {
    diagnostic.code = "capture-type-varies";
    let diagnostic = diagnostic
        .note("closures of one `fun` align with each other, so in `safe` each capture has one type")
        .help("pass the value as an argument, or write a copy of the function for each type");
    Untypable { rule: "XT-HIDE", diagnostic }
}

/// As [`infer`], where each sensor also has these readings. If one of them is at fault, says which.
pub fn infer_with_readings(
    program: &Linked,
    system: System,
    readings: &[(SensorId, &Reading)],
    limits: &Limits,
) -> Result<Typing, (Option<usize>, Diagnostic)> {
    let mut inference = Inference::new(program, system, limits);
    let main = inference.program().map_err(|no| (None, no.diagnostic))?;
    for (index, (sensor, reading)) in readings.iter().enumerate() {
        inference.reading(program, *sensor, reading).map_err(|no| (Some(index), no.diagnostic))?;
    }
    inference.typing(main).map_err(|no| (None, no.diagnostic))
}

/// For readings that `hm` accepts: a warning of why `safe` does not.
pub fn hiding_with_readings(
    program: &Linked,
    readings: &[(SensorId, &Reading)],
    limits: &Limits,
) -> Option<Diagnostic> {
    let (_, why) = infer_with_readings(program, System::Safe, readings, limits).err()?;
    let mut warning = due_to_hiding(Some(why).filter(|it| !it.is_limit())?).diagnostic;
    warning.severity = Severity::Warning;
    Some(warning.note("`hm` accepts these readings; `safe` accepts the program, but not with them"))
}

pub type Types = FxHashMap<ExprId, Type>;

/// The type in `hm` of each expression of a program that it accepts.
pub fn infer_everywhere(program: &Program, limits: &Limits) -> Types {
    let mut inference = Inference::new(program, System::Hm, limits);
    inference.steps = Some(Vec::new());
    inference.program().map(|_| inference.types()).unwrap_or_default()
}

/// The derivations of the program's own defs and those that it uses, and then of its main expression.
pub fn derive(program: &Program, system: System, limits: &Limits) -> Result<Vec<Proof>, Untypable> {
    let mut inference = Inference::new(program, system, limits);
    inference.steps = Some(Vec::new());
    inference.program()?;
    inference.proofs()
}
