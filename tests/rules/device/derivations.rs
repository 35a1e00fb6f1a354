use rstest::rstest;
use semcheck_device::{Firings, Observer, Rule, derive, observe};
use semcheck_tests::device::scenario;
use semcheck_tests::program;
use semcheck_values::Setup;

#[rstest]
#[case::arguments_then_function("1 + 2", "1 2 + 3")]
#[case::without_what_a_hood_runs(
    "fold-hood((a, b) => a, nbr{4})",
    "(a, b) => a 4 {0: 4, 1: 4} fold-hood 4"
)]
#[case::up_to_a_fault(
    "7 + head(mux(uid() = 0, Cons(1, Nil), Nil))",
    "7 uid 1 0 = False 1 Nil cons Cons(1, Nil) Nil mux Nil head"
)]
fn observations_are_in_order_of_finishing(#[case] text: &str, #[case] values: &str) {
    let (program, scenario) = (program(text), scenario("line:2", 1));
    let setup = Setup::new(&program);
    let observed = observe(&setup, scenario.structure(&setup.limits).unwrap(), 1);
    assert_eq!(
        Vec::from_iter(observed.iter().map(|it| it.value.show(&program).to_string())).join(" "),
        values
    );
}

#[test]
fn a_derivation_keeps_isolated_calls_apart_from_premises() {
    let (program, scenario) = (program("map-hood((x) => x, nbr{1})"), scenario("line:2", 1));
    let setup = Setup::new(&program);
    let derivation = derive(&setup, scenario.structure(&setup.limits).unwrap(), 1).unwrap();
    assert_eq!((derivation.rule, derivation.heard.as_slice()), (Some(Rule::BuiltinApp), &[0][..]));
    assert_eq!((derivation.premises.len(), derivation.isolated.len()), (3, 2));
    assert!(derivation.isolated.iter().all(|call| call.heard.is_empty()));
    assert!(derivation.stuck_at().is_none());
}

#[rstest]
#[case::same("7", true)]
#[case::differ_at_the_root("uid()", false)]
#[case::differ_below_it("uid() * 0", false)]
fn trees_are_compared_whole(#[case] text: &str, #[case] equal: bool) {
    let (program, scenario) = (program(text), scenario("line:2", 1));
    let setup = Setup::new(&program);
    let mut firings = Firings::new(&setup, scenario.structure(&setup.limits).unwrap());
    let [first, second] = [(); 2].map(|()| firings.fire_next(&mut ()).unwrap());
    assert_eq!((*first).clone() == *second, equal);
}

#[rstest]
#[case::all_aligned("(x) => x", 0)]
#[case::one_dropped("mux(uid() < 1, (x) => 0, (x) => sum-hood(x))", 1)]
fn an_observer_is_told_when_a_field_loses_a_device(#[case] function: &str, #[case] times: usize) {
    struct Count(usize);
    impl Observer for Count {
        fn restricts(&mut self) {
            self.0 += 1;
        }
    }
    let (program, scenario) = (program(&format!("({function})(nbr{{1}})")), scenario("line:2", 1));
    let (setup, mut count) = (Setup::new(&program), Count(0));
    let mut firings = Firings::new(&setup, scenario.structure(&setup.limits).unwrap());
    (0..2).for_each(|_| drop(firings.fire_next(&mut count).unwrap()));
    assert_eq!(count.0, times);
}
