//! What an event hears, laid out as the machine needs it.

use semcheck_values::{DeviceId, Inputs, Numbers};

use crate::exports::{ExportId, Exports};
use crate::scope::Peer;
use crate::word::Word;

/// The last export heard from each device, in order of id. The device itself is always among them,
/// with [`Exports::NONE`] if it has no past.
#[derive(Default)]
pub(crate) struct Inbox {
    pub devices: Vec<DeviceId>,
    pub peers: Vec<Peer>,
    /// The position of the device itself.
    pub me: u32,
    /// The distance to each, once measured; empty if one of them does not fit in a word.
    pub ranges: Vec<Word>,
    is_measured: bool,
}

impl Inbox {
    pub fn of(owner: DeviceId) -> Inbox {
        let mut inbox = Inbox::default();
        inbox.fill(owner, []);
        inbox
    }

    /// Starts again, with `heard` in order of id.
    pub fn fill(&mut self, owner: DeviceId, heard: impl IntoIterator<Item = (DeviceId, ExportId)>) {
        self.devices.clear();
        self.peers.clear();
        for (device, export) in heard {
            self.devices.push(device);
            self.peers.push(Peer::at_top(export));
        }
        let found = self.devices.binary_search(&owner);
        self.me = found.unwrap_or_else(|me| self.insert(me, owner, Exports::NONE)) as u32;
        self.forget_ranges();
    }

    fn insert(&mut self, position: usize, device: DeviceId, export: ExportId) -> usize {
        self.devices.insert(position, device);
        self.peers.insert(position, Peer::at_top(export));
        position
    }

    #[inline]
    pub fn owner(&self) -> DeviceId {
        self.devices[self.me as usize]
    }

    pub fn from(&self, sender: DeviceId) -> Option<ExportId> {
        let position = self.devices.binary_search(&sender).ok()?;
        Some(self.peers[position].export).filter(|&export| export != Exports::NONE)
    }

    #[inline]
    pub fn exports(&self) -> impl Iterator<Item = ExportId> {
        self.peers.iter().map(|peer| peer.export).filter(|&export| export != Exports::NONE)
    }

    /// Gives the export that this one replaces, if any.
    #[inline]
    pub fn receive(&mut self, sender: DeviceId, export: ExportId) -> Option<ExportId> {
        let position = self.devices.partition_point(|&known| known < sender);
        if self.devices.get(position) == Some(&sender) {
            let old = std::mem::replace(&mut self.peers[position].export, export);
            return (old != Exports::NONE).then_some(old);
        }
        self.me += u32::from(position <= self.me as usize);
        self.insert(position, sender, export);
        self.forget_ranges();
        None
    }

    /// Drops the export at `position`, and gives its sender.
    pub fn remove(&mut self, position: usize) -> DeviceId {
        if position == self.me as usize {
            self.peers[position] = Peer::at_top(Exports::NONE);
            return self.owner();
        }
        self.me -= u32::from(position < self.me as usize);
        self.forget_ranges();
        self.peers.remove(position);
        self.devices.remove(position)
    }

    /// To be called when the inputs change.
    #[inline]
    pub fn forget_ranges(&mut self) {
        self.is_measured = false;
    }

    #[inline]
    pub fn measure(&mut self, inputs: &Inputs, numbers: Numbers) {
        if !self.is_measured {
            self.is_measured = true;
            if self.try_to_measure(inputs, numbers).is_none() {
                self.ranges.clear();
            }
        }
    }

    /// Both lists are in order of device, so one pass finds every range.
    fn try_to_measure(&mut self, inputs: &Inputs, numbers: Numbers) -> Option<()> {
        self.ranges.clear();
        self.ranges.resize(self.devices.len(), Word::whole(1, numbers));
        let mut given = inputs.ranges.as_slice();
        for (word, device) in self.ranges.iter_mut().zip(&self.devices) {
            while let [(other, range), rest @ ..] = given
                && other <= device
            {
                given = rest;
                if other == device {
                    *word = Word::of_input(range, numbers)?;
                    break;
                }
            }
        }
        self.ranges[self.me as usize] = Word::whole(0, numbers);
        Some(())
    }
}
