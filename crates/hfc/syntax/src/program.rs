//! The resolved tree: the calculus proper, with `if`, `let` and infix expanded.
//!
//! Nodes live in flat tables, so an id can index a side table and nothing is dropped recursively.

use std::ops::Index;
use std::sync::Arc;

use semcheck_diagnostics::Span;

use crate::tags::TagTable;
use crate::{Builtin, Definition, Literal, Name, SensorId};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl $id {
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An expression. Its subexpressions have smaller ids.
    ExprId,
    /// One occurrence of a lambda. The lambdas around it have smaller ids.
    LambdaId,
    /// One binding occurrence of a variable, so there is no shadowing.
    VarId,
    DefId,
    /// The name of a lambda, which equal lambdas share.
    Tag
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Var(VarId),
    Literal(Literal),
    Builtin(Builtin),
    Def(DefId),
    Lambda(LambdaId),
    Call(Call),
    Nbr(ExprId),
    Rep(Loop),
    Share(Loop),
}

impl Expr {
    /// The name of the rule whose expansion this is, if it stands for an `if`, a `let` or `-e`.
    pub fn expanded_by(&self) -> Option<&'static str> {
        match self {
            Expr::Call(Call { sugar: Sugar::If { .. }, .. }) => Some("S-IF"),
            Expr::Call(Call { sugar: Sugar::Let { .. }, .. }) => Some("S-LET"),
            Expr::Call(Call { sugar: Sugar::Negation, .. }) => Some("S-NEGATE"),
            _ => None,
        }
    }
}

/// `function(args)`. The arguments are evaluated from left to right, and then the function.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub function: ExprId,
    pub args: Box<[ExprId]>,
    pub sugar: Sugar,
}

/// What the user wrote, where a call is the expansion of something else.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sugar {
    None,
    /// `0 - operand`
    Negation,
    /// `mux(guard, () => snd(pair(True, then)), () => snd(pair(False, otherwise)))()`
    If {
        guard: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// `((var) => body)(value)`
    Let {
        var: VarId,
        value: ExprId,
        body: ExprId,
    },
}

/// The `(init) { (var) => body }` of a `rep` or `share`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loop {
    pub init: ExprId,
    pub var: VarId,
    pub body: ExprId,
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub params: Vec<VarId>,
    pub body: ExprId,
    /// In an order that is the same, position by position, in all lambdas of one tag.
    pub free: Vec<VarId>,
    pub tag: Tag,
    pub role: Role,
    pub span: Span,
    /// How many expressions its body is made of.
    pub nodes: usize,
}

/// Where a lambda comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Written,
    IfArm,
    LetBody,
    /// The update of a `rep` or `share`: a binder for tags, but never a value.
    Update,
}

#[derive(Clone, Debug)]
pub struct Def {
    pub name: Name,
    pub params: Vec<VarId>,
    pub body: ExprId,
    /// Of the name.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub span: Span,
    pub(crate) owner: Owner,
    pub(crate) position: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Def(DefId),
    Lambda(LambdaId),
}

/// Index it with any of the ids.
#[derive(Clone, Debug)]
pub struct Program {
    pub main: ExprId,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) spans: Vec<Span>,
    pub(crate) lambdas: Vec<Lambda>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) defs: Vec<Def>,
    pub(crate) sensors: Vec<Name>,
    pub(crate) tags: TagTable,
    /// The standard library, if it is imported. A def of it is among `defs` only once it is needed.
    pub(crate) library: Option<Arc<[Definition]>>,
    pub(crate) aliases: Arc<crate::imports::Aliases>,
}

impl Program {
    pub fn exprs(&self) -> &[Expr] {
        &self.exprs
    }

    pub fn lambdas(&self) -> &[Lambda] {
        &self.lambdas
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub fn defs(&self) -> &[Def] {
        &self.defs
    }

    /// The `sns-` names that the program mentions, indexed by [`SensorId`].
    pub fn sensors(&self) -> &[Name] {
        &self.sensors
    }

    /// Makes a sensor take its readings from another name, which need not start with `sns-`.
    pub fn rename_sensor(&mut self, sensor: SensorId, name: Name) {
        self.sensors[sensor.0 as usize] = name;
    }

    /// The nodes of an expansion have the span of the `if`, the arm or the `let` that they stand for.
    pub fn span(&self, expr: ExprId) -> Span {
        self.spans[expr.index()]
    }

    /// Whether `expr` arrived through a sensor, so that its span is not in the program's text.
    pub fn is_injected(&self, expr: ExprId) -> bool {
        expr > self.main
    }

    pub fn builtin_name(&self, builtin: Builtin) -> Name {
        match builtin {
            Builtin::Sensor(sensor) => self[sensor].clone(),
            Builtin::Lifted(pure, lift) => format!("{}{lift}", pure.name()).into(),
            _ => Builtin::all()
                .find(|(_, known)| *known == builtin)
                .map(|(name, _)| name)
                .unwrap_or_default()
                .into(),
        }
    }
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $item:ty),*) => {$(
        impl Index<$id> for Program {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }
    )*};
}

index_by! {
    ExprId => exprs: Expr,
    LambdaId => lambdas: Lambda,
    VarId => variables: Variable,
    DefId => defs: Def,
    SensorId => sensors: Name
}
