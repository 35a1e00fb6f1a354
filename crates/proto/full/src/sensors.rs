//! The sensors that a program can read. Those of a function that is never named do not count.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::primitive::{Action, HOOD_RADIUS, Metric, Sensor};
use crate::program::{ExprId, Kind, State};
use crate::{Program, Value};

/// What `(sense n)` is taken to read where `n` is computed.
const USUAL_NUMBERS: std::ops::Range<u8> = 0..10;

#[derive(Debug, Default)]
pub struct Sensors {
    /// A scenario has to give these.
    pub needed: BTreeSet<SmolStr>,
    /// The platform measures these, unless a scenario gives them.
    pub measured: BTreeSet<SmolStr>,
    pub reads_lags: bool,
}

/// The name of the reading of `(sense number)`.
pub(crate) fn numbered(number: f64) -> SmolStr {
    format_smolstr!("sense-{}", Value::Scalar(number))
}

impl Program {
    pub fn sensors(&self) -> Sensors {
        let defined = self.exprs.iter().filter_map(|expr| match expr.kind {
            Kind::DefFun { var, lambda } => Some((var.0, self[lambda].body)),
            _ => None,
        });
        let bodies: FxHashMap<usize, ExprId> = defined.collect();
        let (mut sensors, mut seen, mut pending) =
            (Sensors::default(), FxHashSet::default(), vec![self.main]);
        while let Some(expr) = pending.pop() {
            if !seen.insert(expr) {
                continue;
            }
            match (&self[expr].kind, self.sensed_number(expr)) {
                (_, Some(number)) => sensors.needed.extend([numbered(number)]),
                (Kind::Sensor(name), _) => sensors.needed.extend([name.clone()]),
                (Kind::Literal(Value::Primitive(primitive)), _) => match primitive.action {
                    Action::Sense(Sensor::Numbered) => {
                        sensors.needed.extend(USUAL_NUMBERS.map(f64::from).map(numbered))
                    }
                    Action::Sense(Sensor::Area) => {
                        sensors.measured.extend([primitive.name, HOOD_RADIUS.name].map(Into::into))
                    }
                    Action::Sense(_) => sensors.measured.extend([primitive.name.into()]),
                    Action::Metric(Metric::Lag) => sensors.reads_lags = true,
                    _ => {}
                },
                (Kind::Variable(var), _) => pending.extend(bodies.get(&var.0)),
                (kind, _) => pending.extend(self.leads_to(kind)),
            }
        }
        sensors
    }

    /// The `n` of `(sense n)`, if it is written out.
    fn sensed_number(&self, expr: ExprId) -> Option<f64> {
        let Kind::Call { operator, operands } = &self[expr].kind else { return None };
        match (&self[*operator].kind, &self[*operands.first()?].kind) {
            (Kind::Literal(Value::Primitive(primitive)), Kind::Literal(Value::Scalar(number))) => {
                matches!(primitive.action, Action::Sense(Sensor::Numbered)).then_some(*number)
            }
            _ => None,
        }
    }

    /// The parts that can be evaluated, or the body of the function that is named.
    fn leads_to(&self, kind: &Kind) -> Vec<ExprId> {
        let parts = |state: &State| [state.init, state.update];
        match kind {
            Kind::Literal(Value::Closure(closure)) => vec![self[closure.lambda].body],
            Kind::Sibling { lambda, .. } | Kind::Fun(lambda) => vec![self[*lambda].body],
            Kind::Call { operator, operands } => [&[*operator], &operands[..]].concat(),
            Kind::If { test, then, otherwise } => vec![*test, *then, *otherwise],
            Kind::Let { bindings, body } => bindings.iter().map(|it| it.1).chain([*body]).collect(),
            Kind::Rep { state, .. } => parts(state).into(),
            Kind::Letfed { states, body } => states.iter().flat_map(parts).chain([*body]).collect(),
            Kind::DefVar { value, .. } => vec![*value],
            Kind::Afresh { test, body } => vec![*test, *body],
            Kind::Literal(_)
            | Kind::Constant { .. }
            | Kind::Variable(_)
            | Kind::Sensor(_)
            | Kind::DefFun { .. }
            | Kind::Null { .. } => Vec::new(),
        }
    }
}
