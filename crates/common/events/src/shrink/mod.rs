//! Smaller scenarios, among which to look for a smaller counterexample.

mod inputs;
mod structure;
mod trace;

use std::ops::Range;
use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs};

use crate::scenario::Form;
use crate::trace::Script;
use crate::{Scenario, Trace};

/// The most candidates of one kind, which keeps the list short for a large scenario.
const MOST_OF_A_KIND: usize = 128;

impl Scenario {
    /// Valid scenarios that are smaller than this one, the boldest cuts first. A trace gives traces
    /// and a structure gives structures. No sensor loses its reading, and no chain of shrinks is endless.
    pub fn shrinks(&self) -> Vec<Scenario> {
        let mut smaller: Vec<Scenario> = match &self.form {
            Form::Structure(whole, _) => {
                structure::cuts(whole).into_iter().map(Scenario::from).collect()
            }
            Form::Trace(whole @ Trace { script: Script::Listed(steps), .. }, _) => {
                let cuts = trace::cuts(&whole.timeout, steps).into_iter();
                cuts.map(|cut| cut.seeded(whole.seed).into()).collect()
            }
            Form::Trace(streamed, _) => {
                let listed = streamed.with_script(Script::Listed(streamed.steps().collect()));
                return Scenario::from(listed).shrinks();
            }
            Form::Lockstep(..) => return Scenario::from(self.whole_structure().clone()).shrinks(),
        };
        smaller.retain(|scenario| !scenario.is_empty());
        smaller.extend(inputs::fewer_ranges(self));
        smaller.extend(inputs::at_the_origin(self));
        smaller.extend(inputs::steadier_readings(self));
        smaller.extend(self.lower_ids());
        smaller
    }

    /// Closes all the gaps between ids, or the one below a single device. Their order is kept.
    fn lower_ids(&self) -> Vec<Scenario> {
        let devices = self.devices();
        let packed: Vec<DeviceId> = (0..).take(devices.len()).collect();
        let one_lowered = (0..devices.len()).flat_map(|index| {
            let lowest = index.checked_sub(1).map_or(0, |before| devices[before] + 1);
            let gap = devices[index] - lowest;
            let devices = &devices;
            [lowest, lowest + gap / 2]
                .map(|id| [&devices[..index], &[id], &devices[index + 1..]].concat())
        });
        let mut numberings: Vec<_> = [packed]
            .into_iter()
            .chain(one_lowered.take(MOST_OF_A_KIND))
            .filter(|ids| *ids != devices)
            .collect();
        numberings.dedup();
        let renumbered = |ids: &Vec<DeviceId>| {
            let new = |device| devices.binary_search(&device).ok().map(|index| ids[index]);
            match self.trace() {
                Some(whole) => {
                    trace::renumbered(&whole.timeout, whole.steps(), &new).seeded(whole.seed).into()
                }
                None => structure::renumbered(self.whole_structure(), &new).into(),
            }
        };
        numberings.iter().map(renumbered).collect()
    }
}

/// Gives each device its new id, in the same order, or drops it.
type Renumbering<'a> = &'a dyn Fn(DeviceId) -> Option<DeviceId>;

fn renumbered_inputs(inputs: &Inputs, new: Renumbering) -> Arc<Inputs> {
    let ranges =
        inputs.ranges.iter().filter_map(|(device, range)| Some((new(*device)?, range.clone())));
    Arc::new(Inputs { ranges: ranges.collect(), ..inputs.clone() })
}

/// Stretches of `0..length` to leave out: halves, then quarters, and so on, the later ones first.
fn stretches(length: usize) -> impl Iterator<Item = Range<usize>> {
    let sizes = std::iter::successors(Some(length.div_ceil(2).max(1)), |&size| {
        (size > 1).then(|| size.div_ceil(2))
    });
    let of_size = move |size| {
        (0..length).step_by(size).rev().map(move |start| start..length.min(start + size))
    };
    sizes.flat_map(of_size).take(2 * MOST_OF_A_KIND)
}
