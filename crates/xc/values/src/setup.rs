//! What an engine is given: a program with the code that reaches it through sensors, and the options.

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limits, deep};
use semcheck_inputs::{DeviceId, Reading};
use semcheck_number::Numbers;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Program, Pure, Term, parse_term};

use crate::{Local, NValue};

/// Is told of each event's device and value, in order.
pub type Emit<'a> = &'a mut dyn FnMut(DeviceId, &NValue);

#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub program: &'a Linked,
    pub limits: Limits,
    pub numbers: Numbers,
}

impl<'a> Setup<'a> {
    pub fn new(program: &'a Linked) -> Setup<'a> {
        Setup { program, limits: Limits::default(), numbers: Numbers::Exact }
    }

    /// Nothing for code that has not been admitted.
    #[inline]
    pub fn reading(&self, reading: &Reading) -> Option<Local> {
        match reading {
            Reading::Data(datum) => Some(Local::of(datum, self.numbers)),
            Reading::Text(text) => match self.program.worked_out.get(text) {
                Some([exact, _]) if self.numbers == Numbers::Exact => Some(exact.clone()),
                Some([_, in_floats]) => Some(in_floats.clone()),
                None => self.program.value_of(self.program.code_of(text)?, self.numbers),
            },
        }
    }
}

/// Every [`Reading::Text`] that a run may read has to be admitted before it starts. A text is
/// admitted once, so its funs have the same names wherever it is read.
#[derive(Clone, Debug)]
pub struct Linked {
    program: Program,
    admitted: FxHashMap<Arc<str>, ExprId>,
    /// The code of the readings that are formulas, which is the same on every device.
    formulas: FxHashMap<Box<str>, ExprId>,
    /// Their values, exactly and in floats.
    worked_out: FxHashMap<Arc<str>, [Local; 2]>,
}

impl Linked {
    pub fn new(program: Program) -> Linked {
        let (admitted, formulas, worked_out) = Default::default();
        Linked { program, admitted, formulas, worked_out }
    }

    /// The spans of an error are in `text`.
    pub fn admit(&mut self, text: &Arc<str>, limits: &Limits) -> Result<(), Diagnostic> {
        if !self.admitted.contains_key(text) {
            let term = parse_term(text, limits)?;
            let code = self.program.inject(&term, limits)?;
            if self.value_of(code, Numbers::Exact).is_none() {
                let error = Diagnostic::error("not-a-value", "a reading must be a local value");
                return Err(error.at(term.span, "expected data, a function's name or a lambda"));
            }
            self.admitted.insert(text.clone(), code);
        }
        Ok(())
    }

    /// For a reading that has to be worked out: `evaluate` gives the value of `code`.
    pub fn admit_by(
        &mut self,
        text: &Arc<str>,
        code: &str,
        limits: &Limits,
        evaluate: impl Fn(&Setup<'_>) -> Result<Local, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        if self.admitted.contains_key(text) {
            return Ok(());
        }
        let expr = match self.formulas.get(code) {
            Some(&known) => known,
            None => self.program.inject(&parse_term(code, limits)?, limits)?,
        };
        self.formulas.insert(code.into(), expr);
        let main = std::mem::replace(&mut self.program.main, expr);
        let [exact, in_floats] = [Numbers::Exact, Numbers::Float]
            .map(|numbers| evaluate(&Setup { program: self, limits: *limits, numbers }));
        self.program.main = main;
        self.worked_out.insert(text.clone(), [exact?, in_floats?]);
        self.admitted.insert(text.clone(), expr);
        Ok(())
    }

    /// The expression that `text` was admitted as.
    pub fn code_of(&self, text: &str) -> Option<ExprId> {
        self.admitted.get(text).copied()
    }

    /// The code of every reading.
    pub fn admitted(&self) -> impl Iterator<Item = ExprId> {
        self.admitted.values().copied()
    }

    /// Makes a closed term the main expression. The spans of an error are in the term's own text.
    pub fn run_instead(&mut self, term: &Term, limits: &Limits) -> Result<(), Diagnostic> {
        self.program.main = self.program.inject(term, limits)?;
        Ok(())
    }

    fn value_of(&self, code: ExprId, numbers: Numbers) -> Option<Local> {
        let inner = |code, numbers| deep(|| self.value_of(code, numbers));
        match &self[code] {
            Expr::Literal(datum) => Some(Local::of(datum, numbers)),
            Expr::Builtin(builtin) => Some(Local::Builtin(*builtin)),
            Expr::Def(fun) | Expr::Fun(fun) => Some(Local::closure(*fun, Vec::new())),
            Expr::Call { function, args } => match (&self[*function], &**args) {
                (Expr::Builtin(Builtin::Pure(Pure::Pair)), &[a, b]) => {
                    Some(Local::pair(inner(a, numbers)?, inner(b, numbers)?))
                }
                (Expr::Builtin(Builtin::Pure(Pure::Cons)), &[a, b]) => {
                    Some(Local::cons(inner(a, numbers)?, inner(b, numbers)?))
                }
                (Expr::Builtin(Builtin::Pure(Pure::Divide)), &[a, b]) => {
                    let (a, b) = (inner(a, Numbers::Exact)?, inner(b, Numbers::Exact)?);
                    Some(Local::Num(numbers.round(a.number().ok()? / b.number().ok()?)))
                }
                _ => None,
            },
            Expr::Var(_) | Expr::Val { .. } => None,
        }
    }
}

impl Deref for Linked {
    type Target = Program;

    #[inline]
    fn deref(&self) -> &Program {
        &self.program
    }
}
