//! The equations used at one event, as a tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_syntax::ExprId;
use semcheck_values::{Fault, Value};

use crate::journal::{Rule, Step};
use crate::model::Model;

/// One use of an equation, with the uses at the same event that it rests on.
#[derive(Debug)]
pub struct Derivation {
    pub rule: Rule,
    pub expr: ExprId,
    /// The events seen, its own device's included, that are in the domain.
    pub seen: Arc<[EventId]>,
    pub outcome: Result<Value, Fault>,
    /// Of a call: its arguments, its function, and that function's application over its cluster.
    pub premises: Vec<Derivation>,
}

impl Derivation {
    /// This derivation and all those inside it, outermost first.
    pub fn nodes(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.premises.iter().rev());
            Some(next)
        })
    }
}

impl Drop for Derivation {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

impl Model<'_> {
    /// Nests the `steps` of `event`.
    pub fn into_derivation(mut self, steps: Vec<Step>, event: EventId) -> Derivation {
        let mut seen_in: FxHashMap<_, Arc<[EventId]>> = FxHashMap::default();
        for &Step { domain, .. } in &steps {
            seen_in.entry(domain).or_insert_with(|| {
                let sees = self.structure.event(event).sees.iter().copied();
                sees.filter(|&seen| self.contains(domain, seen) == Ok(true)).collect()
            });
        }
        // Near the limit on steps, the model and the tree are too large to hold at once.
        drop(self);
        let mut finished: Vec<(u32, Derivation)> = Vec::new();
        for Step { rule, of, domain, started, outcome } in steps {
            let first_premise = finished.partition_point(|(earlier, _)| *earlier < started);
            let premises = finished.drain(first_premise..).map(|(_, premise)| premise).collect();
            let seen = seen_in[&domain].clone();
            finished.push((started, Derivation { rule, expr: of.expr, seen, outcome, premises }));
        }
        finished.pop().expect("every event denotes the main expression").1
    }
}
