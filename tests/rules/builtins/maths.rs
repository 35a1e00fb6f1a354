use rstest::rstest;
use semcheck_tests::device::{fault_of, run, run_in_floats, scenario, value_of};
use semcheck_tests::{claim, claim_failure};

use crate::is_ill_typed;

#[rstest]
#[case("abs(-7 / 2)", "7/2")]
#[case("abs(-infinity)", "infinity")]
#[case("abs(nan)", "nan")]
#[case("pair(floor(-7 / 2), ceil(-7 / 2))", "Pair(-4, -3)")]
#[case("pair(floor(7 / 2), ceil(7 / 2))", "Pair(3, 4)")]
#[case("pair(floor(3), ceil(3))", "Pair(3, 3)")]
#[case("floor(0 - 1e20 - 1 / 3)", "-100000000000000000001")]
#[case("pair(floor(-infinity), ceil(nan))", "Pair(-infinity, nan)")]
#[case("pair(mod(7, 3), mod(-7, 3))", "Pair(1, 2)")]
#[case("pair(mod(7, -3), mod(-7, -3))", "Pair(-2, -1)")]
#[case("mod(1, 0.3)", "1/10")]
#[case("pair(mod(1, 0), pair(mod(infinity, 2), mod(2, infinity)))", "Pair(nan, Pair(nan, nan))")]
fn b_whole(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-WHOLE");
    assert_eq!(value_of(program), value);
}

#[test]
fn b_whole_needs_numbers() {
    let _claim = claim_failure("B-WHOLE", "an operand is not a number");
    assert!(is_ill_typed(fault_of("floor(True)")));
}

/// The float nearest to √2 is 0x3FF6A09E667F3BCD, and the one nearest to π is 0x400921FB54442D18.
#[rstest]
#[case("sqrt(9 / 4)", "3/2")]
#[case("sqrt(2)", "6369051672525773/4503599627370496")]
#[case("pair(sqrt(-1), sqrt(infinity))", "Pair(nan, infinity)")]
#[case("pair(exp(0), pair(exp(-infinity), exp(1000)))", "Pair(1, Pair(0, infinity))")]
#[case("pair(log(1), pair(log(0), log(-1)))", "Pair(0, Pair(-infinity, nan))")]
#[case("pair(sin(0), pair(cos(0), sin(infinity)))", "Pair(0, Pair(1, nan))")]
#[case("pair(pow(2, -3), pair(pow(0, 0), pow(-8, 1 / 3)))", "Pair(1/8, Pair(1, nan))")]
#[case::the_argument_is_rounded("pow(0.1, 1)", "3602879701896397/36028797018963968")]
#[case("atan2(0, -1)", "884279719003555/281474976710656")]
#[case::there_is_one_zero("atan2(-1e-400, -1) > 0", "True")]
#[case("atan2(1, 0) * 2 = atan2(0, -1)", "True")]
fn b_libm(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-LIBM");
    assert_eq!(value_of(program), value);
}

#[test]
fn b_libm_needs_numbers() {
    let _claim = claim_failure("B-LIBM", "an operand is not a number");
    assert!(is_ill_typed(fault_of("pow(2, Nil)")));
}

#[test]
fn mathematics_can_be_lifted() {
    let program = "mod[f,l](abs[f](nbr{0 - uid() * 2}), 3)";
    assert_eq!(run(program, &scenario("complete:3", 1)).last_value(), "{0: 0, 1: 2, 2: 1}");
}

