//! One round, for a caller that chooses for itself who hears whom.

use semcheck_inputs::{DeviceId, Senses};

use crate::device::meta_store;
use crate::primitive::{Action, Actuator, Math};
use crate::store::{Import, Store};
use crate::structure::{io_of, metric};
use crate::{Fault, Program, Round, Setup, Tree};

/// As the event with this number would go in an event structure. `exports` are in order of device,
/// and a device that has just booted has no `memory`.
pub fn fire<'a>(
    setup: &Setup,
    (device, event): (DeviceId, usize),
    senses: &dyn Senses,
    memory: Option<&Tree>,
    exports: impl Iterator<Item = (DeviceId, &'a Tree)>,
) -> Result<Round, Fault> {
    let import = |(other, export)| {
        Ok(Import { device: other, export, metric: metric(setup, device, senses, other)? })
    };
    let imports = exports.map(import).collect::<Result<_, Fault>>()?;
    let (io, nothing) = (io_of(device, senses), Tree::default());
    let (is_first_round, memory) = (memory.is_none(), memory.unwrap_or(&nothing));
    meta_store(setup, &Store { device, memory, is_first_round, io, imports }, event, false)
}

impl Program {
    pub fn reads_chance(&self) -> bool {
        self.names_primitive(|action| matches!(action, Action::Math(Math::Random)))
    }

    /// Whether it can move its device, or set the time of its next round.
    pub fn acts_on_the_platform(&self) -> bool {
        self.names_primitive(|action| {
            matches!(action, Action::Act(Actuator::Mov | Actuator::Flex | Actuator::SetDt))
        })
    }
}
