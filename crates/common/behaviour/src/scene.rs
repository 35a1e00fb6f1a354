//! A snapshot that is kept up to date as a run goes by, with each device's latest value.

use std::sync::Arc;

use semcheck_events::Environment;
use semcheck_harness::{Evaluation, Latest, Machine, Snapshot, ValueId};
use semcheck_inputs::DeviceId;

pub(crate) struct Scene {
    pub snapshot: Snapshot,
    pub values: Vec<Option<ValueId>>,
}

impl Scene {
    /// Before any device has fired.
    pub fn of(environment: Arc<Environment>) -> Scene {
        Scene { values: vec![None; environment.nodes.len()], snapshot: Snapshot::of(environment) }
    }

    /// A device that stays on keeps its value.
    pub fn change(&mut self, environment: &Arc<Environment>) {
        if Arc::ptr_eq(environment, &self.snapshot.environment) {
            return;
        }
        let mut new = Scene::of(environment.clone());
        new.snapshot.now = self.snapshot.now.clone();
        for (at, node) in environment.nodes.iter().enumerate() {
            if let Some(before) = self.position(node.device) {
                new.values[at] = self.values[before];
                new.snapshot.latest[at] = self.snapshot.latest[before].take();
            }
        }
        *self = new;
    }

    pub fn position(&self, device: DeviceId) -> Option<usize> {
        self.snapshot.environment.position(device)
    }

    pub fn note(&mut self, device: DeviceId, value: ValueId, latest: Latest) {
        self.snapshot.now = latest.time.clone();
        if let Some(at) = self.position(device) {
            (self.values[at], self.snapshot.latest[at]) = (Some(value), Some(latest));
        }
    }

    pub fn evaluate(&self, machine: &dyn Machine, formula: usize, at: &[usize]) -> Vec<Evaluation> {
        machine.evaluate(formula, &self.snapshot, &self.values, at)
    }
}
