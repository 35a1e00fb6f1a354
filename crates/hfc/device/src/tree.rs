//! Value-trees, and the projections that align them.

use std::fmt;

use semcheck_diagnostics::deep;
use semcheck_syntax::{Builtin, Program};
use semcheck_values::{DeviceId, Field, FunctionName, Value};

/// θ = v⟨θ₁..θₙ⟩: the value of an expression, and the trees of its subexpressions.
#[derive(Debug, Eq)]
pub struct ValueTree {
    /// ρ(θ)
    pub root: Value,
    pub children: Vec<ValueTree>,
}

impl ValueTree {
    pub fn new(root: Value, children: impl Into<Vec<ValueTree>>) -> ValueTree {
        ValueTree { root, children: children.into() }
    }

    /// As in the paper: `3⟨1, 2, +⟩`.
    pub fn show<'a>(&'a self, program: &'a Program) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| self.write(out, program))
    }

    fn write(&self, out: &mut fmt::Formatter<'_>, program: &Program) -> fmt::Result {
        match &self.root {
            Value::Closure(_) => write!(out, "({})", self.root.show(program))?,
            root => write!(out, "{}", root.show(program))?,
        }
        for (index, child) in self.children.iter().enumerate() {
            out.write_str(if index == 0 { "⟨" } else { ", " })?;
            deep(|| child.write(out, program))?;
        }
        out.write_str(if self.children.is_empty() { "" } else { "⟩" })
    }
}

impl Clone for ValueTree {
    fn clone(&self) -> ValueTree {
        deep(|| ValueTree::new(self.root.clone(), self.children.clone()))
    }
}

impl PartialEq for ValueTree {
    fn eq(&self, other: &ValueTree) -> bool {
        self.root == other.root && deep(|| self.children == other.children)
    }
}

impl Drop for ValueTree {
    #[inline]
    fn drop(&mut self) {
        if !self.children.is_empty() {
            deep(|| self.children.clear());
        }
    }
}

/// Θ: the tree that each aligned device, this one included, last made for an expression.
#[derive(Clone, Debug, Default)]
pub struct TreeEnv<'a>(Few<(DeviceId, &'a ValueTree)>);

/// A list that needs no allocation while it is short. Every step of an evaluation makes some.
pub(crate) type Few<T> = smallvec::SmallVec<[T; 4]>;

impl<'a> TreeEnv<'a> {
    /// `trees` must be in order of device.
    pub fn new(trees: impl IntoIterator<Item = (DeviceId, &'a ValueTree)>) -> TreeEnv<'a> {
        TreeEnv(trees.into_iter().collect())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (DeviceId, &'a ValueTree)> {
        self.0.iter().copied()
    }

    /// dom(Θ) ∪ {δ}, in order.
    pub fn domain_with(&self, device: DeviceId) -> Few<DeviceId> {
        let mut domain: Few<DeviceId> = self.iter().map(|(other, _)| other).collect();
        if let Err(position) = domain.binary_search(&device) {
            domain.insert(position, device);
        }
        domain
    }

    /// ρ(Θ)
    pub(crate) fn roots(&self) -> Field {
        self.iter().map(|(device, tree)| (device, tree.root.clone())).collect()
    }

    /// ρ(Θ)(δ), if δ ∈ dom(Θ).
    pub(crate) fn root_of(&self, device: DeviceId) -> Option<&'a Value> {
        self.iter().find(|(other, _)| *other == device).map(|(_, tree)| &tree.root)
    }

    /// πᵢ(Θ), counting from 1.
    pub(crate) fn subtrees(&self, i: usize) -> TreeEnv<'a> {
        self.project(|tree| tree.children.get(i - 1))
    }

    /// π^f(Θ): the last subtrees of the devices that called `function` too.
    pub(crate) fn callers_of(&self, function: FunctionName, arity: usize) -> TreeEnv<'a> {
        let called = |tree: &ValueTree| tree.children.get(arity)?.root.function_name();
        self.project(|tree| tree.children.last().filter(|_| called(tree) == Some(function)))
    }

    /// π^b(Θ) as published, which also keeps a device whose function *returned* `builtin` (erratum 3).
    pub(crate) fn ending_in(&self, builtin: Builtin) -> TreeEnv<'a> {
        self.project(|tree| {
            tree.children.last().filter(|last| last.root == Value::Builtin(builtin))
        })
    }

    #[inline]
    fn project(&self, part: impl Fn(&'a ValueTree) -> Option<&'a ValueTree>) -> TreeEnv<'a> {
        let mut parts = Few::with_capacity(self.0.len());
        for (device, tree) in self.iter() {
            if let Some(part) = part(tree) {
                parts.push((device, part));
            }
        }
        TreeEnv(parts)
    }
}
