//! The rules of Figure 4.

use std::collections::BTreeMap;

use semcheck_diagnostics::Limits;
use semcheck_proto_core::{Network, Program};
use semcheck_tests::{claim, claim_failure, failed, said};
use semcheck_values::DeviceId;

use crate::{compile, note, results, stops};

/// Sends the number of its round, from 10, and gives what it has heard.
const TALKER: &str = "(fold-hood* + 0 (nbr (rep n 10 (+ n 1))))";

/// Device 1 hears device 0.
fn one_link(program: &Program) -> Network<'_> {
    let mut network = Network::new(program, &Limits::default());
    [0, 1].into_iter().for_each(|device| network.join(device));
    network.relink(0, vec![1], BTreeMap::new(), &mut |_| {});
    network
}

pub fn round(network: &mut Network, device: DeviceId) -> f64 {
    while network.device(device, &mut note).unwrap() {}
    network.reload(device, &mut note).unwrap().unwrap()
}

#[test]
fn devices_step_one_at_a_time() {
    let _claim = claim("PC-DEVICE");
    let program = compile("(+ 1 (+ 2 3))");
    let mut network = one_link(&program);
    assert!(network.device(1, &mut note).unwrap());
    assert_eq!(
        [0, 1].map(|device| network.state(device).unwrap().expression()),
        ["(+ 1 (+ 2 3))", "(+ 1 5)"]
    );
    assert_eq!(network.reload(1, &mut note), Ok(None));
}

#[test]
fn a_new_message_overwrites_the_pending_one() {
    let _claim = claim("PC-RELOAD");
    let program = compile(TALKER);
    let mut network = one_link(&program);
    assert_eq!([0, 0, 1].map(|device| round(&mut network, device)), [0.0; 3]);
    assert!(network.receive(0, 1, &mut note) && !network.receive(0, 1, &mut note));
    assert_eq!(round(&mut network, 1), 11.0);
}

#[test]
fn a_round_ends_in_a_number() {
    let _claim = claim_failure("PC-RELOAD", "result is a field");
    assert_eq!(stops("(nbr 1)"), "ill-typed-operation");
}

#[test]
fn a_message_replaces_every_slot_of_the_last() {
    let _claim = claim("PC-RECEIVE");
    let text = "(if (< (rep n 0 (+ n 1)) 1) (fold-hood* + 0 (nbr 5)) 9)";
    let steps = |fires: &str| {
        format!(r#"{{"steps": [{{"Env": {{"links": {{"0": [1], "1": []}}}}}}, {fires}]}}"#)
    };
    let fire = |device| format!(r#"{{"Fire": {{"device": {device}, "time": 0}}}}"#);
    assert_eq!(results(text, &steps(&[0, 1].map(fire).join(",")), 0), [0.0, 5.0]);
    assert_eq!(results(text, &steps(&[0, 0, 1].map(fire).join(",")), 0), [0.0, 9.0, 0.0]);
}

#[test]
fn moving_changes_links_and_distances() {
    let _claim = claim("PC-MOVE");
    let program = compile("(fold-hood* + 0 (nbr-range))");
    let mut network = one_link(&program);
    round(&mut network, 1);
    assert!(!network.receive(1, 0, &mut note));
    network.relink(1, vec![0], BTreeMap::new(), &mut note);
    network.relink(0, vec![1], [(1, 2.5)].into(), &mut note);
    round(&mut network, 1);
    assert!(network.receive(1, 0, &mut note));
    assert_eq!(round(&mut network, 0), 2.5);
}

#[test]
fn a_device_that_leaves_loses_its_store_but_is_remembered() {
    let _claim = claim("PC-DROP");
    let trace = r#"{"steps": [
        {"Env": {"links": {"0": [1], "1": [0]}}},
        {"Fire": {"device": 0, "time": 0}}, {"Fire": {"device": 1, "time": 0}},
        {"Env": {"links": {"1": []}}}, {"Fire": {"device": 1, "time": 1}},
        {"Env": {"links": {"0": [1], "1": [0]}}},
        {"Fire": {"device": 0, "time": 2}}, {"Fire": {"device": 1, "time": 2}}]}"#;
    assert_eq!(results(TALKER, trace, 0), [0.0, 10.0, 10.0, 0.0, 10.0]);
}

#[test]
fn a_linked_device_cannot_leave() {
    let _claim = claim_failure("PC-DROP", "still linked");
    let program = compile("0");
    let mut network = one_link(&program);
    for device in [0, 1] {
        let failure = network.remove(device, &mut note).unwrap_err();
        failed(failure.rule.name(), &said(&failure.diagnostic));
    }
    assert_eq!(network.devices().count(), 2);
}

#[test]
fn a_signal_replaces_the_active_sensors() {
    let _claim = claim("PC-SIGNAL");
    let program = compile("(- (sense 1) (sense 2))");
    let mut network = one_link(&program);
    let with = |sensor| {
        network.signal(0, [sensor].into(), &mut note);
        round(&mut network, 0)
    };
    assert_eq!([1, 2].map(with), [1.0, -1.0]);
}
