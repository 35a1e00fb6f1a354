//! Alignment: which devices have come the same way, and where their frames are.

use semcheck_values::Senses;

use crate::code::Slot;
use crate::exports::{Entry, ExportId, Exports};
use crate::fields::{Domain, Field, Mark, run};
use crate::inbox::Inbox;
use crate::machine::Machine;
use crate::word::Word;

/// Where an aligned device left the frame that is running.
#[derive(Clone, Copy)]
pub(crate) struct Peer {
    pub export: ExportId,
    pub frame: u32,
}

impl Peer {
    /// The device itself, where it has no past.
    pub const NEWCOMER: Peer = Peer::at_top(Exports::NONE);

    /// In the frame of the main expression.
    #[inline]
    pub const fn at_top(export: ExportId) -> Peer {
        Peer { export, frame: 0 }
    }
}

/// The Θ and σ of the rules, and where the running function keeps its own data.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'e> {
    pub senses: &'e dyn Senses,
    /// The aligned devices. The device itself is always among them.
    pub domain: Domain,
    /// Its position in the domain.
    pub me: u32,
    /// The first of a run of [`Machine::peers`], with one for each device of the domain.
    pub peers: u32,
    /// How far this function's slots are from the start of the peers' frames.
    pub shift: u32,
    /// Where this function's slots are in the export that is being written.
    pub frame: u32,
    /// Where this function's locals are on the stack.
    pub locals: u32,
}

impl Scope<'_> {
    /// No neighbours and no past. These come first in their arrays.
    pub fn alone(senses: &dyn Senses) -> Scope<'_> {
        let domain = Domain { start: 0, len: 1 };
        Scope { senses, domain, me: 0, peers: 0, shift: 0, frame: 0, locals: 0 }
    }
}

impl Machine<'_> {
    /// The scope of the main expression.
    #[inline(always)]
    pub fn begin_event<'e>(&mut self, senses: &'e dyn Senses, inbox: &Inbox) -> Scope<'e> {
        self.fields.release(Mark::default());
        self.fields.devices.push(self.device);
        self.fields.devices.extend_from_slice(&inbox.devices);
        self.peers.truncate(1);
        self.peers.extend_from_slice(&inbox.peers);
        let domain = self.fields.domain_since(1);
        self.ranges = (!inbox.ranges.is_empty()).then(|| self.fields.begin(domain));
        self.fields.values.extend_from_slice(&inbox.ranges);
        Scope { domain, me: inbox.me, peers: 1, ..Scope::alone(senses) }
    }

    /// Keeps the devices for whose entry in `slot` `follow` gives a frame, from the one they had.
    #[inline]
    pub fn narrow<'e>(
        &mut self,
        scope: &Scope<'e>,
        slot: Slot,
        follow: impl Fn(&Entry, u32) -> Option<u32>,
    ) -> Scope<'e> {
        let (first_peer, first_device) = (self.peers.len(), self.fields.devices.len());
        let mut me = 0;
        for position in 0..scope.domain.len {
            let Peer { export, frame } = self.peers[(scope.peers + position) as usize];
            let entry = self.store.exports.entry(export, frame + scope.shift + slot);
            let mut kept =
                entry.and_then(|entry| follow(entry, frame)).map(|frame| Peer { export, frame });
            if position == scope.me {
                me = self.peers.len() - first_peer;
                kept = kept.or(Some(Peer::NEWCOMER));
            }
            if let Some(peer) = kept {
                self.peers.push(peer);
                self.fields.devices.push(self.fields.devices(scope.domain)[position as usize]);
            }
        }
        let mut domain = self.fields.domain_since(first_device);
        if domain.len == scope.domain.len {
            self.fields.devices.truncate(first_device);
            domain = scope.domain;
        }
        Scope { domain, me: me as u32, peers: first_peer as u32, ..*scope }
    }

    /// What the device itself last left in `slot`.
    #[inline]
    pub fn remembered(&self, scope: &Scope, slot: Slot) -> Option<Word> {
        let me = self.peers[(scope.peers + scope.me) as usize];
        self.store.exports.word(me.export, me.frame + scope.shift + slot)
    }

    /// What the aligned devices last left in `slot`, with `own` for the device itself.
    #[inline(always)]
    pub fn gather(&mut self, scope: &Scope, slot: Slot, own: Word) -> Field {
        let (field, words) = self.fields.add(scope.domain, own);
        let peers = &self.peers[run(scope.peers, scope.domain.len)];
        // Only the device itself can be aligned without having filled the slot.
        self.store.exports.gather(peers, scope.shift + slot, words);
        words[scope.me as usize] = own;
        field
    }

    /// Exports a local value.
    #[inline(always)]
    pub fn publish(&mut self, scope: &Scope, slot: Slot, word: Word) {
        if word.is_inline() {
            self.record(scope, slot, Entry::Inline(word));
        } else {
            self.record(scope, slot, Entry::Value(self.value(word)));
        }
    }

    #[inline(always)]
    pub fn record(&mut self, scope: &Scope, slot: Slot, entry: Entry) {
        self.export[(scope.frame + slot) as usize] = entry;
    }

    /// Adds a frame to the export, and tells where.
    #[inline]
    pub fn new_frame(&mut self, slots: u32) -> u32 {
        let start = self.export.len();
        self.export.extend((0..slots).map(|_| Entry::Unused));
        start as u32
    }
}
