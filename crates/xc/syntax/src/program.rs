//! The resolved tree: the calculus proper, with its sugar expanded.

use std::ops::{Index, Range};

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Span, shorten};
use semcheck_inputs::{Datum, Name};

use crate::{Binder, Builtin, Formula, Input, SensorId, Term};

const LONGEST_QUOTE: usize = 70;

/// An expression. Its subexpressions have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

/// One `fun` of the text, and so its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunId(pub u32);

/// One binding occurrence of a variable, so there is no shadowing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Var(VarId),
    Literal(Datum),
    Builtin(Builtin),
    /// The name of a def above. A def captures nothing, so it is a constant.
    Def(FunId),
    Fun(FunId),
    Val {
        var: VarId,
        value: ExprId,
        body: ExprId,
    },
    Call {
        function: ExprId,
        args: Box<[ExprId]>,
    },
}

#[derive(Clone, Debug)]
pub struct Fun {
    /// The variable by which its body names it, if the body does.
    pub itself: Option<VarId>,
    pub params: Vec<VarId>,
    pub body: ExprId,
    /// In order of first use.
    pub free: Vec<VarId>,
    pub role: Role,
    pub term: Term,
}

/// Where a `fun` comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Def(Name),
    /// The arm of an `if` that this guard chooses.
    Arm(bool),
    /// Written in place, as the function of the built-in `exchange`, `nfold` or `spawn`.
    Operand,
    Other,
}

/// What the user wrote, where an expression is the expansion of something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sugar {
    If { guard: ExprId, then: ExprId, otherwise: ExprId },
    Pair,
    Retsend(ExprId),
    OldNbr,
    SenseDist,
}

impl Sugar {
    pub fn rule(self) -> &'static str {
        match self {
            Sugar::If { .. } => "XS-IF",
            Sugar::Pair => "XS-PAIR",
            Sugar::Retsend(_) => "XS-RETSEND",
            Sugar::OldNbr => "XS-OLD",
            Sugar::SenseDist => "XS-SENSE-DIST",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub expr: Expr,
    /// Every node of an expansion has the term that was expanded.
    pub term: Term,
    pub sugar: Option<Sugar>,
}

/// Index it with any of the ids.
#[derive(Clone, Debug)]
pub struct Program {
    pub main: ExprId,
    /// A file of defs alone has `0` in its place.
    pub has_main: bool,
    pub(crate) nodes: Vec<Node>,
    pub(crate) funs: Vec<Fun>,
    pub(crate) variables: Vec<Binder>,
    pub(crate) sensors: Vec<Name>,
    /// In order, with the predefined ones first.
    pub(crate) defs: Vec<FunId>,
    /// The positions among those of the defs of `std`, and of the main file.
    pub(crate) standard: Range<usize>,
    pub(crate) own: Range<usize>,
    /// The defs that the main expression can name, or why a name cannot be used.
    pub(crate) visible: FxHashMap<Name, Result<FunId, Diagnostic>>,
    /// The expressions whose spans are in the program's text: not predefined, and not from a sensor.
    pub(crate) written: Range<ExprId>,
    /// The expressions before this one are those of the predefined defs.
    pub(crate) first_own: ExprId,
    pub(crate) formulas: Vec<Formula>,
}

impl Program {
    pub fn exprs(&self) -> impl ExactSizeIterator<Item = (ExprId, &Expr)> {
        (0..self.nodes.len() as u32).map(ExprId).map(|id| (id, &self[id]))
    }

    pub fn funs(&self) -> &[Fun] {
        &self.funs
    }

    pub fn defs(&self) -> &[FunId] {
        &self.defs
    }

    /// The predefined `nbr`.
    pub fn nbr(&self) -> FunId {
        self.defs[0]
    }

    /// The predefined `old`.
    pub fn old(&self) -> FunId {
        self.defs[1]
    }

    /// Those of the main file.
    pub fn own_defs(&self) -> &[FunId] {
        &self.defs[self.own.clone()]
    }

    /// Whether a def hides the built-in or predefined meaning of `name`.
    pub fn hides(&self, name: &str) -> bool {
        let is_written = |def: &FunId| self.span(self[*def].body).is_some();
        self.visible.get(name).is_some_and(|def| def.as_ref().map_or(true, is_written))
    }

    pub fn variables(&self) -> &[Binder] {
        &self.variables
    }

    /// The `sns-` names that the program mentions, indexed by [`SensorId`].
    pub fn sensors(&self) -> &[Name] {
        &self.sensors
    }

    pub fn uses(&self, builtin: Builtin) -> bool {
        self.nodes.iter().any(|node| node.expr == Expr::Builtin(builtin))
    }

    pub fn sugar(&self, expr: ExprId) -> Option<Sugar> {
        self.nodes[expr.0 as usize].sugar
    }

    pub fn term(&self, expr: ExprId) -> &Term {
        &self.nodes[expr.0 as usize].term
    }

    /// Nothing for code that is predefined, or arrived through a sensor.
    pub fn span(&self, expr: ExprId) -> Option<Span> {
        self.written.contains(&expr).then(|| self.term(expr).span)
    }

    pub fn is_predefined(&self, expr: ExprId) -> bool {
        expr < self.first_own
    }

    /// Its text on one line, cut short.
    pub fn quote(&self, expr: ExprId) -> String {
        match self[expr] {
            Expr::Builtin(builtin) => self.builtin_name(builtin).into(),
            Expr::Var(var) => self[var].name.to_string(),
            Expr::Fun(fun) if matches!(self[fun].role, Role::Arm(_)) => {
                shorten(format_args!("() => {}", self[fun].term), LONGEST_QUOTE)
            }
            _ => shorten(self.term(expr), LONGEST_QUOTE),
        }
    }

    /// Marks `expr` in the text, or else quotes it.
    pub fn point(&self, diagnostic: Diagnostic, expr: ExprId, label: &str) -> Diagnostic {
        match self.span(expr) {
            Some(span) => diagnostic.at(span, label),
            None if self.is_predefined(expr) => {
                diagnostic.note(format!("in the predefined `{}`: {label}", self.quote(expr)))
            }
            None if expr <= self.main => {
                diagnostic.note(format!("in the program's `{}`: {label}", self.quote(expr)))
            }
            None => diagnostic.note(format!("in the reading `{}`: {label}", self.quote(expr))),
        }
    }

    pub fn builtin_name(&self, builtin: Builtin) -> &str {
        match builtin {
            Builtin::Input(Input::Sensor(sensor)) => &self[sensor],
            _ => Builtin::all().find(|(_, known)| *known == builtin).map_or("", |(name, _)| name),
        }
    }
}

impl Index<ExprId> for Program {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.nodes[id.0 as usize].expr
    }
}

impl Index<FunId> for Program {
    type Output = Fun;

    fn index(&self, id: FunId) -> &Fun {
        &self.funs[id.0 as usize]
    }
}

impl Index<VarId> for Program {
    type Output = Binder;

    fn index(&self, id: VarId) -> &Binder {
        &self.variables[id.0 as usize]
    }
}

impl Index<SensorId> for Program {
    type Output = Name;

    fn index(&self, id: SensorId) -> &Name {
        &self.sensors[id.0 as usize]
    }
}
