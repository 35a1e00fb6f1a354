use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_tests::device::{scenario, value_of};
use semcheck_tests::program;
use semcheck_values::{FaultKind, Setup};

const COUNT_DOWN: &str = "def down(n) { if (n = 0) { 0 } else { down(n - 1) } }";

fn limit_met(text: &str, rounds: u64, limits: Limits) -> Option<Limit> {
    let (program, scenario) = (program(text), scenario("line:1", rounds));
    let setup = Setup { limits, ..Setup::new(&program) };
    let stop =
        semcheck_device::run(&setup, scenario.structure(&limits).unwrap(), &mut |_, _| {}).err()?;
    let FaultKind::Limit(over) = *stop.fault.kind else { panic!("{stop:?}") };
    Some(over.limit)
}

#[rstest]
#[case::squaring("rep(3) { (x) => x * x }", Limit::NumberBits)]
#[case::doubling_closures("rep(() => 0) { (f) => let g = f in () => f() + g() }", Limit::ValueSize)]
#[case::doubling_pairs("rep(0) { (p) => pair(p, p) }", Limit::ValueSize)]
#[case::doubling_lists("rep(Nil) { (l) => cons(l, l) }", Limit::ValueSize)]
fn growth_meets_a_limit(#[case] text: &str, #[case] limit: Limit) {
    assert_eq!(limit_met(text, 40, Limits::default()), Some(limit));
}

/// `down(3)` has four calls of `down` in progress, each inside which an arm is called.
#[rstest]
#[case(8, None)]
#[case(7, Some(Limit::CallDepth))]
fn depth_counts_calls_in_progress(#[case] most: u64, #[case] met: Option<Limit>) {
    let limits = Limits::default().with(Limit::CallDepth, most);
    assert_eq!(limit_met(&format!("{COUNT_DOWN} down(3) + down(3)"), 2, limits), met);
}

/// `1 + 2` is four expressions.
#[rstest]
#[case(4, None)]
#[case(3, Some(Limit::Steps))]
fn steps_count_the_expressions_of_one_event(#[case] most: u64, #[case] met: Option<Limit>) {
    assert_eq!(limit_met("1 + 2", 2, Limits::default().with(Limit::Steps, most)), met);
}

#[test]
fn long_lists_are_compared_printed_and_dropped() {
    let upto = "def upto(n) { if (n = 0) { Nil } else { cons(n, upto(n - 1)) } }";
    let printed = value_of(&format!("{upto} let l = upto(10000) in pair(min(l, l) = l, () => l)"));
    assert!(printed.starts_with("Pair(True, () => Cons(10000, Cons(9999, "));
}
