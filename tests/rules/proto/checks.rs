//! What is refused before a run, and the types of what is not.

use rstest::rstest;
use semcheck_diagnostics::{Diagnostic, Limit, Limits};
use semcheck_proto::{Checked, Dialect, Program, check};

use crate::proto;

fn checked(text: &str, limits: &Limits) -> Result<Checked, Diagnostic> {
    check(&Program::from_text(text, limits)?, Dialect::Documents, limits)
}

#[rstest]
#[case("(timer)", "scalar")]
#[case("(nbr-vec)", "(field (tuple scalar scalar scalar))")]
#[case("(broadcast #t (tup 1 (tup 2)))", "(tuple scalar (tuple scalar))")]
#[case("(elt (tup 1 (tup 2)) (+ 0 1))", "(tuple scalar)")]
#[case("(elt (tup 1 (tup 2)) (mid))", "any")]
#[case("(elt (tup 1 2) (mid))", "scalar")]
#[case("(let ((t (tup 1 2 3))) (slice t 1 (len t)))", "(tuple scalar scalar)")]
#[case("(+ (tup 1) (tup (mid) 2))", "(tuple scalar scalar)")]
#[case("(+ (sense 1) (tup 1 2))", "any")]
#[case("(* 2 (sense 1))", "any")]
#[case("(rep x 0 (tup x x))", "any")]
#[case("(def f (n) (if n (f 0) (tup 1))) (f 1)", "(tuple scalar)")]
#[case("(def f (x|scalar g|operator) (g x)) (f 1 nbr)", "(field scalar)")]
#[case("(fun (x) x)", "operator")]
fn the_type_is(#[case] text: &str, #[case] shape: &str) {
    assert_eq!(checked(text, &Limits::default()), Ok(Checked::WellFormed(shape.into())));
}

/// The fault is in `culprit`, on a branch or in a round that a run need never reach.
#[rstest]
#[case("(+ 1 lenn)", "unbound-name", "lenn")]
#[case("(let ((a 1) (b a)) b)", "unbound-name", "a")]
#[case("(letfed ((a 1 a) (b a b)) b)", "unbound-name", "a")]
#[case("(if #t (def x 1) 0) x", "unbound-name", "x")]
#[case("(repeat x 0 (+ x 1))", "unbound-name", "repeat")]
#[case("(letrec ((a 1)) a)", "unbound-name", "letrec")]
#[case("(defun f () 1)", "unbound-name", "defun")]
#[case("(fold-time + 0)", "wrong-arity", "(fold-time + 0)")]
#[case("(%truth 1)", "unbound-name", "%truth")]
#[case("(fun (a b a) 1)", "duplicate-parameter", "a")]
#[case("(let ((a 1) (a 2)) a)", "duplicate-parameter", "a")]
#[case("(id ())", "bad-form", "()")]
#[case("(id (rep x 0))", "bad-form", "(rep x 0)")]
#[case("(id (and 1 1 0))", "bad-form", "(and 1 1 0)")]
#[case("(let ((a)) a)", "bad-form", "(a)")]
#[case("(rep (tup a b) 0 0)", "bad-form", "(tup a b)")]
#[case("(def 1 2)", "bad-form", "1")]
#[case("(case 1 ((mid) 2))", "bad-form", "((mid) 2)")]
#[case("(quote (1 2))", "bad-form", "(1 2)")]
#[case("(fold and 1 (tup))", "bad-form", "and")]
#[case("(fun (x|real) x)", "bad-form", "x|real")]
#[case("(if #t 0 (sqrt 1 2))", "wrong-arity", "(sqrt 1 2)")]
#[case("(if #t 0 (timer 1))", "wrong-arity", "(timer 1)")]
#[case("(def unused (x) (- x)) 0", "wrong-arity", "(- x)")]
#[case("(if #t 0 (1st 3))", "ill-typed-operation", "(1st 3)")]
#[case("(rep x 0 (len x))", "ill-typed-operation", "(len x)")]
#[case(
    "(id ((fun (v|vector) v) (tup (tup 1))))",
    "ill-typed-operation",
    "((fun (v|vector) v) (tup (tup 1)))"
)]
#[case("(id (mux #t (tup 1 2) (tup 1 2 3)))", "arms-differ", "(mux #t (tup 1 2) (tup 1 2 3))")]
#[case("(id (select 0 1 (tup 1 2)))", "arms-differ", "(select 0 1 (tup 1 2))")]
#[case("(min-hood (if #t 1 (nbr 2)))", "misplaced-field", "(if #t 1 (nbr 2))")]
#[case("(any-hood (and (nbr 1) 1))", "misplaced-field", "(and (nbr 1) 1)")]
#[case("(if #t 0 (red (nbr 1)))", "misplaced-field", "(red (nbr 1))")]
#[case("(id (rep x 0 (nbr x)))", "misplaced-field", "(rep x 0 (nbr x))")]
#[case("((elt (tup min max) 0) 1 2)", "misplaced-function", "(tup min max)")]
#[case("((mux #t min max) 1 2)", "misplaced-function", "(mux #t min max)")]
#[case("(fold-hood (fun (a x) (if #t 0 (timer))) 0 0)", "stateful-fold", "(timer)")]
fn a_program_is_refused(#[case] text: &str, #[case] code: &str, #[case] culprit: &str) {
    let error = checked(text, &Limits::default()).unwrap_err();
    assert_eq!((error.code, &text[error.span().unwrap().range()]), (code, culprit));
}

