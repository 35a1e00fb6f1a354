//! The states that one network can reach, whichever of its devices fire at once.

use rustc_hash::FxHashMap;
use semcheck_harness::{Firing, Halt, Machine, Sent};

use super::networks::MOST_DEVICES;
use crate::check::judge::{Doubt, Judge};
use crate::scene::Scene;

/// A set of devices, with a bit for each.
pub(super) type Devices = u8;
pub(super) type StateId = u32;

/// The last message of each device. Nothing is lost, so its neighbours hold the same one. The last
/// word is the set of devices that have not fired since a link of theirs was added.
pub(super) type State = [u32; MOST_DEVICES + 1];

const UNFIRED: u32 = u32::MAX;
const UNHEARD: usize = MOST_DEVICES;

pub(super) const COLD: State = {
    let mut cold = [UNFIRED; MOST_DEVICES + 1];
    cold[UNHEARD] = 0;
    cold
};

pub(super) fn members(devices: Devices) -> impl Iterator<Item = usize> {
    (0..MOST_DEVICES).filter(move |device| devices >> device & 1 == 1)
}

/// From the whole set down to the empty one.
fn subsets(set: Devices) -> impl Iterator<Item = Devices> {
    std::iter::successors(Some(set), move |&subset| (subset > 0).then(|| (subset - 1) & set))
}

struct Node {
    state: State,
    /// What each device would send.
    next: State,
    /// Those whose firing changes the state. Nothing until it is known, and if the run stops here.
    movers: Option<Devices>,
    /// The state from which it was first reached, and who fired. A root has none.
    parent: Option<(StateId, Devices)>,
    /// Where `always` does not hold.
    lapses: Devices,
}

/// Why a space was not explored to its end.
pub(super) enum Cut {
    /// `always` fails when these devices fire in this state.
    Breach(StateId, Devices),
    /// The program has no value when this device fires in this state.
    Halts(StateId, Devices, Halt),
    Doubt(Doubt),
    TooLarge,
}

/// Evaluates formulas on states, and remembers the answers.
pub(super) struct Lapses {
    formulas: std::ops::Range<usize>,
    known: FxHashMap<State, Devices>,
}

pub(super) struct Space<'a> {
    judge: &'a Judge<'a>,
    machine: &'a dyn Machine,
    scene: Scene,
    new_link: Option<[usize; 2]>,
    nodes: Vec<Node>,
    ids: FxHashMap<State, StateId>,
    /// By the messages that a device hears, with the device in the last word.
    firings: FxHashMap<State, u32>,
    always: Lapses,
}

impl Lapses {
    pub fn of(formulas: std::ops::Range<usize>) -> Lapses {
        Lapses { formulas, known: FxHashMap::default() }
    }

    fn at(
        &mut self,
        values: State,
        judge: &Judge,
        machine: &dyn Machine,
        scene: &mut Scene,
    ) -> Result<Devices, Doubt> {
        if let Some(&known) = self.known.get(&values) {
            return Ok(known);
        }
        for (value, &id) in scene.values.iter_mut().zip(&values) {
            *value = (id != UNFIRED).then_some(semcheck_harness::ValueId(id));
        }
        let lapses =
            judge.lapses(machine, self.formulas.clone(), scene, &scene.snapshot.positions())?;
        let devices = lapses.iter().fold(0, |devices, lapse| devices | 1 << lapse.at);
        self.known.insert(values, devices);
        Ok(devices)
    }
}

impl<'a> Space<'a> {
    pub fn new(
        judge: &'a Judge,
        machine: &'a dyn Machine,
        scene: Scene,
        new_link: Option<[usize; 2]>,
        always: Lapses,
    ) -> Space<'a> {
        let (nodes, ids, firings) = Default::default();
        Space { judge, machine, scene, new_link, nodes, ids, firings, always }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// How many times the program was run.
    pub fn firings(&self) -> usize {
        self.firings.len()
    }

    pub fn everyone(&self) -> Devices {
        (1 << self.scene.values.len()) - 1
    }

    pub fn states(&self) -> impl Iterator<Item = State> {
        self.nodes.iter().map(|node| node.state)
    }

    /// Breadth first, from distinct `roots`, which get the first ids. A run that stops is passed over,
    /// unless `is_fatal`; the first such is given back. `may_hold` says whether there is room for so many.
    pub fn explore(
        &mut self,
        roots: impl Iterator<Item = State>,
        is_fatal: impl Fn(&Halt) -> bool,
        may_hold: impl Fn(usize) -> bool,
    ) -> Result<Option<Halt>, Cut> {
        for mut root in roots {
            root[UNHEARD] = self.new_link.map_or(0, |[a, b]| 1 << a | 1 << b);
            self.add(root, None)?;
        }
        let (mut id, mut passed_over) = (0, None);
        while (id as usize) < self.len() {
            if !may_hold(self.len()) {
                return Err(Cut::TooLarge);
            }
            match self.expand(id) {
                Err(Cut::Halts(.., halt)) if !is_fatal(&halt) => {
                    _ = passed_over.get_or_insert(halt)
                }
                expanded => expanded?,
            }
            id += 1;
        }
        Ok(passed_over)
    }

