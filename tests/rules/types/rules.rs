//! The rules of Section 5.3, in `hm`, `safe` and `mono`.

use rstest::rstest;
use semcheck_diagnostics::{Limits, Proof};
use semcheck_tests::{claim, claim_failure, program};
use semcheck_types::{System, derive, infer};

use crate::{hm, mono, safe};

#[rstest]
#[case::first("(x, y) => x", "(r1, t1) -> r1")]
#[case::shadowed("(x) => let x = 1 in x", "(t1) -> num")]
fn t_var(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-VAR");
    assert_eq!(hm(text), ty);
}

#[rstest]
#[case::number("-infinity", "num")]
#[case::boolean("True", "bool")]
#[case::string("\"a\"", "string")]
#[case::nil_is_new_each_time("Pair(Nil, Nil)", "pair(list(s1), list(s2))")]
fn t_dat(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-DAT");
    assert_eq!(hm(text), ty);
}

#[rstest]
#[case::builtin("pair(fst, fst)", "pair((pair(s1, s2)) -> s1, (pair(s3, s4)) -> s3)")]
#[case::def("def id(x) { x } pair(id(1), id(True))", "pair(num, bool)")]
#[case::at_a_field("def id(x) { x } id(nbr{1})", "field(num)")]
#[case::kinds_are_kept("def m(x) { mux(True, x, x) } m", "(s1) -> s1")]
#[case::a_def_shadows_a_builtin("def map-hood() { 1 } map-hood", "() -> num")]
fn t_n_fun(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-N-FUN");
    assert_eq!(hm(text), ty);
}

#[test]
fn t_n_fun_needs_map_hood_to_be_called() {
    let _claim = claim_failure("T-N-FUN", "map-hood is not called");
    assert_eq!(hm("((f) => 1)(map-hood)"), "map-hood-as-value");
}

/// Example 5.2. The third is erratum 4.
#[rstest]
#[case::apply("(x, y) => x(y)", "((t1) -> r1, t1) -> r1")]
#[case::to_a_number("(x, y) => x(y + 1)", "((num) -> r1, num) -> r1")]
#[case::later("(x, y) => ((z) => x(y))", "((l1) -> s1, l1) -> (t1) -> s1")]
#[case::in_nbr("(x, y) => nbr{x(y)}", "((t1) -> s1, t1) -> field(s1)")]
#[case::in_rep("(x, y) => rep(y) { (z) => x(z) }", "((s1) -> s1, s1) -> s1")]
fn t_a_fun(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-A-FUN");
    assert_eq!(hm(text), ty);
}

#[test]
fn t_a_fun_demands_of_free_variables_what_the_system_says() {
    let _claim = claim("T-A-FUN");
    let text = "(x) => () => x = x";
    assert_eq!(hm(text), "(l1) -> () -> bool");
    assert_eq!(safe(text), "(s1) -> () -> bool");
    assert_eq!(mono(text), "(t1) -> () -> bool");
}

#[rstest]
#[case::one_call_away("() => () => nbr{1}", "() -> () -> field(num)")]
#[case::a_builtin("() => nbr-range", "() -> () -> field(num)")]
fn t_a_fun_needs_a_return_type(#[case] text: &str, #[case] in_mono: &str) {
    let _claim = claim_failure("T-A-FUN", "the result is not an R");
    assert_eq!(hm(text), "field-function-returned");
    assert_eq!(mono(text), in_mono);
}

/// The second e_wrong of Section 5.2.
#[test]
fn t_a_fun_captures_no_field() {
    let _claim = claim_failure("T-A-FUN", "a free variable is a field");
    let text = "((x) => pick-hood(nbr{() => min-hood(x +[f,f] nbr{0})})())(nbr{0})";
    assert_eq!([hm(text), safe(text), mono(text)], ["captured-field", "captured-field", "num"]);
}

/// Erratum 2.
#[test]
fn t_a_fun_captures_no_field_function_in_safe() {
    let _claim = claim_failure("T-A-FUN", "a free variable returns a field");
    let text = "def wrap(g) { () => sum-hood(g()) } wrap(() => nbr{1})()";
    assert_eq!([hm(text), safe(text)], ["num", "captured-field-function"]);
}

