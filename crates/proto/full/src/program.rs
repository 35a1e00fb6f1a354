//! A program with its names resolved and its derived forms rewritten: the syntax of Figure 4.

use std::ops::Index;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use semcheck_diagnostics::{Diagnostic, Limits, Source, Span};
use semcheck_sexpr::Sexpr;
use smol_str::SmolStr;

use crate::Value;
use crate::primitive::{Action, Actuator};
use crate::resolve::{Library, resolve};
use crate::shape::{Annotation, Branches};

/// Expressions are quoted up to about this many bytes.
const QUOTE_LENGTH: usize = 60;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExprId(pub(crate) usize);

/// Each binding has its own, so no name is ever captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VarId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LambdaId(pub(crate) usize);

#[derive(Debug, Default)]
pub struct Program {
    /// The user's file as it was read.
    pub forms: Vec<Sexpr>,
    pub(crate) main: ExprId,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) lambdas: Vec<Lambda>,
    pub(crate) variables: Vec<SmolStr>,
    pub(crate) libraries: Vec<Arc<Library>>,
    pub reads_position: bool,
    /// Of files on the search path that were passed over.
    pub warnings: Vec<Diagnostic>,
    /// What the documents say of its first form that only MIT Proto can read.
    pub(crate) beyond_the_documents: Option<Diagnostic>,
    /// Worked out when it first branches in MIT's dialect.
    pub(crate) branches: OnceLock<Branches>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    /// The library that `span` lies in, unless it is the user's file.
    pub library: Option<usize>,
}

#[derive(Debug)]
pub enum Kind {
    /// A number, a primitive, or a function of a library.
    Literal(Value),
    /// `pi` or `e`: a function to the documents, and its number to MIT Proto.
    Constant {
        function: Value,
        number: f64,
    },
    Variable(VarId),
    /// A function defined next to the one that is running, or that one itself.
    Sibling {
        running: VarId,
        lambda: LambdaId,
    },
    /// The reading of a sensor called `sns-...`.
    Sensor(SmolStr),
    Call {
        operator: ExprId,
        operands: Vec<ExprId>,
    },
    If {
        test: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Let {
        bindings: Vec<(VarId, ExprId)>,
        body: ExprId,
    },
    /// With `at_once`, the first round updates too, whatever the dialect.
    Rep {
        state: State,
        at_once: bool,
    },
    Letfed {
        states: Vec<State>,
        body: ExprId,
    },
    DefVar {
        var: VarId,
        value: ExprId,
    },
    DefFun {
        var: VarId,
        lambda: LambdaId,
    },
    Fun(LambdaId),
    /// With `implied`, it is the last arm of a branch of which `of` is another arm.
    Null {
        of: ExprId,
        implied: bool,
    },
    /// The body forgets its past where the test holds, but stays aligned.
    Afresh {
        test: ExprId,
        body: ExprId,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    pub var: VarId,
    pub init: ExprId,
    pub update: ExprId,
}

#[derive(Debug, Default)]
pub struct Lambda {
    pub name: SmolStr,
    pub parameters: Vec<(VarId, Annotation)>,
    pub body: ExprId,
    /// Stands for the function itself while it runs, so that it can reach its siblings.
    pub running: Option<VarId>,
}

impl Program {
    /// Reads a program. An unknown `name` is sought as `name.proto` in each folder of `path`.
    pub fn read(text: &str, path: &[PathBuf], limits: &Limits) -> Result<Program, Diagnostic> {
        Program::from_forms(semcheck_sexpr::read(text, limits)?, path, limits)
    }

    pub fn from_forms(
        forms: Vec<Sexpr>,
        path: &[PathBuf],
        limits: &Limits,
    ) -> Result<Program, Diagnostic> {
        let resolved = resolve(&forms, path, limits)?;
        Ok(Program { forms, ..resolved })
    }

    pub fn from_text(text: &str, limits: &Limits) -> Result<Program, Diagnostic> {
        Program::read(text, &[], limits)
    }

    /// Whether it names `red`, `green` or `blue`.
    pub fn has_lights(&self) -> bool {
        self.names_primitive(|action| matches!(action, Action::Act(Actuator::Light)))
    }

    /// The forms that it needs beside its own, to run with no search path.
    pub fn enclosed_files(&self) -> Vec<Sexpr> {
        self.libraries.iter().filter_map(|library| library.enclosed()).collect()
    }

    /// Whether any of its functions comes from a file on the search path.
    pub fn uses_files(&self) -> bool {
        let mut homes = self.exprs.iter().filter_map(|expr| expr.library);
        homes.any(|library| !self.libraries[library].is_built_in)
    }

    pub(crate) fn names_primitive(&self, is_sought: fn(Action) -> bool) -> bool {
        self.exprs.iter().any(
            |expr| matches!(expr.kind, Kind::Literal(Value::Primitive(it)) if is_sought(it.action)),
        )
    }

    pub(crate) fn is_users(&self, expr: ExprId) -> bool {
        self[expr].library.is_none()
    }

    pub(crate) fn library_place(&self, expr: ExprId) -> String {
        let place =
            self[expr].library.map(|library| self.libraries[library].place(self[expr].span));
        format!("in `{}`, {}", self.quote(expr, None), place.unwrap_or_default())
    }

    /// The start of `expr` as the rules see it, with □ for `hole`.
    pub(crate) fn quote(&self, expr: ExprId, hole: Option<ExprId>) -> String {
        let mut quote = Quote { program: self, hole, text: String::new() };
        quote.expr(expr);
        abridge(quote.text)
    }
}

pub(crate) fn abridge(text: String) -> String {
    semcheck_diagnostics::abridge(text, QUOTE_LENGTH)
}

/// Names a place in a file other than the user's.
pub(crate) fn place_in(source: &Source, span: Span) -> String {
    let (line, column) = source.line_and_column(span.start);
    format!("at {}:{line}:{column}", source.name)
}

struct Quote<'a> {
    program: &'a Program,
    hole: Option<ExprId>,
    text: String,
}

impl Quote<'_> {
    fn word(&mut self, word: &str) {
        if !self.text.is_empty() && !self.text.ends_with('(') {
            self.text.push(' ');
        }
        self.text.push_str(word);
    }

