//! Syntax, rule by rule.

mod errors;
mod hints;
mod sugar;
mod tags;
mod trees;

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_syntax::{Surface, parse};
use semcheck_tests::program;

fn parsed(text: &str) -> Surface {
    parse(text, &Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

#[rstest]
#[case::precedence("a or b and c < d + e * f", "or(a, and(b, <(c, +(d, *(e, f)))))")]
#[case::left_associative("a - b - c / d / e", "-(-(a, b), /(/(c, d), e))")]
#[case::comparisons_chain("a < b = c", "=(<(a, b), c)")]
#[case::digit_after_dash("x-1", "-(x, 1)")]
#[case::sign_where_an_operand_starts("x - -1 -2", "-(-(x, -1), 2)")]
#[case::plus_after_hood("min-hood+(x)+y", "+((min-hood+)(x), y)")]
#[case::plus_elsewhere("hood+(x)", "+(hood, x)")]
#[case::lifted_keeps_its_precedence("a +[f,l] b *[f,f] c", "+[f,l](a, *[f,f](b, c))")]
#[case::lambda_extends_right("(x) => x + 1", "(x) => (x + 1)")]
#[case::let_extends_right("1 + let x = 2 in x * 3 + 4", "1 + (let x = 2 in (x * 3 + 4))")]
#[case::call_of_a_rep("rep(f){(g) => g}()", "(rep(f){(g) => g})()")]
#[case::else_if("if (a) {1} else if (b) {2} else {3}", "if (a) {1} else { if (b) {2} else {3} }")]
#[case::keyword_prefixes(
    "in-range(nbr-range, order, nan-x)",
    "(in-range)((nbr-range), (order), (nan-x))"
)]
#[case::comments("1 /* a */ + // b\n 2", "1 + 2")]
#[case::literals_by_value("2.50", "2.5")]
fn reads_as(#[case] text: &str, #[case] explicit: &str) {
    assert_eq!(parsed(text), parsed(explicit));
}

#[rstest]
#[case("def f(x, y) { x - (y - 1) } f(-2.5, -infinity)")]
#[case("((x) => x)(1) + (let y = 2 in y)")]
#[case("if (True) { rep(0) { (n) => n } } else { share(0) { (n) => min-hood+(n) } }")]
#[case("fold-hood(+, nbr{1} *[f,l] 0.05)")]
#[case("(1 + 2)(\"é // text\", Nil)")]
fn prints_as_written(#[case] text: &str) {
    assert_eq!(parsed(text).to_string(), text);
    assert_eq!(program(text).to_surface(), parsed(text));
}

#[test]
fn long_programs_are_broken_over_lines() {
    let sum = ["rep(0) { (counter) => counter + mux(uid() = 0, 1, 2) }"; 4].join(" + ");
    let surface =
        parsed(&format!("def f() {{ let x = {sum} in if (x > 1) {{ {sum} }} else {{ 0 }} }} f()"));
    let text = format!("{surface:#}");
    assert!(text.lines().all(|line| line.len() <= 100), "{text}");
    assert_eq!(parsed(&text), surface);
}

#[rstest]
#[case("(", ")")]
#[case("not(", ")")]
#[case("(() => ", ")()")]
#[case("let x = ", " in x")]
#[case("if (True) { ", " } else { True }")]
fn five_hundred_levels_parse(#[case] open: &str, #[case] close: &str) {
    let text = format!("{}True{}", open.repeat(500), close.repeat(500));
    assert_eq!(program(&text).to_surface().size(), parsed(&text).size());
    let unclosed = parse(&format!("{}True", open.repeat(500)), &Limits::default());
    assert_eq!(unclosed.unwrap_err().code, "syntax");
}
