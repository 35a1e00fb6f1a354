//! A program's syntax tree, with its names resolved and its lambdas tagged.

use semcheck_diagnostics::deep;
use semcheck_syntax::{self as inner, Builtin, ExprId, Literal, Loop, Sugar, VarId};

use crate::{Number, Value};

/// A def, which sees itself and those before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Def {
    /// No other def of the program has it.
    pub name: String,
    /// Its variables.
    pub params: Vec<String>,
    /// Its body.
    pub body: Expr,
}

/// An expression. A variable's name is unique in its program, so none hides another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the part of its name in the book's grammar")]
pub enum Expr {
    /// A variable.
    Var(String),
    /// A number, a Boolean, a string or `Nil`.
    Literal(Value),
    /// A built-in, such as `+` or `min-hood`.
    Builtin(String),
    /// A pure built-in, lifted over the arguments for which `fields` is true.
    Lifted { name: String, fields: Vec<bool> },
    /// The function that reads the sensor of this name.
    Sensor(String),
    /// The def of this name.
    Def(String),
    /// Calls of two lambdas align just if their tags are equal.
    Lambda { tag: u32, params: Vec<String>, body: Box<Expr> },
    /// Infix operators too. The arguments are evaluated from left to right, and then the function.
    Call { function: Box<Expr>, args: Vec<Expr> },
    /// `if (guard) { then } else { otherwise }`
    If { guard: Box<Expr>, then: Box<Expr>, otherwise: Box<Expr> },
    /// `let var = value in body`
    Let { var: String, value: Box<Expr>, body: Box<Expr> },
    /// `nbr{ ... }`
    Nbr(Box<Expr>),
    /// `rep(init) { (var) => body }`
    Rep { init: Box<Expr>, var: String, body: Box<Expr> },
    /// `share(init) { (var) => body }`
    Share { init: Box<Expr>, var: String, body: Box<Expr> },
}

pub(crate) struct Tree<'a>(pub &'a inner::Program);

impl Tree<'_> {
    pub fn def(&self, def: &inner::Def) -> Def {
        Def {
            name: def.name.to_string(),
            params: self.vars(&def.params),
            body: self.expr(def.body),
        }
    }

    pub fn expr(&self, expr: ExprId) -> Expr {
        let part = |expr| Box::new(deep(|| self.expr(expr)));
        match &self.0[expr] {
            inner::Expr::Var(var) => Expr::Var(self.var(*var)),
            inner::Expr::Literal(literal) => Expr::Literal(match literal {
                Literal::Num(number) => Value::Num(Number(number.clone())),
                Literal::Bool(truth) => Value::Bool(*truth),
                Literal::Str(text) => Value::Str(text.to_string()),
                Literal::Nil => Value::List(Vec::new()),
            }),
            inner::Expr::Builtin(Builtin::Lifted(pure, lift)) => {
                Expr::Lifted { name: pure.name().into(), fields: lift.marks().collect() }
            }
            inner::Expr::Builtin(Builtin::Sensor(sensor)) => {
                Expr::Sensor(self.0[*sensor].to_string())
            }
            inner::Expr::Builtin(builtin) => Expr::Builtin(self.0.builtin_name(*builtin).into()),
            inner::Expr::Def(def) => Expr::Def(self.0[*def].name.to_string()),
            inner::Expr::Lambda(lambda) => {
                let lambda = &self.0[*lambda];
                Expr::Lambda {
                    tag: lambda.tag.0,
                    params: self.vars(&lambda.params),
                    body: part(lambda.body),
                }
            }
            inner::Expr::Call(call) => match call.sugar {
                Sugar::None | Sugar::Negation => Expr::Call {
                    function: part(call.function),
                    args: call.args.iter().map(|&arg| *part(arg)).collect(),
                },
                Sugar::If { guard, then, otherwise } => {
                    Expr::If { guard: part(guard), then: part(then), otherwise: part(otherwise) }
                }
                Sugar::Let { var, value, body } => {
                    Expr::Let { var: self.var(var), value: part(value), body: part(body) }
                }
            },
            inner::Expr::Nbr(body) => Expr::Nbr(part(*body)),
            &inner::Expr::Rep(Loop { init, var, body }) => {
                Expr::Rep { init: part(init), var: self.var(var), body: part(body) }
            }
            &inner::Expr::Share(Loop { init, var, body }) => {
                Expr::Share { init: part(init), var: self.var(var), body: part(body) }
            }
        }
    }

    fn var(&self, var: VarId) -> String {
        format!("{}#{}", self.0[var].name, var.0)
    }

    fn vars(&self, vars: &[VarId]) -> Vec<String> {
        vars.iter().map(|&var| self.var(var)).collect()
    }
}
