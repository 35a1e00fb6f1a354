//! A program together with the code that reaches it through sensors.

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limits, deep};
use semcheck_syntax::{Builtin, Expr, ExprId, Program, Pure, SensorId, parse_term};

use crate::primitive::ROUND_LENGTH;
use crate::{Inputs, Reading, Reads, Value};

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

    /// With another of its closed expressions as the one that is run.
    #[must_use]
    pub fn with_main(mut self, main: ExprId) -> Linked {
        self.program.main = main;
        self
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

    /// For a reading that has to be worked out: `evaluate` gives the value of `code`.
    pub fn admit_by(
        &mut self,
        text: &Arc<str>,
        code: &str,
        limits: &Limits,
        evaluate: impl FnOnce(&Linked) -> Result<Value, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        if !self.admitted.contains_key(text) {
            let expr = self.program.inject(&parse_term(code, limits)?, limits)?;
            let main = std::mem::replace(&mut self.program.main, expr);
            let value = evaluate(self);
            self.program.main = main;
            self.admitted.insert(text.clone(), (expr, value?));
        }
        Ok(())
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
    pub fn value_of(&self, reading: &Reading) -> Option<Value> {
        match reading {
            Reading::Data(datum) => Some(datum.into()),
            Reading::Text(text) => self.admitted.get(text).map(|(_, value)| value.clone()),
        }
    }

    #[inline]
    pub fn read(&self, sensor: SensorId, inputs: &Inputs) -> Option<Value> {
        self.value_of(inputs.sensors.get(&self.program[sensor])?)
    }

    /// Those of the main expression, the admitted code, and the defs that these can call.
    pub fn exprs_in_use(&self) -> impl Iterator<Item = &Expr> {
        let mut is_used = vec![false; self.defs().len()];
        // The expressions of a def follow those of the defs above it, which are all that it can use.
        let mut owner = self.defs().len();
        self.exprs().iter().enumerate().rev().filter_map(move |(index, expr)| {
            owner -= usize::from(owner > 0 && self.defs()[owner - 1].body.index() == index);
            match *expr {
                _ if is_used.get(owner) == Some(&false) => return None,
                Expr::Def(def) => is_used[def.index()] = true,
                _ => {}
            }
            Some(expr)
        })
    }

    /// What it can read.
    pub fn reads(&self) -> Reads {
        let mut reads = Reads::NONE;
        for expr in self.exprs_in_use() {
            match *expr {
                Expr::Builtin(Builtin::Now | Builtin::Dt | Builtin::NbrLag) => reads.time = true,
                Expr::Builtin(Builtin::Sensor(it)) if self[it] == ROUND_LENGTH => reads.time = true,
                Expr::Builtin(Builtin::Random) => reads.random = true,
                Expr::Builtin(Builtin::Position) => reads.position = true,
                _ => {}
            }
        }
        reads
    }
}

impl Deref for Linked {
    type Target = Program;

    #[inline]
    fn deref(&self) -> &Program {
        &self.program
    }
}
