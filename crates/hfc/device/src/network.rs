//! The device semantics as the premise of N-FIR.

use semcheck_events::Trace;
use semcheck_network::Fire;
use semcheck_values::{DeviceId, Emit, Fault, Senses, Setup, Stop};

use crate::{TreeEnv, ValueTree, fire};

/// A device that runs one program, and sends value-trees.
#[derive(Clone, Copy)]
pub struct Device<'a>(pub Setup<'a>);

impl Fire for Device<'_> {
    type Message = ValueTree;
    type Fault = Fault;

    fn fire<'a>(
        &self,
        device: DeviceId,
        heard: impl Iterator<Item = (DeviceId, &'a ValueTree)>,
        senses: &dyn Senses,
    ) -> Result<ValueTree, Fault> {
        fire(&self.0, device, &TreeEnv::new(heard), senses, &mut ())
    }
}

/// The network semantics.
pub fn run_trace(setup: &Setup<'_>, trace: &Trace, emit: Emit<'_>) -> Result<(), Stop> {
    semcheck_network::run(&Device(*setup), trace, |device, tree| emit(device, &tree.root))
        .map_err(|(event, fault)| Stop { event, fault })
}
