//! The surface syntax of Figure 1, with its names resolved.

use std::ops::Index;

use semcheck_diagnostics::Span;
use semcheck_syntax::{Builtin, Hood, Name, Pure, Reach, SensorId};
use semcheck_values::Value;

/// The sensor behind `(dt)`.
pub(crate) const DT: &str = semcheck_values::primitive::ROUND_LENGTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(pub u32);

/// A position among a program's functions.
pub(crate) type FunctionId = usize;

/// `P ::= F̄ e`
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) exprs: Vec<Expr>,
    pub(crate) functions: Vec<Function>,
    pub(crate) main: ExprId,
    /// The names of the readings, such as `sense-1`, indexed by [`SensorId`].
    pub(crate) sensors: Vec<Name>,
}

/// `F ::= (def f (x̄) e)`
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: Name,
    pub params: Vec<Name>,
    pub body: ExprId,
    pub span: Span,
    /// The functions that its body calls.
    pub calls: Vec<FunctionId>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub form: Form,
    /// The subexpressions that get annotated, which the `w` of a `rep` does not.
    pub operands: Box<[ExprId]>,
    /// What was written before the operands: `+`, `sense 1`, or the whole of a literal.
    pub head: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    Literal(Value),
    /// A position among the parameters, followed by the variables of the `rep`s around it.
    Variable(usize),
    Operator(Operator),
    Call(FunctionId),
    Rep {
        variable: Name,
        initial: ExprId,
    },
    Nbr,
    If,
}

/// The built-ins of the higher-order calculus that take no function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Pure(Pure),
    Hood(Hood, Reach),
    PickHood,
    SelfId,
    NbrRange,
    Sensor(SensorId),
}

impl Operator {
    /// Sensors are not found here: each program has its own.
    pub fn named(name: &str) -> Option<Operator> {
        match Builtin::named(if name == "self" { "uid" } else { name })? {
            Builtin::Pure(pure) => Some(Operator::Pure(pure)),
            Builtin::Hood(summary, reach) => Some(Operator::Hood(summary, reach)),
            Builtin::PickHood => Some(Operator::PickHood),
            Builtin::Uid => Some(Operator::SelfId),
            Builtin::NbrRange => Some(Operator::NbrRange),
            _ => None,
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Operator::Pure(pure) => pure.arity(),
            Operator::Hood(..) | Operator::PickHood => 1,
            Operator::SelfId | Operator::NbrRange | Operator::Sensor(_) => 0,
        }
    }
}

impl Program {
    /// The sensors that the main expression can read, through any of the functions.
    pub fn sensors_in_use(&self) -> Vec<&Name> {
        let (mut pending, mut is_called) = (vec![self.main], vec![false; self.functions.len()]);
        let mut sensors = Vec::new();
        while let Some(expr) = pending.pop().map(|id| &self[id]) {
            pending.extend(&expr.operands);
            match expr.form {
                Form::Call(id) if !std::mem::replace(&mut is_called[id], true) => {
                    pending.push(self.functions[id].body)
                }
                Form::Operator(Operator::Sensor(id)) => sensors.push(&self.sensors[id.0 as usize]),
                _ => {}
            }
        }
        sensors
    }

    /// Whether it calls `pick-hood`, which reads the sensor `pick`.
    pub fn picks(&self) -> bool {
        self.exprs.iter().any(|expr| matches!(expr.form, Form::Operator(Operator::PickHood)))
    }
}

impl ExprId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Index<ExprId> for Program {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.index()]
    }
}
