//! What an error says was expected and found, and the advice that it gives or withholds.

use rstest::rstest;
use semcheck_diagnostics::{Diagnostic, Limit, Limits};
use semcheck_syntax::{Program, parse};

fn error(text: &str) -> Diagnostic {
    Program::from_text(text, &Limits::default()).map(drop).unwrap_err()
}

fn advice(text: &str) -> String {
    let rendered = error(text).render(None, false);
    rendered.lines().filter(|line| line.contains("help:")).collect()
}

#[rstest]
#[case("(1 2", "expected an operator or `)`, found `2`")]
#[case("1 + ,", "expected an expression, found `,`")]
#[case("nbr 10", "expected `{`, found `10`")]
#[case("nbr{1 a-b", "expected an operator or `}`, found `a-b`")]
#[case("nbr x-1", "expected `{`, found `x`")]
#[case("nbr =", "expected `{`, found `=`")]
#[case("nbr =>", "expected `{`, found `=>`")]
#[case("rep(0) { (x) \"x\" }", "expected `=>`, found a string")]
#[case("let x é", "expected `=`, found `é`")]
#[case("let ≤", "expected a name, found `≤`")]
#[case("let \u{200b}", "expected a name, found the character U+200B")]
#[case("if @", "expected `(`, found `@`")]
#[case("\"a", "this string is never closed")]
#[case("/* a", "this comment is never closed")]
fn the_message_is(#[case] text: &str, #[case] message: &str) {
    assert_eq!(error(text).message, message);
}

#[rstest]
#[case("1 + /* a", &["/*"])]
#[case("1 + \"a", &["\""])]
#[case::the_bracket_that_is_open("min(1, )", &[")", "("])]
fn the_places_are(#[case] text: &str, #[case] places: &[&str]) {
    let marked: Vec<_> = error(text).places.iter().map(|(span, _)| &text[span.range()]).collect();
    assert_eq!(marked, places);
}

#[rstest]
#[case("'a'", "double quotes")]
#[case("2 − 1", "typographic dash")]
#[case("2 × 1", "in ASCII")]
#[case("True && True", "`and`")]
#[case("True || True", "`or`")]
#[case("!True", "`not(...)`")]
#[case("# a comment", "`//`")]
#[case("1; 2", "no statements")]
#[case("[1, 2]", "`Cons(1, Nil)`")]
#[case(".5", "both sides")]
#[case("x => x", "names in brackets")]
#[case("1 def f() { 1 }", "defs come before")]
#[case("(x) -> x", "`=>`")]
#[case("not True", "`not(x)`")]
#[case("inf", "`infinity`")]
#[case("self", "`uid`")]
#[case("(a) => a-unknown", "`a - unknown`")]
#[case("(a, b, a-c) => a-b", "`a - b`")]
fn the_advice_mentions(#[case] text: &str, #[case] words: &str) {
    assert!(advice(text).contains(words), "{}", advice(text));
}

#[rstest]
#[case::no_def_came_before("1 +")]
#[case::the_brace_ended_no_def("if (True) { 1 } else { 2 } +")]
#[case::no_update("if 1")]
#[case::a_block("nbr{ , }")]
#[case::no_exponent("1 x")]
#[case::no_number("x e1")]
#[case::a_word("1 every")]
#[case::a_keyword("1 else")]
fn there_is_no_advice(#[case] text: &str) {
    assert_eq!(advice(text), "");
}

#[rstest]
fn a_misspelt_name_is_not_taken_for_a_subtraction(
    #[values(
        "min-hod",
        "nbr-vector()",
        "count-hood(nbr{1})",
        "distance-to(True)",
        "def distance() { 1 } distance-to(1)"
    )]
    text: &str,
) {
    assert!(!advice(text).contains("subtract"));
}

#[test]
fn an_unbound_name_is_not_taken_for_some_def() {
    assert_eq!(error("def f() { 1 } unknown").places.len(), 1);
}

/// Brackets count while they are open, and a lambda or an `else if` until its bracket or comma.
#[rstest]
#[case("((1)) + ((1))", 2)]
#[case("f(() => 1, () => 1, ((1)))", 3)]
#[case("(((if (a) {1} else {2})))", 4)]
#[case("((if (a) {1} else if (b) {2} else {3}))", 4)]
fn the_depth_is(#[case] text: &str, #[case] depth: u64) {
    let within = |most| parse(text, &Limits::default().with(Limit::Nesting, most)).is_ok();
    assert_eq!([within(depth - 1), within(depth)], [false, true]);
}

/// A digit is worth log2(10) bits, so 1,000 bits hold about 300 of them.
#[test]
fn a_literal_is_held_to_the_limit_on_numbers() {
    let limits = Limits::default().with(Limit::NumberBits, 1000);
    assert!(parse(&"9".repeat(300), &limits).is_ok());
    assert_eq!(parse(&"9".repeat(400), &limits).unwrap_err().code, "limit-number");
}

#[test]
fn an_observer_in_a_program_is_pointed_to_properties() {
    assert!(advice("net-sum(1)").contains("only a property"));
}
