//! rufi passes its messages in memory, and takes its whole context by value at each firing.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;

use rf_core::context::{Context, NbrSensors};
use rf_core::export::Export;
use rf_core::lang::builtins::{foldhood_plus, mux};
use rf_core::lang::execution::round;
use rf_core::lang::{mid, nbr, rep};
use rf_core::sensor_id::{SensorId, sensor};
use rf_core::vm::round_vm::RoundVM;

use super::Links;

fn program(vm: &mut RoundVM, range: &SensorId) -> f64 {
    let far = |_: &mut RoundVM| f64::INFINITY;
    rep(vm, far, |vm, distance| {
        let through =
            |vm: &mut RoundVM| nbr(vm, |_| distance) + vm.nbr_sense(range).copied().unwrap_or(0.0);
        mux(vm, |vm| mid(vm) == 0, |_| 0.0, |vm| foldhood_plus(vm, far, f64::min, through))
    })
}

fn range_sensor(range: &SensorId, around: &[(usize, f64)]) -> NbrSensors {
    let reading =
        |&(other, range): &(usize, f64)| (other as i32, Rc::new(Box::new(range) as Box<dyn Any>));
    HashMap::from([(range.clone(), around.iter().map(reading).collect())])
}

pub fn gradient(links: &Links, rounds: u32) -> Vec<f64> {
    let range = sensor("range");
    let sensors: Vec<_> = links.iter().map(|around| range_sensor(&range, around)).collect();
    let mut sent: Vec<Option<Export>> = vec![None; links.len()];
    let mut distances = vec![f64::INFINITY; links.len()];
    for _ in 0..rounds {
        for (device, around) in links.iter().enumerate() {
            let heard = around.iter().map(|&(other, _)| other).chain([device]);
            let inbox = heard.filter_map(|other| Some((other as i32, sent[other].clone()?)));
            let context = Context::new(
                device as i32,
                HashMap::new(),
                sensors[device].clone(),
                inbox.collect(),
            );
            let mut vm = RoundVM::new(context);
            vm.new_export_stack();
            distances[device] = round(&mut vm, |vm| program(vm, &range));
            sent[device] = Some(std::mem::replace(vm.export_data(), Export::new()));
        }
    }
    distances
}
