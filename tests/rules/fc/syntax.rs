//! Figure 1, and the names of the built-ins.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_fc::Program;

use crate::{blamed, values};

#[rstest]
#[case::as_the_paper_prints_it("(def f(x) x) (f 1)", "1")]
#[case::a_later_def("(def f () (g)) (def g () 2) (f)", "2")]
#[case::shadowing_from_there_on("(def f () (min 1 2)) (def min (a b) 30) (+ (f) (min 1 2))", "31")]
#[case::variables_are_apart_from_functions("(def f (min self) (min min self)) (f 5 4)", "4")]
fn names_are_resolved(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(values(text, "line:1", 1), expected);
}

#[rstest]
#[case("(def f () 1)", "empty-program", "")]
#[case("1 2", "syntax", "2")]
#[case("(def f x 1) 0", "syntax", "(def f x 1)")]
#[case("(+ 1 (def f () 1))", "syntax", "(def f () 1)")]
#[case("(rep x (self) x)", "syntax", "(self)")]
#[case("(rep 1 0 0)", "syntax", "1")]
#[case("(def if () 0) 0", "syntax", "if")]
#[case("(if true 1)", "syntax", "(if true 1)")]
#[case("((nbr 1) 2)", "syntax", "((nbr 1) 2)")]
#[case("(sense x)", "syntax", "(sense x)")]
#[case("1.2.3", "syntax", "1.2.3")]
#[case("(rep x x 0)", "unbound-name", "x")]
#[case("(+ (rep x 0 x) x)", "unbound-name", "x")]
#[case("(def f (y) y) y", "unbound-name", "y")]
#[case("(fold-hood + (nbr 1))", "unbound-name", "fold-hood")]
#[case("(def f () 1) (def f () 2) 0", "duplicate-def", "f")]
#[case("(def f (a a) 1) 0", "duplicate-parameter", "a")]
#[case("(+ 1 2 3)", "wrong-arity", "(+ 1 2 3)")]
#[case("(def f (a) 1) (f)", "wrong-arity", "(f)")]
fn errors_name_their_place(#[case] text: &str, #[case] code: &str, #[case] at: &str) {
    assert_eq!(
        blamed(text, &Program::from_text(text, &Limits::default()).unwrap_err()),
        (code, at)
    );
}

#[test]
fn a_number_too_long_is_refused_unread() {
    let error = Program::from_text(&"9".repeat(100_000), &Limits::default()).unwrap_err();
    assert_eq!(error.code, "limit-number");
}
