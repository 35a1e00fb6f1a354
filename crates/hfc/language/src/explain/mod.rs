//! Why a program has a value or a type, why two devices did not align, and how a loop reached its
//! limit. The engines supply the facts; this module chooses among them and puts them into words.

mod alignment;
mod clusters;
mod derivations;
mod network;
mod stages;
mod typing;
mod words;

use semcheck_diagnostics::shorten;
use semcheck_events::Structure;
use semcheck_harness::explain::{Answer, Execution, Moment};
use semcheck_harness::{Halt, Problem};
use semcheck_syntax::ExprId;
use semcheck_values::{Fault, Setup, Stop};

use crate::engines::describe;
use crate::{Bound, setup_of};
pub(crate) use typing::typing;
use words::{LONGEST_EXPRESSION, expression};

/// A program of this calculus on a scenario, ready to run.
pub struct HfcExecution<'a> {
    execution: Execution<'a>,
    structure: &'a Structure,
    bound: Bound<'a>,
    /// Whether its spans point into the text of another language.
    is_translated: bool,
}

impl<'a> HfcExecution<'a> {
    pub(crate) fn new(execution: &Execution<'a>, bound: Bound<'a>) -> Result<Self, Problem> {
        Ok(HfcExecution {
            execution: *execution,
            structure: execution.structure()?,
            bound,
            is_translated: false,
        })
    }

    /// For a program of another language, of which `bound` is the translation.
    pub fn translated(execution: &Execution<'a>, bound: Bound<'a>) -> Result<Self, Problem> {
        Ok(HfcExecution { is_translated: true, ..HfcExecution::new(execution, bound)? })
    }

    fn setup(&self) -> Setup<'_> {
        setup_of(self.execution.options, &self.bound.program)
    }

    /// The text of `expr` in the program's own language.
    fn quote(&self, expr: ExprId) -> String {
        let (source, program) = (self.execution.program.source(), &self.bound.program);
        match self.is_translated {
            true => shorten(source.slice(program.span(expr)), LONGEST_EXPRESSION),
            false => expression(program, expr),
        }
    }

    fn halt(&self, Stop { event, fault }: Stop) -> Halt {
        Halt::new(event, describe(&fault, &self.bound.program, &self.bound.typing))
    }

    fn problem(&self, stop: Stop) -> Problem {
        self.execution.problem(self.halt(stop))
    }

    fn at<T>(
        &self,
        moment: Moment,
        ask: impl Fn(usize) -> Result<T, Stop>,
    ) -> Result<(usize, T), Problem> {
        self.execution.at(moment, |event| ask(event).map_err(|stop| self.halt(stop)))
    }

    fn answer<T>(
        &self,
        event: usize,
        content: T,
        fault: Option<&Fault>,
    ) -> Result<Answer<T>, Problem> {
        let stop = fault.map(|fault| describe(fault, &self.bound.program, &self.bound.typing));
        self.execution.answer(event, content, stop)
    }
}
