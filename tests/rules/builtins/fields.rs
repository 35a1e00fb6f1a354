use rstest::rstest;
use semcheck_tests::device::{fault_of, run, scenario, value_of};
use semcheck_tests::{claim, claim_failure};
use semcheck_values::FaultKind;

use crate::is_ill_typed;

/// The value at device 2 of three, in the second round, when it has heard the others and itself.
fn among_three(program: &str) -> String {
    run(program, &scenario("complete:3", 2)).last_value()
}

/// Device 5 sees devices 1 and 8, and has these `inputs`.
fn with_inputs(program: &str, inputs: &str) -> semcheck_tests::device::Ran {
    let others = r#"{"device": 8, "sees": [], "sensors": {"sns-x": 0}}, {"device": 1, "sees": [], "sensors": {"sns-x": 0}}"#;
    run(
        program,
        &scenario(
            &format!(r#"{{"events": [{others}, {{"device": 5, "sees": [0, 1], {inputs}}}]}}"#),
            0,
        ),
    )
}

#[rstest]
#[case("nbr{uid()} -[f,l] 1", "{0: -1, 1: 0, 2: 1}")]
#[case("1 -[l,f] nbr{uid()}", "{0: 1, 1: 0, 2: -1}")]
#[case("pair[f,f](nbr{uid()}, nbr-range())", "{0: Pair(0, 1), 1: Pair(1, 1), 2: Pair(2, 0)}")]
#[case("mux[f,l,f](nbr{uid() = 1}, 9, nbr{uid()})", "{0: 0, 1: 9, 2: 2}")]
fn b_lift(#[case] program: &str, #[case] field: &str) {
    let _claim = claim("B-LIFT");
    assert_eq!(among_three(program), field);
}

#[test]
fn b_lift_needs_a_field_under_f() {
    let _claim = claim_failure("B-LIFT", "an `f` argument is not a field");
    assert!(is_ill_typed(fault_of("1 +[f,l] 1")));
}

#[test]
fn b_lift_needs_a_local_value_under_l() {
    let _claim = claim_failure("B-LIFT", "an `l` argument is a field");
    assert!(is_ill_typed(fault_of("nbr{1} =[f,l] nbr{1}")));
}

#[rstest]
#[case("min-hood", "5 - uid()", "3", "4")]
#[case("max-hood", "uid()", "2", "1")]
#[case("sum-hood", "uid() + 1", "6", "3")]
#[case("any-hood", "uid() = 2", "True", "False")]
#[case("any-hood", "True", "True", "True")]
#[case("all-hood", "uid() < 2", "False", "True")]
#[case("max-hood", "let u = uid() in () => u", "() => 0", "() => 0")]
fn b_hood(#[case] hood: &str, #[case] entry: &str, #[case] with_self: &str, #[case] without: &str) {
    let _claim = claim("B-HOOD");
    assert_eq!(among_three(&format!("{hood}(nbr{{{entry}}})")), with_self);
    assert_eq!(among_three(&format!("{hood}+(nbr{{{entry}}})")), without);
}

#[rstest]
#[case("sum-hood+(nbr{5})", "0")]
#[case("any-hood+(nbr{True})", "False")]
#[case("all-hood+(nbr{False})", "True")]
fn b_hood_with_no_one_left(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-HOOD");
    assert_eq!(value_of(program), value);
}

#[rstest]
#[case(
    "min-hood+(nbr{Pair(1, Pair(False, Cons(2, Nil)))})",
    "Pair(infinity, Pair(True, Cons(2, Nil)))"
)]
#[case("max-hood+(nbr{Pair(Pair(1, True), \"a\")})", "Pair(Pair(-infinity, False), \"a\")")]
fn b_hood_alone(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-HOOD-ALONE");
    assert_eq!(value_of(program), value);
}

#[test]
fn b_hood_needs_a_field() {
    let _claim = claim_failure("B-HOOD", "the argument is not a field");
    assert!(is_ill_typed(fault_of("min-hood(1)")));
}

