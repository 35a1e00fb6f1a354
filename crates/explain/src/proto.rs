//! The questions whose answers in Proto lie in its memory trees.

use semcheck_diagnostics::Diagnostic;
use semcheck_events::EventId;
use semcheck_harness::Problem;
use semcheck_harness::proto::Proto;
use semcheck_proto::{self as proto, Round, Tree, brief};
use semcheck_values::DeviceId;

use crate::alignment::{Alignment, Choice, MOST_PARTINGS, Parting};
use crate::case::{Answer, Case, Moment, no_event};
use crate::outline::{Fold, Line, Node, Outline};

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

impl Case<'_> {
    pub(crate) fn memory_trees(
        &self,
        proto: &Proto,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.as_enacted(|case| {
            let event = case.find(moment)?;
            let Round { memory, export, .. } = case.round(proto, event)?;
            let trees = [Part::Whole("memory", &memory), Part::Whole("export", &export)];
            Ok(Answer {
                occasion: case.occasion(event)?,
                content: Outline::of(trees, fold),
                stop: None,
            })
        })
    }

    /// Compares an event of one of the `devices` with the export that it holds from the other.
    pub(crate) fn flags_that_differ(
        &self,
        proto: &Proto,
        [a, b]: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        self.as_enacted(|case| {
            let latest = case.find(Moment::LastOf(a))?.max(case.find(Moment::LastOf(b))?);
            let event = if moment == Moment::Last { latest } else { case.find(moment)? };
            let structure = case.structure()?;
            let own = structure.device(event as EventId);
            if a == b || (own != a && own != b) {
                return Err(Problem::usage(
                    "give two different devices, and an event of one of them",
                ));
            }
            let other = if own == a { b } else { a };
            let mut sees = structure.event(event as EventId).sees.iter();
            let seen = sees.find(|&&seen| structure.device(seen) == other);
            let mut parted = case.round(proto, event)?.partings;
            parted.retain(|parting| parting.neighbour == other);
            let content = Alignment {
                other,
                seen: seen.map(|&seen| case.scenario.input_index(seen as usize)),
                partings: parted
                    .iter()
                    .take(MOST_PARTINGS)
                    .map(|it| in_words(proto, own, it))
                    .collect(),
                left_out: parted.len().saturating_sub(MOST_PARTINGS),
            };
            Ok(Answer { occasion: case.occasion(event)?, content, stop: None })
        })
    }

    fn round(&self, proto: &Proto, event: usize) -> Result<Round, Problem> {
        proto::explain(&proto.setup(self.options), self.structure()?, event)
            .map_err(|stop| self.problem(proto.halt(stop)))?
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