#[rstest]
#[case::the_distance_block("f((d) => d +[f,f] g())", "num")]
#[case::under_nbr("f((d) => nbr{sum-hood(g())})", "num")]
#[case::a_field_only_by_its_use("f((d) => g())", "captured-field-function")]
#[case::still_no_field("let u = g() in f((d) => d +[f,f] u)", "captured-field")]
fn t_a_fun_that_gives_a_field_may_capture_a_field_function(
    #[case] body: &str,
    #[case] outcome: &str,
) {
    let text =
        format!("def f(h) {{ sum-hood(h(nbr{{1}})) }} def wrap(g) {{ {body} }} wrap(nbr-range)");
    assert_eq!(safe(&text), outcome);
}

#[rstest]
#[case::nothing_hidden("def k(x) { () => x } pair(k(1)(), k(True)())", "pair(num, bool)")]
#[case::shown_by_a_parameter(
    "def eq(x) { (y) => x = y } pair(eq(1)(1), eq(True)(True))",
    "pair(bool, bool)"
)]
#[case::hidden_at_one_type("def mk(x) { () => x = x } pair(mk(1)(), mk(2)())", "pair(bool, bool)")]
#[case::hidden_is_settled_by_a_use(
    "def mk(x) { () => x = x } let a = mk(1) in mk",
    "(num) -> () -> bool"
)]
#[case::only_the_hidden_part(
    "def mk(p) { () => fst(p) } pair(mk(Pair(1, 0))(), mk(Pair(True, 0))())",
    "pair(num, bool)"
)]
#[case::other_binders_other_tags(
    "def a(x) { () => x = x } def b(x) { () => x = x } pair(a(1)(), b(True)())",
    "pair(bool, bool)"
)]
#[case::equal_texts_with_nothing_hidden(
    "pair(((x) => () => x)(1)(), ((x) => () => x)(True)())",
    "pair(num, bool)"
)]
#[case::an_earlier_def_is_no_free_variable(
    "def id(x) { x } def mk(x) { () => pair(id(x), id(1)) } pair(fst(mk(1)()), fst(mk(True)()))",
    "pair(num, bool)"
)]
#[case::the_enclosing_def_may_return_a_field(
    "def d(n) { nbr{(() => sum-hood(d(0)))()} } d",
    "(num) -> field(num)"
)]
#[case::the_enclosing_def_through_two_lambdas(
    "def d(n) { (() => (() => d(True))())() + 1 } d",
    "(bool) -> num"
)]
fn t_tag(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-TAG");
    assert_eq!(safe(text), ty);
}

#[rstest]
#[case::erratum_5(
    "def mk(x, f) { () => f(pick-hood(nbr{x})) } mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n))()"
)]
#[case::equal_texts("((x) => () => x = x)(1)() and ((y) => () => y = y)(True)()")]
#[case::equal_texts_in_two_defs(
    "def a() { ((x) => () => x = x)(1) } def b() { ((x) => () => x = x)(True) } 0"
)]
#[case::hidden_by_the_lambda_alone("def mk(x) { pair(x, () => x = x) } pair(mk(1), mk(True))")]
#[case::fixed_by_the_context_alone(
    "((x) => () => x = x)(1 + 1)() and ((x) => () => x = x)(not(True))()"
)]
#[case::through_a_second_def("def mk(x) { () => x = x } def w(y) { mk(y) } pair(w(1), w(True))")]
#[case::inside_a_type("def mk(p) { () => fst(p) } pair(mk(Pair(1, 0)), mk(Pair(1, True)))")]
#[case::in_the_enclosing_def("def d(x) { let f = () => d = d in 0 } d(1) + d(True)")]
#[case::as_a_function("def mk(x) { let f = () => x = x in x } mk(1) + mk(() => 1)()")]
fn t_tag_needs_one_type_for_a_hidden_variable(#[case] text: &str) {
    let _claim = claim_failure("T-TAG", "a hidden variable has two types");
    assert!(infer(&program(text), System::Hm, &Limits::default()).is_ok());
    assert_eq!(safe(text), "capture-type-varies");
}

