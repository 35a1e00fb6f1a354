//! Who hears whom in a world, and from how far.

use std::sync::Arc;

use semcheck_number::Num;
use semcheck_values::{DeviceId, Inputs};

use super::{Device, World};
use crate::nearby::Nearby;
use crate::{Environment, Node, Rng};

pub(super) struct Radio<'a> {
    world: &'a World,
    losses: Rng,
    /// For each device of the world, those whose messages it may still hold, in order of id.
    contacts: Vec<Vec<Contact>>,
}

struct Contact {
    device: DeviceId,
    /// When they were last in range.
    distance: f64,
    range: Num,
    /// Once out of range: the time after which its last message must have expired.
    expires: Option<Num>,
}

impl Radio<'_> {
    pub fn new(world: &World) -> Radio<'_> {
        let contacts = world.devices.iter().map(|_| Vec::new()).collect();
        Radio { world, losses: Rng::new(world.seed), contacts }
    }

    /// To be called with times that do not go back.
    pub fn environment(&mut self, time: &Num) -> Environment {
        let world = self.world;
        let is_on = |(_, device): &(usize, &Device)| world.kinds[device.kind].is_on(time);
        let on: Vec<_> = world.devices.iter().enumerate().filter(is_on).collect();
        let sampled = world.last_tick(time).to_f64();
        let points: Vec<_> = on.iter().map(|(_, device)| world.place(device, sampled)).collect();
        let nearby = Nearby::new(&points, world.range);
        let expiry = world.timeout.as_ref().map_or(Num::INFINITY, |timeout| time + timeout);
        let nodes = on.iter().enumerate().map(|(position, &(index, device))| {
            let around = nearby.around(position);
            let around = around.iter().map(|&(other, distance)| (on[other].1.id, distance));
            let heard_by =
                around.clone().map(|(other, _)| other).filter(|_| !self.losses.chance(world.loss));
            let heard_by = heard_by.collect();
            let contacts = &mut self.contacts[index];
            *contacts = renewed(std::mem::take(contacts), around, time, &expiry);
            let ranges =
                contacts.iter().map(|contact| (contact.device, contact.range.clone())).collect();
            let inputs = Arc::new(Inputs { sensors: world.sensors_at(device, time), ranges });
            Node { device: device.id, heard_by, inputs }
        });
        Environment { nodes: nodes.collect() }
    }
}

/// A message outlives its link, and its sender must not then seem to be at the default range of 1.
fn renewed(
    old: Vec<Contact>,
    in_range: impl ExactSizeIterator<Item = (DeviceId, f64)>,
    now: &Num,
    expiry: &Num,
) -> Vec<Contact> {
    let linger = |mut contact: Contact| {
        (*contact.expires.get_or_insert_with(|| expiry.clone()) >= *now).then_some(contact)
    };
    let mut new = Vec::with_capacity(old.len().max(in_range.len()));
    let mut old = old.into_iter().peekable();
    for (device, distance) in in_range {
        while let Some(gone) = old.next_if(|contact| contact.device < device) {
            new.extend(linger(gone));
        }
        let unmoved = old
            .next_if(|contact| contact.device == device)
            .filter(|contact| contact.distance == distance);
        let range = unmoved.map_or_else(|| Num::rounded(distance), |contact| contact.range);
        new.push(Contact { device, distance, range, expires: None });
    }
    new.extend(old.filter_map(linger));
    new
}
