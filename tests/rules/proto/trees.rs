//! Memory trees, exports, alignment and the meta-rules.

use rstest::rstest;
use semcheck_tests::claim;

use crate::{Case, proto};

impl Case {
    pub fn memories(&self) -> Vec<String> {
        self.texts(|round| round.memory.to_string())
    }
}

#[rstest]
#[case::pure("(+ (+ 1 2) (+ 3 4))", &["•"])]
#[case::two_exports(
    "(+ 1 (fold-hood* min inf (+ (nbr 1) (* (nbr-range) (nbr 3)))))",
    &["nbr(1), nbr(3)"]
)]
#[case::branches(
    "(if (= 8 8)
       (+ (fold-hood* min inf (nbr 1))
          (if (= 6 7) (fold-hood* min inf (nbr 2)) (fold-hood* min inf (* (nbr 3) (nbr 4)))))
       (fold-hood* min inf (nbr 5)))",
    &["(true, nbr(1), (false, nbr(3), nbr(4)))"]
)]
#[case::counter("(rep x 0 (+ x 1))", &["(false, x := 0)", "(true, x := 1)", "(true, x := 2)"])]
#[case::discarded_branch("(rep x 0 (if (= x 0) (rep y 0 (+ 1 y)) 0))", &[
    "(false, x := 0)",
    "(true, x := 0, (true, (false, y := 0)))",
    "(true, x := 1, (true, (true, y := 1)))",
    "(true, x := 0, (false))",
    "(true, x := 0, (true, (false, y := 0)))",
    "(true, x := 1, (true, (true, y := 1)))",
    "(true, x := 0, (false))",
])]
fn the_trees_of_section_3_3_1(#[case] program: &str, #[case] trees: &[&str]) {
    assert_eq!(proto(program).rounds(trees.len() as u64).memories(), trees);
}

#[rstest]
#[case::the_papers("(rep x 0 (if #f 1 (all (nbr 4) 0)))", "(true, (false, nbr(4)))")]
#[case::brackets_stay("(let ((x 1)) x)", "()")]
#[case::nothing_left("(def x 1)", "•")]
fn export_erases_assignments(#[case] program: &str, #[case] export: &str) {
    let _claim = claim("P-EXPORT");
    assert_eq!(proto(program).rounds(2).texts(|round| round.export.to_string())[1], export);
}

#[rstest]
#[case::same_flag("(if #t (sum-hood (nbr 1)) 0)", "3|3|3")]
#[case::other_flag("(if (= (mid) 1) (sum-hood (nbr 1)) (sum-hood (nbr 1)))", "2|1|2")]
#[case::after_a_branch_that_differs(
    "(if (= (mid) 1) (min-hood (nbr 9)) 0) (sum-hood (nbr 1))",
    "3|3|3"
)]
#[case::assignments_take_no_place("(def a 1) (nbr 5) (def b 2) (sum-hood (nbr 1))", "3|3|3")]
#[case::inside_a_let("(let ((a (nbr 5)) (b 0)) (sum-hood (nbr 1)))", "3|3|3")]
#[case::under_two_flags(
    "(if (< (mid) 2) (if (< (mid) 5) (sum-hood (nbr 1)) 0) (if #t 7 0))",
    "2|2|7"
)]
fn align_follows_places_and_flags(#[case] program: &str, #[case] last: &str) {
    let _claim = claim("P-ALIGN");
    proto(&format!("(let () {program})")).on("complete:3").rounds(2).ends_with(last);
}

#[test]
fn meta_store_leaves_the_imports_for_later_rounds() {
    let _claim = claim("P-META-STORE");
    let twice = r#"{"events": [{"device": 0, "sees": []}, {"device": 1, "sees": [0]},
                               {"device": 1, "sees": [0, 1]}]}"#;
    proto("(nbr (+ 5 (mid)))").on(twice).gives("{0: 5} | {0: 5, 1: 6} | {0: 5, 1: 6}");
}

#[rstest]
#[case::operands("(+ (def a 1) (def b 2))", "a := 1, b := 2")]
#[case::test_before_the_branch("(if (min-hood (nbr 1)) 2 3)", "nbr(1), (true)")]
#[case::values_before_the_let(
    "(let ((a (nbr 1)) (b (nbr 2))) 0)",
    "nbr(1), nbr(2), (a := {0: 1}, b := {0: 2})"
)]
fn ctx_sub_goes_from_left_to_right(#[case] program: &str, #[case] memory: &str) {
    let _claim = claim("P-CTX-SUB");
    assert_eq!(proto(program).rounds(1).memories(), [memory]);
}

#[test]
fn ctx_init_starts_at_the_first_node() {
    let _claim = claim("P-CTX-INIT");
    proto("(tup (rep a 0 (+ a 1)) (once 7))").rounds(3).gives("(tup 0 7) | (tup 1 7) | (tup 2 7)");
}

#[test]
fn ctx_advance_passes_every_kind_of_node() {
    let _claim = claim("P-CTX-ADVANCE");
    proto("(def k 1) (nbr 0) (rep a 50 a) (rep b 0 (+ b k))").gives("0|1|2|3|4");
}
