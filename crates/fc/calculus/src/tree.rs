//! Runtime expressions: evaluation trees with annotations and superscripts.

use std::ops::{Index, IndexMut, Range};

use semcheck_diagnostics::Span;
use semcheck_values::Value;

use crate::program::{ExprId, Program};

pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

/// A runtime expression. Its nodes lie side by side, so that no depth endangers the stack.
#[derive(Clone, Debug)]
pub struct Tree(Vec<Node>);

/// `e ::= a·v̊`
#[derive(Clone, Debug)]
pub struct Node {
    pub expr: ExprId,
    pub annotation: Option<Value>,
    pub superscript: Superscript,
    /// Empty for as long as the operands are the surface expressions, with no decoration.
    pub operands: Range<NodeId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Superscript {
    Null,
    /// On a `rep`.
    State(Value),
    /// On a call.
    Body(NodeId),
}

impl Node {
    fn surface(expr: ExprId) -> Node {
        Node { expr, annotation: None, superscript: Superscript::Null, operands: 0..0 }
    }

    pub fn body(&self) -> Option<NodeId> {
        match self.superscript {
            Superscript::Body(body) => Some(body),
            _ => None,
        }
    }

    pub fn state(&self) -> Option<&Value> {
        match &self.superscript {
            Superscript::State(state) => Some(state),
            _ => None,
        }
    }

    /// The operands, then the body of a call.
    pub fn children(&self) -> impl Iterator<Item = NodeId> {
        self.operands.clone().chain(self.body())
    }
}

impl Tree {
    pub(crate) fn surface(expr: ExprId) -> Tree {
        Tree(vec![Node::surface(expr)])
    }

    /// The outermost annotation, which a tree has once its round is over.
    pub(crate) fn value(&self) -> Option<&Value> {
        self[ROOT].annotation.as_ref()
    }

    /// Adds a surface expression that is to be a part of this tree.
    pub(crate) fn graft(&mut self, expr: ExprId) -> NodeId {
        self.0.push(Node::surface(expr));
        self.0.len() - 1
    }

    /// Gives the operands of `node` nodes of their own, so that they can be decorated.
    pub(crate) fn unfold(&mut self, node: NodeId, program: &Program) {
        if self[node].operands.is_empty() {
            let (start, operands) = (self.0.len(), &program[self[node].expr].operands);
            self.0.extend(operands.iter().copied().map(Node::surface));
            self[node].operands = start..self.0.len();
        }
    }

    /// `|e|`: drops every annotation and superscript.
    pub(crate) fn erase(&mut self, node: NodeId) {
        self[node] = Node::surface(self[node].expr);
    }

    /// `init(e)`: drops every annotation and keeps the superscripts.
    pub(crate) fn init(&self) -> Tree {
        let bare = |node: NodeId| {
            let Node { expr, superscript, operands, .. } = &self[node];
            Node {
                superscript: superscript.clone(),
                operands: operands.clone(),
                ..Node::surface(*expr)
            }
        };
        // Copied from the root down, which leaves behind what erasure has cut off.
        let mut nodes = Vec::with_capacity(self.0.len());
        nodes.push(bare(ROOT));
        let mut next = ROOT;
        while next < nodes.len() {
            let start = nodes.len();
            nodes.extend(nodes[next].operands.clone().map(bare));
            nodes[next].operands = start..nodes.len();
            if let Some(body) = nodes[next].body() {
                nodes[next].superscript = Superscript::Body(nodes.len());
                nodes.push(bare(body));
            }
            next += 1;
        }
        Tree(nodes)
    }

    /// Each annotation with the place of its expression, innermost and leftmost first.
    pub fn annotations(&self, program: &Program) -> Vec<(Span, &Value)> {
        let annotated = self
            .walk()
            .filter_map(|node| Some((program[node.expr].span, node.annotation.as_ref()?)));
        let mut annotations: Vec<_> = annotated.collect();
        annotations.reverse();
        annotations
    }

    /// Each node before its children, and those from right to left.
    fn walk(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![ROOT];
        std::iter::from_fn(move || {
            let node = &self[pending.pop()?];
            pending.extend(node.children());
            Some(node)
        })
    }

    fn decorations(&self) -> impl Iterator<Item = (ExprId, Option<&Value>, Option<&Value>)> {
        self.walk().map(|node| (node.expr, node.annotation.as_ref(), node.state()))
    }
}

/// The same decorations in the same places, in whatever order they were made.
impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        self.decorations().eq(other.decorations())
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.0[node]
    }
}

impl IndexMut<NodeId> for Tree {
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.0[node]
    }
}
