//! Where a fair run can stay for ever: in a strongly connected component of the state graph, within
//! which every device fires. Some fair run then visits each of its states again and again.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::space::{Devices, Space, StateId};

const UNSEEN: u32 = 0;
const ASSIGNED: u32 = u32::MAX;

/// Each is sorted, and they are in order of their first states, so the nearest comes first.
pub(super) fn fair_components(space: &Space) -> Vec<Vec<StateId>> {
    let mut fair = Vec::new();
    each_component(space, |component| {
        component.sort_unstable();
        let edges = component.iter().flat_map(|&state| space.edges(state));
        let inner = edges.filter(|(_, target)| component.binary_search(target).is_ok());
        let mut fired = inner.scan(0, |fired, (devices, _)| {
            *fired |= devices;
            Some(*fired)
        });
        if fired.any(|fired| fired == space.everyone()) {
            fair.push(component.to_vec());
        }
    });
    fair.sort_unstable();
    fair
}

/// Tarjan's algorithm, with a stack of its own. A state's rank is its height among those unassigned.
fn each_component(space: &Space, mut found: impl FnMut(&mut [StateId])) {
    let (mut lowest, mut unassigned) = (vec![UNSEEN; space.len()], Vec::new());
    let mut path = Vec::new();
    for root in 0..space.len() as StateId {
        let mut next = Some(root).filter(|&root| lowest[root as usize] == UNSEEN);
        loop {
            if let Some(state) = next.take() {
                unassigned.push(state);
                lowest[state as usize] = unassigned.len() as u32;
                path.push((state as usize, unassigned.len(), space.edges(state)));
            }
            let Some((state, rank, edges)) = path.last_mut() else { break };
            let (state, rank) = (*state, *rank);
            match edges.next() {
                Some((_, target)) if lowest[target as usize] == UNSEEN => next = Some(target),
                Some((_, target)) => lowest[state] = lowest[state].min(lowest[target as usize]),
                None => {
                    path.pop();
                    if lowest[state] == rank as u32 {
                        found(&mut unassigned[rank - 1..]);
                        unassigned.drain(rank - 1..).for_each(|it| lowest[it as usize] = ASSIGNED);
                    } else if let Some(&(parent, ..)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[state]);
                    }
                }
            }
        }
    }
}

/// Turns that lead from `start` through `via` and back, within a fair component, and fire every device.
pub(super) fn fair_cycle(
    space: &Space,
    component: &[StateId],
    [start, via]: [StateId; 2],
) -> Vec<Devices> {
    let (mut turns, mut at) = (Vec::new(), start);
    let mut has_passed = via == start;
    loop {
        let unfired =
            turns.iter().fold(space.everyone(), |unfired, fired: &Devices| unfired & !fired);
        let is_goal = |fired: Devices, target: StateId| match (has_passed, unfired) {
            (false, _) => target == via,
            (true, 0) => target == start,
            (true, _) => fired & unfired != 0,
        };
        if has_passed && unfired == 0 && at == start {
            return turns;
        }
        let way;
        (way, at) = shortest_way(space, component, at, is_goal);
        turns.extend(way);
        has_passed = true;
    }
}

/// It stays within the component, and its last edge is a goal.
fn shortest_way(
    space: &Space,
    component: &[StateId],
    from: StateId,
    is_goal: impl Fn(Devices, StateId) -> bool,
) -> (Vec<Devices>, StateId) {
    let (mut due, mut seen) = (VecDeque::from([from]), FxHashSet::from_iter([from]));
    let mut came_by = FxHashMap::default();
    while let Some(state) = due.pop_front() {
        for (fired, target) in
            space.edges(state).filter(|it| component.binary_search(&it.1).is_ok())
        {
            if is_goal(fired, target) {
                let back =
                    std::iter::successors(Some((state, fired)), |(it, _)| came_by.get(it).copied());
                let mut way: Vec<Devices> = back.map(|(_, fired)| fired).collect();
                way.reverse();
                return (way, target);
            }
            if seen.insert(target) {
                came_by.insert(target, (state, fired));
                due.push_back(target);
            }
        }
    }
    unreachable!(
        "within a fair component, every state leads to every other, and to each device's firing"
    )
}
