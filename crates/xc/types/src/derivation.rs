//! Typing derivations. They are put into words last, when every type is known.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Proof, abridge};
use semcheck_unify::Ty;
use semcheck_xc_syntax::{ExprId, FunId, Role};

use crate::Types;
use crate::rules::{Inference, Typed};
use crate::ty::Exporter;

const LONGEST_TYPE: usize = 120;

pub(crate) struct Step {
    rule: &'static str,
    /// An expression, or else a def.
    subject: Result<ExprId, FunId>,
    ty: Ty,
    /// The steps from this one on are within it.
    first_within: usize,
}

impl Inference<'_> {
    pub fn steps_so_far(&self) -> usize {
        self.steps.as_ref().map_or(0, Vec::len)
    }

    pub fn record(
        &mut self,
        rule: &'static str,
        subject: Result<ExprId, FunId>,
        ty: Ty,
        first_within: usize,
    ) {
        self.steps
            .iter_mut()
            .for_each(|steps| steps.push(Step { rule, subject, ty, first_within }));
    }

    /// Those that are too large are left out.
    pub fn types(&mut self) -> Types {
        let (steps, mut exporter) = (self.steps.take().unwrap_or_default(), Exporter::default());
        let typed = |step: Step| {
            let at = step.subject.ok()?;
            self.check_tree(step.ty, at).ok()?;
            Some((at, exporter.export(&self.graph, step.ty)))
        };
        steps.into_iter().filter_map(typed).collect()
    }

    pub fn proofs(&mut self) -> Typed<Vec<Proof>> {
        let (program, mut exporter) = (self.program, Exporter::default());
        let roots = program.own_defs().iter().map(|&def| program[def].body).chain([program.main]);
        let in_use = FxHashSet::from_iter(program.reachable(&Vec::from_iter(roots)));
        let mut finished: Vec<(usize, Proof)> = Vec::new();
        for (index, step) in self.steps.take().into_iter().flatten().enumerate() {
            let at = step.subject.unwrap_or_else(|def| program[def].body);
            if program.span(at).is_none() {
                continue;
            }
            let within = finished.partition_point(|(index, _)| *index < step.first_within);
            let premises = finished.drain(within..).map(|(_, proof)| proof).collect();
            if step.subject.is_err_and(|def| !in_use.contains(&program[def].body)) {
                continue;
            }
            self.check_tree(step.ty, at)?;
            let subject = match step.subject.map_err(|def| &program[def].role) {
                Err(Role::Def(name)) => format!("def {name}"),
                _ => program.quote(at),
            };
            let ty = abridge(exporter.export(&self.graph, step.ty), LONGEST_TYPE);
            let judgement = format!("{subject} : {ty}");
            finished.push((index, Proof { rule: step.rule, judgement, premises }));
        }
        Ok(finished.into_iter().map(|(_, proof)| proof).collect())
    }
}
