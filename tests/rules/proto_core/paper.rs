//! The trace of Section 3.5 and the network of Section 4.3.

use std::rc::Rc;

use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_proto_core::{Message, Network, Program, State, Store};

use crate::compile;
use crate::platform::round;

const INF: f64 = f64::INFINITY;

const DISTANCE_TO: &str = "
    (def distance-to (source)
      (rep d inf (mux source 0 (fold-hood* min inf (+ (nbr d) (nbr-range))))))
    (def min (a b) (if (< a b) a b))
    (distance-to (sense 1))";

/// The store of a₂, whose neighbours have sent `more` besides their estimates.
fn store_of_a2(more: &[(u64, f64)]) -> Store {
    let message =
        |estimate| Rc::new(more.iter().copied().chain([(1, estimate)]).collect::<Message>());
    Store {
        variables: [(0, INF)].into(),
        distances: [(1, 10.0), (3, 10.0)].into(),
        incoming: [(1, message(10.0)), (3, message(INF))].into(),
        ..Store::default()
    }
}

#[test]
fn figure_5() {
    let program = compile(DISTANCE_TO);
    let mut state = State::new(&program, store_of_a2(&[(2, 0.0)]), &Limits::default());
    let mut steps = Vec::new();
    while !state.is_final() {
        state.step(&mut |step| steps.push((step.rule.name(), (step.outcome)()))).unwrap();
    }
    let folding = |rule, rest| (rule, format!("→ (rep d inf (mux 0 0 (fold-hood* min {rest})))"));
    let expected = [
        ("PC-SNS", "→ (distance-to 0)".into()),
        folding("PC-DEF", "inf (+ (nbr^1 d) (nbr-range^2))"),
        folding("PC-VAR", "inf (+ (nbr^1 inf) (nbr-range^2))"),
        folding("PC-NBR", "inf (+ {1: 10, 3: inf} (nbr-range^2))"),
        folding("PC-NBR-RNG", "inf (+ {1: 10, 3: inf} {1: 10, 3: 10})"),
        folding("PC-MATH", "inf {1: 20, 3: inf}"),
        folding("PC-FHOOD-R", "(min inf 20) {3: inf}"),
        folding("PC-DEF", "(if (< inf 20) inf 20) {3: inf}"),
        folding("PC-MATH", "(if 0 inf 20) {3: inf}"),
        folding("PC-IF", "20 {3: inf}"),
        folding("PC-FHOOD-R", "(min 20 inf) {}"),
        folding("PC-DEF", "(if (< 20 inf) 20 inf) {}"),
        folding("PC-MATH", "(if 1 20 inf) {}"),
        folding("PC-IF", "20 {}"),
        ("PC-FHOOD-F", "→ (rep d inf (mux 0 0 20))".into()),
        ("PC-MUX", "→ (rep d inf 20)".into()),
        ("PC-REP-F", "→ 20".into()),
    ];
    assert_eq!(steps, expected);
    assert_eq!((state.store.variables[&0], state.store.outgoing[&1]), (20.0, INF));
}

#[test]
fn the_printed_store_lacks_the_messages_of_nbr_range() {
    let program = compile(DISTANCE_TO);
    let mut state = State::new(&program, store_of_a2(&[]), &Limits::default());
    let failure = (0..20).find_map(|_| state.step(&mut |_| {}).err()).unwrap();
    assert_eq!((failure.rule.name(), failure.diagnostic.code), ("PC-MATH", "misaligned"));
}

fn line_of_four(program: &Program) -> Network<'_> {
    let mut network = Network::new(program, &Limits::default());
    (0..4).for_each(|device| network.join(device));
    for device in 0..4u32 {
        let links: Vec<_> = (0..4).filter(|other| device.abs_diff(*other) == 1).collect();
        network.relink(
            device,
            links.clone(),
            links.iter().map(|&other| (other, 10.0)).collect(),
            &mut |_| {},
        );
    }
    network.signal(0, [1].into(), &mut |_| {});
    network
}

#[test]
fn the_line_of_four_passes_through_the_printed_states() {
    let program = compile(DISTANCE_TO);
    let mut network = line_of_four(&program);
    let mut fire = |device| {
        let result = round(&mut network, device);
        (0..4).for_each(|other| _ = network.receive(device, other, &mut |_| {}));
        result
    };
    let rounds = [(); 5].map(|()| [0, 1, 2, 3].map(&mut fire));
    let expected = [
        [INF; 4],
        [0.0, INF, INF, INF],
        [0.0, 10.0, INF, INF],
        [0.0, 10.0, 20.0, INF],
        [0.0, 10.0, 20.0, 30.0],
    ];
    assert_eq!(rounds, expected);
}

#[test]
fn the_line_of_four_settles_in_any_order() {
    let program = compile(DISTANCE_TO);
    for seed in 0..10 {
        let (mut network, mut rng, mut last) = (line_of_four(&program), Rng::new(seed), [INF; 4]);
        for _ in 0..3000 {
            let device = rng.below(4) as u32;
            network.device(device, &mut |_| {}).unwrap();
            let Some(result) = network.reload(device, &mut |_| {}).unwrap() else { continue };
            last[device as usize] = result;
            // Messages arrive between rounds, and some are lost.
            (0..4)
                .filter(|_| rng.chance(0.7))
                .for_each(|from| _ = network.receive(from, device, &mut |_| {}));
        }
        assert_eq!(last, [0.0, 10.0, 20.0, 30.0]);
    }
}

#[test]
fn a_message_between_nbr_and_nbr_range_leaves_the_round_stuck() {
    let program = compile(DISTANCE_TO);
    let mut network = line_of_four(&program);
    [0, 0, 1].into_iter().for_each(|device| _ = round(&mut network, device));
    while !network.state(1).unwrap().expression().contains("(+ {} (nbr-range^2))") {
        assert!(network.device(1, &mut |_| {}).unwrap());
    }
    assert!(network.receive(0, 1, &mut |_| {}));
    let failure = (0..2).find_map(|_| network.device(1, &mut |_| {}).err()).unwrap();
    assert_eq!(failure.diagnostic.code, "misaligned");
}
