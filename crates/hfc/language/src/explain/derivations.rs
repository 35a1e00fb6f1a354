//! Why this value at this event: the derivation of an engine, or the value-tree.

use semcheck_denotational as denotational;
use semcheck_device as device;
use semcheck_events::Structure;
use semcheck_harness::explain::{Answer, Fold, Line, Moment, Node, Outline};
use semcheck_harness::{Engine, Problem, list};
use semcheck_syntax::Program;
use semcheck_values::{DeviceId, Fault, Value};

use super::HfcExecution;
use super::network::BoundDevice;
use super::words::{expression, outcome, value};
use crate::{DENOTATIONAL, DEVICE, NETWORK};

impl HfcExecution<'_> {
    pub(crate) fn derivation(
        &self,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        match engine.unwrap_or(DEVICE) {
            DEVICE => self.evaluation(moment, fold, View::Rules),
            DENOTATIONAL => self.denotation(moment, fold),
            NETWORK => {
                let (program, options) = (&self.bound.program, *self.execution.options);
                let device = BoundDevice { bound: self.bound.clone(), options };
                self.execution.transitions(
                    &device,
                    |tree, out| write!(out, "{}", tree.show(program)),
                    moment,
                    fold,
                )
            }
            _ => Err(Problem::usage(
                "the engines that explain a .hfc program are device, network and denotational",
            )),
        }
    }

    pub(crate) fn value_tree(
        &self,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        self.evaluation(moment, fold, View::Values)
    }

    fn evaluation(
        &self,
        moment: Moment,
        fold: Fold,
        view: View,
    ) -> Result<Answer<Outline>, Problem> {
        let setup = self.setup();
        let (event, node) =
            self.at(moment, |event| device::derive(&setup, self.structure, event))?;
        let root = Evaluation { program: setup.program, view, node: &node, outer: &node.heard };
        self.answer(event, Outline::of([root], fold), node.outcome.as_ref().err())
    }

    fn denotation(&self, moment: Moment, fold: Fold) -> Result<Answer<Outline>, Problem> {
        let (setup, structure) = (self.setup(), self.structure);
        let (event, node) =
            self.at(moment, |event| denotational::derive(&setup, structure, event))?;
        let root = Equation { program: setup.program, structure, node: &node, parent: &node };
        self.answer(event, Outline::of([root], fold), node.outcome.as_ref().err())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    Rules,
    Values,
}

/// A step of the device semantics.
#[derive(Clone, Copy)]
struct Evaluation<'a> {
    program: &'a Program,
    view: View,
    node: &'a device::Derivation,
    /// dom(Θ) of the step that this one is a premise of.
    outer: &'a [DeviceId],
}

impl Node for Evaluation<'_> {
    fn children(self) -> Vec<Self> {
        let isolated = self.node.isolated.iter().filter(|_| self.view == View::Rules);
        let child = |node| Evaluation { node, outer: &self.node.heard, ..self };
        self.node.premises.iter().chain(isolated).map(child).collect()
    }

    fn line(self) -> Line {
        let Evaluation { program, node, .. } = self;
        let written = expression(program, node.expr);
        if self.view == View::Values {
            let text = node.outcome.as_ref().map_or("no value".into(), |it| value(program, it));
            return Line { note: Some(written).filter(|it| *it != text), text, ..Line::default() };
        }
        let mut rules: Vec<_> = node.rule.map(device::Rule::name).into_iter().collect();
        rules.extend(program[node.expr].expanded_by());
        if node.builtin_rules().next().is_some() {
            rules.extend(builtin_rules(node.premises.iter().map(|it| &it.outcome).collect()));
        }
        let text = format!("{written} {}", outcome(program, node.expr, "⇓", &node.outcome));
        let note = (node.heard != self.outer).then(|| aligned_with(node.heard.iter().copied()));
        Line { rules, text, note, ..Line::default() }
    }
}

/// A use of a denotational equation.
#[derive(Clone, Copy)]
struct Equation<'a> {
    program: &'a Program,
    structure: &'a Structure,
    node: &'a denotational::Derivation,
    parent: &'a denotational::Derivation,
}

impl Node for Equation<'_> {
    fn children(self) -> Vec<Self> {
        self.node.premises.iter().map(|node| Equation { node, parent: self.node, ..self }).collect()
    }

    fn line(self) -> Line {
        let Equation { program, node, parent, .. } = self;
        let mut rules = vec![node.rule.name()];
        let subject = match parent.premises.as_slice() {
            [operands @ .., _] if node.rule.is_application() => {
                rules.extend(builtin_rules(operands.iter().map(|it| &it.outcome).collect()));
                let function = operands.last().and_then(|it| it.outcome.as_ref().ok());
                format!("apply({})", function.map(|it| value(program, it)).unwrap_or_default())
            }
            _ => {
                rules.extend(program[node.expr].expanded_by());
                format!("⟦{}⟧", expression(program, node.expr))
            }
        };
        let text = format!("{subject} {}", outcome(program, node.expr, "=", &node.outcome));
        let devices = node.seen.iter().map(|&seen| self.structure.device(seen));
        let note = (node.seen != parent.seen).then(|| aligned_with(devices));
        Line { rules, text, note, ..Line::default() }
    }
}

fn aligned_with(devices: impl Iterator<Item = DeviceId>) -> String {
    format!("aligned with {}", list("device", devices))
}

/// The rules that give the result of a call, from its arguments and then its function.
fn builtin_rules(operands: Vec<&Result<Value, Fault>>) -> Vec<&'static str> {
    match operands.as_slice() {
        [.., Ok(Value::Builtin(builtin))] => {
            semcheck_values::primitive::rules(*builtin, operands[0].as_ref().ok()).collect()
        }
        _ => Vec::new(),
    }
}
