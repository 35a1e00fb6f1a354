//! Why an event has its value: where each entry came from, why a process ran, and who parted where.

mod calls;
mod lines;

use std::borrow::Cow;

use semcheck_diagnostics::{Diagnostic, Proof, shorten};
use semcheck_events::{EventId, Structure};
use semcheck_harness::explain::{Answer, Execution, Fold, Line, Moment, Node, Outline};
use semcheck_harness::{Engine, Problem, Values};
use semcheck_inputs::{DeviceId, Senses};
use semcheck_network::Fire;
use semcheck_xc_device::{Derivation, Device, Firings, Label, Recorder, Tree};
use semcheck_xc_syntax::Role;
use semcheck_xc_values::{FunctionName, NValue, Setup, Stop};

use self::lines::{Row, View};
use crate::program::Typed;
use crate::{DENOTATIONAL, DEVICE, NETWORK};

const LONGEST_VALUE: usize = 120;

pub(crate) struct Explainer<'a> {
    pub execution: Execution<'a>,
    pub structure: &'a Structure,
    pub typed: Cow<'a, Typed>,
}

/// What the device semantics did at one event.
struct Fired {
    derivation: Option<Derivation>,
    outcome: Result<Option<Tree>, Stop>,
}

impl Explainer<'_> {
    fn setup(&self) -> Setup<'_> {
        self.typed.setup(self.execution.options)
    }

    fn value(&self, value: &NValue) -> String {
        shorten(value.show(&self.typed.program), LONGEST_VALUE)
    }

    /// `then` or `else` for the arm of an `if`, and otherwise the function.
    fn function(&self, name: FunctionName) -> String {
        let program = &self.typed.program;
        match name {
            FunctionName::Builtin(builtin) => program.builtin_name(builtin).into(),
            FunctionName::Fun(fun) => match (&program[fun].role, program.span(program[fun].body)) {
                (Role::Def(name), _) => name.to_string(),
                (Role::Arm(side), _) => if *side { "then" } else { "else" }.into(),
                (_, None) => shorten(&program[fun].term, 60),
                // Two copies of a lambda differ, so its place is part of its name.
                _ => {
                    let (line, column) = self
                        .execution
                        .program
                        .source()
                        .line_and_column(program[fun].term.span.start);
                    format!("{} at {line}:{column}", shorten(&program[fun].term, 60))
                }
            },
        }
    }

    /// Fails if an earlier event has no value.
    fn fire(&self, event: usize) -> Result<Fired, Stop> {
        let mut firings = Firings::before(self.setup(), self.structure, event)?;
        let mut recorder = Recorder::default();
        let fired = firings.fire(event as EventId, &mut recorder);
        Ok(Fired {
            derivation: recorder.take(),
            outcome: fired.map(|_| firings.into_tree(event as EventId)),
        })
    }

    fn at<T>(
        &self,
        moment: Moment,
        ask: impl Fn(usize) -> Result<T, Stop>,
    ) -> Result<(usize, T), Problem> {
        self.execution.at(moment, |event| ask(event).map_err(|stop| self.typed.halt(&stop)))
    }

    fn answer<T>(
        &self,
        event: usize,
        content: T,
        stop: Option<&Stop>,
    ) -> Result<Answer<T>, Problem> {
        self.execution.answer(event, content, stop.map(|stop| self.typed.describe(&stop.fault)))
    }

    pub fn derivation(
        &self,
        engine: Option<Engine>,
        moment: Moment,
        fold: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        match engine.unwrap_or(DEVICE) {
            DEVICE => {
                let (event, fired) = self.at(moment, |event| self.fire(event))?;
                let view = &View { explainer: self, event: event as EventId };
                let root = fired.derivation.iter().map(|step| Row::of(view, step));
                self.answer(event, Outline::of(root, fold), fired.outcome.as_ref().err())
            }
            DENOTATIONAL => self.equations(moment, fold),
            NETWORK => {
                let program = &self.typed.program;
                self.execution.transitions(
                    self,
                    |tree, out| write!(out, "{}", tree.show(program)),
                    moment,
                    fold,
                )
            }
            other => Err(Problem::usage(format!(
                "`{other}` gives no derivations of .xc programs; `device`, `denotational` and `network` do"
            ))),
        }
    }

    fn equations(&self, moment: Moment, fold: Fold) -> Result<Answer<Outline>, Problem> {
        let ask = |event| semcheck_xc_denotational::steps(&self.setup(), self.structure, event);
        let (event, (steps, stop)) = self.at(moment, ask)?;
        let mut finished: Vec<(usize, Proof)> = Vec::new();
        for step in steps {
            let value = step.value.as_ref().map_or("undefined".into(), |value| self.value(value));
            let judgement = format!("⟦{}⟧(ε) = {value}", self.typed.program.quote(step.expr));
            let within =
                finished.iter().rposition(|(depth, _)| *depth <= step.depth).map_or(0, |it| it + 1);
            let premises = finished.drain(within..).map(|(_, proof)| proof).collect();
            finished.push((step.depth, Proof { rule: step.rule, judgement, premises }));
        }
        self.answer(
            event,
            Outline::of(finished.iter().map(|(_, proof)| proof), fold),
            stop.as_ref(),
        )
    }

    pub fn value_tree(&self, moment: Moment, fold: Fold) -> Result<Answer<Outline>, Problem> {
        let (event, Fired { outcome, .. }) = self.at(moment, |event| self.fire(event))?;
        let root = outcome.iter().flatten().map(|tree| Branch(self, tree));
        self.answer(event, Outline::of(root, fold), outcome.as_ref().err())
    }
}

#[derive(Clone, Copy)]
struct Branch<'a>(&'a Explainer<'a>, &'a Tree);

impl Node for Branch<'_> {
    fn children(self) -> Vec<Self> {
        self.1.children.iter().map(|child| Branch(self.0, child)).collect()
    }

    fn line(self) -> Line {
        let Branch(explainer, tree) = self;
        let note = match &tree.label {
            Label::None => explainer.typed.program.quote(tree.at),
            Label::Function(name) => format!("in {}", explainer.function(*name)),
            Label::Process { key, .. } => {
                format!("the status of process {}", explainer.value(&key.clone().into()))
            }
        };
        Line { text: explainer.value(&tree.root), note: Some(note), ..Line::default() }
    }
}

impl Fire for Explainer<'_> {
    type Message = Tree;
    type Fault = Diagnostic;

    fn fire<'a>(
        &self,
        device: DeviceId,
        heard: impl Iterator<Item = (DeviceId, &'a Tree)>,
        senses: &dyn Senses,
    ) -> Result<Tree, Diagnostic> {
        Device(self.setup())
            .fire(device, heard, senses)
            .map_err(|fault| self.typed.describe(&fault))
    }
}

impl Values for Explainer<'_> {
    fn value(&self, tree: &Tree) -> String {
        Explainer::value(self, &tree.root)
    }
}
