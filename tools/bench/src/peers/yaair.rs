//! yaair has to serialise its messages. Each is decoded once, however many devices hear it.

use std::collections::HashMap;

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};
use yaair::yaair::aggregate::{Aggregate, AggregateError, VM};
use yaair::yaair::data::field::Field;
use yaair::yaair::messages::inbound::InboundMessage;
use yaair::yaair::messages::outbound::OutboundMessage;
use yaair::yaair::messages::serializer::Serializer;
use yaair::yaair::messages::valuetree::ValueTree;

use super::Links;

struct Bincode;

impl Serializer for Bincode {
    type Error = bincode::Error;

    fn serialize<T: Serialize>(&self, value: &T) -> bincode::Result<Vec<u8>> {
        bincode::serialize(value)
    }

    fn deserialize<T: for<'de> Deserialize<'de>>(&self, bytes: &[u8]) -> bincode::Result<T> {
        bincode::deserialize(bytes)
    }
}

fn program(vm: &mut VM<usize, Bincode>, ranges: &Field<usize, f64>) -> f64 {
    vm.repeat(&f64::INFINITY, |distance, vm| {
        let heard = vm.neighboring(&distance).expect("a float survives bincode");
        let through = heard.aligned_map(ranges, |distance, range| distance + range);
        let least = through.min_by_without_self(f64::total_cmp).copied();
        if vm.local_id == 0 { 0.0 } else { least.unwrap_or(f64::INFINITY) }
    })
}

pub fn gradient(links: &Links, rounds: u32) -> Result<Vec<f64>> {
    let mut vms: Vec<_> = (0..links.len()).map(|device| VM::new(device, Bincode)).collect();
    let ranges: Vec<_> =
        links.iter().map(|around| Field::new(0.0, around.iter().copied().collect())).collect();
    let mut sent: Vec<Option<ValueTree>> = vec![None; links.len()];
    let mut distances = vec![f64::INFINITY; links.len()];
    for _ in 0..rounds {
        for (device, vm) in vms.iter_mut().enumerate() {
            let inbox: HashMap<_, _> = links[device]
                .iter()
                .filter_map(|&(other, _)| Some((other, sent[other].clone()?)))
                .collect();
            vm.prepare_new_round(InboundMessage::new(inbox));
            distances[device] = program(vm, &ranges[device]);
            let bytes = vm.get_outbound().map_err(|error: AggregateError| anyhow!("{error}"))?;
            sent[device] =
                Some(bincode::deserialize::<OutboundMessage<usize>>(&bytes)?.into_inner());
        }
    }
    Ok(distances)
}