#[rstest]
#[case::arms("def same(x) { if (True) { x = x } else { True } } same(1) and same(True)")]
#[case::let_bodies("def same(x) { let y = 0 in x = x } same(1) and same(True)")]
#[case::updates("def same(x) { rep(True) { (y) => x = x } } same(1) and same(True)")]
fn only_written_lambdas_hide_variables(#[case] text: &str) {
    assert_eq!(safe(text), "bool");
}

#[rstest]
#[case::known_function("1 < 2", "bool")]
#[case::unknown_function("(f) => f(1, True) + f(2, False)", "((num, bool) -> num) -> num")]
#[case::e_safe("((x) => x)(nbr{0}) +[f,f] nbr{uid()}", "field(num)")]
#[case::field_function_as_argument("((g) => sum-hood(g()))(nbr-range)", "num")]
#[case::kinds_are_joined("(x) => let f = () => x = x in x", "(s1) -> s1")]
fn t_app(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-APP");
    assert_eq!(hm(text), ty);
}

#[test]
fn t_app_needs_a_function() {
    let _claim = claim_failure("T-APP", "the callee is not a function");
    assert_eq!(hm("1(2)"), "not-a-function");
    assert_eq!(hm("nbr{1}()"), "not-a-function");
}

#[rstest]
#[case::too_few("+(1)")]
#[case::too_many("(() => 1)(2)")]
#[case::map_hood_of_nothing("map-hood()")]
fn t_app_needs_an_argument_for_each_parameter(#[case] text: &str) {
    let _claim = claim_failure("T-APP", "the arity is wrong");
    assert_eq!(hm(text), "wrong-arity");
}

#[rstest]
#[case::outermost("1 + True", "type-mismatch")]
#[case::inside("Pair(1, 2) = Pair(1, True)", "type-mismatch")]
#[case::arity_of_an_argument("(() => 1) = ((x) => 1)", "type-mismatch")]
#[case::parameters_are_monomorphic("(f) => pair(f(1), f(True))", "type-mismatch")]
#[case::itself("(x) => x(x)", "infinite-type")]
#[case::its_own_element("(x) => cons(x, x)", "infinite-type")]
fn t_app_needs_the_types_of_the_parameters(#[case] text: &str, #[case] code: &str) {
    let _claim = claim_failure("T-APP", "an argument has another type");
    assert_eq!([hm(text), safe(text), mono(text)], [code; 3]);
}

#[rstest]
#[case::field_for_s("pair(nbr{1}, 1)", "not-local")]
#[case::field_function_for_s("mux(True, () => nbr{1}, () => nbr{2})", "not-local")]
#[case::field_for_l("def f(x) { () => x = x } f(nbr{1})", "captured-field")]
#[case::field_function_for_r("def id(x) { x } id(nbr-range)", "field-function-returned")]
#[case::result_learnt_later("((f) => pair(f, f()))(nbr-range)", "not-local")]
fn t_app_keeps_variables_within_their_kinds(#[case] text: &str, #[case] code: &str) {
    let _claim = claim_failure("T-APP", "an argument is of the wrong kind");
    assert_eq!(hm(text), code);
}

#[test]
fn t_if() {
    let _claim = claim("T-IF");
    assert_eq!(hm("(c, a, b) => if (c) { a } else { b }"), "(bool, s1, s1) -> s1");
    assert_eq!(hm("def mux() { 0 } if (True) { 1 } else { 2 }"), "num");
    assert_eq!(hm("(x) => if (x = x) { 1 } else { 2 }"), "(t1) -> num");
    let uses_x = "(x) => if (True) { True } else { x = x }";
    assert_eq!([hm(uses_x), safe(uses_x)], ["(l1) -> bool", "(t1) -> bool"]);
}

#[test]
fn t_if_needs_a_boolean() {
    let _claim = claim_failure("T-IF", "the guard is not a Boolean");
    assert_eq!(hm("if (0) { 1 } else { 2 }"), "type-mismatch");
}

#[test]
fn t_if_needs_arms_of_one_type() {
    let _claim = claim_failure("T-IF", "the arms differ");
    assert_eq!(hm("if (True) { 1 } else { Nil }"), "type-mismatch");
}

