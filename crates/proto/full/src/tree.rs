//! Memory trees (Section 3.3.1).

use std::fmt;

use semcheck_diagnostics::deep;
use smol_str::SmolStr;

use crate::Value;

/// A sequence of nodes; the empty one is •.
#[derive(Debug, Default)]
pub struct Tree(pub Vec<Node>);

#[derive(Debug)]
pub enum Node {
    /// Which branch was taken, or whether a state variable has been updated yet.
    Flag(bool),
    Assignment(SmolStr, Value),
    Nbr(Value),
    Subtree(Tree),
}

impl Tree {
    /// [P-EXPORT] The tree without its assignments.
    pub fn export(&self) -> Tree {
        let shared = self.0.iter().filter_map(|node| match node {
            Node::Assignment(..) => None,
            Node::Flag(flag) => Some(Node::Flag(*flag)),
            Node::Nbr(value) => Some(Node::Nbr(value.clone())),
            Node::Subtree(subtree) => Some(Node::Subtree(deep(|| subtree.export()))),
        });
        Tree(shared.collect())
    }
}

impl Node {
    /// The flag that a sub-tree starts with, if any, and the nodes after it.
    pub(crate) fn as_subtree(&self) -> Option<(Option<bool>, &[Node])> {
        let Node::Subtree(subtree) = self else { return None };
        Some(match subtree.0.as_slice() {
            [Node::Flag(flag), rest @ ..] => (Some(*flag), rest),
            nodes => (None, nodes),
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return out.write_str("•") };
        write!(out, "{first}")?;
        rest.iter().try_for_each(|node| write!(out, ", {node}"))
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Node::Flag(flag) => write!(out, "{flag}"),
            Node::Assignment(name, value) => write!(out, "{name} := {value}"),
            Node::Nbr(value) => write!(out, "nbr({value})"),
            Node::Subtree(subtree) if subtree.0.is_empty() => out.write_str("()"),
            Node::Subtree(subtree) => deep(|| write!(out, "({subtree})")),
        }
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}
