//! Paths, and the messages that are keyed by them.

use std::iter::successors;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_number::Num;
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
    Rep,
    Share,
    /// `nbr-range`, where it has to ask who is there.
    Range,
    /// A hood, where it runs its argument for each neighbour.
    Hood,
    /// The device's id, which a hood with `+` sends in order to leave the device out.
    Sender,
    /// Into the function of a map or a fold.
    Detached,
    /// The n-th construct run in its scope, or written in its def.
    Numbered(usize),
    /// In a list of choices: the call at this path chose this function.
    Chose(Path, Key),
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
pub(crate) struct Paths {
    known: FxHashMap<(Path, Step), Path>,
    /// How each path after the root was made.
    made: Vec<(Path, Step)>,
}

impl Paths {
    pub fn extend(&mut self, path: Path, step: Step) -> Path {
        *self.known.entry((path, step)).or_insert_with(|| {
            self.made.push((path, step));
            Path(self.made.len())
        })
    }

    /// From the last to the first.
    pub fn steps(&self, path: Path) -> impl Iterator<Item = Step> {
        let made = |path: Path| path.0.checked_sub(1).map(|index| self.made[index]);
        successors(made(path), move |(parent, _)| made(*parent)).map(|(_, step)| step)
    }
}

/// What a firing leaves behind.
pub(crate) struct Export {
    /// For the neighbours: the value of each `nbr` and `share`, and a mark for each call.
    pub sent: FxHashMap<Path, Value>,
    /// For the device itself: the state of each `rep` and `share`.
    pub kept: FxHashMap<Path, Cell>,
    pub inputs: Arc<Inputs>,
    pub time: Num,
}

/// The state of one `rep` or `share`.
#[derive(Clone)]
pub(crate) struct Cell {
    pub value: Value,
    /// The choices that it lasts for, where a fault drops state by hand.
    pub owners: Path,
}

/// A message in a device's inbox. Its own last one is among them.
#[derive(Clone, Copy)]
pub(crate) struct Message<'a> {
    pub from: DeviceId,
    pub export: &'a Export,
}
