use rstest::rstest;
use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_syntax::Program;

fn error(text: &str) -> Diagnostic {
    Program::from_text(text, &Limits::default()).map(drop).unwrap_err()
}

#[rstest]
#[case("", "empty-program", 1, "is empty")]
#[case("// nothing\n", "empty-program", 1, "is empty")]
#[case("def f() { 1 }", "syntax", 14, "needs a main expression")]
#[case("1 +", "syntax", 4, "expected an expression")]
#[case("min(1, 2", "syntax", 9, "still open")]
#[case("min(1 2)", "syntax", 7, "`,`")]
#[case("min(1, )", "syntax", 8, "expected an expression")]
#[case("1 2", "syntax", 3, "the end of the program")]
#[case("“a”", "syntax", 1, "curly quote")]
#[case("\"a", "syntax", 1, "never closed")]
#[case("1 /* a", "syntax", 3, "never closed")]
#[case("1 == 2", "syntax", 6, "equality is written `=`")]
#[case("1e999999999999", "limit-number", 1, "--max-number-bits")]
#[case("nbr(1)", "syntax", 4, "takes braces")]
#[case("if (True) { 1 }", "syntax", 16, "needs an `else`")]
#[case("rep(0) { x => x }", "syntax", 10, "{ (x) => ... }")]
#[case("let x = 1 x", "syntax", 11, "`in`")]
#[case("1e", "syntax", 2, "exponent needs digits")]
#[case("true", "unbound-name", 1, "did you mean `True`?")]
#[case("min-hod(nbr{1})", "unbound-name", 1, "did you mean `min-hood`?")]
#[case("(a, b) => a-b", "unbound-name", 11, "`a - b`")]
#[case("def f() { g() } def g() { 1 } f()", "unbound-name", 11, "defined later")]
#[case("def f() { 1 } def f() { 2 } f()", "duplicate-def", 19, "first defined here")]
#[case("(x, x) => x", "duplicate-parameter", 5, "two parameters")]
#[case("+[f](nbr{1})", "bad-lift", 1, "`+[f,f]`")]
#[case("def min(a, b) { a } min[f,f]", "bad-lift", 21, "map-hood(min, ...)")]
fn is_refused(#[case] text: &str, #[case] code: &str, #[case] column: usize, #[case] says: &str) {
    let (error, source) = (error(text), Source::new("test.hfc", text));
    let rendered = error.render(Some(&source), false);
    assert_eq!(
        (error.code, source.line_and_column(error.span().unwrap().start).1),
        (code, column),
        "{rendered}"
    );
    assert!(rendered.contains(says), "{rendered}");
}

#[rstest]
#[case("(")]
#[case("() => ")]
#[case("let x = ")]
#[case("1 + ")]
#[case("if (True) {1} else ")]
fn endless_nesting_is_over_the_limit(#[case] level: &str) {
    assert_eq!(error(&format!("{}1", level.repeat(100_000))).code, "limit-nesting");
}