    fn add(&mut self, state: State, parent: Option<(StateId, Devices)>) -> Result<StateId, Cut> {
        if let Some(&known) = self.ids.get(&state) {
            return Ok(known);
        }
        let lapses = match self.always.formulas.is_empty() {
            true => 0,
            false => {
                let values = self.values_of(&state);
                self.always
                    .at(values, self.judge, self.machine, &mut self.scene)
                    .map_err(Cut::Doubt)?
            }
        };
        let id = self.len() as StateId;
        self.ids.insert(state, id);
        self.nodes.push(Node { state, next: state, movers: None, parent, lapses });
        Ok(id)
    }

    fn expand(&mut self, id: StateId) -> Result<(), Cut> {
        let state = self.nodes[id as usize].state;
        let (mut next, mut movers) = (state, state[UNHEARD] as Devices);
        for device in members(self.everyone()) {
            next[device] =
                self.fire(&state, device).map_err(|halt| Cut::Halts(id, 1 << device, halt))?;
            movers |= Devices::from(next[device] != state[device]) << device;
        }
        self.nodes[id as usize].next = next;
        let idle = self.everyone() & !movers;
        for fired in subsets(movers) {
            let target = self.add(self.after(id, fired), Some((id, fired)))?;
            let lapses = self.nodes[target as usize].lapses & (fired | idle);
            if lapses != 0 {
                return Err(Cut::Breach(id, fired | lapses));
            }
        }
        self.nodes[id as usize].movers = Some(movers);
        Ok(())
    }

    fn fire(&mut self, state: &State, device: usize) -> Result<u32, Halt> {
        let mut heard = COLD;
        (heard[device], heard[UNHEARD]) = (state[device], device as u32);
        for &sender in self.scene.snapshot.neighbours(device) {
            let is_new = self.new_link == Some([sender.min(device), sender.max(device)]);
            if !(is_new && state[UNHEARD] >> sender & 1 == 1) {
                heard[sender] = state[sender];
            }
        }
        if let Some(&sent) = self.firings.get(&heard) {
            return Ok(sent);
        }
        let messages = (0..).zip(&heard[..UNHEARD]).filter(|(_, sent)| **sent != UNFIRED);
        let messages: Vec<_> = messages.map(|(sender, &sent)| (sender, Sent(sent))).collect();
        let senses = &*self.scene.snapshot.environment.nodes[device].inputs;
        let firing = Firing { device: device as u32, event: 0, senses };
        let Sent(sent) = self.machine.fire(firing, &messages).map_err(|why| Halt::new(0, why))?;
        self.firings.insert(heard, sent);
        Ok(sent)
    }

    fn after(&self, id: StateId, fired: Devices) -> State {
        let Node { mut state, ref next, .. } = self.nodes[id as usize];
        members(fired).for_each(|device| state[device] = next[device]);
        state[UNHEARD] &= !u32::from(fired);
        state
    }

    /// Who fires, and the state that follows. A device whose firing changes nothing is in every one,
    /// which is all that fairness needs to know of it.
    pub fn edges(&self, id: StateId) -> impl Iterator<Item = (Devices, StateId)> {
        self.nodes[id as usize].movers.into_iter().flat_map(move |movers| {
            let idle = self.everyone() & !movers;
            let fired = subsets(movers).filter(move |fired| fired | idle != 0);
            fired.map(move |fired| (fired | idle, self.ids[&self.after(id, fired)]))
        })
    }

    fn values_of(&self, state: &State) -> State {
        let mut values = COLD;
        for device in members(self.everyone()).filter(|&device| state[device] != UNFIRED) {
            values[device] = self.machine.value(Sent(state[device])).0;
        }
        values
    }

    /// The number of each device's value.
    pub fn values(&self, id: StateId) -> State {
        self.values_of(&self.nodes[id as usize].state)
    }

    pub fn lapses(&mut self, id: StateId, formulas: &mut Lapses) -> Result<Devices, Doubt> {
        formulas.at(self.values(id), self.judge, self.machine, &mut self.scene)
    }

    /// A root, and a shortest way from it.
    pub fn way_to(&self, mut id: StateId) -> (StateId, Vec<Devices>) {
        let mut turns = Vec::new();
        while let Some((parent, fired)) = self.nodes[id as usize].parent {
            turns.push(fired);
            id = parent;
        }
        turns.reverse();
        (id, turns)
    }
}
