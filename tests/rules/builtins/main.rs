//! Values and built-ins, rule by rule.

mod fields;
mod inputs;
mod limits;
mod maths;
mod pure;

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_tests::device::value_of;
use semcheck_values::{FaultKind, Reading};

fn is_ill_typed(fault: FaultKind) -> bool {
    matches!(fault, FaultKind::IllTyped { .. })
}

#[rstest]
#[case("-7 / 2", "-7/2")]
#[case("pair(1, cons(2, Nil))", "Pair(1, Cons(2, Nil))")]
#[case("pair(\"a b\", +)", "Pair(\"a b\", +)")]
#[case("+[f,l]", "+[f,l]")]
#[case("def f() { 1 } f", "f")]
#[case(
    "(x) => if (x) { 1 } else { let y = 2 in y }",
    "(x) => if (x) { 1 } else { let y = 2 in y }"
)]
#[case("let a = 1 / 3 in let b = 3 / 2 in (x) => x / a - b", "(x) => x / (1/3) - 1.5")]
#[case(
    "let f = () => 1 in let p = pair(True, Nil) in () => pair(f(), p)",
    "() => pair((() => 1)(), Pair(True, Nil))"
)]
fn values_print_as(#[case] program: &str, #[case] text: &str) {
    assert_eq!(value_of(program), text);
}

#[test]
fn a_printed_closure_does_not_capture_a_function_name() {
    let printed = value_of("let f = min in (min) => f(min, 1)");
    assert_eq!(value_of(&format!("({printed})(0)")), "0");
}

#[rstest]
#[case("3/2", Some("3/2"))]
#[case(" -0.25 ", Some("-1/4"))]
#[case("Pair(1/2, Cons(\"a\", Nil))", Some("Pair(1/2, Cons(\"a\", Nil))"))]
#[case("Cons(1, 2)", None)]
#[case("1 + 2", None)]
#[case("() => 0", None)]
fn readings_without_functions_are_data(#[case] text: &str, #[case] data: Option<&str>) {
    let reading = Reading::parse(text, &Limits::default());
    assert_eq!(matches!(reading, Reading::Data(_)), data.is_some());
    assert_eq!(reading.to_string(), data.unwrap_or(text));
}
