//! Paths, and the messages that are keyed by them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_values::{DeviceId, FunctionName, Inputs, Value};

/// A position in a run of the program: a sequence of [`Step`]s, interned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path(usize);

impl Path {
    pub const ROOT: Path = Path(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// Into a subexpression.
    Part(usize),
    Call,
    /// Into the function that a call runs.
    Into(Key),
    Nbr,
    Loop,
    /// The n-th construct run in its scope.
    Numbered(usize),
}

/// What decides whether two devices run the same function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Name(FunctionName),
    /// Whatever a fault uses instead.
    Other(u64),
}

/// All the paths of a run, so that every device means the same by a [`Path`].
#[derive(Default)]
pub(crate) struct Paths(FxHashMap<(Path, Step), Path>);

impl Paths {
    pub fn extend(&mut self, path: Path, step: Step) -> Path {
        let fresh = Path(self.0.len() + 1);
        *self.0.entry((path, step)).or_insert(fresh)
    }
}

/// What a firing leaves behind.
pub(crate) struct Export {
    /// For the neighbours: the value of each `nbr` and `share`, and a mark for each call.
    pub sent: FxHashMap<Path, Value>,
    /// For the device itself: the state of each `rep` and `share`.
    pub kept: FxHashMap<Path, Value>,
    pub inputs: Arc<Inputs>,
}

/// A message in a device's inbox. Its own last one is among them.
#[derive(Clone, Copy)]
pub(crate) struct Message<'a> {
    pub from: DeviceId,
    pub export: &'a Export,
}
