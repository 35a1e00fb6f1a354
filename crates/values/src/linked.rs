//! A program together with the code that reaches it through sensors.

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limits, deep};
use semcheck_syntax::{Builtin, Expr, ExprId, Program, Pure, SensorId, parse_term};

use crate::{Inputs, Reading, Value};

/// Every [`Reading::Text`] that a run may read has to be admitted before it starts.
#[derive(Clone, Debug)]
pub struct Linked {
    program: Program,
    admitted: FxHashMap<Arc<str>, (ExprId, Value)>,
}

impl Linked {
    pub fn new(program: Program) -> Linked {
        Linked { program, admitted: FxHashMap::default() }
    }

    /// Adds the code of a reading to the program. The spans of an error are in `text`.
    pub fn admit(&mut self, text: &Arc<str>, limits: &Limits) -> Result<ExprId, Diagnostic> {
        if let Some((expr, _)) = self.admitted.get(text) {
            return Ok(*expr);
        }
        let term = parse_term(text, limits)?;
        let expr = self.program.inject(&term, limits)?;
        let value = self.as_value(expr).ok_or_else(|| {
            Diagnostic::error("not-a-value", "a reading must be a value")
                .at(term.span, "expected a literal, a function's name or a lambda")
        })?;
        self.admitted.insert(text.clone(), (expr, value));
        Ok(expr)
    }

    /// The expression that `text` was admitted as.
    pub fn code_of(&self, text: &str) -> Option<ExprId> {
        self.admitted.get(text).map(|(expr, _)| *expr)
    }

    fn as_value(&self, expr: ExprId) -> Option<Value> {
        deep(|| match &self.program[expr] {
            Expr::Literal(literal) => Some(literal.into()),
            Expr::Builtin(builtin) => Some(Value::Builtin(*builtin)),
            Expr::Def(def) => Some(Value::Def(*def)),
            Expr::Lambda(lambda) => Some(Value::closure(self, *lambda, Box::default())),
            Expr::Call(call) => {
                let (&Expr::Builtin(Builtin::Pure(pure)), &[first, second]) =
                    (&self.program[call.function], &*call.args)
                else {
                    return None;
                };
                match (pure, self.as_value(first)?, self.as_value(second)?) {
                    (Pure::Divide, Value::Num(a), Value::Num(b)) => Some(Value::Num(&a / &b)),
                    (Pure::Pair, first, second) => Some(Value::pair(first, second)),
                    (Pure::Cons, head, tail) => Some(Value::cons(head, tail)),
                    _ => None,
                }
            }
            _ => None,
        })
    }

    #[inline]
    pub fn value_of<'a>(&'a self, reading: &'a Reading) -> Option<&'a Value> {
        match reading {
            Reading::Data(value) => Some(value),
            Reading::Text(text) => self.admitted.get(text).map(|(_, value)| value),
        }
    }

    #[inline]
    pub fn read<'a>(&'a self, sensor: SensorId, inputs: &'a Inputs) -> Option<&'a Value> {
        self.value_of(inputs.sensors.get(&self.program[sensor])?)
    }
}

impl Deref for Linked {
    type Target = Program;

    #[inline]
    fn deref(&self) -> &Program {
        &self.program
    }
}
