//! `hm` and `safe`.

use rstest::rstest;
use semcheck_diagnostics::{Limits, Source};
use semcheck_tests::{Claim, claim, claim_failure, failed, fired};
use semcheck_xc_syntax::Program;
use semcheck_xc_types::System::{self, Hm, Safe};
use semcheck_xc_types::{derive, infer};

use crate::program;

/// The principal type, or else the error in full.
fn typed(_: Claim, system: System, text: &str) -> String {
    let (program, limits) = (program(text), &Limits::default());
    match infer(&program, system, limits) {
        Ok(typing) => {
            derive(&program, system, limits).unwrap().iter().for_each(|proof| fired(proof.rules()));
            typing.main.to_string()
        }
        Err(no) => {
            let shown = no.diagnostic.to_string();
            let ways = [
                ("capture-type-varies", "a capture has two types"),
                ("not-a-function", "the callee is not a function"),
                ("wrong-arity", "the arity is wrong"),
                ("infinite-type", "a type would be infinite"),
                ("argument", "an argument has the wrong type"),
                ("guard", "the guard is not a Boolean"),
                ("arms", "the arms differ"),
                ("its own body", "the body misuses its own result"),
            ];
            failed(no.rule, ways.iter().find(|(said, _)| shown.contains(said)).unwrap().1);
            shown
        }
    }
}

#[test]
fn xt_lit() {
    assert_eq!(
        typed(claim("XT-LIT"), Hm, "((1, True), (\"a\", Nil))"),
        "pair(pair(num, bool), pair(string, list(t1)))"
    );
}

#[rstest]
#[case("exchange", "(t1, (t1) -> pair(t2, t1)) -> t2")]
#[case("oldnbr", "(t1, (t1, t1) -> pair(t2, t1)) -> t2")]
#[case("nfold", "((t1, t2) -> t1, t2, t1) -> t1")]
#[case("spawn", "((t1) -> pair(t2, bool), list(t1)) -> list(pair(t1, t2))")]
#[case("(self, updateDef)", "pair((t1) -> t1, (t2, t2) -> t2)")]
#[case("(nbr, old)", "pair((t1, t1) -> t1, (t2, t2) -> t2)")]
#[case("mux", "(bool, t1, t1) -> t1")]
#[case("(position, sns-fun)", "pair(() -> pair(num, num), () -> () -> num)")]
#[case("(sns-a(), sns-a())", "pair(t1, t1)")]
fn xt_var(#[case] text: &str, #[case] ty: &str) {
    assert_eq!(typed(claim("XT-VAR"), Hm, text), ty);
}

#[rstest]
#[case("(f, x) => () => f(x)", "((t1) -> t2, t1) -> () -> t2")]
#[case("fun f(x) { f(1) }", "(num) -> t1")]
fn xt_fun(#[case] text: &str, #[case] ty: &str) {
    assert_eq!(typed(claim("XT-FUN"), Hm, text), ty);
}

#[test]
fn a_fun_has_one_result() {
    let claim = claim_failure("XT-FUN", "the body misuses its own result");
    assert!(typed(claim, Hm, "fun f() { f() < 1 }").contains("gives `bool`"));
}

#[rstest]
#[case::what_shows_stays_polymorphic("def k(x) { () => x } (k(1)(), k(True)())", "pair(num, bool)")]
#[case::hidden_at_one_type("def k(x) { () => x = x } (k(1), k(2))", "pair(() -> bool, () -> bool)")]
#[case::a_def_is_no_capture(
    "def id(x) { x } (y) => () => (id(y), id(True))",
    "(t1) -> () -> pair(t1, bool)"
)]
#[case::an_operand_is_exempt(
    "def k(x) { exchange(0, (n) => return x = x send n) } (y) => () => k(y + 1) and k(True)",
    "(num) -> () -> bool"
)]
fn xt_hide(#[case] text: &str, #[case] ty: &str) {
    assert_eq!(typed(claim("XT-HIDE"), Safe, text), ty);
}

