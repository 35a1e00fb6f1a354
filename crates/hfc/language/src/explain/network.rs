//! The device semantics, as the premise of the network's transitions.

use semcheck_device::{Device, ValueTree};
use semcheck_diagnostics::Diagnostic;
use semcheck_harness::{Options, Values};
use semcheck_network::Fire;
use semcheck_values::{DeviceId, Senses};

use crate::engines::describe;
use crate::{Bound, setup_of};

pub(crate) struct BoundDevice<'a> {
    pub bound: Bound<'a>,
    pub options: Options,
}

impl Fire for BoundDevice<'_> {
    type Message = ValueTree;
    type Fault = Diagnostic;

    fn fire<'a>(
        &self,
        device: DeviceId,
        heard: impl Iterator<Item = (DeviceId, &'a ValueTree)>,
        senses: &dyn Senses,
    ) -> Result<ValueTree, Diagnostic> {
        let Bound { program, typing } = &self.bound;
        Device(setup_of(&self.options, program))
            .fire(device, heard, senses)
            .map_err(|fault| describe(&fault, program, typing))
    }
}

impl Values for BoundDevice<'_> {
    fn value(&self, tree: &ValueTree) -> String {
        tree.root.show(&self.bound.program).to_string()
    }
}
