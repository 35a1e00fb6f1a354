//! Who hears whom in a world, and from how far.

use std::mem;
use std::sync::Arc;

use semcheck_inputs::{DeviceId, Inputs, Sensors};
use semcheck_number::Num;

use super::{Course, World};
use crate::nearby::Nearby;
use crate::{Environment, Node, Rng};

pub(super) struct Radio<'a> {
    world: &'a World,
    losses: Rng,
    /// For each device of the world.
    courses: Vec<Course<'a>>,
    /// For each device of the world, those whose messages it may still hold, in order of id.
    contacts: Vec<Vec<Contact>>,
    /// The devices that are on, until the next switch.
    members: Option<Vec<Member>>,
    /// Kept for their capacity alone.
    around: Vec<Vec<(usize, f64)>>,
    spare: Vec<Contact>,
}

struct Member {
    /// Among the devices of the world.
    index: usize,
    id: DeviceId,
    sensors: Sensors,
}

#[derive(Clone, Copy)]
struct Contact {
    device: DeviceId,
    /// When they were last in range.
    distance: f64,
    /// Once out of range: the time after which its last message must have expired. Rounding keeps
    /// the order of times, so as a float this can only keep a contact for longer.
    expires: Option<f64>,
}

impl Radio<'_> {
    pub fn new(world: &World) -> Radio<'_> {
        Radio {
            world,
            losses: Rng::new(world.seed),
            courses: world.devices.iter().map(|device| world.course(device)).collect(),
            contacts: vec![Vec::new(); world.devices.len()],
            members: None,
            around: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// To be called when a device or a reading is switched.
    pub fn switch(&mut self) {
        self.members = None;
    }

    /// To be called with times that do not go back.
    pub fn environment(&mut self, time: &Num) -> Environment {
        let world = self.world;
        let members = &*self.members.get_or_insert_with(|| members(world, time));
        let sampled = world.last_tick(time).to_f64();
        let points: Vec<_> = members.iter().map(|it| self.courses[it.index].at(sampled)).collect();
        Nearby::new(&points, world.range).fill(&mut self.around);
        let expiry =
            world.timeout.as_ref().map_or(f64::INFINITY, |timeout| (time + timeout).to_f64());
        let now = time.to_f64();
        let nodes =
            members.iter().zip(points.iter().zip(&self.around)).map(|(member, (point, around))| {
                let around = around.iter().map(|&(other, distance)| (members[other].id, distance));
                let mut heard_by: Vec<_> = around.clone().map(|(other, _)| other).collect();
                if world.loss > 0.0 {
                    heard_by.retain(|_| !self.losses.chance(world.loss));
                }
                let contacts = &mut self.contacts[member.index];
                mem::swap(contacts, &mut self.spare);
                renew(contacts, &self.spare, around, now, expiry);
                let inputs = Inputs {
                    sensors: member.sensors.clone(),
                    ranges: contacts
                        .iter()
                        .map(|it| (it.device, Num::rounded(it.distance)))
                        .collect(),
                    position: Some([Num::rounded(point[0]), Num::rounded(point[1])]),
                };
                Node { device: member.id, heard_by, inputs: Arc::new(inputs) }
            });
        Environment { nodes: nodes.collect() }
    }
}

fn members(world: &World, time: &Num) -> Vec<Member> {
    let on = world.devices.iter().enumerate().filter(|(_, it)| world.kinds[it.kind].is_on(time));
    on.map(|(index, it)| Member { index, id: it.id, sensors: world.sensors_at(it, time) }).collect()
}

/// A message outlives its link, and its sender must not then seem to be at the default range of 1.
fn renew(
    new: &mut Vec<Contact>,
    mut old: &[Contact],
    in_range: impl Iterator<Item = (DeviceId, f64)>,
    now: f64,
    expiry: f64,
) {
    let linger = |gone: &Contact| {
        let expires = gone.expires.unwrap_or(expiry);
        (expires >= now).then_some(Contact { expires: Some(expires), ..*gone })
    };
    new.clear();
    for (device, distance) in in_range {
        while let [known, rest @ ..] = old
            && known.device <= device
        {
            old = rest;
            if known.device == device {
                break;
            }
            new.extend(linger(known));
        }
        new.push(Contact { device, distance, expires: None });
    }
    new.extend(old.iter().filter_map(linger));
}
