use rstest::rstest;
use semcheck_syntax::Pure;
use semcheck_tests::device::{fault_of, value_of};
use semcheck_tests::{claim, claim_failure};
use semcheck_values::FaultKind;

use crate::is_ill_typed;

#[rstest]
#[case("0.1 + 0.2", "3/10")]
#[case("1 - 3", "-2")]
#[case("1.5 * -4", "-6")]
#[case("1 / 3", "1/3")]
#[case("9223372036854775807 + 1", "9223372036854775808")]
#[case("-2 / 0", "-infinity")]
#[case("0 / 0", "nan")]
#[case("infinity - infinity", "nan")]
#[case("0 * infinity", "nan")]
#[case("1 / (1 / -infinity)", "infinity")]
fn b_arithmetic(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-ARITHMETIC");
    assert_eq!(value_of(program), value);
}

#[rstest]
fn b_arithmetic_needs_numbers(#[values("1 + True", "Nil * 2", "nbr{1} - 1")] program: &str) {
    let _claim = claim_failure("B-ARITHMETIC", "an operand is not a number");
    assert!(is_ill_typed(fault_of(program)));
}

/// `<`, `<=`, `>` and `>=`, in that order.
#[rstest]
#[case("1", "2", "True True False False")]
#[case("2", "2", "False True False True")]
#[case("1 / 2", "1 / 3", "False False True True")]
#[case("infinity", "nan", "True True False False")]
#[case("nan", "nan", "False True False True")]
fn b_compare(#[case] a: &str, #[case] b: &str, #[case] results: &str) {
    let _claim = claim("B-COMPARE");
    assert_eq!(
        ["<", "<=", ">", ">="].map(|operator| value_of(&format!("{a} {operator} {b}"))).join(" "),
        results
    );
}

#[test]
fn b_compare_needs_numbers() {
    let _claim = claim_failure("B-COMPARE", "an operand is not a number");
    assert!(is_ill_typed(fault_of("False < True")));
}

#[rstest]
#[case("nan", "nan", true)]
#[case("\"a\"", "\"b\"", false)]
#[case("Pair(1, True)", "Pair(1, True)", true)]
#[case("Pair(1, True)", "Pair(1, False)", false)]
#[case("Cons(1, Nil)", "Nil", false)]
#[case("min", "max", false)]
#[case("((x) => () => x)(1)", "((x) => () => x)(2)", true)]
#[case("(() => 1)", "(() => 2)", false)]
#[case("nbr{1}", "nbr{1}", true)]
#[case("nbr{1}", "nbr{2}", false)]
fn b_equal(#[case] a: &str, #[case] b: &str, #[case] equal: bool) {
    let _claim = claim("B-EQUAL");
    let expected = if equal { "Pair(True, False)" } else { "Pair(False, True)" };
    assert_eq!(value_of(&format!("pair({a} = {b}, {a} != {b})")), expected);
}

#[rstest]
fn b_equal_needs_one_type(#[values("1 = True", "min != 1", "nbr{1} = 1")] program: &str) {
    let _claim = claim_failure("B-EQUAL", "the operands differ in type");
    assert!(is_ill_typed(fault_of(program)));
}

#[rstest]
#[case("True and True", "True")]
#[case("True and False", "False")]
#[case("False or True", "True")]
#[case("True or True", "True")]
#[case("False or False", "False")]
#[case("not(False)", "True")]
fn b_logic(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-LOGIC");
    assert_eq!(value_of(program), value);
}

#[rstest]
fn b_logic_needs_booleans(#[values("False and 1", "True or 1", "not(0)")] program: &str) {
    let _claim = claim_failure("B-LOGIC", "an operand is not a Boolean");
    assert!(is_ill_typed(fault_of(program)));
}

#[rstest]
#[case("-infinity", "0")]
#[case("infinity", "nan")]
#[case("False", "True")]
#[case("\"ab\"", "\"b\"")]
#[case("Pair(1, 9)", "Pair(2, 0)")]
#[case("Pair(min, 1)", "Pair(max, 2)")]
#[case("Nil", "Cons(0, Nil)")]
#[case("Cons(1, Nil)", "Cons(1, Cons(0, Nil))")]
fn b_min_max(#[case] lesser: &str, #[case] greater: &str) {
    let _claim = claim("B-MIN-MAX");
    for args in [format!("({lesser}, {greater})"), format!("({greater}, {lesser})")] {
        assert_eq!(
            [value_of(&format!("min{args}")), value_of(&format!("max{args}"))],
            [lesser, greater]
        );
    }
}

#[rstest]
fn the_first_argument_wins_a_tie(#[values("min", "max")] extreme: &str) {
    let _claim = claim("B-MIN-MAX");
    assert_eq!(value_of(&format!("{extreme}(() => 2, () => 1)")), "() => 2");
}

#[rstest]
fn b_min_max_needs_one_local_type(#[values("min(1, True)", "max(nbr{1}, nbr{2})")] program: &str) {
    let _claim = claim_failure("B-MIN-MAX", "the operands differ in type");
    assert!(is_ill_typed(fault_of(program)));
}

#[rstest]
#[case("mux(True, 1, 2)", "1")]
#[case("mux(False, 1, 2)", "2")]
fn b_mux(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-MUX");
    assert_eq!(value_of(program), value);
}

#[test]
fn b_mux_needs_a_boolean() {
    let _claim = claim_failure("B-MUX", "the guard is not a Boolean");
    assert!(is_ill_typed(fault_of("mux(0, 1, 2)")));
}

#[test]
fn b_mux_needs_local_choices() {
    let _claim = claim_failure("B-MUX", "a choice is a field");
    assert!(is_ill_typed(fault_of("mux(True, 1, nbr{2})")));
}

#[rstest]
#[case("fst(pair(1, 2))", "1")]
#[case("snd(Pair(1, 2))", "2")]
fn b_pair(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-PAIR");
    assert_eq!(value_of(program), value);
}

#[test]
fn b_pair_needs_local_halves() {
    let _claim = claim_failure("B-PAIR", "a half is a field");
    assert!(is_ill_typed(fault_of("pair(1, nbr{2})")));
}

#[test]
fn fst_needs_a_pair() {
    let _claim = claim_failure("B-PAIR", "the argument is not a pair");
    assert_eq!(
        fault_of("fst(Cons(1, Nil))"),
        FaultKind::IllTyped { expected: "a pair", found: "a list" }
    );
}

#[rstest]
#[case("head(cons(1, Nil))", "1")]
#[case("tail(Cons(1, Cons(2, Nil)))", "Cons(2, Nil)")]
fn b_list(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-LIST");
    assert_eq!(value_of(program), value);
}

#[rstest]
#[case("head(Nil)", Pure::Head)]
#[case("tail(Nil)", Pure::Tail)]
fn the_empty_list_has_no_parts(#[case] program: &str, #[case] operation: Pure) {
    let _claim = claim_failure("B-LIST", "the list is empty");
    assert_eq!(fault_of(program), FaultKind::Undefined(operation));
}

#[rstest]
fn b_list_needs_a_list(#[values("cons(1, 2)", "head(2)")] program: &str) {
    let _claim = claim_failure("B-LIST", "the argument is not a list");
    assert_eq!(fault_of(program), FaultKind::IllTyped { expected: "a list", found: "a number" });
}
