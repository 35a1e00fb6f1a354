//! Branching and state (Figures 9 and 10).

use super::record::{Redex, brief};
use super::{Device, Outcome};
use crate::primitive::MUX;
use crate::program::{ExprId, State};
use crate::shape::gives_a_field;
use crate::{Dialect, Node, Rule, Value};

/// What the last round left of a `rep` or a `letfed`.
struct Past<'a> {
    /// B: whether that round was an update.
    updated: bool,
    values: Vec<Value>,
    /// The assignments, and all that follows them.
    nodes: &'a [Node],
}

impl<'a> Device<'a> {
    /// [P-IF] One arm runs, under a flag. It has a past only if the last round took it too.
    pub fn branch(&mut self, redex: Redex, test: &Value, then: ExprId, other: ExprId) -> Outcome {
        self.by(Rule::If, redex, |device| {
            let taken = test.as_data("the test of a branch")?.as_truth()?;
            device.note_partings(taken, true);
            let past = device.level.past(Some(taken));
            let arm = if taken { then } else { other };
            let value = device.in_subtree(Some(taken), past, |device| device.eval(arm))?;
            value.as_data("the value of a branch").cloned()
        })
    }

    /// Whether MIT Proto takes the `if` at `expr` for a `mux`.
    pub fn chooses_within_a_field(
        &mut self,
        expr: ExprId,
        test: &Value,
        arms: [ExprId; 2],
    ) -> Outcome<bool> {
        Ok(self.setup.dialect == Dialect::Mit
            && (test.is_field()
                || gives_a_field(self.program, expr, arms, &self.scope, &mut self.meter)?))
    }

    /// [P-IF-FIELD] Both arms run, with no flag, and `mux` chooses between them.
    pub fn if_field(&mut self, redex: Redex, test: Value, then: ExprId, other: ExprId) -> Outcome {
        self.by(Rule::IfField, redex, |device| {
            let args = [test, device.eval(then)?, device.eval(other)?];
            device.call(&Value::Primitive(&MUX), &args)
        })
    }

    /// [P-AFRESH] The body runs in a sub-tree with no flag, which has no past if the test holds.
    pub fn afresh(&mut self, redex: Redex, test: &Value, body: ExprId) -> Outcome {
        self.by(Rule::Afresh, redex, |device| {
            let past = if test.as_truth()? { &[] } else { device.level.past(None) };
            device.in_subtree(None, past, |device| device.eval(body))
        })
    }

    pub fn rep(&mut self, redex: Redex, state: &State, at_once: bool) -> Outcome {
        match self.past(std::slice::from_ref(state), at_once)? {
            Some(past) => self.rep_update(redex, state, past),
            None => self.rep_init(redex, state),
        }
    }

    /// [P-REP-INIT] With no past, the value is that of the initial expression.
    fn rep_init(&mut self, redex: Redex, state: &State) -> Outcome {
        self.by(Rule::RepInit, redex, |device| {
            device.demand_lasting_memory()?;
            device.in_subtree(Some(false), &[], |device| {
                let value = device.state_value(state.init)?;
                device.record_state(&[*state], std::slice::from_ref(&value));
                Ok(value)
            })
        })
    }

    /// [P-REP-UPDATE] The update sees the old value, and its own past if it has run before.
    fn rep_update(&mut self, redex: Redex, state: &State, past: Past<'a>) -> Outcome {
        self.by(Rule::RepUpdate, redex, |device| {
            let nodes = if past.updated { &past.nodes[1..] } else { &[] };
            device.in_subtree(Some(true), nodes, |device| {
                device.scope.assign(state.var, past.values[0].clone());
                let value = device.updated_value(state, &past)?;
                device.record_state(&[*state], std::slice::from_ref(&value));
                Ok(value)
            })
        })
    }

    pub fn letfed(&mut self, redex: Redex, states: &[State], body: ExprId) -> Outcome {
        match self.past(states, false)? {
            Some(past) => self.letfed_update(redex, states, body, past),
            None => self.letfed_init(redex, states, body),
        }
    }