#[rstest]
#[case::field("if (True) { nbr{1} } else { nbr{2} }", "field-from-branch")]
#[case::first_e_wrong(
    "(if (uid() = 1) { (x) => x } else { (x) => x +[f,f] nbr{uid()} })(nbr{0}) +[f,f] nbr{uid()}",
    "field(num)"
)]
fn t_if_gives_an_s(#[case] text: &str, #[case] in_mono: &str) {
    let _claim = claim_failure("T-IF", "an arm is not an S");
    assert_eq!([hm(text), safe(text)], ["field-from-branch"; 2]);
    assert_eq!(mono(text), in_mono);
}

#[rstest]
#[case::first("let f = nbr{1} in if (True) { sum-hood(f) } else { 0 }")]
#[case::second("let f = nbr{1} in if (True) { 0 } else { sum-hood(f) }")]
#[case::of_share("share(0) { (f) => if (True) { sum-hood(f) } else { 0 } }")]
fn t_if_uses_no_outer_field_in_hm(#[case] text: &str) {
    let _claim = claim_failure("T-IF", "an arm uses a field");
    assert_eq!([hm(text), safe(text), mono(text)], ["field-in-branch", "num", "num"]);
}

#[rstest]
#[case::fields("let f = nbr{1} in let g = nbr{2} in f +[f,f] g", "field(num)")]
#[case::field_function("let g = nbr-range in let x = 1 in g()", "field(num)")]
fn t_let(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-LET");
    assert_eq!([hm(text), safe(text), mono(text)], [ty; 3]);
    assert_eq!(hm("let id = (x) => x in pair(id(1), id(True))"), "type-mismatch");
}

#[test]
fn t_let_needs_a_return_type() {
    let _claim = claim_failure("T-LET", "the result is not an R");
    assert_eq!(hm("let x = 1 in nbr-range"), "field-function-returned");
}

#[test]
fn t_nbr() {
    let _claim = claim("T-NBR");
    assert_eq!(hm("nbr{min-hood}"), "field((field(s1)) -> s1)");
    assert_eq!(mono("(x) => nbr{x}"), "(l1) -> field(l1)");
}

#[rstest]
#[case::field("nbr{nbr{1}}", "field-in-nbr")]
#[case::field_function("nbr{nbr-range}", "field(() -> field(num))")]
fn t_nbr_sends_an_s(#[case] text: &str, #[case] in_mono: &str) {
    let _claim = claim_failure("T-NBR", "the body is not an S");
    assert_eq!([hm(text), mono(text)], ["field-in-nbr", in_mono]);
}

#[test]
fn t_rep() {
    let _claim = claim("T-REP");
    assert_eq!(hm("rep(Nil) { (x) => cons(1, x) }"), "list(num)");
    assert_eq!(hm("(f) => rep(1) { (x) => f(x) }"), "((num) -> num) -> num");
    assert_eq!(hm("let f = nbr{1} in rep(0) { (x) => sum-hood(f) }"), "num");
}

#[rstest]
#[case::third_e_wrong("min-hood(rep(nbr{0}) { (x) => x +[f,f] nbr{uid()} })")]
#[case::field_function("min-hood(rep(nbr-range) { (f) => f }())")]
fn t_rep_keeps_an_s(#[case] text: &str) {
    let _claim = claim_failure("T-REP", "the state is not an S");
    assert_eq!([hm(text), safe(text), mono(text)], ["field-in-state", "field-in-state", "num"]);
}

#[test]
fn t_rep_keeps_one_type() {
    let _claim = claim_failure("T-REP", "the body has another type");
    assert_eq!(hm("rep(0) { (x) => x < 1 }"), "type-mismatch");
}

#[test]
fn t_share() {
    let _claim = claim("T-SHARE");
    assert_eq!(hm("(a, f) => share(a) { (x) => f(x) }"), "(s1, (field(s1)) -> s1) -> s1");
}

#[test]
fn t_share_keeps_an_s() {
    let _claim = claim_failure("T-SHARE", "the state is not an S");
    let text = "share(nbr{0}) { (x) => nbr{0} }";
    assert_eq!([hm(text), mono(text)], ["field-in-state"; 2]);
}