#[rstest]
#[case::by_a_def("def k(x) { () => x = x } (k(1), k(True))")]
#[case::by_a_val("val k = (x) => () => x = x; (k(1), k(True))")]
#[case::within_one_closure("val none = Nil; () => (cons(1, none), cons(True, none))")]
#[case::an_operand_that_names_itself(
    "def k(x) { exchange(0, fun f(n) { val g = f; return x = x send n }) } (k(1), k(True))"
)]
fn a_capture_has_one_type(#[case] text: &str) {
    assert!(infer(&program(text), Hm, &Limits::default()).is_ok());
    assert!(
        typed(claim_failure("XT-HIDE", "a capture has two types"), Safe, text).contains("one type")
    );
}

#[rstest]
#[case::generalises(
    "val none = nbr(Nil, Nil); (cons(1, none), cons(True, none))",
    "pair(list(num), list(bool))"
)]
#[case::but_not_a_parameter("(x) => let y = x in y + 1", "(num) -> num")]
#[case::nor_a_sensor("val y = sns-a(); (y + 1, sns-a())", "pair(num, num)")]
fn xt_val(#[case] text: &str, #[case] ty: &str) {
    assert_eq!(typed(claim("XT-VAL"), Hm, text), ty);
}

#[test]
fn xt_app() {
    assert_eq!(
        typed(claim("XT-APP"), Hm, "exchange(0, (n) => return n < senseDist send 1)"),
        "bool"
    );
}

#[test]
fn only_a_function_is_called() {
    assert!(
        typed(claim_failure("XT-APP", "the callee is not a function"), Hm, "senseDist()")
            .contains("no brackets")
    );
}

#[test]
fn a_call_has_all_its_arguments() {
    assert!(
        typed(claim_failure("XT-APP", "the arity is wrong"), Hm, "nbr(1)").contains("`nbr(d, w)`")
    );
}

#[rstest]
#[case::no_pair("exchange(0, (n) => n + 1)", "retsend")]
#[case::two_parameters("def f(o, n) { (o, n) } exchange(0, f)", "call `oldnbr`")]
#[case::a_bare_key("spawn((k) => (k, True), 1)", "the keys are a list")]
#[case::a_sensor_has_one_type("(sns-a() + 1, not(sns-a()))", "one type in the whole program")]
fn an_argument_has_its_type(#[case] text: &str, #[case] advice: &str) {
    assert!(
        typed(claim_failure("XT-APP", "an argument has the wrong type"), Hm, text).contains(advice)
    );
}

#[test]
fn no_type_contains_itself() {
    assert!(
        typed(claim_failure("XT-APP", "a type would be infinite"), Hm, "(f) => f(f)")
            .contains("itself")
    );
}

#[test]
fn xt_if() {
    assert_eq!(
        typed(claim("XT-IF"), Safe, "(c, x) => if (c) { x } else { Nil }"),
        "(bool, list(t1)) -> list(t1)"
    );
}

#[test]
fn a_guard_is_a_boolean() {
    assert!(
        typed(claim_failure("XT-IF", "the guard is not a Boolean"), Hm, "if (1) { 2 } else { 3 }")
            .contains("`num`")
    );
}

#[test]
fn the_arms_have_one_type() {
    assert!(
        typed(claim_failure("XT-IF", "the arms differ"), Hm, "if (True) { 2 } else { Nil }")
            .contains("`list(t1)`")
    );
}

#[test]
fn xt_def() {
    assert_eq!(typed(claim("XT-DEF"), Hm, "def id(x) { x } (id(1), id)"), "pair(num, (t1) -> t1)");
}

#[test]
fn the_standard_library_stays_polymorphic_in_safe() {
    let text = "import \"std\"
        def both(x, add) {
          ((broadcast(True, x), collect(0, add, x, x)), (route(True, cons(x, Nil)), spread(cons(x, Nil), 1, pair)))
        }
        (both(1, +), both(True, or))";
    let program = Program::read(&Source::new("", text), &Limits::default()).unwrap();
    infer(&program, Safe, &Limits::default()).unwrap();
}
