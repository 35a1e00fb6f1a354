//! The forms that only MIT's dialect takes.

use rstest::rstest;
use semcheck_diagnostics::Diagnostic;
use semcheck_proto::{Dialect, check};
use semcheck_tests::claim;

use crate::{Case, proto, unchecked, well_formed};

fn refusal(text: &str, dialect: Dialect) -> Diagnostic {
    let case = unchecked(text);
    check(&case.program, dialect, &case.limits).unwrap_err()
}

fn points_to_the_flag(refusal: &Diagnostic) -> bool {
    refusal.helps.concat().contains("--dialect mit")
}

/// A program that the documents refuse, with a pointer to the dialect that takes it.
fn mit(text: &str) -> Case {
    assert!(points_to_the_flag(&refusal(text, Dialect::Documents)), "{text}");
    well_formed(text, Dialect::Mit)
}

/// On `line:3`, once all have been heard.
#[rstest]
#[case::a_test("(sum-hood (if (is-self) 100 (nbr (mid))))", "101|102|101")]
#[case::an_arm("(sum-hood (if (= (mid) 1) (nbr 2) 5))", "10|6|10")]
#[case::both_arms_are_heard("(sum-hood (where (mid) (nbr (mid)) (nbr 7)))", "14|3|3")]
#[case::nested("(sum-hood (if (mid) (if (is-self) 1 10) (if #t (nbr 3) 0)))", "6|21|11")]
#[case::and("(sum-hood (and (nbr (mid)) 4))", "4|8|8")]
#[case::and_after_a_local("(sum-hood (and (mid) (nbr 1)))", "0|3|2")]
#[case::or("(sum-hood (or (nbr (mid)) 10))", "11|13|3")]
#[case::cond("(sum-hood (cond ((is-self) 100) ((= (mid) 1) 1)))", "100|102|100")]
#[case::cond_with_a_first_field("(sum-hood (cond ((= (mid) 0) (nbr 4)) ((= (mid) 1) 1)))", "8|3|0")]
#[case::select("(sum-hood (select (nbr (mid)) 1 10))", "11|11|10")]
#[case::in_a_def("(def both (a b) (and a b)) (sum-hood (both (nbr (mid)) (nbr-range)))", "1|1|1")]
#[case::in_a_fold("(fold-hood (fun (far x) (if x (+ far (nbr-range)) far)) 0 (mid))", "1|1|1")]
fn if_field_is_mux(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("P-IF-FIELD");
    mit(program).on("line:3").ends_with(values);
}

/// The same `if` parts the devices in the first call, and not in the second.
#[test]
fn if_field_is_decided_for_each_call() {
    let _claim = claim("P-IF-FIELD");
    let def = "(def count (zero) (if (mid) (+ zero (sum-hood (nbr 1))) zero))";
    let case = mit(&format!("{def} (tup (count 0) (max-hood (count (nbr 0))))"));
    case.on("line:3").ends_with("(tup 0 0)|(tup 2 3)|(tup 2 2)");
}

#[test]
fn a_branch_on_locals_still_parts_the_devices() {
    let case = proto("(let ((ones (nbr 1))) (if (mid) (sum-hood ones) 0))");
    case.dialect(Dialect::Mit).on("line:3").ends_with("0|2|2");
}

#[rstest]
#[case::rep("(rep (tup n sum) (tup 0 0) (tup (+ n 1) (+ sum n)))", "(tup 1 0)|(tup 2 1)|(tup 3 3)")]
#[case::nested(
    "(2nd (rep (tuple (tup a b) c) (tup (tup 1 2) 0) (tup (tup b a) (+ c a))))",
    "1|3|4"
)]
#[case::letfed("(letfed ((k 1 (* 2 k)) ((tup a b) (tup 0 0) (tup k a))) (+ k a b))", "3|7|14")]
#[case::hides_a_name("(let ((e 5)) (1st (rep (tup e) (tup e) (tup (+ e 1)))))", "6|7|8")]
#[case::lengths("(if (timer) (tup 1) (tup 2 3))", "(tup 2 3)|(tup 1)|(tup 1)")]
#[case::inner_lengths("(len (1st (mux (timer) (tup (tup) 1) (tup (tup 2 3) 4))))", "2|0|0")]
#[case::constants("(tup (log e) (/ pi (pi)))", "(tup 1 1)|(tup 1 1)|(tup 1 1)")]
#[case::lambda("(fold (lambda (a x) (+ a x)) (timer) (tup 1 2))", "3|4|5")]
#[case::coord("(mov (tup 0 2)) (coord)", "(tup 0 0 0)|(tup 0 2 0)|(tup 0 4 0)")]
fn a_lone_device_gives(#[case] program: &str, #[case] values: &str) {
    mit(program).rounds(3).gives(values);
}

#[rstest]
#[case("grid:2x2", "(tup 0 1 0)|(tup 1 1 0)")]
#[case("complete:3", "(tup 1 0 0)|(tup 2 0 0)")]
fn coord_is_the_position(#[case] on: &str, #[case] values: &str) {
    mit("(coord)").on(on).ends_with(values);
}

#[test]
fn rgb_sets_the_three_lights() {
    let case = mit("(blue 1) (rgb (tup 0.5 1))").rounds(1);
    case.gives("(tup 0.5 1)");
    assert_eq!(case.each(|round| round.actuators.lights()).0, [[0.5, 1.0, 0.0]]);
}

#[rstest]
#[case("(def lambda (x) x) (def coord () 2) (def rgb (x) x) (rgb (lambda (coord)))", "2")]
#[case("(let ((pi 3)) pi)", "3")]
#[case("(def call (f) (f)) (floor (call e))", "2")]
fn the_documents_programs_keep_their_meaning(#[case] program: &str, #[case] value: &str) {
    proto(program).ends_with(value);
    well_formed(program, Dialect::Mit).ends_with(value);
}

#[rstest]
#[case("(mux #t 1 (tup 1 2))", "arms-differ")]
#[case("(if #t (tup 1) (tup 1 (tup 2)))", "arms-differ")]
#[case("(if (nbr-vec) 1 2)", "ill-typed-operation")]
#[case("(red (nbr 1))", "misplaced-field")]
#[case("(3)", "ill-typed-operation")]
fn no_dialect_takes(#[case] program: &str, #[case] code: &str) {
    assert_eq!(refusal(program, Dialect::Mit).code, code);
    assert!(!points_to_the_flag(&refusal(program, Dialect::Documents)));
}

#[rstest]
#[case("(rep (tup a a) (tup 0 0) 0)", "duplicate-parameter")]
#[case("(letfed ((a 0 0) ((tup b a) (tup 0 0) 0)) 0)", "duplicate-parameter")]
#[case("(rep (tup a 1) (tup 0 0) 0)", "bad-form")]
#[case("(rep (a b) (tup 0 0) 0)", "bad-form")]
fn a_pattern_holds_distinct_names(#[case] program: &str, #[case] code: &str) {
    let read = semcheck_proto::Program::from_text(program, &Default::default());
    assert_eq!(read.unwrap_err().code, code);
}
