//! The typing theorems on generated programs, and on programs aimed at `safe`.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_events::{Rng, Structure};
use semcheck_generate::{Accepts, Options, case, near_miss, typed_program, untyped_program};
use semcheck_refined::{ground_instances, principal_type, refines_mono, well_formed_trees};
use semcheck_search::Verdict;
use semcheck_syntax::Program;
use semcheck_types::{System, infer};
use semcheck_values::{Linked, Reading, Setup};

const CASES: u64 = 150;

/// A well-typed program, a near miss or an untyped program, in turn.
fn any_program(index: u64, rng: &mut Rng) -> Option<Program> {
    let typed = typed_program(rng, &Options { system: Accepts::Mono, ..Options::default() });
    let surface = match index % 3 {
        0 => typed,
        1 => near_miss(rng, &typed),
        _ => untyped_program(rng, 8),
    };
    Program::resolve(&surface, &Limits::default()).ok()
}

#[rstest]
#[case::theorem_5_1(refines_mono)]
#[case::theorem_5_3(ground_instances)]
#[case::remark_9(principal_type)]
fn holds_on_generated_programs(#[case] property: fn(&Program, &mut Rng) -> Verdict) {
    let mut accepted = 0;
    for index in 0..CASES {
        let rng = &mut Rng::for_case(1, index);
        let Some(program) = any_program(index, rng) else { continue };
        assert_eq!(property(&program, rng), Verdict::HOLDS, "{}", program.to_surface());
        accepted += u64::from(infer(&program, System::Hm, &Limits::default()).is_ok());
    }
    assert!((CASES / 10..CASES * 9 / 10).contains(&accepted), "{accepted} were well typed");
}

#[test]
fn trees_of_generated_programs_are_well_formed() {
    let (limits, mut held) = (Limits::default(), 0);
    for index in 0..CASES {
        let options = Options { system: Accepts::Safe, ..Options::default() };
        let case = case(&mut Rng::for_case(2, index), &options);
        let mut linked = Linked::new(Program::resolve(&case.program, &limits).unwrap());
        for (_, reading, _) in case.scenario.readings() {
            if let Reading::Text(text) = reading {
                linked.admit(&text, &limits).unwrap();
            }
        }
        let structure = case.scenario.structure(&limits).unwrap();
        let verdict = well_formed_trees(&Setup::new(&linked), structure, System::Safe);
        assert!(!matches!(verdict, Verdict::Fails(_)), "{verdict:?}\n{}", case.program);
        held += u64::from(verdict == Verdict::HOLDS);
    }
    assert!(held > CASES * 9 / 10);
}

/// Devices 0 and 1 fire in turn for two rounds, and hear each other.
fn on_two_devices(text: &str, system: System) -> Verdict {
    let linked = Linked::new(Program::from_text(text, &Limits::default()).unwrap());
    let mut structure = Structure::default();
    for event in 0..4u32 {
        structure.push(event % 2, event.saturating_sub(2)..event, Default::default());
    }
    well_formed_trees(&Setup::new(&linked), &structure, system)
}

/// Each goes wrong under the first system, and `safe` refuses it.
#[rstest]
#[case::erratum_2(
    System::Hm,
    "def wrap(g) { () => sum-hood(g() +[f,f] nbr{1}) }
    mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()"
)]
#[case::erratum_2_with_no_stuck_run(
    System::Hm,
    "def wrap(g) { () => let x = g() in 0 }
    mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()"
)]
#[case::erratum_5(
    System::Hm,
    "def mk(x, f) { () => f(pick-hood(nbr{x})) }
    mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n))()"
)]
#[case::equal_texts_and_no_def(
    System::Hm,
    "mux(uid() < 1, ((x) => () => let f = nbr{x} in 0)(True), ((x) => () => let f = nbr{x} in 0)(1))()"
)]
#[case::binder_is_a_let_and_a_lambda(
    System::Hm,
    "mux(uid() < 1, let x = True in () => let f = nbr{x} in 0, ((x) => () => let f = nbr{x} in 0)(1))()"
)]
#[case::captured_through_an_arm(
    System::Hm,
    "def mk(x) { () => if (True) { let f = nbr{x} in 0 } else { 0 } } mux(uid() < 1, mk(True), mk(1))()"
)]
#[case::hidden_in_the_enclosing_def(
    System::Hm,
    "def d(stop, x) { if (stop) { let f = nbr{x} in 0 } else { (() => d(True, x))() } }
     def mk(x) { () => d(False, x) } mux(uid() < 1, mk(True), mk(1))()"
)]
#[case::first_e_wrong(
    System::Mono,
    "sum-hood((if (uid() = 1) { (x) => x } else { (x) => x +[f,f] nbr{uid()} })(nbr{0}) +[f,f] nbr{uid()})"
)]
#[case::second_e_wrong(
    System::Mono,
    "((x) => pick-hood(nbr{() => min-hood(x +[f,f] nbr{0})})())(nbr{0})"
)]
#[case::third_e_wrong(System::Mono, "min-hood(rep(nbr{0}) { (x) => x +[f,f] nbr{uid()} })")]
fn safe_refuses_what_goes_wrong(#[case] system: System, #[case] text: &str) {
    let verdict = on_two_devices(text, system);
    assert!(matches!(verdict, Verdict::Fails(_)), "{verdict:?}");
    assert!(matches!(on_two_devices(text, System::Safe), Verdict::Inconclusive(_)));
}

/// Each leans on something that `safe` allows.
#[rstest]
#[case::field_in_arms(
    "let f = nbr{uid()} in if (uid() < 1) { min-hood(f) } else { sum-hood(f +[f,f] nbr{1}) }"
)]
#[case::field_function_in_an_arm(
    "def ap(g) { if (uid() < 1) { 0 } else { sum-hood(g() +[f,f] nbr{1}) } } ap(() => nbr{1})"
)]
#[case::field_function_passed_to_a_chosen_one(
    "mux(uid() < 1, (g) => sum-hood(g()), (g) => min-hood(g() +[f,f] nbr{1}))(() => nbr{1})"
)]
#[case::one_tag_at_two_visible_types(
    "def k(x) { () => pick-hood(nbr{x}) } pair(k(uid())(), k(uid() < 1)())"
)]
#[case::one_tag_for_an_if_and_its_expansion(
    "mux(uid() < 1, (x) => if (True) { sum-hood(nbr{x}) } else { 0 },
         (x) => mux(True, () => snd(pair(True, sum-hood(nbr{x}))), () => snd(pair(False, 0)))())(1)")]
#[case::one_tag_inside_a_def_and_outside(
    "def d(n) { mux(n < 1, () => sum-hood(nbr{1}), () => d(0))() } mux(uid() < 1, () => d(0), () => d(1))()"
)]
#[case::undefined("head(Nil) + 1")]
fn safe_programs_keep_their_trees_well_formed(#[case] text: &str) {
    assert_eq!(on_two_devices(text, System::Safe), Verdict::HOLDS);
}
