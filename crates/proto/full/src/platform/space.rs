//! Where the devices are: where the scenario puts them, plus however far `mov` has taken them.

use rustc_hash::FxHashMap;
use semcheck_events::{Environment, Nearby, Node, Rng, Scenario};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use super::Link;
use crate::store::{DEFAULT_RADIUS, Displacement, Vector};

pub struct Space<'a> {
    scenario: &'a Scenario,
    /// The devices that have been given a velocity.
    courses: FxHashMap<DeviceId, Course>,
    /// Once there are any: where each device that is on was at the last survey.
    surveyed: FxHashMap<DeviceId, Vector>,
    losses: Rng,
}

#[derive(Clone, Copy, Default)]
struct Course {
    since: f64,
    offset: Vector,
    velocity: Vector,
    /// That of the last velocity that had a direction in the plane.
    bearing: f64,
}

impl Course {
    fn offset_at(&self, time: f64) -> Vector {
        std::array::from_fn(|axis| self.offset[axis] + self.velocity[axis] * (time - self.since))
    }
}

impl<'a> Space<'a> {
    pub fn new(scenario: &'a Scenario) -> Space<'a> {
        let losses = Rng::for_case(scenario.world().map_or(0, |world| world.seed), 1);
        Space { scenario, courses: FxHashMap::default(), surveyed: FxHashMap::default(), losses }
    }

    pub fn radius(&self) -> f64 {
        self.scenario.radio_range().unwrap_or(DEFAULT_RADIUS)
    }

    /// Whether the scenario's own links no longer hold. Without positions they always do.
    pub fn is_steered(&self) -> bool {
        !self.courses.is_empty() && self.scenario.radio_range().is_some()
    }

    /// A velocity that is not finite cannot be attained, and stops the device.
    pub fn steer(&mut self, device: DeviceId, velocity: Vector, now: &Num) {
        let velocity = if length(velocity).is_finite() { velocity } else { [0.0; 3] };
        if velocity == [0.0; 3] && !self.courses.contains_key(&device) {
            return;
        }
        let (course, since) = (self.courses.entry(device).or_default(), now.to_f64());
        let [x, y, _] = velocity;
        let bearing = if [x, y] == [0.0; 2] { course.bearing } else { y.atan2(x) };
        *course = Course { since, offset: course.offset_at(since), velocity, bearing };
    }

    /// The speed and bearing that `mov` and the scenario give together.
    pub fn motion(&self, device: DeviceId, now: &Num) -> (f64, f64) {
        let course = self.courses.get(&device).copied().unwrap_or_default();
        let drift = self.drift(device, now).unwrap_or_default();
        let velocity = [0, 1, 2].map(|axis| course.velocity[axis] + drift[axis]);
        let bearing =
            if drift == [0.0; 3] { course.bearing } else { velocity[1].atan2(velocity[0]) };
        (length(velocity), bearing)
    }

    /// The velocity at which a world moves the device over the present tick.
    fn drift(&self, device: DeviceId, now: &Num) -> Option<Vector> {
        let tick = &self.scenario.world()?.tick;
        let (from, to) = (self.scripted(device, now)?, self.scripted(device, &(now + tick))?);
        Some(between(from, to).map(|part| part / tick.to_f64()))
    }

    fn scripted(&self, device: DeviceId, now: &Num) -> Option<Vector> {
        self.scenario.position(device, now).map(|[x, y]| [x, y, 0.0])
    }

    pub fn position(&self, device: DeviceId, now: &Num) -> Option<Vector> {
        self.surveyed.get(&device).copied().or_else(|| self.scripted(device, now))
    }

    /// Samples the positions, and gives each node's outgoing links.
    pub fn survey(&mut self, environment: &Environment, now: &Num) -> Vec<Vec<DeviceId>> {
        let place = |node: &Node| {
            let start = self.scripted(node.device, now).unwrap_or_default();
            let offset =
                self.courses.get(&node.device).map(|course| course.offset_at(now.to_f64()));
            [0, 1, 2].map(|axis| start[axis] + offset.unwrap_or_default()[axis])
        };
        let places: Vec<Vector> = environment.nodes.iter().map(place).collect();
        self.surveyed =
            environment.nodes.iter().map(|node| node.device).zip(places.clone()).collect();
        let shadows: Vec<_> = places.iter().map(|&[x, y, _]| [x, y]).collect();
        let (nearby, radius) = (Nearby::new(&shadows, self.radius()), self.radius());
        let loss = self.scenario.world().map_or(0.0, |world| world.loss);
        let links = (0..places.len()).map(|own| {
            let others = nearby.around(own).into_iter().map(|(other, _)| other);
            let in_range =
                others.filter(|&other| reaches(between(places[own], places[other]), radius));
            let heard = in_range.filter(|_| !self.losses.chance(loss));
            heard.map(|other| environment.nodes[other].device).collect()
        });
        links.collect()
    }

    /// The way from `node` to `other`, and whether that is within the radio's range.
    pub fn link(&self, node: &Node, other: DeviceId, now: &Num) -> (Link, bool) {
        let delay = self.scenario.world().map_or(0.0, |world| world.delay.to_f64());
        let given = node.inputs.range_to(other);
        let Some((from, to)) = self.position(node.device, now).zip(self.position(other, now))
        else {
            let vector = Displacement::along_axis(node.device, other, given.to_f64()).vector;
            return (Link { delay, range: given, vector }, true);
        };
        let vector = between(from, to);
        let range = if self.surveyed.is_empty() { given } else { Num::rounded(length(vector)) };
        (Link { delay, range, vector }, reaches(vector, self.radius()))
    }
}

fn between(from: Vector, to: Vector) -> Vector {
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}

fn length(vector: Vector) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}

/// Distances are rounded to six decimals, so one that rounds to the radius is within it.
fn reaches(vector: Vector, radius: f64) -> bool {
    length(vector) < radius + 0.5e-6
}