#[test]
fn t_share_keeps_one_type() {
    let _claim = claim_failure("T-SHARE", "the body has another type");
    assert_eq!(hm("share(0) { (x) => x }"), "type-mismatch");
}

#[rstest]
#[case::recursive(
    "def len(xs) { if (xs = Nil) { 0 } else { 1 + len(tail(xs)) } } len",
    "(list(s1)) -> num"
)]
#[case::monomorphic_in_its_body("def f(x) { f(1) } f", "(num) -> r1")]
#[case::a_sensor_is_not_generalised("def f() { sns-a() } let x = f() + 1 in f", "() -> num")]
#[case::nor_what_is_tied_to_one(
    "def f(x) { sns-a() = pair(x, x) } let y = f(1) in f",
    "(num) -> bool"
)]
fn t_function(#[case] text: &str, #[case] ty: &str) {
    let _claim = claim("T-FUNCTION");
    assert_eq!(hm(text), ty);
}

#[test]
fn t_function_returns_what_its_own_calls_need() {
    let _claim = claim_failure("T-FUNCTION", "the body has another type");
    assert_eq!(hm("def f() { f() < 1 } 0"), "type-mismatch");
    assert_eq!(hm("def f() { f } 0"), "infinite-type");
}

#[test]
fn t_function_needs_a_return_type() {
    let _claim = claim_failure("T-FUNCTION", "the result is not an R");
    assert_eq!(hm("def f() { nbr-range } 0"), "field-function-returned");
}

#[test]
fn t_program() {
    let _claim = claim("T-PROGRAM");
    let text = "def id(x) { x } def read() { sns-a() } pair(not(read()), sns-fun)";
    assert_eq!(hm(text), "pair(bool, () -> () -> num)");
    let typing = infer(&program(text), System::Hm, &Limits::default()).unwrap();
    let shown = |types: &[_]| types.iter().map(ToString::to_string).collect::<Vec<String>>();
    assert_eq!(shown(&typing.defs), ["(r1) -> r1", "() -> bool"]);
    assert_eq!(shown(&typing.sensors), ["bool", "() -> num"]);
    assert_eq!(hm("nbr-range"), "() -> field(num)");
}

pub fn outline(proof: &Proof, depth: usize) -> String {
    let line = format!("{}{} {}\n", "  ".repeat(depth), proof.rule, proof.judgement);
    line + &proof.premises.iter().map(|premise| outline(premise, depth + 1)).collect::<String>()
}

#[test]
fn a_derivation_has_a_step_for_each_expression() {
    let text = "def k(x) { () => x } let n = 1 in k(n)";
    let proof = derive(&program(text), System::Safe, &Limits::default()).unwrap();
    let expected = "\
T-PROGRAM ⊢ program : () -> num
  T-FUNCTION ⊢ def k : (s1) -> () -> s1
    T-TAG x : s1 ⊢ () => x : () -> s1
      T-A-FUN x : s1 ⊢ () => x : () -> s1
        T-VAR ⊢ x : s1
  T-LET ⊢ let n = 1 in k(n) : () -> num
    T-DAT ⊢ 1 : num
    T-APP n : num ⊢ k(n) : () -> num
      T-N-FUN ⊢ k : (num) -> () -> num
      T-VAR ⊢ n : num
";
    assert_eq!(outline(&proof, 0), expected);
}

#[test]
fn systems_are_read_by_their_names() {
    let names = System::ALL.map(|system| system.to_string());
    assert_eq!(names, ["hm", "safe", "mono"]);
    assert_eq!(names.map(|name| name.parse()), System::ALL.map(Ok));
    assert!("ml".parse::<System>().is_err());
}

#[test]
fn a_derivation_goes_into_both_parts_of_a_loop() {
    let proof = derive(&program("rep(0) { (x) => x }"), System::Hm, &Limits::default()).unwrap();
    assert_eq!(Vec::from_iter(proof.rules()), ["T-PROGRAM", "T-REP", "T-DAT", "T-VAR"]);
}
