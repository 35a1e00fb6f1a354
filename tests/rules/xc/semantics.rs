//! The device semantics and the denotation. Each case is worked out from the rule, and binds both.

use rstest::rstest;
use semcheck_tests::{claim, claim_failure};

use crate::{by_denotation, by_device};

#[rstest]
#[case::number("7", "7; 7; 7; 7")]
#[case::builtin("+", "+; +; +; +")]
#[case::def("def f() { 0 } f", "f; f; f; f")]
fn e_lit(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("E-LIT"), program), values);
    assert_eq!(by_denotation(claim("XD-CONST"), program), values);
}

#[rstest]
#[case::printed(
    "val w = nbr(0, uid() + 1); () => w",
    "() => 0; () => 0[0 -> 1]; () => 0[0 -> 1, 1 -> 2]; () => 0[0 -> 1, 1 -> 2]"
)]
fn a_fun_captures_whole_nvalues(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("E-LIT"), program), values);
    assert_eq!(by_denotation(claim("XD-FUN"), program), values);
}

#[rstest]
#[case::unaligned_entries_stay(
    "val w = nbr(0, 5); if (uid() < 1) { 0 } else { w }",
    "0; 0[0 -> 5]; 0; 0[0 -> 5, 1 -> 5]"
)]
fn e_nval(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("E-NVAL"), program), values);
    assert_eq!(by_denotation(claim("XD-VAR"), program), values);
}

#[rstest]
#[case::drops_nobody("val x = uid(); nfold(+, 1, x)", "0; 2; 1; 2")]
#[case::its_parts_align_apart(
    "val x = nbr(0, 1); nbr(0, 2) + x",
    "0; 0[0 -> 3]; 0[0 -> 3, 1 -> 3]; 0[0 -> 3, 1 -> 3]"
)]
fn e_val(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("E-VAL"), program), values);
    assert_eq!(by_denotation(claim("XD-VAL"), program), values);
}

#[rstest]
#[case::calls_the_own_entry("updateSelf(-, +)(3, 1)", "4; 4; 4; 4")]
#[case::parts_by_name("mux(uid() < 1, () => nfold(+, 1, 0), () => nfold(+, 1, 0))()", "0; 0; 0; 0")]
#[case::operands_align_all_the_same("mux(uid() < 1, +, -)(10, nfold(+, 1, 0))", "10; 9; 11; 9")]
fn e_app(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("E-APP"), program), values);
    assert_eq!(by_denotation(claim("XD-APP"), program), values);
}

#[rstest]
#[case::takes_whole_nvalues(
    "((w) => w + 1)(nbr(0, 1))",
    "1; 1[0 -> 2]; 1[0 -> 2, 1 -> 2]; 1[0 -> 2, 1 -> 2]"
)]
#[case::each_depth_aligns_apart(
    "fun f(n) { if (n < 1) { 0 } else { nfold(+, 1, 0) + f(n - 1) } }(uid() + 1)",
    "0; 1; 1; 1"
)]
fn a_fun(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-FUN"), program), values);
    assert_eq!(by_denotation(claim("XD-BODY"), program), values);
}

#[rstest]
#[case::each_falls_back_on_its_default(
    "updateSelf(1, 2) * nbr(10, 100)",
    "10[0 -> 20]; 10[0 -> 100, 1 -> 20]; 10[0 -> 200, 1 -> 100]; 10[0 -> 100, 1 -> 200]"
)]
#[case::entries_merge_with_the_default("nbr(0, 1) * 0", "0; 0; 0; 0")]
fn a_pure(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-PURE"), program), values);
    assert_eq!(by_denotation(claim("XD-PURE"), program), values);
}

#[rstest]
#[case::each_link_counts(
    "exchange(0, (n) => retsend n + 1)",
    "1; 1[0 -> 2]; 1[0 -> 2, 1 -> 3]; 1[0 -> 4, 1 -> 2]"
)]
#[case::returns_one_and_sends_the_other(
    "exchange(0, (n) => return nfold(+, n, 0) send uid() + 1)",
    "0; 1; 2; 1"
)]
fn a_xc(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-XC"), program), values);
    assert_eq!(by_denotation(claim("XD-XC"), program), values);
}

#[rstest]
#[case::gets_all_that_it_sent("old(0, updateSelf(1, 2))", "0; 0; 1[0 -> 2]; 1[1 -> 2]")]
#[case::of_a_builtin("oldnbr(updateSelf(1, 2), pair)", "1[0 -> 2]; 1[1 -> 2]; 1; 1")]
fn a_oldnbr(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-OLDNBR"), program), values);
    assert_eq!(by_denotation(claim("XD-OLDNBR"), program), values);
}

