//! Value-trees, and the environments of them that alignment works on.

use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};

use semcheck_diagnostics::deep;
use semcheck_inputs::DeviceId;
use semcheck_xc_syntax::{Builtin, ExprId, Program};
use semcheck_xc_values::{FunctionName, Key, Local, NValue};

/// θ. The root of an expression's tree is its value; that of `exchange` is what it sent, and that of a
/// process is its status.
#[derive(Debug, Eq)]
pub struct Tree {
    pub root: NValue,
    pub label: Label,
    pub children: Vec<Tree>,
    /// The expression that made it, for explanations.
    pub at: ExprId,
}

/// What the trees of two devices must share, if the devices are to be aligned within them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    None,
    /// The function that was applied. Only its name has to be shared.
    Function(FunctionName),
    /// The key of a process. Processes are kept in the order of their [`Key`]s, and `rank` is this
    /// one's place in the list that `spawn` returned.
    Process {
        key: Local,
        rank: usize,
    },
}

impl Tree {
    pub(crate) fn new(root: NValue, children: Vec<Tree>, at: ExprId) -> Tree {
        Tree { root, label: Label::None, children, at }
    }

    pub(crate) fn labelled(mut self, label: Label) -> Tree {
        self.label = label;
        self
    }

    /// The key and rank of a process.
    pub(crate) fn process(&self) -> Option<(Key, usize)> {
        let Label::Process { key, rank } = &self.label else { return None };
        Some((Key(key.clone()), *rank))
    }

    /// Whether some rule reads the root, when it hears this tree.
    pub fn root_is_read(&self) -> bool {
        use {Builtin::*, FunctionName::Builtin as Of};
        matches!(self.label, Label::Function(Of(Exchange | OldNbr)) | Label::Process { .. })
    }

    /// Blanks the other roots, and cuts each subtree in which no built-in asks who is aligned. So more
    /// trees that have equal effects are equal.
    pub fn keep_only_what_is_read(&mut self) {
        use {Builtin::*, FunctionName::Builtin as Of};
        deep(|| self.children.iter_mut().for_each(Tree::keep_only_what_is_read));
        let is_kept = |it: &Tree| it.label != Label::None || !it.children.is_empty();
        self.children.truncate(self.children.iter().rposition(is_kept).map_or(0, |last| last + 1));
        self.children.shrink_to_fit();
        if !self.root_is_read() {
            self.root = NValue::default();
            let asks = matches!(self.label, Label::Function(Of(Fold | UpdateDef | Spawn)));
            if !asks && self.children.is_empty() {
                self.label = Label::None;
            }
        }
    }

    /// `w⟨θ_1, …, θ_n⟩`
    pub fn show<'a>(&'a self, program: &'a Program) -> impl Display + 'a {
        fmt::from_fn(move |out| self.write(program, out))
    }

    fn write(&self, program: &Program, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Label::Process { key, .. } = &self.label {
            write!(out, "{}: ", key.show(program))?;
        }
        write!(out, "{}", self.root.show(program))?;
        for (index, child) in self.children.iter().enumerate() {
            out.write_str(if index == 0 { "⟨" } else { ", " })?;
            deep(|| child.write(program, out))?;
        }
        out.write_str(if self.children.is_empty() { "" } else { "⟩" })
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        (&self.root, &self.label) == (&other.root, &other.label)
            && deep(|| self.children == other.children)
    }
}

impl Clone for Tree {
    fn clone(&self) -> Tree {
        Tree::new(self.root.clone(), deep(|| self.children.clone()), self.at)
            .labelled(self.label.clone())
    }
}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        deep(|| (&self.root, &self.label, &self.children).hash(hasher));
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        if self.children.iter().any(|child| !child.children.is_empty()) {
            deep(|| self.children.clear());
        }
    }
}

/// Θ, in order of device.
#[derive(Clone, Default)]
pub(crate) struct Trees<'a>(Vec<(DeviceId, &'a Tree)>);

impl<'a> Trees<'a> {
    pub fn new(trees: impl Iterator<Item = (DeviceId, &'a Tree)>) -> Trees<'a> {
        Trees(trees.collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = (DeviceId, &'a Tree)> {
        self.0.iter().copied()
    }

    /// D = dom(Θ)
    pub fn devices(&self) -> impl Iterator<Item = DeviceId> {
        self.iter().map(|(device, _)| device)
    }

    pub fn of(&self, wanted: DeviceId) -> Option<&'a Tree> {
        self.iter().find(|(device, _)| *device == wanted).map(|(_, tree)| tree)
    }

    /// π_i(Θ), counting from 0.
    pub fn child(&self, index: usize) -> Trees<'a> {
        self.select(|tree| tree.children.get(index))
    }

    /// Θ|f: the trees that applied a function of this name.
    pub fn calling(&self, name: FunctionName) -> Trees<'a> {
        self.select(|tree| (tree.label == Label::Function(name)).then_some(tree))
    }

    /// π^k(Θ): the subtree of the process `key`, from each tree that has one.
    pub fn running(&self, key: &Local) -> Trees<'a> {
        let wanted = Some(Key(key.clone()));
        self.select(|Tree { children, .. }| {
            let found = children.binary_search_by(|it| it.process().map(|it| it.0).cmp(&wanted));
            found.ok().map(|index| &children[index])
        })
    }

    fn select(&self, part: impl Fn(&'a Tree) -> Option<&'a Tree>) -> Trees<'a> {
        Trees::new(self.iter().filter_map(|(device, tree)| Some((device, part(tree)?))))
    }
}
