//! The rules of Section 5.1.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_refined::{DefOrMain, Grammar, Rejection, assigns, principal_type, prove};
use semcheck_search::Verdict;
use semcheck_tests::{claim, claim_failure, failed, fired, program};
use semcheck_types::{System, infer};

use crate::rules::outline;

/// The type that is derived, with `num` wherever any would do.
fn derived(text: &str) -> String {
    let proof = prove(&program(text)).unwrap();
    fired(proof.rules());
    proof.judgement.trim_start_matches("⊢ program : ").into()
}

/// The premise that keeps `text` from having the type of `like`, which must be monomorphic.
fn obstacle(grammar: Grammar, text: &str, like: &str) -> Option<&'static str> {
    let ty = infer(&program(like), System::Mono, &Limits::default()).unwrap().main;
    match assigns(&program(text), grammar, DefOrMain::Main, &ty).err()? {
        Rejection::Premise { rule, premise, .. } => {
            failed(rule, premise);
            Some(premise)
        }
        Rejection::TooLarge => panic!("{text} is small"),
    }
}

fn refined(text: &str, like: &str) -> Option<&'static str> {
    obstacle(Grammar::Refined, text, like)
}

fn unrefined(text: &str, like: &str) -> Option<&'static str> {
    obstacle(Grammar::Unrefined, text, like)
}

#[test]
fn m_var() {
    let _claim = claim("M-VAR");
    assert_eq!(derived("(x, y) => let z = not(y) in y"), "(num, bool) -> bool");
}

#[test]
fn m_dat() {
    let _claim = claim("M-DAT");
    assert_eq!(derived("Pair(\"a\", Nil)"), "pair(string, list(num))");
    assert_eq!(refined("Nil", "Cons(uid, Nil)"), None);
}

#[test]
fn m_dat_holds_no_field_function() {
    let _claim = claim_failure("M-DAT", "the type is in the constructor's set");
    assert_eq!(
        refined("Nil", "Cons(nbr-range, Nil)"),
        Some("the type is in the constructor's set")
    );
    assert_eq!(unrefined("Nil", "Cons(nbr-range, Nil)"), None);
}

#[test]
fn m_n_fun() {
    let _claim = claim("M-N-FUN");
    assert_eq!(derived("pair(min(1, 2), min(True, False))"), "pair(num, bool)");
    assert_eq!(derived("map-hood(not, nbr{sns-a()})"), "field(bool)");
}

#[rstest]
#[case::field_for_s("mux(True, nbr{1}, nbr{1})")]
#[case::map_hood_as_a_value("map-hood")]
#[case::sensor_of_fields("sns-a()")]
fn m_n_fun_keeps_to_the_set(#[case] text: &str) {
    let _claim = claim_failure("M-N-FUN", "the type is in the name's set");
    assert_eq!(refined(text, "nbr{1}"), Some("the type is in the name's set"));
}

#[test]
fn m_a_fun() {
    let _claim = claim("M-A-FUN");
    assert_eq!(derived("(x) => let y = 1 in x +[f,l] y"), "(field(num)) -> field(num)");
}

#[test]
fn m_a_fun_needs_a_return_type() {
    let _claim = claim_failure("M-A-FUN", "its type is (T..) → R");
    let text = "() => nbr-range";
    assert_eq!((refined(text, text), unrefined(text, text)), (Some("its type is (T..) → R"), None));
}

#[rstest]
#[case::lambda("let f = nbr{1} in (() => sum-hood(f))()")]
#[case::arm("let f = nbr{1} in if (True) { sum-hood(f) } else { 0 }")]
fn m_a_fun_captures_no_field(#[case] text: &str) {
    let _claim = claim_failure("M-A-FUN", "each free variable is an L");
    assert_eq!(
        (refined(text, "0"), unrefined(text, "0")),
        (Some("each free variable is an L"), None)
    );
}

#[test]
fn m_app() {
    let _claim = claim("M-APP");
    assert_eq!(derived("(f) => f(1, True)"), "((num, bool) -> num) -> num");
}

#[rstest]
#[case::argument("1 + True")]
#[case::arity("uid(1)")]
#[case::no_function("1()")]
#[case::itself("((x) => x(x)) = 0")]
#[case::sensor_at_two_types("sns-a() + mux(sns-a(), 1, 2)")]
fn m_app_needs_the_types_of_the_parameters(#[case] text: &str) {
    let _claim = claim_failure("M-APP", "the function takes these arguments");
    assert_eq!(refined(text, "0"), Some("the function takes these arguments"));
}

