//! How one call splits the events into clusters.

use semcheck_device::{Derivation, Firings, Recorder};
use semcheck_diagnostics::{Diagnostic, Source};
use semcheck_events::EventId;
use semcheck_harness::Problem;
use semcheck_harness::explain::Clusters;
use semcheck_syntax::{Expr, ExprId, Program};
use semcheck_values::FunctionName;

use super::HfcExecution;
use super::alignment::Called;

/// The way down a value-tree to a call: at each step which subtree, and the name of the function
/// if that subtree is its body. Two events are aligned there if their ways are equal.
type Way = Vec<(usize, Option<FunctionName>)>;

impl HfcExecution<'_> {
    pub fn clusters(&self, call: &str, events: &[EventId]) -> Result<Clusters, Problem> {
        let (setup, program) = (self.setup(), &self.bound.program);
        let call = find_call(program, self.execution.program.source(), call)?;
        let (mut ways, mut labels) = (Vec::new(), Vec::new());
        let mut of_event = vec![None; events.len()];
        let (mut firings, mut recorder) =
            (Firings::new(&setup, self.structure), Recorder::default());
        for event in 0..events.last().map_or(0, |last| last + 1) {
            let asked = events.binary_search(&event).ok();
            let fired = match asked {
                Some(_) => firings.fire_next(&mut recorder),
                None => firings.fire_next(&mut ()),
            };
            if let (Some(index), Some(derivation)) = (asked, recorder.take())
                && let Some((way, called)) = way_to(program, call, &derivation)
            {
                let cluster = ways.iter().position(|known| *known == way).unwrap_or_else(|| {
                    ways.push(way);
                    labels.push(called.in_words(program));
                    labels.len() - 1
                });
                of_event[index] = Some(cluster);
            }
            if fired.is_err() {
                break;
            }
        }
        Ok(Clusters { call: self.quote(call), labels, of_event })
    }
}

fn way_to<'a>(program: &Program, call: ExprId, root: &'a Derivation) -> Option<(Way, Called<'a>)> {
    let (mut pending, mut way) = (vec![(0, (0, None), root)], Way::new());
    while let Some((depth, step, node)) = pending.pop() {
        way.truncate(depth);
        way.push(step);
        let called = Called::of(program, node);
        if let Some(called) = called.filter(|_| node.expr == call) {
            way.push((called.operands, called.function.function_name()));
            return Some((way, called));
        }
        for (index, premise) in node.premises.iter().enumerate().rev() {
            let body_of = called.filter(|called| index == called.operands);
            let name = body_of.and_then(|called| called.function.function_name());
            pending.push((depth + 1, (index, name), premise));
        }
    }
    None
}

/// The first call in the text that fits, and of those that start together the outermost.
fn find_call(program: &Program, source: &Source, wanted: &str) -> Result<ExprId, Problem> {
    let position = wanted.split_once(':').and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
    let start = position.map(|(line, column)| offset_of(source, line, column));
    let fits = |expr: &ExprId| match start {
        Some(start) => Some(program.span(*expr).start as usize) == start,
        None => source.slice(program.span(*expr)).starts_with(wanted),
    };
    let calls = (0..=program.main.0).map(ExprId).filter(|&it| matches!(program[it], Expr::Call(_)));
    let found = calls.rev().filter(fits).min_by_key(|&expr| program.span(expr).start);
    found.ok_or_else(|| {
        let error =
            Diagnostic::error("no-such-call", format!("no call or `if` starts at `{wanted}`"));
        Problem::in_call(error.help("give its LINE:COLUMN, or the text that it starts with"))
    })
}

fn offset_of(source: &Source, line: usize, column: usize) -> Option<usize> {
    let mut lines = source.text.split_inclusive('\n');
    let before: usize = lines.by_ref().take(line.checked_sub(1)?).map(str::len).sum();
    Some(before + lines.next()?.char_indices().nth(column.checked_sub(1)?)?.0)
}
