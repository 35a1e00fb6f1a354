//! Rounds in which each device hears only the round before. No trace has them, since N-FIR
//! delivers a message at once.

use std::sync::Arc;

use semcheck_diagnostics::{Exceeded, Limit, Limits};

use crate::trace::Script;
use crate::{Environment, EventId, Structure, Trace, When, draw};

/// What a device of a stock network hears.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Schedule {
    /// This round's messages from lower ids, and the last round's from the others.
    #[default]
    InOrder,
    /// The last round's messages alone.
    Lockstep,
}

impl Schedule {
    pub const ALL: [Schedule; 2] = [Schedule::InOrder, Schedule::Lockstep];

    pub fn name(self) -> &'static str {
        match self {
            Schedule::InOrder => "in-order",
            Schedule::Lockstep => "lockstep",
        }
    }
}

impl Trace {
    /// The network and the number of rounds, if it is a stock network that fires in rounds.
    pub fn rounds(&self) -> Option<(&Arc<Environment>, u64)> {
        match &self.script {
            Script::Rounds(environment, rounds) => Some((environment, *rounds)),
            _ => None,
        }
    }

    /// Its [`Trace::rounds`], with each message held back until the round ends.
    pub(crate) fn in_lockstep(&self, limits: &Limits) -> Result<Structure, Exceeded> {
        limits.check(Limit::Events, self.len())?;
        let mut structure = Structure::default();
        let Some((environment, rounds)) = self.rounds() else { return Ok(structure) };
        let nodes = &environment.nodes;
        for round in 0..rounds as i64 {
            let last_round = structure.len().checked_sub(nodes.len());
            for node in nodes {
                limits.check_memory()?;
                // In a stock network links go both ways, and the ids count from 0.
                let senders = node.heard_by.iter().chain([&node.device]);
                let sees = senders.filter_map(|sender| Some(last_round? as EventId + sender));
                let draw = draw(self.seed, structure.len() as u64);
                let when = When { time: Some(round.into()), draw };
                structure.push_at(node.device, sees, node.inputs.clone(), when);
            }
        }
        Ok(structure)
    }
}