#[rstest]
#[case::total_first("nfold(-, nbr(0, uid() + 1), 10)", "10; 9; 8; 9")]
#[case::starts_from_the_own_entry("nfold(+, 1, updateSelf(0, 10))", "10; 11; 11; 11")]
#[case::with_no_past("nfold((a, b) => old(5, 6), 0, 0)", "0; 5; 5; 5")]
fn a_fold(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-FOLD"), program), values);
    assert_eq!(by_denotation(claim("XD-FOLD"), program), values);
}

#[rstest]
#[case::is_last_rounds("self(nbr(9, uid()))", "9; 9; 0; 1")]
fn a_self(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-SELF"), program), values);
    assert_eq!(by_denotation(claim("XD-SELF"), program), values);
}

#[rstest]
#[case::takes_the_own_entry(
    "updateSelf(1, senseDist)",
    "1[0 -> 0]; 1[1 -> 0]; 1[0 -> 0]; 1[1 -> 0]"
)]
fn a_upd_self(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-UPD-SELF"), program), values);
    assert_eq!(by_denotation(claim("XD-UPD-SELF"), program), values);
}

#[rstest]
#[case::takes_the_default(
    "updateDef(1, senseDist)",
    "infinity[0 -> 1]; infinity[0 -> 1, 1 -> 1]; infinity[0 -> 1, 1 -> 1]; infinity[0 -> 1, 1 -> 1]"
)]
#[case::drops_the_unaligned(
    "if (uid() < 1) { 7 } else { updateDef(senseDist, 7) }",
    "7; 7[1 -> 0]; 7; 7[1 -> 0]"
)]
fn a_upd_def(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-UPD-DEF"), program), values);
    assert_eq!(by_denotation(claim("XD-UPD-DEF"), program), values);
}

#[rstest]
#[case::uid("uid()", "0; 1; 0; 1")]
#[case::time("now() + dt()", "0; 0; 2; 2")]
#[case::position("fst(position())", "0; 1; 0; 1")]
#[case::ranges(
    "nbr-range()",
    "infinity[0 -> 0]; infinity[0 -> 1, 1 -> 0]; infinity[0 -> 0, 1 -> 1]; infinity[0 -> 1, 1 -> 0]"
)]
fn a_sens(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-SENS"), program), values);
    assert_eq!(by_denotation(claim("XD-SENS"), program), values);
}

#[rstest]
#[case::a_border_is_heard(
    "head(spawn((k) => (nfold(+, 1, 0), uid() < 1), cons(uid(), Nil)))",
    "Pair(0, 0); Pair(0, 1); Pair(0, 1); Pair(0, 1)"
)]
#[case::no_keys("spawn((k) => (0, True), Nil)", "Nil; Nil; Nil; Nil")]
#[case::spreads_both_ways("fst(head(spawn((k) => (0, True), cons(5 - uid(), Nil))))", "5; 4; 4; 4")]
fn a_spawn(#[case] program: &str, #[case] values: &str) {
    assert_eq!(by_device(claim("A-SPAWN"), program), values);
    assert_eq!(by_denotation(claim("XD-SPAWN"), program), values);
}

#[test]
fn only_a_function_is_called() {
    assert_eq!(
        by_device(claim_failure("E-APP", "the callee is not a function"), "updateSelf(+, 1)(2, 3)"),
        ""
    );
}

#[test]
fn a_fun_needs_all_its_arguments() {
    assert_eq!(by_device(claim_failure("A-FUN", "the arity is wrong"), "((x) => x)()"), "");
}

#[test]
fn a_neighbours_entry_can_be_undefined() {
    assert_eq!(
        by_device(
            claim_failure("A-PURE", "it is undefined somewhere"),
            "head(nbr(cons(1, Nil), Nil))"
        ),
        "1"
    );
}

#[test]
fn a_neighbours_entry_can_be_ill_typed() {
    assert_eq!(
        by_device(claim_failure("A-PURE", "an operand has the wrong type"), "nbr(0, True) + 1"),
        "1"
    );
}

#[test]
fn exchange_needs_a_pair() {
    assert_eq!(
        by_device(claim_failure("A-XC", "an operand has the wrong type"), "exchange(0, (n) => n)"),
        ""
    );
}

#[test]
fn a_sensor_needs_a_reading() {
    assert_eq!(by_device(claim_failure("A-SENS", "there is no reading"), "sns-num()"), "");
}

#[test]
fn spawn_needs_a_list() {
    assert_eq!(
        by_device(
            claim_failure("A-SPAWN", "an operand has the wrong type"),
            "spawn((k) => (0, True), 1)"
        ),
        ""
    );
}
