//! The annotated tree that a device of the 2013 calculus sends.

use semcheck_fc::{Order, Subtree};
use semcheck_harness::Problem;
use semcheck_harness::fc::Fc;

use crate::case::{Answer, Case, Moment};
use crate::outline::{Fold, Line, Node, Outline};

impl Node for Subtree<'_> {
    fn children(self) -> Vec<Self> {
        self.annotated_parts().collect()
    }

    fn line(self) -> Line {
        Line { text: self.annotation(), note: Some(self.expression()), ..Line::default() }
    }
}

impl Case<'_> {
    pub(crate) fn annotated_tree(
        &self,
        fc: &Fc,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        fc.check_readings(self.scenario)?;
        let (event, mut run) = (
            self.find(moment)?,
            fc.start(self.scenario, &self.options.limits, Order::LeftToRight)?,
        );
        let problem = |event, stuck| self.problem(fc.halt(event, stuck));
        (0..event).try_for_each(|earlier| {
            run.advance().map(drop).map_err(|stuck| problem(earlier, stuck))
        })?;
        let finished = run.advance().map_err(|stuck| problem(event, stuck))?;
        let content = Outline::of([finished.tree.whole(&fc.checked.program)], fold);
        Ok(Answer { occasion: self.occasion(event)?, content, stop: None })
    }
}
