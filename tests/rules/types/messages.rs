//! What errors and warnings say, and where they point.

use rstest::rstest;
use semcheck_diagnostics::{Diagnostic, Limits, Severity};
use semcheck_tests::program;
use semcheck_types::{Report, System, check};

const ERRATUM_2: &str = "def wrap(g) { () => sum-hood(g()) } wrap(nbr-range)()";
const ERRATUM_5: &str = "def mk(x) { () => x = x } mk(1)() and mk(True)()";

fn report(system: System, text: &str) -> Report {
    check(&program(text), system, &Limits::default())
}

fn error(text: &str) -> Diagnostic {
    report(System::Hm, text).errors.remove(0)
}

fn marked<'a>(diagnostic: &Diagnostic, text: &'a str) -> Vec<&'a str> {
    diagnostic.places.iter().map(|(span, _)| &text[span.range()]).collect()
}

fn codes(diagnostics: &[Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

#[rstest]
#[case::argument("def f(x) { x + 1 } f(True)", &["True", "f", "+"])]
#[case::both_operands("1 = True", &["True", "=", "1"])]
#[case::through_a_variable("let b = True in b + 1", &["b", "+", "True"])]
#[case::guard("if (1) { 2 } else { 3 }", &["1"])]
#[case::arms("if (True) { 2 } else { Nil }", &["Nil", "2"])]
#[case::update("rep(0) { (x) => True }", &["True", "0"])]
#[case::not_a_function("let n = 1 in n()", &["n", "1"])]
#[case::arity_of_a_def("def f(x) { x } f()", &["f()", "f"])]
#[case::arity_of_a_builtin("uid(1)", &["uid(1)"])]
#[case::arity_of_a_lambda("let f = (x) => x in f()", &["f()", "(x) => x"])]
#[case::capture("let f = nbr{1} in () => sum-hood(f)", &["f", "nbr{1}"])]
#[case::demand_inside_a_def("def keep(x) { rep(x) { (y) => y } } keep(nbr{1})", &["nbr{1}", "x"])]
fn an_error_shows_both_places(#[case] text: &str, #[case] places: &[&str]) {
    assert_eq!(marked(&error(text), text), places);
}

#[rstest]
#[case::expected("1 + True", "wrong argument for `+`: expected `num`, found `bool`")]
#[case::one_name_for_a_variable("(x) => cons(x, x)", "`list(s1)` and `s1`")]
#[case::guard("if (1) { 2 } else { 3 }", "the guard of an `if`")]
#[case::arms("if (True) { 2 } else { Nil }", "the arms of this `if`")]
#[case::update("rep(0) { (x) => True }", "the type of the initial value")]
#[case::recursion("def f() { f() < 1 } 0", "`f` does not return")]
#[case::arity("not()", "`not` takes 1 argument, but is given 0")]
#[case::map_hood("map-hood()", "a field for each of its parameters")]
#[case::lift("nbr{1} + nbr{2}", "`+[f,f]`")]
#[case::lift_the_first("nbr{1} + 1", "`+[f,l]`")]
#[case::lift_the_second("1 < nbr{1}", "`<[l,f]`")]
#[case::lift_a_comparison("nbr{1} = 1", "`=[f,l]`")]
#[case::lift_a_guard("mux(nbr{True}, 1, nbr{2})", "`mux[f,l,f]`")]
#[case::other_marks("1 +[f,l] nbr{2}", "`+[l,f]`")]
#[case::no_marks("1 +[f,l] 2", "write `+` with no marks")]
#[case::uncalled_on_the_left("uid = 0", "write `uid()`")]
#[case::uncalled_on_the_right("0 = uid", "write `uid()`")]
#[case::uncalled_field("nbr{1} +[f,f] nbr-range", "write `nbr-range()`")]
#[case::uncalled_sensor("if (sns-bool) { 1 } else { 2 }", "write `sns-bool()`")]
#[case::uncalled_def("def one() { 1 } one + 1", "write `one()`")]
#[case::uncalled_and_sent("min-hood(nbr{uid}) + 1", "write `uid()`")]
#[case::uncalled_at_first("rep(uid) { (x) => x + 1 }", "write `uid()`")]
#[case::uncalled_in_mux("mux(True, nbr-range, nbr{1})", "write `nbr-range()`")]
#[case::shared("share(0) { (x) => min-hood(nbr{x}) }", "drop the `nbr`, and write `x`")]
#[case::sent_twice("min-hood(nbr{nbr-range()})", "drop the `nbr`")]
#[case::marks("nbr{1} +[f,f] 2", "`l` if it is not")]
#[case::summarise("if (nbr{True}) { 1 } else { 2 }", "summarise the field")]
#[case::make_a_field("sum-hood(1)", "`nbr{...}` makes a field")]
#[case::mux("mux(True, nbr{1}, nbr{2})", "`mux[l,f,f]`")]
#[case::pair("pair(nbr{1}, nbr{2})", "`pair[f,f]`")]
#[case::sensor("pair(sns-a() + 1, not(sns-a()))", "one type for the whole program")]
#[case::sensor_of_fields("sum-hood(sns-a())", "a sensor cannot")]
#[case::first_e_wrong("if (True) { nbr-range } else { nbr-range }", "aligns only with")]
#[case::second_e_wrong("(x) => () => sum-hood(x)", "sent to another device")]
#[case::third_e_wrong("rep(nbr{0}) { (x) => x }", "neighbours come and go")]
#[case::safe_would_do("(x) => if (True) { sum-hood(x) } else { 0 }", "`--system safe` accepts")]
fn an_error_says_what_to_do(#[case] text: &str, #[case] words: &str) {
    let said = error(text).to_string();
    assert!(said.contains(words), "{said}");
}

#[rstest]
#[case::no_expansion("if (True) { 2 } else { Nil }", "mux")]
#[case::safe_would_not_do("(x) => if (True) { sum-hood(x) } else { True }", "safe")]
#[case::a_call_would_not_do("not(uid)", "uid()")]
#[case::no_sensor("1 + True", "sensor")]
#[case::field_deep_inside("sum-hood = ((x) => x + 1)", "help")]
fn an_error_says_nothing_beside_the_point(#[case] text: &str, #[case] word: &str) {
    assert!(!error(text).to_string().contains(word));
}

#[rstest]
#[case::deep(format!("1 + {}1{}", "pair(1, ".repeat(200), ")".repeat(200)))]
#[case::wide(format!("1 + ((x{}) => 1)", (0..500).map(|n| format!(", x{n}")).collect::<String>()))]
fn a_long_type_is_cut_short(#[case] text: String) {
    let message = &error(&text).message;
    assert!(message.contains("...") && message.len() < 500, "{message}");
}

#[test]
fn each_def_reports_its_own_error() {
    let errors =
        report(System::Hm, "def a() { 1() } def b() { a() + a(1) } def c() { +(1) } not(1)").errors;
    assert_eq!(codes(&errors), ["not-a-function", "wrong-arity", "type-mismatch"]);
    let many: String = (0..30).map(|n| format!("def d{n}() {{ 1() }} ")).collect();
    assert_eq!(report(System::Hm, &(many + "0")).errors.len(), 20);
}

#[rstest]
#[case::neither("def k(x) { () => x } pair(k(1), k(True))", &[])]
#[case::erratum_2(ERRATUM_2, &["captured-field-function"])]
#[case::erratum_5(ERRATUM_5, &["capture-type-varies"])]
#[case::both(&format!("def same(x) {{ () => x = x }} def two() {{ pair(same(1), same(True)) }} {ERRATUM_2}"),
    &["captured-field-function", "capture-type-varies"])]
