//! Traces with fewer steps, devices or links, and with plainer times.

use std::sync::Arc;

use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use super::{MOST_OF_A_KIND, Renumbering, renumbered_inputs, stretches};
use crate::structure::distinct;
use crate::{Environment, Node, Step, Trace};

pub fn cuts(timeout: &Option<Num>, steps: &[Step]) -> Vec<Trace> {
    let nodes = || steps.iter().flat_map(nodes_of);
    let mut cuts = Vec::new();
    for gone in distinct(nodes().map(|node| node.device)).into_iter().rev().take(MOST_OF_A_KIND) {
        cuts.push(renumbered(timeout, steps.iter().cloned(), &|device| {
            (device != gone).then_some(device)
        }));
    }
    for stretch in stretches(steps.len()) {
        // Without its last environment, the firings after a stretch would often not be allowed.
        let last_environment = stretch.clone().rfind(|&index| matches!(steps[index], Step::Env(_)));
        let spared = last_environment.filter(|_| stretch.len() > 1);
        let kept =
            (0..steps.len()).filter(|&index| !stretch.contains(&index) || Some(index) == spared);
        cuts.push(well_formed(timeout, kept.map(|index| steps[index].clone())));
    }
    if timeout.is_some() {
        cuts.push(Trace::new(None, steps.to_vec()));
    }
    let links = nodes().flat_map(|node| node.heard_by.iter().map(|&hearer| (node.device, hearer)));
    for link in distinct(links).into_iter().take(MOST_OF_A_KIND) {
        cuts.push(well_formed(timeout, steps.iter().map(|step| unlinked(step, link))));
    }
    let counted = counted(steps);
    if counted != steps {
        cuts.push(Trace::new(timeout.clone(), counted));
    }
    cuts
}

fn nodes_of(step: &Step) -> &[Node] {
    match step {
        Step::Env(environment) => &environment.nodes,
        Step::Fire { .. } => &[],
    }
}

/// Drops the firings of devices that are off, and environments that repeat or that come last.
fn well_formed(timeout: &Option<Num>, steps: impl Iterator<Item = Step>) -> Trace {
    let mut present = Arc::<Environment>::default();
    let mut kept: Vec<_> = steps
        .filter(|step| match step {
            Step::Env(environment) => {
                std::mem::replace(&mut present, environment.clone()) != *environment
            }
            Step::Fire { device, .. } => present.node(*device).is_some(),
        })
        .collect();
    while kept.pop_if(|step| matches!(step, Step::Env(_))).is_some() {}
    Trace::new(timeout.clone(), kept)
}

fn unlinked(step: &Step, link: (DeviceId, DeviceId)) -> Step {
    let mut step = step.clone();
    if let Step::Env(environment) = &mut step {
        for node in &mut Arc::make_mut(environment).nodes {
            node.heard_by.retain(|&hearer| (node.device, hearer) != link);
        }
    }
    step
}

/// The same steps at the times 0, 1, 2 and so on.
fn counted(steps: &[Step]) -> Vec<Step> {
    let mut steps = steps.to_vec();
    let times = steps.iter_mut().filter_map(|step| match step {
        Step::Fire { time, .. } => Some(time),
        Step::Env(_) => None,
    });
    times.zip(0..).for_each(|(time, count)| *time = Num::from(count));
    steps
}

pub fn renumbered(
    timeout: &Option<Num>,
    steps: impl Iterator<Item = Step>,
    new: Renumbering,
) -> Trace {
    let node = |node: &Node| {
        Some(Node {
            device: new(node.device)?,
            heard_by: node.heard_by.iter().filter_map(|&hearer| new(hearer)).collect(),
            inputs: renumbered_inputs(&node.inputs, new),
        })
    };
    let steps = steps.filter_map(|step| match step {
        Step::Env(old) => Some(Step::Env(Arc::new(Environment {
            nodes: old.nodes.iter().filter_map(node).collect(),
        }))),
        Step::Fire { device, time } => Some(Step::Fire { device: new(device)?, time }),
    });
    well_formed(timeout, steps)
}