/// `levels` functions, each of which puts two calls of the one before into `(joiner ...)`.
fn doubling(joiner: &str, levels: usize) -> String {
    let define = |level: usize| format!("(def f{} () ({joiner} (f{level}) (f{level})))", level + 1);
    format!("(def f0 () (mid)) {} (f{levels})", (0..levels).map(define).collect::<String>())
}

#[test]
fn a_type_that_doubles_is_over_the_limit() {
    let limits = Limits::default().with(Limit::TypeSize, 100);
    assert_eq!(checked(&doubling("tup", 40), &limits).unwrap_err().code, "limit-type-size");
}

#[test]
fn calls_that_double_are_checked_to_the_end() {
    let (text, limits) = (doubling("+", 40), Limits::default().with(Limit::Steps, 10_000));
    assert_eq!(checked(&text, &limits), Ok(Checked::WellFormed("scalar".into())));
    assert_eq!(
        checked(&format!("{text} (len 1)"), &limits).unwrap_err().code,
        "ill-typed-operation"
    );
}

#[test]
fn calls_that_all_differ_are_left_to_the_run() {
    let define = |n: usize| format!("(def f{} (x) (+ (f{n} (* 2 x)) (f{n} (+ 1 (* 2 x)))))", n + 1);
    let text = format!("(def f0 (x) x) {} (f40 1)", (0..40).map(define).collect::<String>());
    let limits = Limits::default().with(Limit::Steps, 10_000);
    assert!(matches!(checked(&text, &limits), Ok(Checked::Partly(_))));
}

/// The second call looks like the first, but for one thing on which its result depends.
#[rstest]
#[case::a_constant("(def at (i) (elt (tup (tup 1) 2) i)) (len (at 0)) (len (at 1))")]
#[case::a_closure(
    "(def of (x) (fun () x)) (def size (f) (len (f))) (size (of (tup))) (size (of 1))"
)]
#[case::a_fold("(def add (a x) (timer)) (add (mid) (mid)) (fold-hood add 0 0)")]
#[case::a_recursion("(def f () (g) 1) (def g () (f)) (f) (len (g))")]
fn an_earlier_call_hides_no_fault(#[case] text: &str) {
    assert!(checked(text, &Limits::default()).is_err());
}

#[test]
fn deep_nesting_runs() {
    proto(&format!("{}0{}", "(if #t (+ 1 ".repeat(1000), ") 0)".repeat(1000)))
        .rounds(2)
        .gives("1000|1000");
}

#[rstest]
#[case(
    "(def idle () (sense 1) (dt)) (def b () (sns-b)) (def a () (b) (sense 2)) (a)",
    "sense-2 sns-b"
)]
#[case("(map (fun (x) (timer)) (tup (null (sns-a))))", "dt")]
#[case("(infinitesimal)", "area hood-radius")]
fn only_the_sensors_in_reach_count(#[case] text: &str, #[case] names: &str) {
    let sensors = proto(text).program.sensors();
    assert_eq!(Vec::from_iter(sensors.needed.into_iter().chain(sensors.measured)).join(" "), names);
}

#[test]
fn a_computed_sensor_may_be_any_of_the_usual_ones() {
    assert!(
        proto("(def button (n) (sense n)) (button 2)").program.sensors().needed.contains("sense-2")
    );
}
