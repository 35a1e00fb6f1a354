//! Runs a stock network in lock step, keeping the exports of two rounds alone.

use semcheck_events::{Node, Trace, draw};
use semcheck_number::Num;
use semcheck_values::{DeviceId, Emit, Inputs, Senses, Setup, Stop};

use crate::compile::compile;
use crate::exports::{Export, ExportId};
use crate::inbox::Inbox;
use crate::machine::Machine;

/// As [`crate::run`] on the structure in which each event of `rounds` sees only the round before.
pub fn run_lockstep(setup: &Setup, rounds: &Trace, emit: Emit) -> Result<(), Stop> {
    let Some((environment, count)) = rounds.rounds() else { return Ok(()) };
    let (nodes, code) = (&environment.nodes, compile(setup));
    let mut machine = Machine::new(setup, &code);
    let mut blank = |_| machine.store.exports.insert(&mut Export::new(), 1);
    let [mut last, mut next]: [Vec<ExportId>; 2] =
        [(); 2].map(|()| nodes.iter().map(&mut blank).collect());
    let (mut inbox, mut event) = (Inbox::default(), 0);
    for round in 0..count as i64 {
        for node in nodes {
            let heard = senders(node).filter(|_| round > 0);
            inbox.fill(node.device, heard.map(|sender| (sender, last[sender as usize])));
            machine.measure(&node.inputs, &mut inbox);
            let firing = Firing { node, round, seed: rounds.seed, event };
            let value = machine.fire(&firing, &inbox);
            emit(node.device, &value.map_err(|fault| Stop { event, fault })?);
            machine.store.exports.replace(next[node.device as usize], &mut machine.export);
            event += 1;
        }
        std::mem::swap(&mut last, &mut next);
    }
    Ok(())
}

/// In order of id, with the device itself. The links of a stock network go both ways.
fn senders(Node { device, heard_by, .. }: &Node) -> impl Iterator<Item = DeviceId> {
    let (lower, higher) = heard_by.split_at(heard_by.partition_point(|other| other < device));
    lower.iter().chain([device]).chain(higher).copied()
}

struct Firing<'a> {
    node: &'a Node,
    round: i64,
    seed: u64,
    event: usize,
}

impl Senses for Firing<'_> {
    fn inputs(&self) -> &Inputs {
        &self.node.inputs
    }

    fn now(&self) -> Num {
        self.round.into()
    }

    fn time_heard(&self, sender: DeviceId) -> Option<Num> {
        let is_linked =
            sender == self.node.device || self.node.heard_by.binary_search(&sender).is_ok();
        (is_linked && self.round > 0).then(|| (self.round - 1).into())
    }

    fn draw(&self) -> Num {
        draw(self.seed, self.event as u64).into()
    }
}
