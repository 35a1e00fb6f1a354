//! The questions whose answers in Proto lie in its memory trees.

use semcheck_diagnostics::{Diagnostic, Proof};
use semcheck_events::EventId;
use semcheck_harness::explain::{
    Alignment, Answer, Choice, Execution, Fold, Line, MOST_PARTINGS, Moment, Node, Outline,
    Parting, no_event,
};
use semcheck_harness::{Engine, Problem};
use semcheck_proto::{self as proto, Round, Tree, brief};
use semcheck_values::DeviceId;

use crate::{PROTO, PROTO_CORE, Proto};

#[derive(Clone, Copy)]
enum Part<'a> {
    Whole(&'static str, &'a Tree),
    Node(&'a proto::Node),
}

impl Node for Part<'_> {
    fn children(self) -> Vec<Self> {
        match self {
            Part::Whole(_, tree) | Part::Node(proto::Node::Subtree(tree)) => {
                tree.0.iter().map(Part::Node).collect()
            }
            Part::Node(_) => Vec::new(),
        }
    }

    fn line(self) -> Line {
        let text = match self {
            Part::Whole(name, tree) => format!("{name}: {}", brief(tree)),
            Part::Node(proto::Node::Subtree(_)) => "( )".into(),
            Part::Node(leaf) => brief(leaf),
        };
        Line { text, ..Line::default() }
    }
}

impl Proto {
    pub fn proofs(
        &self,
        execution: &Execution,
        engine: Option<Engine>,
        event: usize,
    ) -> Result<Vec<Proof>, Problem> {
        match engine {
            None | Some(PROTO) => {}
            Some(PROTO_CORE) => {
                return self
                    .core()
                    .map_err(|outside| Problem::in_program(outside, &self.source))?
                    .proofs(execution, event);
            }
            Some(_) => {
                return Err(Problem::usage(
                    "only `proto` and `proto-core` explain a .proto program",
                ));
            }
        }
        let Execution { scenario, options, .. } = *execution;
        let (setup, structure) = (self.setup(options), self.structure(scenario, options)?);
        if scenario.trace().is_some() && event < structure.len() {
            let device = structure.device(event as EventId);
            return Ok(proto::explain_platform(&setup, scenario, device, event));
        }
        let round = proto::explain(&setup, &structure, event).ok().flatten();
        Ok(round.and_then(|round| round.proof).into_iter().collect())
    }

    pub fn memory_trees(
        &self,
        execution: &Execution,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        let event = execution.find(moment)?;
        let Round { memory, export, .. } = self.round(execution, event)?;
        let trees = [Part::Whole("memory", &memory), Part::Whole("export", &export)];
        execution.answer(event, Outline::of(trees, fold), None)
    }

    /// Compares an event of one of the two devices with the export that it holds from the other.
    pub fn flags_that_differ(
        &self,
        execution: &Execution,
        [a, b]: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        let latest = execution.find(Moment::LastOf(a))?.max(execution.find(Moment::LastOf(b))?);
        let event = if moment == Moment::Last { latest } else { execution.find(moment)? };
        let structure = execution.structure()?;
        let own = structure.device(event as EventId);
        if a == b || (own != a && own != b) {
            return Err(Problem::usage("give two different devices, and an event of one of them"));
        }
        let other = if own == a { b } else { a };
        let mut sees = structure.event(event as EventId).sees.iter();
        let seen = sees.find(|&&seen| structure.device(seen) == other);
        let mut parted = self.round(execution, event)?.partings;
        parted.retain(|parting| parting.neighbour == other);
        let content = Alignment {
            other,
            seen: seen.map(|&seen| execution.scenario.input_index(seen as usize)),
            partings: parted.iter().take(MOST_PARTINGS).map(|it| in_words(self, own, it)).collect(),
            left_out: parted.len().saturating_sub(MOST_PARTINGS),
        };
        execution.answer(event, content, None)
    }

    fn round(&self, execution: &Execution, event: usize) -> Result<Round, Problem> {
        proto::explain(&self.setup(execution.options), execution.structure()?, event)
            .map_err(|stop| execution.problem(self.halt(stop)))?
            .ok_or_else(|| no_event(format!("there is no event {event}")))
    }
}

fn in_words(proto: &Proto, own: DeviceId, parting: &proto::Parting) -> Parting {
    let choice = |device, flag| {
        let words = if parting.is_branch { ["else", "then"] } else { ["initialise", "update"] };
        Choice { device, chose: words[usize::from(flag)].into() }
    };
    let choices = [choice(own, parting.own_flag), choice(parting.neighbour, !parting.own_flag)];
    let label = choices.each_ref().map(|it| format!("device {} chose `{}`", it.device, it.chose));
    let (line, column) = proto.source.line_and_column(parting.span.start);
    Parting {
        expression: brief(&proto.source.slice(parting.span)),
        line: Some(line),
        column: Some(column),
        diagnostic: Diagnostic::remark("their trees differ in a flag")
            .at(parting.span, label.join(", ")),
        choices,
    }
}