#[test]
fn m_nbr() {
    let _claim = claim("M-NBR");
    assert_eq!(derived("nbr{uid}"), "field(() -> num)");
}

#[test]
fn m_nbr_sends_an_s() {
    let _claim = claim_failure("M-NBR", "the body is an S");
    let text = "nbr{nbr-range}";
    assert_eq!((refined(text, text), unrefined(text, text)), (Some("the body is an S"), None));
    assert_eq!(unrefined("nbr{nbr{1}}", "0"), Some("the body is an S"));
}

#[test]
fn m_rep() {
    let _claim = claim("M-REP");
    assert_eq!(derived("rep(Nil) { (x) => cons(True, x) }"), "list(bool)");
}

#[test]
fn m_rep_keeps_one_type() {
    let _claim = claim_failure("M-REP", "both parts have its type");
    assert_eq!(refined("rep(0) { (x) => True }", "0"), Some("both parts have its type"));
}

#[test]
fn m_rep_keeps_an_s() {
    let _claim = claim_failure("M-REP", "the state is an S");
    let text = "rep(nbr{0}) { (x) => x }";
    assert_eq!((refined(text, text), unrefined(text, text)), (Some("the state is an S"), None));
}

#[test]
fn m_share() {
    let _claim = claim("M-SHARE");
    assert_eq!(derived("(f) => share(True) { (x) => f(x) }"), "((field(bool)) -> bool) -> bool");
}

#[test]
fn m_share_keeps_one_type() {
    let _claim = claim_failure("M-SHARE", "both parts have its type");
    assert_eq!(refined("share(0) { (x) => x }", "0"), Some("both parts have its type"));
}

#[test]
fn m_share_keeps_an_s() {
    let _claim = claim_failure("M-SHARE", "the state is an S");
    assert_eq!(refined("share(nbr{0}) { (x) => nbr{0} }", "nbr{0}"), Some("the state is an S"));
}

#[test]
fn m_function() {
    let _claim = claim("M-FUNCTION");
    assert_eq!(derived("def id(x) { x } pair(id(1), id(True))"), "pair(num, bool)");
    assert_eq!(derived("def f(x) { f(True) } f"), "(bool) -> num");
}

#[test]
fn m_function_checks_even_an_unused_def() {
    let _claim = claim_failure("M-FUNCTION", "the body has the result's type");
    assert_eq!(refined("def f() { f() < 1 } 0", "0"), Some("the body has the result's type"));
}

#[test]
fn m_function_needs_a_return_type() {
    let _claim = claim_failure("M-FUNCTION", "its type is (T..) → R");
    assert_eq!(
        refined("def id(x) { x } id(nbr-range)", "nbr-range"),
        Some("its type is (T..) → R")
    );
}

#[test]
fn m_program() {
    let _claim = claim("M-PROGRAM");
    let proof = prove(&program("def id(x) { x } id(True)")).unwrap();
    fired(proof.rules());
    let expected = "\
M-PROGRAM ⊢ program : bool
  M-FUNCTION ⊢ def id : (num) -> num
    M-VAR ⊢ x : num
  M-APP ⊢ id(True) : bool
    M-N-FUN ⊢ id : (bool) -> bool
      M-FUNCTION ⊢ def id : (bool) -> bool
        M-VAR ⊢ x : bool
    M-DAT ⊢ True : bool
";
    assert_eq!(outline(&proof, 0), expected);
}

#[test]
fn m_program_has_no_other_type() {
    let _claim = claim_failure("M-PROGRAM", "it has the type asked for");
    assert_eq!(refined("1", "True"), Some("it has the type asked for"));
}

#[rstest]
#[case::unfolds_too_often((1..30).map(|n| format!("def d{n}() {{ d{m}() + d{m}() }} ", m = n - 1)).fold("def d0() { 1 } ".to_string(), |all, def| all + &def) + "0")]
#[case::too_deep(format!("{}True{}", "not(".repeat(1000), ")".repeat(1000)))]
fn a_program_too_large_to_unfold_is_inconclusive(#[case] text: String) {
    assert!(matches!(principal_type(&program(&text), &mut Rng::new(0)), Verdict::Inconclusive(_)));
}
