//! The network semantics, rule by rule.

use std::sync::Arc;

use rstest::rstest;
use semcheck_device::Device;
use semcheck_diagnostics::Limits;
use semcheck_events::{Coherence, Environment, Node, Step, Trace};
use semcheck_network::Configuration;
use semcheck_tests::{claim, claim_failure, failed, fired, program, said};
use semcheck_values::Setup;

const COUNTER: &str = "rep(0) { (n) => n + 1 }";
const NEIGHBOURS: &str = "sum-hood(nbr{1})";

/// `[0>1,1]` is an environment in which 1 hears 0; `0@3` is a firing of device 0 at time 3.
fn trace(timeout: Option<i64>, steps: &str) -> Trace {
    let node = |links: &str| {
        let mut devices = links.split('>').map(|device| device.parse().unwrap());
        Node {
            device: devices.next().unwrap(),
            heard_by: devices.collect(),
            inputs: Arc::default(),
        }
    };
    let step = |step: &str| match step.split_once('@') {
        Some((device, time)) => Step::Fire {
            device: device.parse().unwrap(),
            time: time.parse::<i64>().unwrap().into(),
        },
        None => Step::Env(Arc::new(Environment {
            nodes: step.trim_matches(['[', ']']).split(',').map(node).collect(),
        })),
    };
    Trace::new(timeout.map(Into::into), steps.split(' ').map(step).collect())
}

/// The values, with `!` for the event at which the run stops.
fn values(text: &str, trace: &Trace) -> String {
    let program = program(text);
    let (setup, mut network, mut values) =
        (Setup::new(&program), Configuration::default(), Vec::new());
    for step in trace.steps() {
        let rule = if matches!(step, Step::Env(_)) { "N-ENV" } else { "N-FIR" };
        match network.step(&Device(setup), trace.timeout.as_ref(), step) {
            Ok(transition) => fired([transition.rule()]),
            Err(fault) => {
                failed(rule, &said(&fault.diagnostic(&program)));
                break;
            }
        }
    }
    if let Err(stop) = semcheck_device::run_trace(&setup, trace, &mut |_, value| {
        values.push(value.show(&program).to_string())
    }) {
        values.insert(stop.event, "!".into());
    }
    values.join(" ")
}

#[rstest]
#[case::a_device_hears_itself(COUNTER, None, "[0] 0@0 0@1 0@99", "1 2 3")]
#[case::links_are_directed(NEIGHBOURS, None, "[0>1,1] 0@0 1@0 0@1 1@1", "1 2 1 2")]
#[case::the_newest_tree_wins(
    "sum-hood+(nbr{rep(0) { (n) => n + 1 }})",
    None,
    "[3>7,7] 3@0 3@1 7@2",
    "0 0 2"
)]
#[case::a_tree_lasts_the_whole_timeout(NEIGHBOURS, Some(2), "[0>1,1>0] 0@0 1@1 1@2 1@3", "1 2 2 1")]
#[case::the_own_tree_expires_too(COUNTER, Some(2), "[0] 0@0 0@2 0@5", "1 2 1")]
fn n_fir(
    #[case] program: &str,
    #[case] timeout: Option<i64>,
    #[case] steps: &str,
    #[case] expected: &str,
) {
    let _claim = claim("N-FIR");
    assert_eq!(values(program, &trace(timeout, steps)), expected);
}

#[test]
fn n_fir_needs_a_derivation() {
    let _claim = claim_failure("N-FIR", "the device is stuck");
    assert_eq!(
        values("head(mux(uid() = 0, Cons(5, Nil), Nil))", &trace(None, "[0,1] 0@0 0@1 1@2 0@3")),
        "5 5 !"
    );
}