    fn list(&mut self, head: &str, rest: impl FnOnce(&mut Self)) {
        self.word("(");
        self.text.push_str(head);
        rest(self);
        self.text.push(')');
    }

    fn exprs(&mut self, exprs: &[ExprId]) {
        exprs.iter().take(QUOTE_LENGTH).for_each(|&expr| self.expr(expr));
    }

    fn binding(&mut self, head: &str, var: VarId, exprs: &[ExprId]) {
        self.list(head, |quote| {
            quote.word(&quote.program[var]);
            quote.exprs(exprs);
        });
    }

    fn function(&mut self, head: &str, lambda: LambdaId) {
        let program = self.program;
        self.list(head, |quote| {
            let parameters = program[lambda].parameters.iter().take(QUOTE_LENGTH);
            quote.list("", |quote| parameters.for_each(|(var, _)| quote.word(&program[*var])));
            quote.expr(program[lambda].body);
        });
    }

    fn expr(&mut self, expr: ExprId) {
        let program = self.program;
        match &program[expr].kind {
            _ if self.text.len() > QUOTE_LENGTH => {}
            _ if self.hole == Some(expr) => self.word("□"),
            Kind::Literal(Value::Primitive(primitive)) => self.word(primitive.name),
            Kind::Literal(Value::Closure(closure))
            | Kind::Constant { function: Value::Closure(closure), .. } => self.word(&closure.name),
            Kind::Literal(value) | Kind::Constant { function: value, .. } => {
                self.word(&value.to_string())
            }
            Kind::Variable(var) => self.word(&program[*var]),
            Kind::Sibling { lambda, .. } => self.word(&program[*lambda].name),
            Kind::Sensor(name) => self.list(name, |_| ()),
            Kind::Call { operator, operands } => self.list("", |quote| {
                quote.expr(*operator);
                quote.exprs(operands);
            }),
            Kind::If { test, then, otherwise } => {
                self.list("if", |quote| quote.exprs(&[*test, *then, *otherwise]));
            }
            Kind::Let { bindings, body } => self.list("let", |quote| {
                quote.list("", |quote| {
                    for &(var, value) in bindings.iter().take(QUOTE_LENGTH) {
                        quote.binding("", var, &[value]);
                    }
                });
                quote.expr(*body);
            }),
            Kind::Rep { state, .. } => self.binding("rep", state.var, &[state.init, state.update]),
            Kind::Letfed { states, body } => self.list("letfed", |quote| {
                quote.list("", |quote| {
                    for state in states.iter().take(QUOTE_LENGTH) {
                        quote.binding("", state.var, &[state.init, state.update]);
                    }
                });
                quote.expr(*body);
            }),
            Kind::DefVar { var, value } => self.binding("def", *var, &[*value]),
            Kind::DefFun { var, lambda } => {
                self.function(&format!("def {}", program[*var]), *lambda)
            }
            Kind::Fun(lambda) => self.function("fun", *lambda),
            Kind::Null { of, .. } => self.list("null", |quote| quote.expr(*of)),
            Kind::Afresh { test, body } => {
                self.list("afresh", |quote| quote.exprs(&[*test, *body]))
            }
        }
    }
}

impl Index<ExprId> for Program {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0]
    }
}

impl Index<LambdaId> for Program {
    type Output = Lambda;

    fn index(&self, id: LambdaId) -> &Lambda {
        &self.lambdas[id.0]
    }
}

impl Index<VarId> for Program {
    type Output = SmolStr;

    fn index(&self, id: VarId) -> &SmolStr {
        &self.variables[id.0]
    }
}
