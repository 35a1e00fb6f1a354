//! Structures with fewer events, devices or links.

use super::{MOST_OF_A_KIND, Renumbering, renumbered_inputs, stretches};
use crate::{EventId, Structure};

pub fn cuts(whole: &Structure) -> Vec<Structure> {
    let ids = || 0..whole.len() as EventId;
    let mut cuts: Vec<_> = ids().take(MOST_OF_A_KIND).map(|id| whole.past(id)).collect();
    cuts.retain(|past| past.len() < whole.len());
    cuts.sort_by_key(Structure::len);
    cuts.dedup();
    for gone in whole.devices().into_iter().rev().take(MOST_OF_A_KIND) {
        cuts.push(renumbered(whole, &|device| (device != gone).then_some(device)));
    }
    for stretch in stretches(whole.len()) {
        let keep = |id: EventId| !stretch.contains(&(id as usize));
        let (bridged, cut) = (bridged(whole, keep), whole.keeping(keep));
        cuts.extend((bridged != cut).then_some(bridged));
        cuts.push(cut);
    }
    let links =
        whole.events().flat_map(|(id, event)| event.sees.iter().map(move |&seen| (id, seen)));
    cuts.extend(
        links
            .take(2 * MOST_OF_A_KIND)
            .map(|link| relinked(whole, |id, seen| ((id, seen) != link).then_some(seen))),
    );
    cuts.extend(Some(whole.untimed()).filter(|untimed| untimed != whole));
    cuts
}

/// Leaves events out as if they had not happened: whoever saw one sees the event before it.
fn bridged(whole: &Structure, keep: impl Fn(EventId) -> bool) -> Structure {
    let mut stand_in: Vec<Option<EventId>> = Vec::with_capacity(whole.len());
    for (id, _) in whole.events() {
        let before = whole.previous(id).and_then(|previous| stand_in[previous as usize]);
        stand_in.push(if keep(id) { Some(id) } else { before });
    }
    relinked(whole, |_, seen| stand_in[seen as usize]).keeping(keep)
}

/// `instead` says what an event sees in place of each of its neighbours.
fn relinked(whole: &Structure, instead: impl Fn(EventId, EventId) -> Option<EventId>) -> Structure {
    let mut changed = Structure::default();
    for (id, event) in whole.events() {
        changed.push_at(
            event.device,
            event.sees.iter().filter_map(|&seen| instead(id, seen)),
            event.inputs.clone(),
            event.when(),
        );
    }
    changed
}

pub fn renumbered(whole: &Structure, new: Renumbering) -> Structure {
    let mut renumbered = Structure::default();
    for (_, event) in whole.keeping(|id| new(whole.device(id)).is_some()).events() {
        let device = new(event.device).unwrap_or(event.device);
        let inputs = renumbered_inputs(event.inputs, new);
        renumbered.push_at(device, event.sees.iter().copied(), inputs, event.when());
    }
    renumbered
}
