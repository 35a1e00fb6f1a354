//! Types: as nodes of the graph during inference, and as trees afterwards.

use std::fmt::{self, Display};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_unify::{Graph, Ty, TypeSystem};
use semcheck_xc_syntax::{ExprId, Program, SensorId, VarId};
use semcheck_xc_values::{Local, NValue};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Xc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// In a [`Type`], numbered from 1 in order of appearance. In the graph, always 0.
    Var(u32),
    Num,
    Bool,
    Str,
    Pair,
    List,
    /// Its parts are the parameters, and then the result.
    Function,
}

/// Why a type is one for the whole program.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pin {
    Sensor(SensorId),
    /// It is in the type of this variable, which this `fun` captures, and not in the fun's own.
    Hidden(VarId, ExprId),
}

impl TypeSystem for Xc {
    type Form = Form;
    type Origin = ();
    type Kind = ();
    type Reason = Pin;

    const VARIABLE: Form = Form::Var(0);
}

#[derive(Clone, Debug)]
pub struct Type {
    pub form: Form,
    pub parts: Arc<[Type]>,
}

/// Numbers the variables of the types that it exports, and shares the parts that the graph shares.
#[derive(Default)]
pub(crate) struct Exporter {
    made: FxHashMap<u32, Type>,
    variables: u32,
}

impl Exporter {
    pub fn export(&mut self, graph: &Graph<Xc>, ty: Ty) -> Type {
        let (ty, mut form, parts) = graph.view(ty);
        if let Some(known) = self.made.get(&ty.id()) {
            return known.clone();
        }
        if form == Xc::VARIABLE {
            self.variables += 1;
            form = Form::Var(self.variables);
        }
        let parts = deep(|| parts.iter().map(|&part| self.export(graph, part)).collect());
        self.made.entry(ty.id()).or_insert(Type { form, parts }).clone()
    }
}

impl Type {
    pub fn has_function(&self) -> bool {
        self.form == Form::Function || deep(|| self.parts.iter().any(Type::has_function))
    }

    /// Whether the default and every entry have this type. A function is held only to its number of
    /// parameters: a wrong one shows when it is called.
    pub fn admits(&self, value: &NValue, program: &Program) -> bool {
        value.locals().all(|local| self.admits_local(local, program))
    }

    fn admits_local(&self, value: &Local, program: &Program) -> bool {
        let part = |index: usize, value| deep(|| self.parts[index].admits_local(value, program));
        match (self.form, value) {
            (Form::Num, Local::Num(_)) | (Form::Bool, Local::Bool(_)) => true,
            (Form::Str, Local::Str(_)) | (Form::Function, Local::Builtin(_)) => true,
            (Form::Var(_), _) => true,
            (Form::Pair, Local::Pair(cell)) => part(0, &cell.parts[0]) && part(1, &cell.parts[1]),
            (Form::List, _) => value.items().is_ok_and(|mut items| items.all(|it| part(0, it))),
            (Form::Function, Local::Closure(closure)) => {
                program[closure.fun].params.len() + 1 == self.parts.len()
            }
            _ => false,
        }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opening, listed) = match (self.form, self.parts.split_last()) {
            (Form::Var(number), _) => return write!(out, "t{number}"),
            (Form::Num, _) => return out.write_str("num"),
            (Form::Bool, _) => return out.write_str("bool"),
            (Form::Str, _) => return out.write_str("string"),
            (Form::Function, Some((_, params))) => ("(", params),
            (Form::Pair, _) => ("pair(", &*self.parts),
            _ => ("list(", &*self.parts),
        };
        out.write_str(opening)?;
        for (index, part) in listed.iter().enumerate() {
            deep(|| write!(out, "{}{part}", if index == 0 { "" } else { ", " }))?;
        }
        out.write_str(")")?;
        self.parts[listed.len()..]
            .iter()
            .try_for_each(|result| deep(|| write!(out, " -> {result}")))
    }
}

impl Drop for Type {
    fn drop(&mut self) {
        if !self.parts.is_empty() {
            deep(|| self.parts = Arc::default());
        }
    }
}
