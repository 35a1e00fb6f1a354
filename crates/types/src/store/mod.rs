//! Types under inference: a graph with shared nodes, in which a solved variable is a link.
//!
//! A type can be exponentially larger than its graph, so every walk visits a node once. Nodes
//! remember where they were made and why they are restricted, for the sake of messages.

mod trees;
mod unify;
mod walks;

use std::num::NonZeroU32;
use std::ops::Range;

use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_syntax::ExprId;

use crate::Kind;
use crate::failure::{Cause, Conflict};

/// The visits to nodes that inference may make, for each node that one type may have.
const VISITS_PER_TYPE_NODE: u64 = 2000;
/// And for each expression, so that a long program of small types is never refused.
const VISITS_PER_EXPR: u64 = 500;
/// A new node counts as this many visits, so that the allowance bounds memory too.
const VISITS_PER_NEW_NODE: u64 = 25;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ty(u32);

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

/// An index into `Store::causes`, from 1.
#[derive(Clone, Copy, Debug)]
struct CauseId(NonZeroU32);

#[derive(Clone, Copy, Debug)]
struct Node {
    form: Form,
    /// Itself, unless it has been made equal to another.
    link: Ty,
    first_part: u32,
    parts: u32,
    origin: ExprId,
    local: Option<CauseId>,
    returnable: Option<CauseId>,
    /// Set if it is one type for the whole program, and then set on all its parts too.
    pinned: Option<CauseId>,
    /// Its size as a tree, once it is known to have no variable; otherwise 0.
    ground_size: u32,
    /// The last walk that came here, and what that walk found.
    walk: u32,
    memo: u32,
}

pub(crate) struct Store {
    nodes: Vec<Node>,
    parts: Vec<Ty>,
    causes: Vec<Cause>,
    refined: bool,
    limits: Limits,
    walk: u32,
    visits: u64,
    allowance: u64,
    /// The reason for the last pinned type that the current unification met.
    pin_met: Option<CauseId>,
}

impl Store {
    pub fn new(refined: bool, exprs: usize, limits: &Limits) -> Store {
        let for_large_types = limits.get(Limit::TypeSize).saturating_mul(VISITS_PER_TYPE_NODE);
        Store {
            nodes: Vec::with_capacity(3 * exprs),
            parts: Vec::with_capacity(2 * exprs),
            causes: Vec::with_capacity(exprs),
            refined,
            limits: *limits,
            walk: 0,
            visits: 0,
            allowance: for_large_types.saturating_add(exprs as u64 * VISITS_PER_EXPR),
            pin_met: None,
        }
    }

    pub fn make(&mut self, form: Form, parts: &[Ty], origin: ExprId) -> Ty {
        let ty = Ty(self.nodes.len() as u32);
        self.nodes.push(Node {
            form,
            link: ty,
            first_part: self.parts.len() as u32,
            parts: parts.len() as u32,
            origin,
            local: None,
            returnable: None,
            pinned: None,
            ground_size: u32::from(parts.is_empty() && form != Form::Var),
            walk: 0,
            memo: 0,
        });
        self.parts.extend_from_slice(parts);
        self.visits += VISITS_PER_NEW_NODE + parts.len() as u64;
        ty
    }

    /// A new `t` variable.
    pub fn any(&mut self, origin: ExprId) -> Ty {
        self.make(Form::Var, &[], origin)
    }

    /// A new variable, which has its kind because of `cause`.
    pub fn fresh(&mut self, kind: Kind, cause: Cause) -> Ty {
        let (var, id) = (self.any(cause.at), self.record(cause));
        let returnable = self.refined && kind.is_return();
        let node = self.node_mut(var);
        (node.local, node.returnable) = (kind.is_local().then_some(id), returnable.then_some(id));
        var
    }

    /// The node that stands for `ty` and for all that were made equal to it.
    pub fn find(&mut self, mut ty: Ty) -> Ty {
        while self.node(ty).link != ty {
            let grandparent = self.node(self.node(ty).link).link;
            self.node_mut(ty).link = grandparent;
            ty = grandparent;
        }
        ty
    }

    pub fn form(&mut self, ty: Ty) -> Form {
        let ty = self.find(ty);
        self.node(ty).form
    }

    /// Where the parts of `ty` are kept, for [`Store::part`].
    pub fn slots(&mut self, ty: Ty) -> Range<usize> {
        let ty = self.find(ty);
        let Node { first_part, parts, .. } = *self.node(ty);
        first_part as usize..(first_part + parts) as usize
    }

    pub fn part(&self, slot: usize) -> Ty {
        self.parts[slot]
    }

    /// A function's result, a list's element or a field's entry.
    pub fn last_part(&mut self, ty: Ty) -> Ty {
        let slots = self.slots(ty);
        self.part(slots.end - 1)
    }

    /// The expression that gave `ty` its outermost form.
    pub fn origin(&mut self, ty: Ty) -> ExprId {
        let ty = self.find(ty);
        self.node(ty).origin
    }

    /// Why `ty` is one type for the whole program, if it is.
    pub fn pin_of(&mut self, ty: Ty) -> Option<Cause> {
        let ty = self.find(ty);
        self.node(ty).pinned.map(|id| self.cause(id))
    }

    /// Why a type in the last unification is one type for the whole program, if any is.
    pub fn pin_met(&self) -> Option<Cause> {
        self.pin_met.map(|id| self.cause(id))
    }

    fn node(&self, ty: Ty) -> &Node {
        &self.nodes[ty.0 as usize]
    }

    fn node_mut(&mut self, ty: Ty) -> &mut Node {
        &mut self.nodes[ty.0 as usize]
    }

    fn record(&mut self, cause: Cause) -> CauseId {
        self.causes.push(cause);
        CauseId(NonZeroU32::MIN.saturating_add(self.causes.len() as u32 - 1))
    }

    fn cause(&self, id: CauseId) -> Cause {
        self.causes[id.0.get() as usize - 1]
    }

    /// Called after each walk, which costs no more than the graph's size.
    fn check_allowance(&self) -> Result<(), Conflict> {
        let limit = Limit::TypeSize;
        if self.visits > self.allowance {
            return Err(Conflict::Work(Exceeded { limit, most: self.limits.get(limit) }));
        }
        self.limits.check_memory().map_err(Conflict::Limit)
    }
}