#[rstest]
fn b_hood_needs_entries_of_its_type(
    #[values("sum-hood(nbr{True})", "any-hood(nbr{1})")] program: &str,
) {
    let _claim = claim_failure("B-HOOD", "an entry has the wrong type");
    assert!(is_ill_typed(fault_of(program)));
}

#[rstest]
#[case("{}", "1")]
#[case(r#"{"pick": 1}"#, "5")]
#[case(r#"{"pick": 5}"#, "8")]
#[case(r#"{"pick": -1}"#, "8")]
fn b_pick_hood(#[case] sensors: &str, #[case] picked: &str) {
    let _claim = claim("B-PICK-HOOD");
    assert_eq!(
        with_inputs("pick-hood(nbr{uid()})", &format!(r#""sensors": {sensors}"#)).last_value(),
        picked
    );
}

#[test]
fn b_pick_hood_needs_a_whole_number() {
    let _claim = claim_failure("B-PICK-HOOD", "pick is not a whole number");
    assert!(
        with_inputs("pick-hood(nbr{1})", r#""sensors": {"pick": "1/2"}"#)
            .fault
            .is_some_and(is_ill_typed)
    );
}

#[rstest]
#[case::no_field("map-hood(uid)", "{0: 2, 1: 2, 2: 2}")]
#[case::two_fields(
    "map-hood((a, b) => a * 10 + b, nbr{uid()}, nbr-range())",
    "{0: 1, 1: 11, 2: 20}"
)]
#[case::no_neighbours("map-hood((x) => sum-hood(nbr{x}), nbr{uid() + 1})", "{0: 1, 1: 2, 2: 3}")]
#[case::no_past("map-hood((x) => rep(x) { (n) => n + 1 }, nbr{0})", "{0: 1, 1: 1, 2: 1}")]
fn b_map_hood(#[case] program: &str, #[case] field: &str) {
    let _claim = claim("B-MAP-HOOD");
    assert_eq!(among_three(program), field);
}

#[test]
fn b_map_hood_needs_local_results() {
    let _claim = claim_failure("B-MAP-HOOD", "the function gives a field");
    assert!(is_ill_typed(fault_of("map-hood(nbr-range)")));
}

#[rstest]
#[case::in_order_of_id("fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})", "123")]
#[case::from_the_left("fold-hood(-, nbr{uid() + 1})", "-4")]
#[case::no_past("fold-hood((a, b) => a + rep(0) { (n) => n + 1 }, nbr{0})", "2")]
fn b_fold_hood(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-FOLD-HOOD");
    assert_eq!(among_three(program), value);
}

#[test]
fn b_fold_hood_needs_a_field() {
    let _claim = claim_failure("B-FOLD-HOOD", "the argument is not a field");
    assert!(is_ill_typed(fault_of("fold-hood(+, 1)")));
}

#[test]
fn b_uid() {
    let _claim = claim("B-UID");
    assert_eq!(run("uid()", &scenario("line:3", 1)).all_values(), "0; 1; 2");
}

#[rstest]
#[case::defaults_to_one("{}", "{1: 1, 5: 0, 8: 1}")]
#[case::own_range_is_zero(r#"{"8": "3/2", "5": 4, "7": 2}"#, "{1: 1, 5: 0, 8: 3/2}")]
fn b_nbr_range(#[case] ranges: &str, #[case] field: &str) {
    let _claim = claim("B-NBR-RANGE");
    assert_eq!(with_inputs("nbr-range()", &format!(r#""ranges": {ranges}"#)).last_value(), field);
}

#[test]
fn b_sensor() {
    let _claim = claim("B-SENSOR");
    assert_eq!(
        with_inputs("sns-x()", r#""sensors": {"sns-a": 1, "sns-x": 2, "sns-z": 3}"#).all_values(),
        "0; 0; 2"
    );
}

#[test]
fn b_sensor_needs_a_reading() {
    let _claim = claim_failure("B-SENSOR", "there is no reading");
    assert!(matches!(fault_of("sns-num()"), FaultKind::MissingReading(_)));
}
