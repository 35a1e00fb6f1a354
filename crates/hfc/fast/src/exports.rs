//! What events leave for their neighbours and for the next round.

use semcheck_values::{FunctionName, Value};

use crate::scope::Peer;
use crate::word::Word;

/// What a slot holds.
#[derive(Default)]
#[repr(u64)]
pub(crate) enum Entry {
    /// The slot of an arm that was not taken.
    #[default]
    Unused,
    /// A value that fits in a word, such as the guard of an `if`.
    Inline(Word),
    Value(Value),
    /// The function that was called, and where in the export its frame starts.
    Call(FunctionName, u32),
}

/// The frames of one event, end to end. That of the main expression comes first.
pub(crate) type Export = Vec<Entry>;

pub(crate) type ExportId = u32;

/// The exports that someone may still read. Their buffers are used again, so that a network in a
/// steady state allocates nothing for messages.
pub(crate) struct Exports {
    stored: Vec<Stored>,
    vacant: Vec<ExportId>,
}

#[derive(Default)]
struct Stored {
    entries: Export,
    readers: u32,
}

impl Exports {
    /// Has no entries. It stands for the past of a device that has none at this point.
    pub const NONE: ExportId = 0;

    pub fn new() -> Exports {
        Exports { stored: vec![Stored::default()], vacant: Vec::new() }
    }

    /// The value at `position` of an export, if there is one.
    #[inline(always)]
    pub fn word(&self, export: ExportId, position: u32) -> Option<Word> {
        let entry = self.entry(export, position)?;
        Some(if let Entry::Inline(word) = entry { *word } else { Word::heard(export, position) })
    }

    /// Overwrites the word of each peer that has a value at `offset` of its frame.
    #[inline(never)]
    pub fn gather(&self, peers: &[Peer], offset: u32, words: &mut [Word]) {
        for (word, peer) in words.iter_mut().zip(peers) {
            if let Some(heard) = self.word(peer.export, peer.frame + offset) {
                *word = heard;
            }
        }
    }

    #[inline]
    pub fn entry(&self, export: ExportId, position: u32) -> Option<&Entry> {
        self.stored[export as usize].entries.get(position as usize)
    }

    /// Keeps the contents of `export` until each of its readers has called [`Exports::release`].
    pub fn insert(&mut self, export: &mut Export, readers: u32) -> ExportId {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.stored.push(Stored::default());
            self.stored.len() as ExportId - 1
        });
        self.stored[id as usize].readers = readers;
        self.replace(id, export);
        id
    }

    /// Gives the readers of `id` the contents of `export` instead, which is left empty.
    #[inline]
    pub fn replace(&mut self, id: ExportId, export: &mut Export) {
        std::mem::swap(&mut self.stored[id as usize].entries, export);
        export.clear();
    }

    #[inline]
    pub fn release(&mut self, id: ExportId) {
        let stored = &mut self.stored[id as usize];
        stored.readers -= 1;
        if stored.readers == 0 {
            stored.entries.clear();
            self.vacant.push(id);
        }
    }
}
