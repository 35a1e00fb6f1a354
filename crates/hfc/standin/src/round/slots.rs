//! How a construct gets the path that it files things under.

use std::mem::discriminant;

use rustc_hash::FxHashMap;
use semcheck_syntax::{Call, Expr, ExprId, Program, Sugar};

use super::{Round, Scope};
use crate::Mutant::*;
use crate::Variant;
use crate::export::Step;

pub(super) enum Layout {
    /// By its place in the syntax tree.
    Positions,
    /// By how many have run before it in its scope, since a library in a host language cannot see
    /// subexpressions. That is sound in itself, and some faults need it.
    Running,
    /// By how many of its kind are written before it in its def: this number, for each expression.
    Written(Vec<usize>),
}

impl Layout {
    pub fn of(variant: Variant, program: &Program) -> Layout {
        let run_in_a_host = [
            IfDoesNotSplit,
            CallsOpenNoScope,
            LambdasOpenNoScope,
            RepInitShiftsSlots,
            FieldsAreCode,
        ];
        if variant.has_any(&run_in_a_host) {
            Layout::Running
        } else if variant.has(SitesAreCounted) {
            Layout::Written(counts_within_defs(program))
        } else {
            Layout::Positions
        }
    }
}

fn counts_within_defs(program: &Program) -> Vec<usize> {
    let mut is_whole_body = vec![false; program.exprs().len()];
    for body in program.defs().iter().map(|def| def.body).chain([program.main]) {
        is_whole_body[body.index()] = true;
    }
    let mut seen = FxHashMap::default();
    let count = |(expr, ends_a_def): (&Expr, bool)| {
        let callee = match expr {
            Expr::Call(Call { sugar: Sugar::If { .. }, .. }) => "if".into(),
            Expr::Call(call) => match program[call.function] {
                Expr::Def(def) => program[def].name.clone(),
                Expr::Builtin(builtin) => program.builtin_name(builtin),
                _ => "()".into(),
            },
            _ => "".into(),
        };
        let count = *seen.entry((discriminant(expr), callee)).and_modify(|n| *n += 1).or_insert(0);
        if ends_a_def {
            seen.clear();
        }
        count
    };
    program.exprs().iter().zip(is_whole_body).map(count).collect()
}

impl Round<'_> {
    pub(super) fn counts_as_it_runs(&self) -> bool {
        matches!(self.layout, Layout::Running)
    }

    /// Where constructs are functions of a strict host, the body of an `nbr` and the initial value
    /// of a loop are run before the construct has a slot.
    pub(super) fn runs_operands_first(&self) -> bool {
        self.variant.has_any(&[CallsOpenNoScope, LambdasOpenNoScope, SitesAreCounted])
            && !self.variant.has_any(&[FieldsAreCode, RepInitShiftsSlots])
    }

    pub(super) fn new_counter(&mut self) -> usize {
        self.notes.counters.push(0);
        self.notes.counters.len() - 1
    }

    pub(super) fn below<'s>(&mut self, scope: Scope<'s>, step: Step) -> Scope<'s> {
        let counter = if self.counts_as_it_runs() { self.new_counter() } else { scope.counter };
        Scope { path: self.paths.extend(scope.path, step), counter, is_block: false, ..scope }
    }

    /// The scope of a subexpression.
    pub(super) fn part<'s>(&mut self, scope: Scope<'s>, position: usize) -> Scope<'s> {
        match self.layout {
            Layout::Positions => self.below(scope, Step::Part(position)),
            _ => Scope { is_block: false, ..scope },
        }
    }

    /// The scope of `expr`, a construct that files something.
    pub(super) fn slot<'s>(&mut self, expr: ExprId, scope: Scope<'s>, kind: Step) -> Scope<'s> {
        let number = match self.layout {
            Layout::Positions => return self.below(scope, kind),
            Layout::Written(counts) => counts[expr.index()],
            Layout::Running => {
                self.notes.counters[scope.counter] += 1;
                self.notes.counters[scope.counter]
            }
        };
        let path = self.paths.extend(scope.path, Step::Numbered(number));
        self.below(Scope { path, ..scope }, kind)
    }
}
