//! How the fixpoint got there: the stages R₀, R₁, ... of each loop (Section 3.4).

use semcheck_denotational::derive;
use semcheck_diagnostics::Diagnostic;
use semcheck_events::EventId;
use semcheck_harness::Problem;
use semcheck_harness::explain::{Answer, LoopStages, Loops, Moment};
use semcheck_literal::{Evolution, Stages, stages};
use semcheck_values::Stop;

use super::HfcExecution;
use super::words::{expression, place, value};

/// The stages take time and memory in the square of the number of events.
const MOST_EVENTS: usize = 1000;
const MOST_LOOPS: usize = 8;

impl HfcExecution<'_> {
    pub fn stages(&self, moment: Moment) -> Result<Answer<Loops>, Problem> {
        let setup = self.setup();
        if self.execution.find(moment)? >= MOST_EVENTS {
            let message = format!("stages are shown for the first {MOST_EVENTS} events at most");
            let error = Diagnostic::error("too-many-stages", message)
                .help("choose an earlier `--event`, or fewer `--rounds`");
            return Err(Problem::in_call(error));
        }
        let (event, derivation) = self.at(moment, |event| derive(&setup, self.structure, event))?;
        let so_far = self.structure.keeping(|id| id as usize <= event);
        let all = stages(&setup, &so_far, event as EventId)
            .map_err(|refusal| self.problem(Stop { event, ..refusal }))?;
        let left_out = all.len().saturating_sub(MOST_LOOPS);
        let loops = all.iter().take(MOST_LOOPS).map(|stages| self.in_words(stages)).collect();
        self.answer(event, Loops { loops, left_out }, derivation.outcome.as_ref().err())
    }

    fn in_words(&self, list: &Stages) -> LoopStages {
        let (expr, stages) = (list.expr, &list.stages);
        let domain: Vec<EventId> = stages[0].entries().map(|(event, _)| event).collect();
        let program = &self.bound.program;
        let (line, column) = place(program, self.execution.program.source(), expr).unzip();
        let number = |&event: &EventId| self.execution.scenario.input_index(event as usize);
        let row = |stage: &Evolution| {
            stage
                .entries()
                .map(|(_, entry)| entry.as_ref().ok().map(|it| value(program, it)))
                .collect()
        };
        LoopStages {
            rule: Stages::RULE,
            expression: expression(program, expr),
            line,
            column,
            events: domain.iter().map(number).collect(),
            devices: domain.iter().map(|&event| self.structure.device(event)).collect(),
            settled: list.is_settled(),
            stages: stages.iter().map(row).collect(),
        }
    }
}
