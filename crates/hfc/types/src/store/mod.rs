//! Types under inference, and their kinds (Remark 9).
//!
//! They remember where they were made and why they are restricted, for the sake of messages.

mod trees;

use std::ops::{Deref, DerefMut};

use semcheck_diagnostics::{Limits, deep};
use semcheck_syntax::ExprId;
pub(crate) use semcheck_unify::Ty;
use semcheck_unify::{Graph, ReasonId, TypeSystem};

use crate::Kind;
use crate::failure::{Cause, Conflict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Var,
    Num,
    Bool,
    Str,
    Pair,
    List,
    Field,
    /// Its parts are its parameters and then its result.
    Function,
}

/// A kind's two flags, each with its cause.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    local: Option<ReasonId>,
    returnable: Option<ReasonId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hfc;

type Fit = Result<(), (Ty, ReasonId)>;

impl TypeSystem for Hfc {
    type Form = Form;
    type Origin = ExprId;
    type Kind = Flags;
    type Reason = Cause;

    const VARIABLE: Form = Form::Var;

    fn restrict(graph: &mut Graph<Hfc>, ty: Ty, flags: Flags) -> Fit {
        flags.local.map_or(Ok(()), |cause| demand_local(graph, ty, cause))?;
        flags.returnable.map_or(Ok(()), |cause| demand_return(graph, ty, cause))
    }
}

fn demand_local(graph: &mut Graph<Hfc>, ty: Ty, cause: ReasonId) -> Fit {
    if graph.form(ty) == Form::Field {
        return Err((ty, cause));
    }
    graph.kind(ty).local.get_or_insert(cause);
    Ok(())
}

/// A function is a return type if its result is both local and a return type.
fn demand_return(graph: &mut Graph<Hfc>, ty: Ty, cause: ReasonId) -> Fit {
    if graph.form(ty) == Form::Function && graph.kind(ty).returnable.is_none() {
        let result = graph.last_part(ty);
        let inherited = graph.record(Cause { through_result: true, ..graph.reason(cause) });
        demand_local(graph, result, inherited)?;
        deep(|| demand_return(graph, result, inherited))?;
    }
    graph.kind(ty).returnable.get_or_insert(cause);
    Ok(())
}

/// A graph that takes kinds as the rules write them.
pub(crate) struct Store {
    graph: Graph<Hfc>,
    /// Without this, every type is a return type.
    refined: bool,
}

impl Store {
    pub fn new(refined: bool, exprs: usize, limits: &Limits) -> Store {
        Store { graph: Graph::new(exprs, limits), refined }
    }

    /// A new variable, which has its kind because of `cause`.
    pub fn fresh(&mut self, kind: Kind, cause: Cause) -> Ty {
        let var = self.any(cause.at);
        *self.graph.kind(var) = self.flags(kind, cause);
        var
    }

    pub fn demand(&mut self, ty: Ty, kind: Kind, cause: Cause) -> Result<(), Conflict> {
        let flags = self.flags(kind, cause);
        self.graph.demand(ty, flags)
    }

    fn flags(&mut self, kind: Kind, cause: Cause) -> Flags {
        let (id, returnable) = (self.record(cause), self.refined && kind.is_return());
        Flags { local: kind.is_local().then_some(id), returnable: returnable.then_some(id) }
    }
}

impl Deref for Store {
    type Target = Graph<Hfc>;

    fn deref(&self) -> &Graph<Hfc> {
        &self.graph
    }
}

impl DerefMut for Store {
    fn deref_mut(&mut self) -> &mut Graph<Hfc> {
        &mut self.graph
    }
}
