//! How the fixpoint got there: the stages R₀, R₁, ... of each loop (Section 3.4).

use semcheck_denotational::{Stages, derive, stages};
use semcheck_diagnostics::Diagnostic;
use semcheck_events::EventId;
use semcheck_harness::Problem;
use semcheck_values::{DeviceId, Value};
use serde::Serialize;

use crate::case::{Answer, Case, HfcCase, Moment};
use crate::words::{expression, place, value};

/// The stages take time and memory in the square of the number of events.
const MOST_EVENTS: usize = 1000;
const MOST_LOOPS: usize = 8;

#[derive(Clone, Debug, Serialize)]
pub struct LoopStages {
    pub rule: &'static str,
    pub expression: String,
    /// Nothing for code that arrived through a sensor.
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// The loop's domain.
    pub events: Vec<usize>,
    /// The device of each of those events.
    pub devices: Vec<DeviceId>,
    /// Each has an entry for each event, or nothing where it is undefined.
    pub stages: Vec<Vec<Option<String>>>,
    /// Whether the last stage repeats the one before it. As published, it may never.
    pub settled: bool,
}

impl Case<'_> {
    /// The stages of the loops that run at an event, over the events up to it, and how many
    /// further loops are left out.
    pub fn stages(&self, moment: Moment) -> Result<Answer<(Vec<LoopStages>, usize)>, Problem> {
        let hfc = self.higher_order("stages")?;
        let setup = hfc.setup();
        if self.find(moment)? >= MOST_EVENTS {
            let message = format!("stages are shown for the first {MOST_EVENTS} events at most");
            let error = Diagnostic::error("too-many-stages", message)
                .help("choose an earlier `--event`, or fewer `--rounds`");
            return Err(Problem::in_call(error));
        }
        let (event, derivation) = hfc.at(moment, |event| derive(&setup, hfc.structure, event))?;
        let so_far = hfc.structure.keeping(|id| id as usize <= event);
        let loops = stages(&setup, &so_far, event, MOST_LOOPS).map_err(|stop| hfc.problem(stop))?;
        let left_out = derivation.nodes().filter(|node| node.rule.is_loop()).count() - loops.len();
        let loops = loops.into_iter().map(|stages| hfc.in_words(stages)).collect();
        hfc.answer(event, (loops, left_out), derivation.outcome.as_ref().err())
    }
}

impl HfcCase<'_> {
    fn in_words(&self, Stages { expr, domain, stages }: Stages) -> LoopStages {
        let program = &self.bound.program;
        let (line, column) = place(program, self.case.subject.source(), expr).unzip();
        let number = |&event: &EventId| self.case.scenario.input_index(event as usize);
        let entry = |entry: &Option<Value>| entry.as_ref().map(|it| value(program, it));
        LoopStages {
            rule: Stages::RULE,
            expression: expression(program, expr),
            line,
            column,
            events: domain.iter().map(number).collect(),
            devices: domain.iter().map(|&event| self.structure.device(event)).collect(),
            settled: matches!(stages.as_slice(), [.., before, last] if before == last),
            stages: stages.iter().map(|stage| stage.iter().map(entry).collect()).collect(),
        }
    }
}
