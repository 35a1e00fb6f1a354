//! The memory context, and the rules of Figure 5 that keep it in step with the expression.

use semcheck_diagnostics::Span;
use semcheck_inputs::DeviceId;

use super::record::brief;
use super::{Device, Outcome, Parting};
use crate::fault::Reason;
use crate::program::{ExprId, Kind, VarId};
use crate::scope::Entry;
use crate::store::{Import, Store};
use crate::{Node, Rule, Tree, Value};

/// One sub-tree of T : τ, which is `written`, then the hole, then `ahead`.
#[derive(Default)]
pub struct Level<'a> {
    /// What this round has put before the hole.
    pub written: Vec<Node>,
    /// τ: what the last round left at the hole.
    pub focus: Option<&'a Node>,
    ahead: &'a [Node],
    /// How many nodes of `written` will be exported: the place of the hole in an export.
    exported: usize,
    pub aligned: Vec<Neighbour<'a>>,
    /// Inside a function that runs once for each neighbour, where the store must not change.
    sealed: bool,
}

/// An import that has matched the context so far, and its nodes at this level.
#[derive(Clone, Copy)]
pub struct Neighbour<'a> {
    pub import: &'a Import<'a>,
    nodes: &'a [Node],
}

impl<'a> Level<'a> {
    pub fn root(store: &'a Store) -> Level<'a> {
        let whole = |import: &'a Import| Neighbour { import, nodes: &import.export.0 };
        Level { aligned: store.imports.iter().map(whole).collect(), ..Level::default() }
    }

    /// What each aligned neighbour exported at the hole.
    pub fn at_hole(&self) -> impl Iterator<Item = (&'a Import<'a>, &'a Node)> {
        self.aligned.iter().filter_map(|at| Some((at.import, at.nodes.get(self.exported)?)))
    }

    /// What follows the flag in the sub-tree at the hole, if it starts with `flag`; otherwise •.
    pub fn past(&self, flag: Option<bool>) -> &'a [Node] {
        let subtree = self.focus.and_then(Node::as_subtree);
        subtree.filter(|(was, _)| *was == flag).map_or(&[], |(_, nodes)| nodes)
    }

    pub fn is_aligned(&self, device: DeviceId) -> bool {
        self.aligned.binary_search_by_key(&device, |at| at.import.device).is_ok()
    }
}

impl<'a> Device<'a> {
    /// [P-CTX-SUB] The operand in the hole of an evaluation context is replaced by its value.
    pub fn ctx_sub(&mut self, context: ExprId, operand: ExprId) -> Outcome {
        if let Kind::Literal(value) = &self.program[operand].kind {
            self.meter.spend(1)?;
            return Ok(value.clone());
        }
        self.by(Rule::CtxSub, self.context_redex(context, operand), |device| device.eval(operand))
    }

    /// [P-CTX-INIT] The hole starts at the first node of the last round's memory.
    pub fn ctx_init(&mut self, past: &'a [Node]) {
        let Some((first, rest)) = past.split_first() else { return };
        (self.level.focus, self.level.ahead) = (Some(first), rest);
        if !rest.is_empty() {
            self.record.axiom(Rule::CtxInit, || format!("□ : {}", brief(first)));
        }
    }

    /// [P-CTX-ADVANCE] Once a node is written, the hole moves on to the next old one.
    fn ctx_advance(&mut self) {
        self.level.focus = self.level.ahead.split_off_first();
        if let Some(next) = self.level.focus {
            self.record.axiom(Rule::CtxAdvance, || format!("□ : {}", brief(next)));
        }
    }

    /// [P-ALIGN] The neighbours whose export has a sub-tree at the hole that starts as ours does.
    fn align(&mut self, flag: Option<bool>) -> Vec<Neighbour<'a>> {
        if self.level.sealed || self.level.aligned.is_empty() {
            return self.level.aligned.clone();
        }
        let matching = self.level.at_hole().filter_map(|(import, node)| {
            let (theirs, nodes) = node.as_subtree()?;
            (theirs == flag).then_some(Neighbour { import, nodes })
        });
        let aligned: Vec<_> = matching.collect();
        self.record.axiom(Rule::Align, || {
            let start = flag.map(|flag| format!("{flag}, ")).unwrap_or_default();
            let devices: Vec<_> = aligned.iter().map(|at| at.import.device).collect();
            format!("({start}□) ▷ the exports of {}", brief(&format_args!("{devices:?}")))
        });
        aligned
    }

    /// For an explanation: who is about to be left behind by a sub-tree that starts with `flag`.
    pub fn note_partings(&mut self, own_flag: bool, is_branch: bool) {
        if self.record.is_proving() && !self.level.sealed {
            let differs =
                |node: &Node| node.as_subtree().is_some_and(|(flag, _)| flag == Some(!own_flag));
            let parted = self.level.at_hole().filter(|(_, node)| differs(node));
            self.record.partings.extend(parted.map(|(import, _)| Parting {
                neighbour: import.device,
                span: Span::default(),
                own_flag,
                is_branch,
            }));
        }
    }

    /// Fills the hole.
    pub fn write(&mut self, node: Node) {
        self.level.exported += usize::from(!matches!(node, Node::Assignment(..)));
        self.level.written.push(node);
        self.ctx_advance();
    }

    /// Writes `var := value`, which brings `var` into scope.
    pub fn assign(&mut self, var: VarId, value: Value) {
        self.scope.assign(var, value.clone());
        self.write(Node::Assignment(self.program[var].clone(), value));
    }

    /// Runs `work` in a new sub-tree `(flag, □)` over the old nodes `past`, and writes the result.
    pub fn in_subtree<T>(
        &mut self,
        flag: Option<bool>,
        past: &'a [Node],
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let (result, subtree) = self.subtree(flag, past, work)?;
        self.write(Node::Subtree(subtree));
        Ok(result)
    }

    /// The same, but the new sub-tree is handed back and the hole stays where it is.
    pub fn subtree<T>(
        &mut self,
        flag: Option<bool>,
        past: &'a [Node],
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(T, Tree)> {
        self.meter.spend(self.level.aligned.len() as u64 / 8)?;
        let inner = Level {
            written: flag.map(Node::Flag).into_iter().collect(),
            aligned: self.align(flag),
            sealed: self.level.sealed,
            ..Level::default()
        };
        let (outer, scope) = (std::mem::replace(&mut self.level, inner), self.scope.clone());
        self.scope.push(Entry::Start);
        self.ctx_init(past);
        let result = work(self)?;
        self.scope = scope;
        Ok((result, Tree(std::mem::replace(&mut self.level, outer).written)))
    }

    /// Runs `work` so that it leaves the memory as it was: ⟨Σ⟩e →* ⟨Σ⟩L.
    pub fn sealed<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let aligned = std::mem::take(&mut self.level.aligned);
        let scratch = Level { aligned, sealed: true, ..Level::default() };
        let outer = std::mem::replace(&mut self.level, scratch);
        let result = work(self)?;
        self.level = Level { aligned: std::mem::take(&mut self.level.aligned), ..outer };
        Ok(result)
    }

    /// To be called before writing what a later round or a neighbour would read.
    pub fn demand_lasting_memory(&self) -> Outcome<()> {
        if self.level.sealed { Err(Reason::StatefulFold.into()) } else { Ok(()) }
    }
}