#[rstest]
#[case::a_device_that_stays_keeps_its_state(COUNTER, "[1] 1@0 [0,1] 1@1 0@1", "1 2 1")]
#[case::a_reboot_loses_it(COUNTER, "[0,1] 0@0 [1] [0,1] 0@1", "1 1")]
#[case::and_what_it_had_heard(NEIGHBOURS, "[0>1,1] 0@0 [0] [0>1,1] 1@1", "1 1")]
#[case::a_tree_outlives_its_sender(NEIGHBOURS, "[0>1,1] 0@0 [1] 1@1", "1 2")]
#[case::a_new_link_carries_nothing_old(NEIGHBOURS, "[0,1] 0@0 [0>1,1] 1@1 0@2 1@3", "1 1 1 2")]
fn n_env(#[case] program: &str, #[case] steps: &str, #[case] expected: &str) {
    let _claim = claim("N-ENV");
    assert_eq!(values(program, &trace(None, steps)), expected);
}

#[test]
fn the_status_field_holds_each_devices_trees() {
    let (program, trace) = (program("uid()"), trace(None, "[2>4,4] 2@0 4@1"));
    let mut network = Configuration::default();
    trace.steps().for_each(|step| drop(network.step(&Device(Setup::new(&program)), None, step)));
    let senders = network.status().map(|(device, inbox)| {
        (device, Vec::from_iter(inbox.messages().map(|(sender, _)| sender)))
    });
    assert_eq!(Vec::from_iter(senders), [(2, vec![2]), (4, vec![2, 4])]);
    assert_eq!(network.environment().nodes.len(), 2);
}

#[rstest]
#[case::latest_firing_only(None, "[0>1,1] 0@0 0@1 1@2", "[] [0] [1]")]
#[case::the_link_counts_when_it_was_sent(None, "[0>1,1] 0@0 [0,1] 0@1 1@2", "[] [0] [0]")]
#[case::timeout(Some(1), "[0>1,1] 0@0 1@1 1@2", "[] [0] [1]")]
#[case::reboot(None, "[0>1,1] 0@0 1@0 [0] [0>1,1] 1@1", "[] [0] []")]
fn n_coherence(#[case] timeout: Option<i64>, #[case] steps: &str, #[case] sees: &str) {
    let _claim = claim("N-COHERENCE");
    let trace = trace(timeout, steps);
    let structure = Coherence::of(&trace).structure();
    assert_eq!(
        Vec::from_iter(structure.events().map(|(_, event)| format!("{:?}", event.sees))).join(" "),
        sees
    );
    assert_eq!(trace.structure(&Limits::default()), Ok(structure));
    neigh(&trace, 1, 0);
}

fn neigh(trace: &Trace, event: usize, earlier: usize) {
    match Coherence::of(trace).neigh(event, earlier) {
        Ok(()) => fired([Coherence::RULE]),
        Err(premise) => failed(Coherence::RULE, premise),
    }
}

#[rstest]
fn no_event_sees_itself_or_a_later_one(#[values(0, 1)] other: usize) {
    let _claim = claim_failure("N-COHERENCE", "not before");
    neigh(&trace(None, "[0] 0@0 0@0"), 0, other);
}

#[test]
fn a_later_link_does_not_count() {
    let _claim = claim_failure("N-COHERENCE", "not sent");
    neigh(&trace(None, "[0,1>0] 0@0 [0>1,1>0] 1@1"), 1, 0);
}

#[test]
fn only_the_latest_firing_is_seen() {
    let _claim = claim_failure("N-COHERENCE", "overtaken");
    neigh(&trace(None, "[0>1,1] 0@0 0@1 1@2"), 2, 0);
}

#[test]
fn a_reboot_forgets_what_was_sent() {
    let _claim = claim_failure("N-COHERENCE", "rebooted");
    neigh(&trace(None, "[0>1,1] 0@0 [0] [0>1,1] 1@1"), 1, 0);
}

#[test]
fn an_old_firing_is_not_seen() {
    let _claim = claim_failure("N-COHERENCE", "timed out");
    neigh(&trace(Some(1), "[0>1,1] 0@0 1@2"), 1, 0);
}

#[test]
#[should_panic(expected = "the test claims")]
fn a_claim_of_the_wrong_way_is_caught() {
    let _claim = claim_failure(Coherence::RULE, "rebooted");
    neigh(&trace(Some(1), "[0>1,1] 0@0 1@2"), 1, 0);
}
