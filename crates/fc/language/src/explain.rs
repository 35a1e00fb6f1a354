//! Reductions and annotated trees. Alignment and clusters are those of the translation.

use std::borrow::Cow;

use semcheck_diagnostics::Proof;
use semcheck_fc::{Order, Subtree};
use semcheck_harness::explain::{Answer, Execution, Fold, Line, Moment, Node, Outline};
use semcheck_harness::{Engine, Problem};

use crate::hfc::{Bound, HfcExecution};
use crate::{ANNOTATED, Fc};

#[derive(Clone, Copy)]
struct Part<'a>(Subtree<'a>);

impl Node for Part<'_> {
    fn children(self) -> Vec<Self> {
        self.0.annotated_parts().map(Part).collect()
    }

    fn line(self) -> Line {
        Line { text: self.0.annotation(), note: Some(self.0.expression()), ..Line::default() }
    }
}

impl Fc {
    pub fn reduction(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        event: usize,
    ) -> Result<Vec<Proof>, Problem> {
        if engine.is_some_and(|engine| engine != ANNOTATED) {
            return Err(Problem::usage("only `annotated` explains an .fc program"));
        }
        let mut run = self.start(execution.scenario, execution.options, Order::LeftToRight)?;
        let is_reached = (0..event).all(|_| run.advance().is_ok());
        Ok(is_reached.then(|| run.explain().0).into_iter().collect())
    }

    pub fn annotated_tree(
        &self,
        execution: &Execution,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.check_readings(execution.scenario)?;
        let event = execution.find(moment)?;
        let mut run = self.start(execution.scenario, execution.options, Order::LeftToRight)?;
        let problem = |event, stuck| execution.problem(self.halt(event, stuck));
        (0..event).try_for_each(|earlier| {
            run.advance().map(drop).map_err(|stuck| problem(earlier, stuck))
        })?;
        let finished = run.advance().map_err(|stuck| problem(event, stuck))?;
        execution.answer(
            event,
            Outline::of([Part(finished.tree.whole(&self.checked.program))], fold),
            None,
        )
    }

    /// The scenario must be the enacted one.
    pub fn translated<'a>(
        &'a self,
        execution: &Execution<'a>,
    ) -> Result<HfcExecution<'a>, Problem> {
        self.check_readings(execution.scenario)?;
        let translation = self.translation(&execution.options.limits);
        let (program, typing) = translation.map_err(|it| Problem::in_program(it, &self.source))?;
        HfcExecution::translated(
            execution,
            Bound { program: Cow::Borrowed(program), typing: Cow::Borrowed(typing) },
        )
    }
}