fn hm_warns_where_safe_refuses(#[case] text: &str, #[case] expected: &[&str]) {
    let published = report(System::Hm, text);
    assert_eq!((published.typing.is_some(), codes(&published.warnings)), (true, expected.to_vec()));
    assert!(published.warnings.iter().all(|warning| warning.severity == Severity::Warning));
    assert_eq!(codes(&report(System::Safe, text).errors), expected[..expected.len().min(1)]);
    assert!(report(System::Mono, text).warnings.is_empty());
}

#[test]
fn erratum_5_shows_both_types_and_the_lambda() {
    let warning = report(System::Hm, ERRATUM_5).warnings.remove(0);
    assert_eq!(marked(&warning, ERRATUM_5), ["True", "mk", "1", "() => x = x"]);
}

#[test]
fn an_ordinary_error_in_a_lambda_reads_the_same_in_safe() {
    let text = "let b = True in () => b + 1";
    assert_eq!(report(System::Safe, text).errors, report(System::Hm, text).errors);
}

#[rstest]
#[case::variable("let n = 1 in n()", "`n` is called")]
#[case::def("def f(x) { x + 1 } f(True)", "wrong argument for `f`")]
fn a_message_names_what_is_called(#[case] text: &str, #[case] start: &str) {
    assert!(error(text).message.starts_with(start), "{}", error(text));
}

/// Only the hidden variable keeps `x` from being a function in one call and a number in the other.
#[test]
fn calling_what_has_a_hidden_type_points_to_the_lambda_that_hides_it() {
    let text = "def mk(x) { let unused = () => x = x in x } mk(1) + mk(uid)()";
    let error = report(System::Safe, text).errors.remove(0);
    assert_eq!(error.code, "capture-type-varies");
    assert!(marked(&error, text).contains(&"() => x = x"), "{error}");
}

#[test]
fn choosing_a_function_that_returns_a_field_is_explained() {
    let error = error("mux(True, nbr-range, nbr-range)");
    assert!(error.notes.iter().any(|note| note.contains("different functions")), "{error}");
}
