//! Property P2 of Section 5, checked on finished trees and apart from the rules' own alignment.

use semcheck_diagnostics::{Cause, Diagnostic};
use semcheck_values::{DeviceId, Value};

use crate::tree::{NodeId, ROOT, Tree};
use crate::{Finished, Program};

impl Finished<'_> {
    /// Every field that arose is still in the tree, as an annotation. Its domain must be the device
    /// and the neighbours whose trees are annotated at the same place.
    pub fn check_domains(&self, program: &Program) -> Result<(), Diagnostic> {
        let heard: Vec<_> = self.heard.iter().map(|&(device, tree)| (device, tree, ROOT)).collect();
        let mut pending = vec![(ROOT, heard)];
        while let Some((id, there)) = pending.pop() {
            let node = &self.tree[id];
            if let Some(Value::Field(field)) = &node.annotation {
                let mut aligned: Vec<_> =
                    there.iter().map(|(device, ..)| *device).chain([self.device]).collect();
                aligned.sort_unstable();
                if !field.devices().eq(aligned.iter().copied()) {
                    let found: Vec<_> = field.devices().collect();
                    let message = format!(
                        "a field is over the devices {found:?}, but {aligned:?} are aligned"
                    );
                    return Err(Diagnostic::because(Cause::Misaligned, message)
                        .at(program[node.expr].span, "here"));
                }
            }
            for (position, child) in node.children().enumerate() {
                pending.push((
                    child,
                    there.iter().filter_map(|it| annotated_child(*it, position)).collect(),
                ));
            }
        }
        Ok(())
    }
}

type Place<'a> = (DeviceId, &'a Tree, NodeId);

fn annotated_child((device, tree, node): Place, position: usize) -> Option<Place> {
    let child = tree[node].children().nth(position)?;
    tree[child].annotation.is_some().then_some((device, tree, child))
}
