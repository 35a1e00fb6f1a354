//! The sugar, the printer, imports, and what a bad program is told.

use rstest::rstest;
use semcheck_diagnostics::{Limits, Source};
use semcheck_tests::claim;
use semcheck_xc_syntax::{Program, parse};

use crate::by_device;

#[test]
fn xs_if() {
    let program = "def mux() { 0 } if (uid() < 1) { nfold(+, 1, 5) } else if (True) { nfold(+, 1, 7) } else { 0 }";
    assert_eq!(by_device(claim("XS-IF"), program), "5; 7; 5; 7");
}

#[rstest]
fn xs_pair(
    #[values("(1, 2 + 3)", "return 1 send 2 + 3", "val pair = 1; (pair, 5)")] program: &str,
) {
    assert_eq!(by_device(claim("XS-PAIR"), program), ["Pair(1, 5)"; 4].join("; "));
}

#[test]
fn xs_retsend() {
    assert_eq!(
        by_device(claim("XS-RETSEND"), "val v = 1; retsend v + 1"),
        ["Pair(2, 2)"; 4].join("; ")
    );
}

#[rstest]
fn xs_old(#[values("(o, n) => retsend o + 1", "fun f(o, n) { retsend o + 1 }")] function: &str) {
    assert_eq!(by_device(claim("XS-OLD"), &format!("exchange(0, {function})")), "1; 1; 2; 2");
}

#[test]
fn xs_sense_dist() {
    assert_eq!(
        by_device(claim("XS-SENSE-DIST"), "def nbr-range() { 5 } nfold(+, senseDist, 0)"),
        "0; 1; 1; 1"
    );
}

#[rstest]
#[case::precedence("1 + 2 * 3 - 4 < 4 and True", "True")]
#[case::left_to_right("8 / 2 / 2 - 1 - 1", "0")]
#[case::a_sign("3 -1 * -2", "5")]
#[case::negation("val x = 2; -x * 3 - -(x) + - x", "-6")]
#[case::minus_is_still_a_name("-(5, 2) + nfold(-, 0, 0)", "3")]
#[case::minus_of_the_program("def -(x) { x + 10 } -(1)", "11")]
#[case::exponents("1e2 + 25E-1", "205/2")]
#[case::a_val_within_a_val("val x = val y = 1; y + 1; x * 2", "4")]
#[case::words_of_hfc_are_names("val share = 1; val rep = (x) => x; rep(share)", "1")]
#[case::a_parameter_hides_its_fun("fun f(f) { f }(1)", "1")]
#[case::a_fun_as_an_arm("(if (True) { fun f(x) { x } } else { (x) => 0 })(1)", "1")]
#[case::a_captured_operator(
    "val + = min; val x = 1/2; (y) => x + (val x = y; x)",
    "(y) => min(0.5, val x = y; x)"
)]
fn reads_as(#[case] program: &str, #[case] value: &str) {
    let values = by_device(claim("E-LIT"), program);
    assert_eq!(values, [value; 4].join("; "));
}

#[rstest]
fn what_is_printed_is_what_was_read(
    #[values(
        "def f(x) { x } f(1 - (2 - 3)) * (val x = 1; x)",
        "((x) => x)(fun f() { f() })",
        "return (a, -b) send retsend -(-1)",
        "let x = if (a) { b } else { c } in +(x)"
    )]
    text: &str,
) {
    assert_eq!(parse(text, &Limits::default()).unwrap().to_string(), text);
}

#[rstest]
#[case::rep("rep(0) { (n) => n + 1 }", "syntax", "exchange(a, (n) => val x = self(n); retsend e)")]
#[case::share("1 + share(f(0)) { (n) => n }", "syntax", "exchange(a, (x) => retsend e)")]
#[case::nbr("min-hood(nbr{1})", "syntax", "`nbr(d, e)`")]
#[case::lifting("1 +[f,l] 2", "syntax", "leave the marks out")]
#[case::hood("min-hood(1)", "unbound-name", "nfold(min, w, w)")]
#[case::hood_of_others("sum-hood+(1)", "unbound-name", "nfold(+, w, 0)")]
#[case::local_hood("local-hood(1)", "unbound-name", "self(w)")]
#[case::no_send("return 1", "syntax", "goes on with `send b`")]
#[case::no_semicolon("val x = 1 x", "syntax", "val x = ...; ...")]
#[case::triple("(1, 2, 3)", "syntax", "two parts")]
#[case::reserved("(send) => 1", "syntax", "reserved")]
#[case::nameless_fun("fun (x) { x }", "syntax", "has a name")]
#[case::open_bracket("f(1, (2)", "syntax", "still open")]
#[case::open_string("\"a", "syntax", "never closed")]
#[case::double_equals("1 == 1", "syntax", "written `=`")]
#[case::nvalue_literal("0[1 -> 5]", "syntax", "no literal")]
#[case::empty(" // nothing", "empty-program", "exchange(0")]
#[case::misspelt("updateself(1, 2)", "unbound-name", "did you mean `updateSelf`")]
#[case::difference("val a = 1; a-a", "unbound-name", "`a - a`")]
#[case::too_early("def f() { g() } def g() { 0 } 0", "unbound-name", "defined later")]
#[case::not_imported("hops-to(True)", "unbound-name", "import \"std\"")]
#[case::two_defs("def f() { 0 } def f() { 1 } 0", "duplicate-def", "the first")]
#[case::two_parameters("(x, x) => 0", "duplicate-parameter", "the second")]
fn a_bad_program_is_told(#[case] text: &str, #[case] code: &str, #[case] advice: &str) {
    let source = Source::new("bad.xc", text);
    let error = Program::read(&source, &Limits::default()).unwrap_err();
    let shown = error.render(Some(&source), false);
    assert!(error.code == code && shown.contains(advice), "{shown}");
}

/// Reads `main` in a folder where a.xc and b.xc both import c.xc.
fn flattened(main: &str) -> Result<String, &'static str> {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("a.xc", "import \"c.xc\" def f() { g() } def min() { 1 }"),
        ("b.xc", "import \"c.xc\" def f() { min(g(), 2) }"),
        ("c.xc", "def g() { g() } 0"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let source = Source::new(folder.path().join("main.xc").display().to_string(), main);
    Program::read(&source, &Limits::default())
        .map(|it| it.flattened().to_string())
        .map_err(|it| it.code)
}

#[rstest]
#[case::own_def_hides(
    "import \"c.xc\" def h() { g() } def g() { 5 } g()",
    Ok("def g_2() { g_2() } def h() { g_2() } def g() { 5 } g()")
)]
#[case::read_once(
    "import \"a.xc\" import \"b.xc\" min()",
    // Neither `f` keeps the name, which is ambiguous. A property may still say `min`.
    Ok("def g() { g() } def f_2() { g() } def min_2() { 1 } def f_3() { min(g(), 2) } \
        def min() { min_2() } min_2()")
)]
#[case::only_what_is_used_of_std("import \"std\" 1", Ok("1"))]
#[case::ambiguous("import \"a.xc\" import \"b.xc\" f()", Err("ambiguous-name"))]
#[case::not_transitive("import \"a.xc\" g()", Err("unbound-name"))]
fn imports(#[case] main: &str, #[case] expected: Result<&str, &'static str>) {
    assert_eq!(flattened(main), expected.map(String::from));
}
