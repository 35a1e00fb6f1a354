//! Which `if`s give a field. MIT Proto runs both arms of those, so it must be known beforehand.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::Meter;

use super::Environment;
use super::infer::Inference;
use crate::program::ExprId;
use crate::scope::Scope;
use crate::{Dialect, Fault, Program, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Gives {
    Local,
    Field,
    /// It depends on the arguments of the function that it is in.
    Either,
}

#[derive(Debug, Default)]
pub struct Branches(FxHashMap<ExprId, Gives>);

impl Branches {
    pub(super) fn note(&mut self, branch: ExprId, is_field: bool) {
        let gives = if is_field { Gives::Field } else { Gives::Local };
        if *self.0.entry(branch).or_insert(gives) != gives {
            self.0.insert(branch, Gives::Either);
        }
    }
}

/// Whether either of the `arms` of `branch` would give a field in `scope`, in MIT's dialect.
pub fn gives_a_field(
    program: &Program,
    branch: ExprId,
    arms: [ExprId; 2],
    scope: &Scope<Value>,
    meter: &mut Meter,
) -> Result<bool, Fault> {
    let branches = program.branches.get_or_init(|| {
        let mut meter = Meter::new(&meter.limits);
        let mut inference =
            Inference::new(program, Dialect::Mit, Environment::default(), &mut meter);
        // The check reports any fault. What was found before it still holds.
        let _ = inference.whole_program();
        inference.branches
    });
    match branches.0.get(&branch) {
        None | Some(Gives::Local) => return Ok(false),
        Some(Gives::Field) => return Ok(true),
        Some(Gives::Either) => {}
    }
    for arm in arms {
        match Inference::new(program, Dialect::Mit, Environment::of_run(scope), meter).of(arm) {
            Ok(shape) if shape.is_field() => return Ok(true),
            Err(fault) if fault.limit().is_some() => return Err(fault),
            // Any other fault is the run's to find, if it takes that arm.
            _ => {}
        }
    }
    Ok(false)
}