#[rstest]
#[case("0.1 + 0.2", "0.30000000000000004")]
#[case("1 / 3", "0.3333333333333333")]
#[case("sqrt(2)", "1.4142135623730951")]
#[case::a_tie_goes_to_the_even_float("9007199254740993 + 0", "9007199254740992")]
#[case("1e308 * 10 = 1e999", "True")]
#[case::one_zero("pair(0 * -1, 1 / (0 * -1))", "Pair(0, infinity)")]
#[case::one_nan("infinity - infinity > 1 + infinity", "True")]
#[case::what_comes_of_infinities_is_a_float(
    "cos(1 / infinity) / (exp(-infinity) + 3)",
    "0.3333333333333333"
)]
#[case::an_empty_sum_too(
    "let one = cos(sum-hood+(nbr{1})) in one / (one + one + one)",
    "0.3333333333333333"
)]
#[case::mod_is_rounded_once("mod(1, 0.1)", "0.09999999999999995")]
#[case("pair(mod(-7, 3), floor(-0.5))", "Pair(2, -1)")]
#[case("let x = 0.5 / 5 in pair(x + 0, () => x)", "Pair(0.1, () => 0.1)")]
fn b_float(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("B-FLOAT");
    assert_eq!(run_in_floats(program, &scenario("line:1", 1)).last_value(), value);
}

#[test]
fn floats_are_summed_in_order_of_id() {
    let sum = |large| format!("sum-hood(nbr{{mux(uid() = {large}, 1e16, 1)}})");
    let sums = [0, 2].map(|it| run_in_floats(&sum(it), &scenario("complete:3", 1)).last_value());
    assert_eq!(sums, ["10000000000000000", "10000000000000002"]);
}

#[test]
fn every_input_is_rounded() {
    let events = r#"{"events": [
        {"device": 0, "sees": [], "time": 0, "position": [0, 0], "sensors": {"sns-x": "Nil"}},
        {"device": 1, "sees": [0], "time": "1/3", "position": ["2/3", 0], "ranges": {"0": "1/6"},
         "sensors": {"sns-x": "Cons(1/9, Nil)", "random": "1/11"}}]}"#;
    let last = |program| run_in_floats(program, &scenario(events, 0)).last_value();
    assert_eq!(last("now()"), "0.3333333333333333");
    assert_eq!(last("nbr-lag()"), "{0: 0.3333333333333333, 1: 0}");
    assert_eq!(last("nbr-range()"), "{0: 0.16666666666666666, 1: 0}");
    assert_eq!(last("position()"), "Pair(0.6666666666666666, 0)");
    assert_eq!(last("sns-x()"), "Cons(0.1111111111111111, Nil)");
    assert_eq!(last("random()"), "0.09090909090909091");
}

#[rstest]
#[case("1e3", "1000")]
#[case("-2.5E-1", "-1/4")]
#[case("1e+2-1", "99")]
fn a_number_may_have_an_exponent(#[case] program: &str, #[case] value: &str) {
    assert_eq!(value_of(program), value);
}

#[rstest]
#[case("let x = 2 in -x + 5", "3")]
#[case("let x = 2 in 3 * -x", "-6")]
#[case("-(1 + 2) * 2", "-6")]
#[case("- 4", "-4")]
#[case("-abs(-3)", "-3")]
#[case("-((x) => x)(3)", "-3")]
#[case("let x = 2 in pair(--x, pair(- - -x, 1 - -x))", "Pair(2, Pair(-2, 3))")]
#[case("-if (True) { 1 } else { 2 }", "-1")]
#[case::past_an_own_minus("def -(a, b) { a * b } let x = 2 in -x - 5", "-10")]
#[case::before_an_own_minus("def f(x) { -(x) } def -(x) { 7 } pair(f(1), -(1))", "Pair(-1, 7)")]
#[case::with_the_tag_of_its_expansion("((x) => -x) = ((y) => 0 - y) and -uid() = 0", "True")]
fn s_negate(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("S-NEGATE");
    assert_eq!(value_of(program), value);
}

#[rstest]
#[case("-(5, 2)", "3")]
#[case("let - = (x) => x + 1 in -(1)", "2")]
#[case("def -(a, b) { b } - - 3", "3")]
#[case("pair(- = -, fold-hood(-, nbr{1}))", "Pair(True, 1)")]
#[case("def abs(x) { 7 } def dt() { 8 } let now = 1 in abs(now) + dt()", "15")]
fn text_that_had_a_meaning_keeps_it(#[case] program: &str, #[case] value: &str) {
    assert_eq!(value_of(program), value);
}
