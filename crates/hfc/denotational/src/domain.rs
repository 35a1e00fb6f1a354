//! Domains: the sets of events over which an expression is denoted.

use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_syntax::Expr;
use semcheck_values::{DeviceId, FunctionName};

use crate::application::name_of;
use crate::evolution::Denotation;
use crate::model::{Model, Partial};

/// A set of events, given by the condition for belonging to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    All,
    Only(EventId),
    /// E(e′, ε) = {ε′ ∈ E : fst(E⟦e′⟧(ε′)) = name}
    Cluster {
        function: Denotation,
        name: FunctionName,
    },
}

impl Model<'_> {
    pub fn domain_of(&self, e: Denotation) -> Domain {
        self.scopes[e.scope].domain
    }

    /// The cluster of `event`, at which `function` has this `name`.
    pub fn cluster(&mut self, function: Denotation, name: FunctionName, event: EventId) -> Domain {
        match self.program[function.expr] {
            // The name is the same at every event, so there is one cluster.
            Expr::Builtin(_) | Expr::Def(_) | Expr::Lambda(_) => self.domain_of(function),
            _ => {
                self.remember_name(function, event, Some(name));
                Domain::Cluster { function, name }
            }
        }
    }

    /// ε ∈ E
    pub fn contains(&mut self, domain: Domain, event: EventId) -> Partial<bool> {
        Ok(match domain {
            Domain::All => true,
            Domain::Only(only) => event == only,
            Domain::Cluster { function, name } => self.name_at(function, event)? == Some(name),
        })
    }

    /// The events of the domain that `event` sees on other devices, in order of device.
    pub fn neighbours(&mut self, domain: Domain, event: EventId) -> Partial<Vec<EventId>> {
        let event = self.structure.event(event);
        let mut neighbours = Vec::with_capacity(event.sees.len() + 1);
        for &seen in event.sees {
            if self.structure.device(seen) != event.device && self.contains(domain, seen)? {
                neighbours.push(seen);
            }
        }
        Ok(neighbours)
    }

    /// E⁻(ε): the devices of those events and the event's own, sorted.
    pub fn aligned_devices(&mut self, domain: Domain, event: EventId) -> Partial<Vec<DeviceId>> {
        let (neighbours, own) = (self.neighbours(domain, event)?, self.structure.device(event));
        let mut devices: Vec<DeviceId> =
            neighbours.into_iter().map(|seen| self.structure.device(seen)).collect();
        devices.insert(devices.partition_point(|&device| device < own), own);
        Ok(devices)
    }

    /// fst(E⟦e′⟧(ε)), or nothing outside E.
    fn name_at(&mut self, function: Denotation, event: EventId) -> Partial<Option<FunctionName>> {
        let names = self.scopes[function.scope].names.get(&self.counterparts.expr(function.expr));
        if let Some(&known) = names.and_then(|names| names.get(event)) {
            return Ok(known);
        }
        let name = if deep(|| self.contains(self.domain_of(function), event))? {
            Some(name_of(&self.at(function, event)?, function)?)
        } else {
            None
        };
        self.remember_name(function, event, name);
        Ok(name)
    }

    fn remember_name(&mut self, function: Denotation, event: EventId, name: Option<FunctionName>) {
        let names = self.scopes[function.scope].names.entry(self.counterparts.expr(function.expr));
        names.or_default().insert(event, name, &self.readable);
    }
}
