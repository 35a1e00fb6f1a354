//! HFC in XC.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_tests::{Claim, claim, fired};
use semcheck_xc_language::translate;

fn translated(text: &str) -> Result<String, &'static str> {
    let limits = &Limits::default();
    let translation = translate(&semcheck_syntax::parse(text, limits).unwrap(), limits)?;
    fired(translation.rules);
    Ok(translation.program.to_string())
}

fn by(_: Claim, text: &str) -> String {
    translated(text).unwrap()
}

#[test]
fn xe_nbr() {
    assert_eq!(by(claim("XE-NBR"), "nbr{1} +[f,l] 2"), "(val v = 1; updateSelf(nbr(v, v), v)) + 2");
}

#[rstest]
#[case("rep(0) { (x) => x + 1 }", "exchange(0, (n) => val x = self(n); retsend x + 1)")]
#[case::no_name_is_captured(
    "let n = 1 in rep(0) { (self) => self + n }",
    "val n = 1; exchange(0, (n1) => val x = self(n1); retsend x + n)"
)]
#[case::nor_by_a_variable_that_is_not_used(
    "let self = 1 in rep(0) { (x) => self }",
    "val x = 1; exchange(0, (n) => val x1 = self(n); retsend x)"
)]
fn xe_rep(#[case] hfc: &str, #[case] xc: &str) {
    assert_eq!(by(claim("XE-REP"), hfc), xc);
}

#[test]
fn xe_share() {
    assert_eq!(by(claim("XE-SHARE"), "share(0) { (x) => 1 }"), "exchange(0, (x) => retsend 1)");
}

#[rstest]
#[case("max-hood(nbr-range())", "val w = nbr-range(); nfold(max, w, w)")]
#[case("sum-hood+(nbr-range())", "nfold(+, nbr-range(), 0)")]
#[case(
    "min-hood+(nbr-range())",
    "nfold(min, nbr-range(), mux(nfold(or, True, False), nan, infinity))"
)]
fn xe_hood(#[case] hfc: &str, #[case] xc: &str) {
    assert_eq!(by(claim("XE-HOOD"), hfc), xc);
}

#[rstest]
fn outside_the_fragment(
    #[values(
        "((x) => x)(1)",
        "def f() { 0 } f",
        "pick-hood(nbr{1})",
        "fold-hood(+, nbr{1})",
        "head[f](nbr{cons(1, Nil)})",
        "def same(a, b) { a = b } same(nbr{1}, nbr{2})",
        "min-hood+(nbr{True})",
        "1 + True"
    )]
    hfc: &str,
) {
    assert!(translated(hfc).is_err());
}