    /// [P-LETFED-INIT] Each variable is initialised in a sub-tree of its own; then the body runs.
    fn letfed_init(&mut self, redex: Redex, states: &[State], body: ExprId) -> Outcome {
        self.by(Rule::LetfedInit, redex, |device| {
            device.demand_lasting_memory()?;
            device.in_subtree(Some(false), &[], |device| {
                let values = device.initial_values(states)?;
                device.record_state(states, &values);
                device.eval(body)
            })
        })
    }

    /// [P-LETFED-UPDATE] Every update sees all the old values; the body sees the new ones.
    fn letfed_update(
        &mut self,
        redex: Redex,
        states: &[State],
        body: ExprId,
        past: Past<'a>,
    ) -> Outcome {
        self.by(Rule::LetfedUpdate, redex, |device| {
            let nodes = past.nodes.get(states.len()..).unwrap_or_default();
            device.in_subtree(Some(true), nodes, |device| {
                for (state, old) in states.iter().zip(&past.values) {
                    device.scope.assign(state.var, old.clone());
                }
                let values = states.iter().map(|state| {
                    let nodes = if past.updated { device.level.past(None) } else { &[] };
                    device.in_subtree(None, nodes, |device| device.updated_value(state, &past))
                });
                let values = values.collect::<Outcome<Vec<_>>>()?;
                device.record_state(states, &values);
                device.eval(body)
            })
        })
    }

    /// [P-FIRST-UPDATE] The initial values stand in for a past, so that the first round updates.
    fn first_update(&mut self, states: &[State]) -> Outcome<Past<'a>> {
        let mark = self.record.mark();
        let (values, _forgotten) = self
            .demand_lasting_memory()
            .and_then(|()| self.subtree(Some(false), &[], |device| device.initial_values(states)))
            .map_err(|fault| fault.in_rule(Rule::FirstUpdate))?;
        self.record.conclude(Rule::FirstUpdate, mark, || {
            let assignments = states.iter().zip(&values);
            let text = |(state, value): (&State, _)| {
                format!(", {} := {}", self.program[state.var], brief(value))
            };
            format!("• → (false{})", assignments.map(text).collect::<String>())
        });
        Ok(Past { updated: false, values, nodes: &[] })
    }

    /// What there is to update; nothing if this round only initialises.
    fn past(&mut self, states: &[State], at_once: bool) -> Outcome<Option<Past<'a>>> {
        let mut past = self.past_state(states.len());
        if past.is_none() && (at_once || self.setup.dialect == Dialect::Mit) {
            past = Some(self.first_update(states)?);
        }
        self.note_partings(past.is_some(), false);
        Ok(past)
    }

    /// The sub-tree `(B, v := L, ...)` at the hole, if there is one.
    fn past_state(&self, variables: usize) -> Option<Past<'a>> {
        let (updated, nodes) = self.level.focus?.as_subtree()?;
        let values = nodes.get(..variables)?.iter().map(|node| match node {
            Node::Assignment(_, value) => Some(value.clone()),
            _ => None,
        });
        Some(Past { updated: updated?, values: values.collect::<Option<_>>()?, nodes })
    }

    fn initial_values(&mut self, states: &[State]) -> Outcome<Vec<Value>> {
        let initial = |state: &State| self.in_subtree(None, &[], |at| at.state_value(state.init));
        states.iter().map(initial).collect()
    }

    fn updated_value(&mut self, state: &State, past: &Past) -> Outcome {
        let outside = self.no_time_has_passed;
        self.no_time_has_passed |= past.nodes.is_empty() && self.setup.dialect == Dialect::Mit;
        let value = self.state_value(state.update);
        self.no_time_has_passed = outside;
        value
    }

    fn state_value(&mut self, expr: ExprId) -> Outcome {
        self.eval(expr)?.as_data("a state variable").cloned()
    }

    /// Puts the new assignments right after the flag, and brings them into scope.
    fn record_state(&mut self, states: &[State], values: &[Value]) {
        let assignments = states.iter().zip(values).map(|(state, value)| {
            self.scope.assign(state.var, value.clone());
            Node::Assignment(self.program[state.var].clone(), value.clone())
        });
        self.level.written.splice(1..1, assignments);
    }
}
