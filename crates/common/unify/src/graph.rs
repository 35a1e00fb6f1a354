//! Types under inference: a graph with shared nodes, in which a solved variable is a link.

use std::num::NonZeroU32;
use std::ops::Range;

use semcheck_diagnostics::Limits;

use crate::TypeSystem;
use crate::sizes::{VISITS_PER_EXPR, VISITS_PER_NEW_NODE};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ty(pub(crate) u32);

impl Ty {
    /// Tells the nodes of one graph apart.
    pub fn id(self) -> u32 {
        self.0
    }
}

/// Stands for a reason in the nodes, which it keeps small.
#[derive(Clone, Copy, Debug)]
pub struct ReasonId(NonZeroU32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<S: TypeSystem> {
    pub form: S::Form,
    /// Itself, unless it has been made equal to another.
    pub link: Ty,
    first_part: u32,
    pub parts: u32,
    pub origin: S::Origin,
    pub kind: S::Kind,
    /// Set if it is one type for the whole program, and then set on all its parts too.
    pub pinned: Option<ReasonId>,
    /// None of its variables is local to more nested schemes than this.
    pub level: u32,
    /// Its size as a tree, once it is known to have no variable; otherwise 0.
    pub ground_size: u32,
    /// The last walk that came here, and what that walk found.
    pub walk: u32,
    pub memo: u32,
}

#[derive(Clone, Debug)]
pub struct Graph<S: TypeSystem> {
    nodes: Vec<Node<S>>,
    parts: Vec<Ty>,
    reasons: Vec<S::Reason>,
    pub(crate) limits: Limits,
    /// How many schemes have been begun and not ended.
    pub(crate) level: u32,
    pub(crate) walk: u32,
    pub(crate) visits: u64,
    pub(crate) allowance: u64,
    /// The reason for the last pinned type that the current unification met.
    pub(crate) pin_met: Option<ReasonId>,
}

impl<S: TypeSystem> Graph<S> {
    /// For a program of `exprs` expressions.
    pub fn new(exprs: usize, limits: &Limits) -> Graph<S> {
        let for_large_types = limits.get(S::WORK.0).saturating_mul(S::WORK.1);
        Graph {
            nodes: Vec::with_capacity(3 * exprs),
            parts: Vec::with_capacity(2 * exprs),
            reasons: Vec::with_capacity(exprs),
            limits: *limits,
            level: 0,
            walk: 1,
            visits: 0,
            allowance: for_large_types.saturating_add(exprs as u64 * VISITS_PER_EXPR),
            pin_met: None,
        }
    }

    pub fn make(&mut self, form: S::Form, parts: &[Ty], origin: S::Origin) -> Ty {
        let ty = Ty(self.nodes.len() as u32);
        self.nodes.push(Node {
            form,
            link: ty,
            first_part: self.parts.len() as u32,
            parts: parts.len() as u32,
            origin,
            kind: S::Kind::default(),
            pinned: None,
            level: self.level,
            ground_size: u32::from(parts.is_empty() && form != S::VARIABLE),
            walk: 0,
            memo: 0,
        });
        self.parts.extend_from_slice(parts);
        self.visits += VISITS_PER_NEW_NODE + parts.len() as u64;
        ty
    }

    /// A new variable that ranges over every type.
    pub fn any(&mut self, origin: S::Origin) -> Ty {
        self.make(S::VARIABLE, &[], origin)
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

    /// What [`Graph::find`] gives, with its form and parts. This does not shorten the way there.
    pub fn view(&self, mut ty: Ty) -> (Ty, S::Form, &[Ty]) {
        while self.node(ty).link != ty {
            ty = self.node(ty).link;
        }
        let Node { form, first_part, parts, .. } = *self.node(ty);
        (ty, form, &self.parts[first_part as usize..][..parts as usize])
    }

    pub fn form(&mut self, ty: Ty) -> S::Form {
        self.found(ty).form
    }

    /// Where the parts of `ty` are kept, for [`Graph::part`].
    pub fn slots(&mut self, ty: Ty) -> Range<usize> {
        let Node { first_part, parts, .. } = *self.found(ty);
        first_part as usize..(first_part + parts) as usize
    }

    pub fn part(&self, slot: usize) -> Ty {
        self.parts[slot]
    }

    /// Such as a function's result, or a list's element.
    pub fn last_part(&mut self, ty: Ty) -> Ty {
        let slots = self.slots(ty);
        self.part(slots.end - 1)
    }

    /// Where `ty` got its outermost form.
    pub fn origin(&mut self, ty: Ty) -> S::Origin {
        self.found(ty).origin
    }

    /// What has been demanded of `ty`. To change this checks nothing, unlike [`Graph::demand`].
    pub fn kind(&mut self, ty: Ty) -> &mut S::Kind {
        &mut self.found(ty).kind
    }

    pub fn record(&mut self, reason: S::Reason) -> ReasonId {
        self.reasons.push(reason);
        ReasonId(NonZeroU32::MIN.saturating_add(self.reasons.len() as u32 - 1))
    }

    pub fn reason(&self, id: ReasonId) -> S::Reason {
        self.reasons[id.0.get() as usize - 1]
    }

    pub(crate) fn found(&mut self, ty: Ty) -> &mut Node<S> {
        let ty = self.find(ty);
        self.node_mut(ty)
    }

    pub(crate) fn node(&self, ty: Ty) -> &Node<S> {
        &self.nodes[ty.0 as usize]
    }

    pub(crate) fn node_mut(&mut self, ty: Ty) -> &mut Node<S> {
        &mut self.nodes[ty.0 as usize]
    }
}
