//! Σ, the store of a device (Section 3.3.2).

use semcheck_inputs::{DeviceId, Inputs, Sensors};

use crate::{Tree, Value};

/// The radio range where a scenario gives none. On unit spacing it reaches a grid's diagonals.
pub const DEFAULT_RADIUS: f64 = 1.5;

pub type Vector = [f64; 3];

/// The position that a scenario gives with a device's readings.
pub fn position_in(inputs: &Inputs) -> Option<Vector> {
    inputs.position.as_ref().map(|[x, y]| [x.to_f64(), y.to_f64(), 0.0])
}

/// What one round can read.
pub struct Store<'a> {
    pub device: DeviceId,
    pub memory: &'a Tree,
    /// The device has no earlier round, or has forgotten it.
    pub is_first_round: bool,
    pub io: Io<'a>,
    /// One for each other device that has been heard from, sorted by device.
    pub imports: Vec<Import<'a>>,
}

pub struct Import<'a> {
    pub device: DeviceId,
    pub export: &'a Tree,
    pub metric: Displacement,
}

/// Where and when a neighbour is, as seen from here. The default is the device itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Displacement {
    /// The age of the neighbour's last message.
    pub lag: f64,
    /// How long a message takes to reach it.
    pub delay: f64,
    /// Apart from `vector`, because a scenario may give distances that no positions have.
    pub range: f64,
    pub vector: Vector,
}

#[derive(Clone, Copy)]
pub struct Io<'a> {
    /// The scenario's readings. One that has the name of a universal sensor replaces it.
    pub readings: &'a Sensors,
    pub universal: Universal,
    /// Where the device is, if the scenario says.
    pub position: Option<Vector>,
}

/// The sensors of Table 2 that the platform measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Universal {
    pub dt: f64,
    pub speed: f64,
    pub bearing: f64,
    pub hood_radius: f64,
}

/// The last value that each actuator was given in a round. The others are at rest.
#[derive(Clone, Debug, Default)]
pub struct Actuators(Vec<(&'static str, Value)>);

impl Default for Universal {
    fn default() -> Universal {
        Universal { dt: 1.0, speed: 0.0, bearing: 0.0, hood_radius: DEFAULT_RADIUS }
    }
}

impl Displacement {
    /// Where only the distance is known, devices lie on the x axis in order of id.
    pub fn along_axis(own: DeviceId, other: DeviceId, range: f64) -> Displacement {
        let x = if other < own { -range } else { range };
        Displacement { range, vector: [x, 0.0, 0.0], ..Displacement::default() }
    }
}

impl Actuators {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = &(&'static str, Value)> {
        self.0.iter()
    }

    /// The levels of the red, green and blue lights. One that is given a tuple shows its first scalar.
    pub fn lights(&self) -> [f64; 3] {
        ["red", "green", "blue"].map(|name| {
            let mut firsts =
                std::iter::successors(self.get(name), |it| it.as_tuple().ok()?.first());
            let level = firsts.find_map(|it| it.as_scalar().ok());
            level.filter(|level| !level.is_nan()).unwrap_or(0.0)
        })
    }

    pub(crate) fn set(&mut self, name: &'static str, value: Value) {
        self.0.retain(|(known, _)| *known != name);
        self.0.push((name, value));
    }
}
