//! Derivations as data.

use semcheck_diagnostics::deep;
use semcheck_syntax::{ExprId, Program};
use semcheck_values::{DeviceId, Fault, Observation, Value, primitive};

use crate::{Observer, Rule, TreeEnv, ValueTree};

/// The evaluation of one expression, as far as it got.
#[derive(Debug)]
pub struct Derivation {
    /// Nothing if the evaluation stopped before it was clear which rule applies.
    pub rule: Option<Rule>,
    pub expr: ExprId,
    /// dom(Θ)
    pub heard: Vec<DeviceId>,
    pub outcome: Result<Value, Fault>,
    /// One for each subtree of the value-tree, in order.
    pub premises: Vec<Derivation>,
    /// The bodies that `map-hood` or `fold-hood` ran.
    pub isolated: Vec<Derivation>,
}

impl Derivation {
    /// This derivation and all those inside it, outermost first.
    pub fn nodes(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.premises.iter().chain(&next.isolated).rev());
            Some(next)
        })
    }

    /// The innermost derivation that has no value, if any.
    pub fn stuck_at(&self) -> Option<&Derivation> {
        self.nodes().filter(|node| node.outcome.is_err()).last()
    }

    /// The names of the `B-` rules, if this is a call of a built-in.
    pub fn builtin_rules(&self) -> impl Iterator<Item = &'static str> {
        let [first, function] = [self.premises.first(), self.premises.last()]
            .map(|premise| premise?.outcome.as_ref().ok());
        let builtin = match (self.rule, function) {
            (Some(Rule::BuiltinApp), Some(Value::Builtin(builtin))) => Some(*builtin),
            _ => None,
        };
        builtin.into_iter().flat_map(move |builtin| primitive::rules(builtin, first))
    }

    /// The names of the rules that reached their conclusion, with repeats.
    pub fn rules_fired(&self, program: &Program) -> impl Iterator<Item = &'static str> {
        self.nodes().filter(|node| node.outcome.is_ok()).flat_map(|node| {
            [program[node.expr].expanded_by(), node.rule.map(Rule::name)]
                .into_iter()
                .flatten()
                .chain(node.builtin_rules())
        })
    }

    pub(crate) fn observe(&self, observations: &mut Vec<Observation>) {
        deep(|| self.premises.iter().for_each(|premise| premise.observe(observations)));
        observations
            .extend(self.outcome.clone().map(|value| Observation { expr: self.expr, value }));
    }
}

impl Drop for Derivation {
    fn drop(&mut self) {
        deep(|| (self.premises, self.isolated) = Default::default());
    }
}

/// The observer that builds a [`Derivation`].
#[derive(Default)]
pub struct Recorder {
    open: Vec<Unfinished>,
    finished: Option<Derivation>,
}

#[derive(Default)]
struct Unfinished {
    rule: Option<Rule>,
    premises: Vec<Derivation>,
    isolated: Vec<Derivation>,
    is_isolating: bool,
}

impl Recorder {
    /// The derivation of the latest firing.
    pub fn take(&mut self) -> Option<Derivation> {
        self.finished.take()
    }
}

impl Observer for Recorder {
    fn enter(&mut self) {
        self.open.push(Unfinished::default());
    }

    fn uses(&mut self, rule: Rule) {
        if let Some(current) = self.open.last_mut() {
            current.rule = Some(rule);
        }
    }

    fn isolating(&mut self, begins: bool) {
        if let Some(current) = self.open.last_mut() {
            current.is_isolating = begins;
        }
    }

    fn leave(&mut self, expr: ExprId, heard: &TreeEnv<'_>, outcome: Result<&ValueTree, &Fault>) {
        let Unfinished { rule, premises, isolated, .. } = self.open.pop().unwrap_or_default();
        let heard = heard.iter().map(|(device, _)| device).collect();
        let outcome = outcome.map(|tree| tree.root.clone()).map_err(Fault::clone);
        let derivation = Derivation { rule, expr, heard, outcome, premises, isolated };
        match self.open.last_mut() {
            Some(parent) if parent.is_isolating => parent.isolated.push(derivation),
            Some(parent) => parent.premises.push(derivation),
            None => self.finished = Some(derivation),
        }
    }
}
