//! The types of readings and of values.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_syntax::SensorId;
use semcheck_tests::program;
use semcheck_types::{System, Type, has_type, infer, infer_with_readings};
use semcheck_values::{Datum, Reading, Setup, Value};

/// The program's type given readings, each of a sensor by its number, or the reading at fault.
fn with_readings(
    system: System,
    text: &str,
    texts: &[(u32, &str)],
) -> Result<String, Option<usize>> {
    let (mut linked, limits) = (program(text), Limits::default());
    let readings: Vec<Reading> =
        texts.iter().map(|(_, text)| Reading::parse(text, &limits)).collect();
    for reading in &readings {
        if let Reading::Text(text) = reading {
            linked.admit(text, &limits).unwrap();
        }
    }
    let readings: Vec<_> =
        texts.iter().map(|(sensor, _)| SensorId(*sensor)).zip(&readings).collect();
    let typing =
        infer_with_readings(&linked, system, &readings, &limits).map_err(|(index, error)| {
            assert_eq!(error.code == "bad-reading", index.is_some());
            assert!(!error.places.is_empty());
            assert!(error.places.iter().all(|(span, _)| span.end as usize <= text.len()));
            index
        })?;
    Ok(typing.main.to_string())
}

#[rstest]
#[case::none("sns-a()", &[], "s1")]
#[case::data("sns-a()", &[(0, "Pair(\"a\", Nil)"), (0, "Pair(\"b\", Cons(True, Nil))")], "pair(string, list(bool))")]
#[case::function("sns-a()", &[(0, "(x) => x"), (0, "not")], "(bool) -> bool")]
#[case::def("def two() { 2 } sns-fun()()", &[(0, "two"), (0, "() => two() + 1")], "num")]
#[case::one_text_at_two_types("pair(sns-a()(1), sns-b()(True))", &[(0, "(x) => x"), (1, "(x) => x")], "pair(num, bool)")]
#[case::another_sensor("pair(sns-fun(), sns-a())", &[(0, "() => sns-a()")], "pair(() -> num, num)")]
fn readings_settle_a_sensor(
    #[case] text: &str,
    #[case] readings: &[(u32, &str)],
    #[case] ty: &str,
) {
    assert_eq!(with_readings(System::Safe, text, readings), Ok(ty.into()));
}

#[rstest]
#[case::the_program("sns-num() + True", &[(0, "True")], None)]
#[case::named_sensor("sns-num()", &[(0, "1"), (0, "True")], Some(1))]
#[case::against_the_program("sns-a() + 1", &[(0, "Nil")], Some(0))]
#[case::against_another("sns-a()", &[(0, "Nil"), (0, "Cons(1, Nil)"), (0, "Cons(True, Nil)")], Some(2))]
#[case::mixed_list("sns-a()", &[(0, "Cons(1, Cons(True, Nil))")], Some(0))]
#[case::second_half("sns-a()", &[(0, "Pair(1, 1)"), (0, "Pair(1, True)")], Some(1))]
#[case::ill_typed_inside("sns-fun()", &[(0, "() => 1"), (0, "() => 1 + 1 + 1 + 1 + True")], Some(1))]
#[case::field_function("sns-a()", &[(0, "nbr-range")], Some(0))]
#[case::same_text_other_sensor("pair(sns-fun(), sns-num())", &[(0, "uid"), (1, "uid")], Some(1))]
fn the_reading_at_fault_is_named(
    #[case] text: &str,
    #[case] readings: &[(u32, &str)],
    #[case] index: Option<usize>,
) {
    assert_eq!(with_readings(System::Hm, text, readings), Err(index));
}

