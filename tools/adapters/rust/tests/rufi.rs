//! Each departure of rufi, shown by calling it directly. The tests pass while it departs.

use std::collections::BTreeSet;

use rf_core::context::{Context, Exports};
use rf_core::lang::execution::round;
use rf_core::lang::{branch, foldhood, mid, nbr, rep};
use rf_core::vm::round_vm::RoundVM;

/// The value at each firing, where every device hears every other.
fn fire(order: &[i32], program: fn(&mut RoundVM) -> i32) -> Vec<i32> {
    let mut exports = Exports::new();
    let fire_one = |&id: &i32| {
        let mut vm =
            RoundVM::new(Context::new(id, Default::default(), Default::default(), exports.clone()));
        vm.new_export_stack();
        let value = round(&mut vm, program);
        exports.insert(id, vm.export_data().clone());
        value
    };
    order.iter().map(fire_one).collect()
}

/// `sum-hood(nbr{value})`
fn total(vm: &mut RoundVM, value: i32) -> i32 {
    foldhood(vm, |_| 0, |a, b| a + b, |vm| nbr(vm, |_| value))
}

/// `rep(start) { (n) => n + 1 }`
fn count(vm: &mut RoundVM, start: i32) -> i32 {
    rep(vm, |_| start, |_, n| n + 1)
}

/// The calculus gives 1, 10.
#[test]
fn the_arms_of_a_branch_align() {
    let program = |vm: &mut RoundVM| {
        let first = mid(vm) == 0;
        branch(vm, || first, |vm| total(vm, 1), |vm| total(vm, 10))
    };
    assert_eq!(fire(&[0, 1], program), [1, 11]);
}

/// The calculus gives 1, 101.
#[test]
fn the_arms_of_a_branch_share_state() {
    let program = |vm: &mut RoundVM| {
        let first = count(vm, 0) == 1;
        branch(vm, || first, |vm| count(vm, 0), |vm| count(vm, 100))
    };
    assert_eq!(fire(&[0, 0], program), [1, 2]);
}

/// The calculus gives 10, 20, 20. The last firing here adds a neighbour's initial value.
#[test]
fn an_initial_value_takes_the_slots_of_the_body() {
    let program = |vm: &mut RoundVM| rep(vm, |vm| total(vm, 1), |vm, _| total(vm, 10));
    assert_eq!(fire(&[0, 1, 0], program), [10, 20, 11]);
}

/// The calculus gives 1, 10.
#[test]
fn different_functions_align() {
    let program = |vm: &mut RoundVM| {
        let chosen: fn(&mut RoundVM) -> i32 =
            if mid(vm) == 0 { |vm| total(vm, 1) } else { |vm| total(vm, 10) };
        chosen(vm)
    };
    assert_eq!(fire(&[0, 1], program), [1, 11]);
}

/// The calculus gives 11, 2.
#[test]
fn a_call_shifts_the_code_after_it() {
    let program = |vm: &mut RoundVM| {
        let chosen: fn(&mut RoundVM) -> i32 = if mid(vm) == 0 { |_| 0 } else { |vm| total(vm, 10) };
        chosen(vm) + total(vm, 1)
    };
    assert_eq!(fire(&[1, 0], program), [11, 11]);
}

/// The calculus gives 1, 20.
#[test]
fn a_branch_inside_a_fold_gives_the_neighbours_result() {
    let program = |vm: &mut RoundVM| {
        let first = mid(vm) == 0;
        foldhood(vm, |_| 0, |a, b| a + b, |vm| nbr(vm, |_| 0) + branch(vm, || first, |_| 1, |_| 10))
    };
    assert_eq!(fire(&[0, 1], program), [1, 11]);
}

/// The calculus gives 1, 12.
#[test]
fn a_fold_starts_with_the_device_itself() {
    let program =
        |vm: &mut RoundVM| foldhood(vm, |_| 0, |a, b| a * 10 + b, |vm| nbr(vm, |vm| mid(vm) + 1));
    assert_eq!(fire(&[0, 1], program), [1, 21]);
}

/// The calculus gives 0, 0.
#[test]
fn nbr_outside_a_fold_is_the_local_value() {
    let program = |vm: &mut RoundVM| {
        let ids = nbr(vm, mid);
        foldhood(vm, |_| i32::MAX, i32::min, |_| ids)
    };
    assert_eq!(fire(&[0, 1], program), [0, 1]);
}

/// The calculus gives 123 at the last firing.
#[test]
fn a_fold_takes_the_neighbours_in_hash_order() {
    let program =
        |vm: &mut RoundVM| foldhood(vm, |_| 0, |a, b| a * 10 + b, |vm| nbr(vm, |vm| mid(vm) + 1));
    let seen: BTreeSet<_> = (0..100).map(|_| fire(&[2, 1, 0], program)[2]).collect();
    assert_eq!(seen, [123, 132].into());
}
