//! Each departure of yaair, shown by calling it directly. The tests pass while it departs.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};

use yaair::yaair::aggregate::{Aggregate, VM};
use yaair::yaair::messages::inbound::InboundMessage;
use yaair::yaair::messages::outbound::OutboundMessage;

#[path = "../src/json.rs"]
mod json;

type Machine = VM<u32, json::Json>;

/// The value at each firing, where every device hears every other.
fn fire(order: &[u32], program: fn(&mut Machine) -> i32) -> Vec<i32> {
    let (mut machines, mut sent) = (HashMap::new(), HashMap::new());
    let fire_one = |&id: &u32| {
        let vm = machines.entry(id).or_insert_with(|| VM::new(id, json::Json));
        sent.remove(&id);
        vm.prepare_new_round(InboundMessage::new(sent.clone()));
        let value = program(vm);
        let message: OutboundMessage<u32> =
            serde_json::from_slice(&vm.get_outbound().unwrap()).unwrap();
        sent.insert(id, message.into_inner());
        value
    };
    order.iter().map(fire_one).collect()
}

/// `min-hood(nbr{value})`
fn least(vm: &mut Machine, value: i32) -> i32 {
    *vm.neighboring(&value).unwrap().min()
}

/// `rep(0) { (n) => n + 1 }`
fn count(vm: &mut Machine) -> i32 {
    vm.repeat(&0, |n, _| n + 1)
}

/// The calculus gives 1, 0, 1.
#[test]
fn the_state_of_repeat_outlives_its_branch() {
    let program = |vm: &mut Machine| {
        let away = count(vm) == 2;
        vm.branch(away, |_| 0, count)
    };
    assert_eq!(fire(&[0, 0, 0], program), [1, 0, 2]);
}

/// The calculus gives 1, 0, 1.
#[test]
fn the_state_of_share_outlives_its_branch() {
    let program = |vm: &mut Machine| {
        let away = count(vm) == 2;
        vm.branch(away, |_| 0, |vm| vm.share(&0, |_, all| all.local() + 1).unwrap())
    };
    assert_eq!(fire(&[0, 0, 0], program), [1, 0, 2]);
}

/// The calculus gives 0, 1.
#[test]
fn a_field_is_not_restricted_in_a_branch() {
    let program = |vm: &mut Machine| {
        let id = vm.local_id as i32;
        let ids = vm.neighboring(&id).unwrap();
        vm.branch(id == 0, |_| *ids.min(), |_| *ids.min())
    };
    assert_eq!(fire(&[0, 1], program), [0, 0]);
}

/// The calculus gives 1, 10.
#[test]
fn different_functions_align() {
    let program = |vm: &mut Machine| {
        let chosen: fn(&mut Machine) -> i32 =
            if vm.local_id == 0 { |vm| least(vm, 1) } else { |vm| least(vm, 10) };
        chosen(vm)
    };
    assert_eq!(fire(&[0, 1], program), [1, 1]);
}

/// The calculus gives 1, 1: both devices send at the `nbr` after the call.
#[test]
fn a_call_shifts_the_code_after_it() {
    let program = |vm: &mut Machine| {
        let chosen: fn(&mut Machine) -> i32 = if vm.local_id == 0 { count } else { |_| 10 };
        let own = chosen(vm);
        least(vm, own)
    };
    assert_eq!(fire(&[0, 1], program), [1, 10]);
}

/// In the calculus the lowest id wins a tie, which gives 0, 0.
#[test]
fn the_device_itself_wins_a_tie() {
    let program = |vm: &mut Machine| {
        let ids = vm.neighboring(&(vm.local_id as i32)).unwrap();
        *ids.min_by(|_, _| Ordering::Equal)
    };
    assert_eq!(fire(&[0, 1], program), [0, 1]);
}

/// In the calculus the lowest id wins a tie, which gives 1 at the last firing.
#[test]
fn hash_order_decides_a_tie_between_neighbours() {
    let program = |vm: &mut Machine| {
        let ids = vm.neighboring(&(vm.local_id as i32)).unwrap();
        ids.min_by_without_self(|_, _| Ordering::Equal).copied().unwrap_or(0)
    };
    let seen: BTreeSet<_> = (0..100).map(|_| fire(&[2, 1, 0], program)[2]).collect();
    assert_eq!(seen, [1, 2].into());
}