#[rstest]
#[case::with_the_program("pair(sns-a(), ((x) => () => x = x)(1))", &[(0, "() => ((x) => () => x = x)(True)")], 0)]
#[case::with_each_other("sns-a()", &[(0, "() => ((x) => () => x = x)(1)"), (0, "() => ((x) => () => x = x)(True)")], 1)]
#[case::with_itself("pair(sns-a()(1), sns-b()(True))", &[(0, "(x) => () => x = x"), (1, "(x) => () => x = x")], 1)]
fn readings_share_hidden_variables(
    #[case] text: &str,
    #[case] readings: &[(u32, &str)],
    #[case] index: usize,
) {
    assert!(with_readings(System::Hm, text, readings).is_ok());
    assert_eq!(with_readings(System::Safe, text, readings), Err(Some(index)));
}

/// Whether the value of `text` on a lone device has the type of the program `like`.
fn fits(text: &str, like: &str) -> bool {
    let linked = program(text);
    let (heard, inputs): (_, semcheck_values::Inputs) = Default::default();
    let tree = semcheck_device::fire(&Setup::new(&linked), 0, &heard, &inputs, &mut ()).unwrap();
    has_type(
        &tree.root,
        &infer(&program(like), System::Hm, &Limits::default()).unwrap().main,
        &linked,
    )
}

#[rstest]
#[case::number("1", "2", "True")]
#[case::boolean("True", "False", "\"a\"")]
#[case::string("\"a\"", "\"b\"", "1")]
#[case::first("Pair(1, True)", "Pair(2, False)", "Pair(True, True)")]
#[case::second("Pair(1, True)", "Pair(2, False)", "Pair(1, 1)")]
#[case::nil("Nil", "Cons(1, Nil)", "1")]
#[case::list("Cons(1, Nil)", "Nil", "Cons(True, Nil)")]
#[case::field("nbr{1}", "nbr{2}", "nbr{True}")]
#[case::field_of_functions("nbr{uid}", "nbr{() => 1}", "nbr{() => True}")]
#[case::kind_of_a_variable("nbr{1}", "def f() { f() } f()", "head(Nil)")]
#[case::one_type_for_a_variable(
    "Pair(1, True)",
    "Pair(head(Nil), head(Nil))",
    "let x = head(Nil) in Pair(x, x)"
)]
#[case::builtin("min", "+", "<")]
#[case::map_hood("map-hood", "(f, x) => map-hood(f, x)", "(f, x) => f(x)  + 1")]
#[case::def("def id(x) { x } id", "not", "uid")]
#[case::captured("((x) => () => x)(1)", "uid", "() => True")]
#[case::captured_closure("def k(x) { () => x } k(k(1))", "() => uid", "() => () => True")]
fn a_value_has_its_own_type_alone(#[case] text: &str, #[case] same: &str, #[case] other: &str) {
    assert_eq!((fits(text, same), fits(text, other)), (true, false));
}

#[test]
fn every_element_of_a_list_counts() {
    let mixed = Value::cons(1.into(), Value::cons(Value::Bool(true), Value::Nil));
    assert!(!has_type(&mixed, &Type::list(Type::Num), &program("0")));
}

#[test]
fn a_closure_that_has_captured_the_wrong_type_has_none() {
    assert!(!fits("((x) => () => x + 1)(True)", "uid"));
}

#[test]
fn a_bad_reading_points_to_where_its_sensor_is_read() {
    let (text, reading) = ("1 + sns-num()", Reading::Data(Datum::Bool(true)));
    let refused = infer_with_readings(
        &program(text),
        System::Hm,
        &[(SensorId(0), &reading)],
        &Limits::default(),
    );
    let (_, error) = refused.unwrap_err();
    assert!(
        error
            .places
            .iter()
            .any(|(span, label)| (&text[span.range()], label.as_str()) == ("sns-num", "read here"))
    );
}

#[rstest]
#[case("Pair(1, Nil)", false)]
#[case("uid", true)]
#[case("Pair(1, Cons(uid, Nil))", true)]
fn a_type_tells_whether_it_holds_a_function(#[case] text: &str, #[case] holds: bool) {
    assert_eq!(
        infer(&program(text), System::Hm, &Limits::default()).unwrap().main.has_function(),
        holds
    );
}
